"""Compare the size of our circuits with Qiskit's for the same ansatz, and print Markdown tables.

Nothing is tuned or pruned. Gates and fidelity are those of `--optimize gates`, and depth is that of
`--optimize depth`. "Best" is the best of Qiskit's circuits in each figure by itself. Qiskit gets the
moves in their plain order, which is the one that we use for `--target logical`.
"""

import argparse
import statistics
from dataclasses import dataclass
from pathlib import Path

from outside import devices, files, peers
from outside.cases import Case, benchmark_cases
from outside.product import DEFAULT_BINARY, compile_problem, print_head, print_row

TARGETS = ["generic", "ionq", "ibm_kingston", "ibm_miami"]
IONS = 36


@dataclass(frozen=True)
class Figure:
    stock: int
    best: int
    ours: int

    def ratio(self) -> float:
        return self.ours / self.best

    def cells(self) -> list[str]:
        return [f"{self.stock:,}", f"{self.best:,}", f"{self.ours:,}", f"{self.ratio():.2f}"]


@dataclass(frozen=True)
class Row:
    gates: Figure
    depth: Figure
    # The best peer's and ours, on a device.
    log_fidelities: list[float]
    seconds: float

    def cells(self) -> list[str]:
        fidelities = [f"{value:.2f}" for value in self.log_fidelities]
        return [*self.gates.cells(), *self.depth.cells(), *fidelities, f"{self.seconds:.2f}"]


def measure(binary: Path, case: Case, target: str) -> Row:
    ansatz = compile_problem(binary, case.problem, [*case.options(), "--target", "logical"]).report["ansatz"]
    theirs = peers.compile_all(ansatz, target)
    sizes = {peer: files.two_qubit_size(circuit) for peer, circuit in theirs.items()}
    options = [*case.options(), "--target", target, "--optimize"]
    runs = [compile_problem(binary, case.problem, [*options, goal]) for goal in ("gates", "depth")]
    ours = [files.load_flat(run.circuit, len(case.start)) for run in runs]
    if files.two_qubit_size(ours[0])[0] != runs[0].report["circuit"]["two_qubit_gates"]:
        raise SystemExit(f"{case.name} on {target}: the file and its report disagree")
    gates, depth = (
        Figure(sizes["stock"][i], min(size[i] for size in sizes.values()), files.two_qubit_size(ours[i])[i])
        for i in (0, 1)
    )
    log_fidelities = []
    if target not in peers.BASIS:
        device = devices.ibm_target(target)
        if faults := [fault for circuit in ours for fault in devices.violations(circuit, device)]:
            raise SystemExit(f"{case.name} on {target}: {faults[0]}")
        best = max(devices.log_fidelity(circuit, device) for circuit in theirs.values())
        log_fidelities = [best, devices.log_fidelity(ours[0], device)]
    return Row(gates, depth, log_fidelities, runs[0].seconds)


def print_table(binary: Path, cases: list[Case], target: str) -> None:
    heads = ["Case", "Gates: stock", "best", "ours", "ratio", "Depth: stock", "best", "ours", "ratio"]
    heads += ["Seconds"] if target in peers.BASIS else ["ln fidelity: best", "ours", "Seconds"]
    print(f"### `{target}`")
    print_head(*heads)
    rows = []
    for case in cases:
        rows.append(measure(binary, case, target))
        print_row(case.name, *rows[-1].cells())
    gates = statistics.geometric_mean(row.gates.ratio() for row in rows)
    depth = statistics.geometric_mean(row.depth.ratio() for row in rows)
    means = ["Geometric mean", "", "", "", f"{gates:.2f}", "", "", "", f"{depth:.2f}"]
    print_row(*means, *[""] * (len(heads) - len(means)))
    print()


def main() -> None:
    everything = benchmark_cases()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    parser.add_argument("--target", action="append", choices=TARGETS, help="repeatable; default: all")
    parser.add_argument(
        "--case", action="append", choices=[case.name for case in everything], help="repeatable; default: all"
    )
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} does not exist; run `cargo build --release`")
    cases = [case for case in everything if args.case is None or case.name in args.case]
    for target in args.target or TARGETS:
        print_table(args.binary, [case for case in cases if target != "ionq" or len(case.start) <= IONS], target)


if __name__ == "__main__":
    main()
