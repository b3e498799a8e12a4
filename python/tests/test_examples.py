"""The examples and the manual's code run as they stand."""

import ast
import json
import re
import runpy
from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT


@pytest.fixture(autouse=True)
def elsewhere(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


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


def python_blocks(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_readme() -> None:
    variables = run_cells(python_blocks("README.md"))
    assert variables["compiled"].decode(variables["result"]).best.objective == 12


def test_the_manual() -> None:
    variables = run_cells(python_blocks("docs/python.md"))
    assert variables["solved"].best.objective > variables["solved"].seed.objective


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
