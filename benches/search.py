"""Measure what the compiler's choices achieve on the paper's hard instances, and print Markdown tables.

Outcomes come from NumPy, and under noise from Aer. Instances whose seed is good already are left out, except in
the comparison of the rules for choosing a seed.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev

import numpy as np
from numpy.typing import NDArray

from outside import ansatz, devices, files
from outside.product import DEFAULT_BINARY, Json, Run, compile_problem, print_head, print_row

DEVICE = "ibm_kingston"
SHOTS = 500
ROUNDINGS = ["--roundings", "10"]


@dataclass(frozen=True)
class Family:
    kind: str
    # The ratio from which a solution is good, the shots that may find one, and about a fifth of an expert's gates.
    threshold: float
    shots: int
    fifth: int


FAMILIES = [Family("max-bisection", 0.99, 5, 400), Family("max-sat", 0.8, 10, 500)]


def index(bits: str) -> int:
    return int(bits[::-1], 2)


class Instance:
    def __init__(self, binary: Path, family: Family, file: Path) -> None:
        command = [str(binary), str(file), "--problem", family.kind, "--paper", "--quiet", "--report", "-"]
        paper = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        self.binary, self.family, self.problem, self.seed = binary, family, paper["instance"], paper["seed"]["bits"]
        cost = ansatz.cost_table(paper["ansatz"])
        balanced = 2 * np.bitwise_count(np.arange(len(cost))) == len(self.seed)
        feasible = balanced | (family.kind == "max-sat")
        mean = cost[feasible].mean()
        self.ratios = np.where(feasible, (mean - cost) / (mean - cost[feasible].min()), -np.inf)

    def run(self, *options: str) -> Run:
        return compile_problem(self.binary, self.problem, list(options))

    def shot_ratios(self, report: Json) -> NDArray[np.float64]:
        """The ratio of each outcome of a report's circuit."""
        bits = report["window"]["bits"] if report["window"] else list(range(len(self.seed)))
        outcomes = np.arange(1 << len(bits))
        frozen = index(report["seed"]["bits"]) & ~ansatz.mask(bits)
        return np.asarray(self.ratios[frozen | sum((outcomes >> i & 1) << bit for i, bit in enumerate(bits))])

    def pogs(self, report: Json, layers: bool = True) -> float:
        stated = report["ansatz"] | ({} if layers else {"beta": [], "gamma": []})
        return float(ansatz.probabilities(stated)[self.shot_ratios(report) >= self.family.threshold].sum())

    def repeated_pogs(self, report: Json, layers: bool = True) -> float:
        return 1 - (1 - self.pogs(report, layers)) ** self.family.shots


def instances(binary: Path, family: Family, count: int) -> list[Instance]:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(binary), "generate", family.kind, "--hard", "--count", str(count), "--output", folder]
        subprocess.run(command, capture_output=True, check=True)
        return [Instance(binary, family, file) for file in sorted(Path(folder).iterdir())]


def gates(runs: list[Run]) -> str:
    return f"{fmean(run.report['circuit']['two_qubit_gates'] for run in runs):,.0f}"


def sizes(family: Family, cases: list[Instance]) -> None:
    print_head(f"{family.kind}, {len(cases)} instances", "Gates", f"POGS^{family.shots}", "Walk alone", "Seconds")
    for options in ("--paper", "", f"--max-two-qubit-gates {family.fifth}", "--max-two-qubit-gates 100"):
        runs = [case.run("--start", case.seed, *options.split()) for case in cases]
        pairs = list(zip(cases, runs, strict=True))
        found = [fmean(case.repeated_pogs(run.report, layers) for case, run in pairs) for layers in (True, False)]
        seconds = fmean(run.seconds for run in runs)
        print_row(f"`{options}`" if options else "Default", gates(runs), *found, f"{seconds:.2f}")


def noise(family: Family, cases: list[Instance]) -> None:
    runs, figures = [], []
    for case in cases:
        runs.append(case.run("--start", case.seed, "--target", DEVICE))
        report = runs[-1].report
        circuit = files.load_flat(runs[-1].circuit, len(report["ansatz"]["start"]))
        shares, ratios = devices.noisy_shares(circuit, devices.ibm_target(DEVICE), SHOTS), case.shot_ratios(report)
        good = sum(share for shot, share in shares.items() if ratios[shot] >= family.threshold)
        better = sum(share for shot, share in shares.items() if ratios[shot] > case.ratios[index(case.seed)] + 1e-9)
        paper, forecast = case.run("--start", case.seed, "--paper").report, report["prediction"]["noisy"]["p_better"]
        figures.append((good, case.pogs(paper), better, forecast, abs(forecast - better)))
    print_head(DEVICE, "Gates", "POGS in Aer", "`--paper`, no noise", "Beat the seed in Aer", "Forecast", "Mean miss")
    print_row(family.kind, gates(runs), *map(fmean, zip(*figures, strict=True)))


def seeds(family: Family, cases: list[Instance]) -> None:
    def both_rules(case: Instance) -> tuple[float, float]:
        # This algorithm takes the cheapest rounding.
        cheapest = case.run(*ROUNDINGS, "--algorithm", "alternating", "--layers", "1").report["seed"]["bits"]
        ours, plain = case.run(*ROUNDINGS), case.run("--start", cheapest)
        return case.repeated_pogs(plain.report), case.repeated_pogs(ours.report)

    pairs = [both_rules(case) for case in cases]
    leads = [ours - plain for plain, ours in pairs]
    print_head("POGS^k from 10 roundings", "Cheapest seed", "Best trial circuit", "Difference")
    lead = f"{fmean(leads):+.3f} ± {stdev(leads) / len(leads) ** 0.5:.3f}"
    print_row(family.kind, *map(fmean, zip(*pairs, strict=True)), lead)


def main() -> None:
    tables = {table.__name__: table for table in (sizes, noise, seeds)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    parser.add_argument("--count", type=int, default=40, help="instances of each kind; default: 40")
    parser.add_argument("--table", action="append", choices=tables, help="repeatable; default: all")
    args = parser.parse_args()
    for family in FAMILIES:
        cases = instances(args.binary, family, args.count)
        unsolved = [case for case in cases if case.ratios[index(case.seed)] < family.threshold]
        for name in args.table or tables:
            tables[name](family, cases if name == "seeds" else unsolved)


if __name__ == "__main__":
    main()
