"""The examples and the manual's code run as they stand."""

import ast
import json
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT


@pytest.fixture(autouse=True)
def elsewhere(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """An empty folder in which the manual's paths to examples hold."""
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")


def run_cells(cells: list[str]) -> dict[str, Any]:
    """Runs code as a notebook does, showing the value that a cell ends with. Gives the variables."""
    variables: dict[str, Any] = {}
    for cell in cells:
        tree = ast.parse(cell)
        last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, "<cell>", "exec"), variables)
        if last is not None:
            value = eval(ast.unparse(last), variables)
            assert getattr(value, "_repr_html_", value.__repr__)()
    return variables


def blocks(page: str, label: str) -> list[str]:
    """The code of a page's blocks that have this label after their opening fence."""
    return re.findall(f"```{re.escape(label)}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_no_block_for_python_is_left_out() -> None:
    """`tests/cli/manual.rs` leaves these labels to this file, so each needs a test below."""
    found = set()
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        labels = re.findall(r"^```(python.*|sh needs-qiskit)$", page.read_text(), re.MULTILINE)
        found |= {(page.name, label) for label in labels}
    assert found == {
        ("README.md", "python"),
        ("python.md", "python"),
        ("solve.md", "python file=sampler.py"),
        ("solve.md", "sh needs-qiskit"),
        ("hardware.md", "python vendor"),
    }


def test_the_readme() -> None:
    variables = run_cells(blocks("README.md", "python"))
    assert variables["compiled"].decode(variables["result"]).best.objective == 12


def test_the_manual() -> None:
    variables = run_cells(blocks("docs/python.md", "python"))
    assert variables["solved"].best.objective > variables["solved"].seed.objective


def test_the_sampler_program() -> None:
    (program,) = blocks("docs/solve.md", "python file=sampler.py")
    (commands,) = blocks("docs/solve.md", "sh needs-qiskit")
    Path("sampler.py").write_text(program)
    script = commands.replace("cbqoa-compile", f"{shlex.quote(sys.executable)} -m cbqoa")
    # The program's first line must find the Python that has Qiskit.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", script], env={**os.environ, "PATH": path}, check=True)
    report = json.loads(Path("solved.json").read_text())
    assert report["solution"]["objective"] > report["seed"]["objective"]


def test_the_lines_for_the_vendors_packages_are_python() -> None:
    """They call a service, so only `checks/vendors.py` runs them, against its own server."""
    programs = [ast.parse(code) for code in blocks("docs/hardware.md", "python vendor")]
    assert len(programs) == 2


def test_the_notebook() -> None:
    cells = json.loads((ROOT / "examples/from_graph_to_device.ipynb").read_text())["cells"]
    variables = run_cells(["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"])
    assert variables["decoded"].best.objective > variables["compiled"].seed.objective
    assert variables["solved"].best.objective > variables["solved"].seed.objective


def test_tuning_with_a_sampler_in_the_loop() -> None:
    example = runpy.run_path(str(ROOT / "examples/tune_with_a_sampler.py"))
    assert example["cvar"]([(9, 1), (7, 2), (1, 7)], alpha=0.2, shots=10, worst=0) == 8
    assert example["cvar"]([(9, 1)], alpha=0.2, shots=10, worst=1) == 5
    before, after = example["main"]()
    assert after > before
