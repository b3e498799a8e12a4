"""Time and memory of whole runs at ten times the usual size and at the simulator's limits. Prints Markdown tables.

Needs GNU time, and no Python package.
"""

import argparse
import json
import random
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from outside.product import DEFAULT_BINARY, Json, print_head, print_row


@dataclass(frozen=True)
class Usage:
    seconds: float
    mebibytes: float
    output: Json


def run(binary: Path, folder: Path, line: str) -> Usage:
    # A child of this process would inherit its peak memory, so a small one stands between them.
    command = ["time", "--format", "%M", str(binary), *line.split()]
    begin = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    seconds = time.perf_counter() - begin
    if done.returncode != 0:
        raise SystemExit(f"{line}: {done.stderr.strip()}")
    return Usage(seconds, int(done.stderr.split()[-1]) / 1024, json.loads(done.stdout))


def graph(folder: Path, vertices: int, edges: int) -> str:
    """Writes a random weighted graph, and gives its name. Repeated edges are rare, and add up."""
    rng, name = random.Random(vertices), f"graph-{vertices}-{edges}.txt"
    with open(folder / name, "w", encoding="utf-8") as file:
        print(vertices, edges, file=file)
        for _ in range(edges):
            print(*rng.sample(range(1, vertices + 1), 2), f"{rng.uniform(-1, 1):.3f}", file=file)
    return name


def untuned(vertices: int, layers: int) -> str:
    angles = ",".join(f"{0.3 + 0.01 * layer:.2f}" for layer in range(layers))
    return f"--start {'01' * (vertices // 2)} --prune 0 --t 0.4 --theta 0.8 --beta={angles} --gamma={angles}"


def growth(binary: Path, folder: Path) -> None:
    def circuit(vertices: int, layers: int, target: str) -> str:
        options = f"{untuned(vertices, layers)} --target {target} --quiet --qasm out.qasm --report -"
        return f"{graph(folder, vertices, 3 * vertices)} {options}"

    tasks = {
        "Reading 100,000 edges": lambda k: f"inspect {graph(folder, 20_000 * k, 100_000 * k)} --json",
        "Writing `logical`, 1,000 vertices": lambda k: circuit(1000 * k, 3, "logical"),
        "Lowering and passes, 1,000 vertices": lambda k: circuit(1000 * k, 3, "generic"),
        "Lowering and passes, 100 vertices, 3 layers": lambda k: circuit(100, 3 * k, "generic"),
        "Routing on `ibm_kingston`, 14 vertices": lambda k: circuit(14 * k, 3, "ibm_kingston"),
        "Routing on `ibm_kingston`, 40 vertices, 3 layers": lambda k: circuit(40, 3 * k, "ibm_kingston"),
    }
    print_head("Task, and ten times its last number", "Two-qubit gates", "Seconds", "Peak MiB")
    for name, line in tasks.items():
        pair = [run(binary, folder, line(factor)) for factor in (1, 10)]
        gates = [f"{usage.output['circuit']['two_qubit_gates']:,}" for usage in pair if "circuit" in usage.output]
        seconds = [f"{usage.seconds - usage.output.get('timing', {}).get('predict', 0):.2f}" for usage in pair]
        memory = [f"{usage.mebibytes:.0f}" for usage in pair]
        print_row(name, *(" → ".join(cells) for cells in (gates, seconds, memory)))


def limits(binary: Path, folder: Path) -> None:
    def bisection(vertices: int) -> str:
        return f"{graph(folder, vertices, vertices * vertices // 4)} --problem max-bisection"

    tasks = {
        "Predict a 30-vertex bisection, N = 3": f"{bisection(30)} {untuned(30, 3)} --trotter-steps 3 --max-memory 4G",
        "Predict 32 flips": f"{graph(folder, 32, 256)} {untuned(32, 3)} --max-memory 1G",
        "Tune a 60-vertex bisection, `--prune 0.1`, no window": f"{bisection(60)} --prune 0.1",
        "Compile 10,000 vertices and 30,000 edges by default": graph(folder, 10_000, 30_000),
    }
    print_head("Whole run, p = 3", "Bits", "Prediction", "Seconds", "Peak MiB")
    for name, line in tasks.items():
        usage = run(binary, folder, f"{line} --quiet --report -")
        bits, method = len(usage.output["ansatz"]["start"]), usage.output["prediction"]["method"]
        print_row(name, bits, f"`{method}`", f"{usage.seconds:.1f}", f"{usage.mebibytes:,.0f}")


def commands(binary: Path, folder: Path) -> None:
    # Every shot differs, which is the most work for `decode`.
    shots = random.Random(1).sample(range(1 << 16), 4096)
    (folder / "counts.json").write_text(json.dumps({f"{shot:016b}": 1 for shot in shots}), encoding="utf-8")
    window = "--seeder greedy --qubits 16 --prune 0 --t 1.2 --theta 0 --beta=1 --gamma=0.1 --quiet --report -"
    print_head("Command", "Vertices", "Seconds", "Peak MiB")
    for vertices in (10_000, 100_000):
        file = graph(folder, vertices, 3 * vertices)
        report = run(binary, folder, f"{file} {window}").output
        (folder / "run.json").write_text(json.dumps(report), encoding="utf-8")
        one_round = "--seeder greedy --circuits 390 --rounds 1 --controls none"
        tasks = {
            "`solve`, one round of 390 windows": f"solve {file} {one_round}",
            "`decode --top 10`, 4,096 distinct shots": "decode run.json counts.json --top 10",
        }
        for name, line in tasks.items():
            usage = run(binary, folder, f"{line} --json")
            print_row(name, f"{vertices:,}", f"{usage.seconds:.1f}", f"{usage.mebibytes:,.0f}")


def main() -> None:
    tables = {table.__name__: table for table in (growth, limits, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    parser.add_argument("--table", action="append", choices=tables, help="repeatable; default: all")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in args.table or tables:
            tables[name](args.binary.resolve(), Path(folder))


if __name__ == "__main__":
    main()
