"""cbqoa-compile, run as a user would run it, and the tables that its figures go into."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DEFAULT_BINARY = Path(__file__).resolve().parents[2] / "target/release/cbqoa-compile"

Json = dict[str, Any]


@dataclass(frozen=True)
class Run:
    report: Json
    circuit: str
    seconds: float


def compile_problem(binary: Path, problem: Json, options: list[str], output: str = "--qasm") -> Run:
    """Compile a problem in the JSON problem format, and read back what `output` wrote."""
    with tempfile.TemporaryDirectory() as folder:
        source, report = Path(folder, "problem.json"), Path(folder, "report.json")
        source.write_text(json.dumps(problem), encoding="utf-8")
        command = [str(binary), str(source), *options, output, "-", "--report", str(report), "--quiet"]
        begin = time.perf_counter()
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        seconds = time.perf_counter() - begin
        if done.returncode != 0:
            raise SystemExit(f"{problem['kind']} {' '.join(options)}: {done.stderr.strip()}")
        return Run(json.loads(report.read_text(encoding="utf-8")), done.stdout, seconds)


def print_row(*cells: object) -> None:
    """One row of a Markdown table."""
    texts = [f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)


def print_head(*cells: str) -> None:
    """Begins a Markdown table whose columns after the first hold figures."""
    print()
    print_row(*cells)
    print_row("---", *["--:"] * (len(cells) - 1))
