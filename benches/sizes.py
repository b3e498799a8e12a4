"""Count the gates of the baselines and of single constructions, and print Markdown tables. Needs no Python package."""

import argparse
import itertools
import json
import subprocess
from pathlib import Path

from outside import cases
from outside.product import DEFAULT_BINARY, Json, compile_problem, print_head, print_row

ONE_LAYER = ["--prune", "0", "--beta=0.7", "--gamma=0.4"]
WALK = ["--t", "1", "--theta", "0.1", "--trotter-steps", "1"]
ALGORITHMS = ["cbqoa", "gm-qaoa", "qwoa", "gm-th-qaoa"]


def generated_report(binary: Path, kind: str, size: int, options: list[str]) -> Json:
    text = subprocess.run([binary, "generate", kind, "--size", str(size)], capture_output=True, check=True).stdout
    command = [str(binary), "-", "--problem", kind, *options, "--quiet", "--report", "-"]
    report: Json = json.loads(subprocess.run(command, input=text, capture_output=True, check=True).stdout)
    return report


def baselines(binary: Path) -> None:
    print_head("Problem", "Bits", *(f"`{algorithm}`" for algorithm in ALGORITHMS))
    for name, kind, sizes in (("Bisection", "max-bisection", (6, 10, 14)), ("Tour", "tsp", (4, 5, 6))):
        for size in sizes:
            cells = []
            for algorithm in ALGORITHMS:
                options = ["--seeder", "greedy", "--algorithm", algorithm, *ONE_LAYER]
                report = generated_report(binary, kind, size, options + (WALK if algorithm == "cbqoa" else []))
                cells.append(f"{report['circuit']['two_qubit_gates']:,} ({report['circuit']['qubits']})")
            print_row(f"{name} of {size}", report["problem"]["bits"], *cells)


def constructions(binary: Path) -> None:
    def add_row(name: str, problem: Json, bits: int, options: str) -> None:
        walk = [] if "--algorithm" in options else WALK
        arguments = ["--start", "0" * bits, *ONE_LAYER, *walk, *options.split()]
        circuit = compile_problem(binary, problem, arguments).report["circuit"]
        sizes = [f"{circuit[figure]:,}" for figure in ("two_qubit_gates", "two_qubit_depth")]
        fidelity = circuit.get("estimated_fidelity")
        print_row(name, f"`{options}`", *sizes, f"{fidelity:.0e}" if fidelity else "")

    print_head("One layer", "Options", "Two-qubit gates", "Two-qubit depth", "Estimated fidelity")

    # Plain QAOA has no two-qubit gates but those of the cost.
    formula = cases.sat(16, 200, 1).problem
    couplings: set[tuple[int, ...]] = set()
    for clause in formula["clauses"]:
        variables = sorted(map(abs, clause["literals"]))
        couplings.update(*(itertools.combinations(variables, size) for size in (2, 3)))
    add_row(f"The cost of a 3SAT formula, with {len(couplings)} terms on several bits", formula, 16, "--algorithm qaoa")

    # A linear cost and a walk of flips have none, which leaves those of the mixer's phase.
    for bits in (40, 2000):
        terms = [{"bits": [bit], "coefficient": 1} for bit in range(bits)]
        linear = {"kind": "polynomial", "variables": bits, "sense": "max", "objective": terms}
        add_row(f"The mixer's phase on {bits:,} bits", linear, bits, "--optimize depth --ancillas 1")

    path = {"kind": "max-cut", "vertices": 136, "edges": [[vertex, vertex + 1, 1] for vertex in range(135)]}
    for aim in ("gates", "depth", "faults"):
        add_row("A cut of a path of 136 vertices", path, 136, f"--target ibm_kingston --optimize {aim}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    binary = parser.parse_args().binary
    baselines(binary)
    constructions(binary)


if __name__ == "__main__":
    main()
