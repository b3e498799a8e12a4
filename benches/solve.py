"""Set `solve` against its controls on public benchmark files, and print Markdown tables.

DATA is a folder that holds the files below, at any depth. Each run has 640 shots on the built-in simulator of
`ibm_kingston`, and no polish. Needs no Python package.
"""

import argparse
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev

from outside.product import DEFAULT_BINARY, Json, print_head, print_row

BUDGET = "--target ibm_kingston --polish none --rounds 10 --circuits 4 --shots 16 --threads 1"
CONTROLS = {"uniform": "Uniform", "walk": "Walk", "local_search": "Local search", "annealing": "Annealing"}


@dataclass(frozen=True)
class PublicProblem:
    file: str
    options: str = ""
    # The best published objective, where the table gives shares of the way to it.
    best_known: float = 0


BY_SHARE = [
    PublicProblem("G14.txt", best_known=3064),
    PublicProblem("G11.txt", best_known=564),
    PublicProblem("uf250-01.cnf", best_known=1065),
]
BY_OBJECTIVE = [
    PublicProblem("knapPI_1_100_1000_1", "--seeder random"),
    PublicProblem("port1.txt", "--budget 10 --component 5 --seeder random"),
    PublicProblem("att48.tsp", "--seeder greedy"),
]


def reports(args: argparse.Namespace, problem: PublicProblem) -> list[Json]:
    path = next(args.data.rglob(problem.file), None)
    if path is None:
        raise SystemExit(f"{args.data} holds no {problem.file}")
    command = [str(args.binary), "solve", str(path), *f"{BUDGET} {problem.options} --json".split()]
    found = []
    for rng_seed in range(1, args.runs + 1):
        done = subprocess.run([*command, f"--rng-seed={rng_seed}"], capture_output=True, encoding="utf-8", check=False)
        if done.returncode != 0:
            raise SystemExit(f"{problem.file}: {done.stderr.strip()}")
        found.append(json.loads(done.stdout))
    return found


def objectives(report: Json) -> list[float]:
    """That of the circuits, and then those of the controls."""
    return [report["solution"]["objective"], *(report["controls"][name] for name in CONTROLS)]


def shares(args: argparse.Namespace) -> None:
    print_head("File", "Seed", "Best known", "Circuits", *CONTROLS.values())
    for problem in BY_SHARE:
        seeds, runs = [], []
        for report in reports(args, problem):
            seed = report["seed"]["objective"]
            seeds.append(seed)
            runs.append([(objective - seed) / (problem.best_known - seed) for objective in objectives(report)])
        cells = [f"{fmean(column):.2f} ± {stdev(column) / len(runs) ** 0.5:.2f}" for column in zip(*runs, strict=True)]
        print_row(f"`{problem.file}`", f"{fmean(seeds):.0f}", f"{problem.best_known:.0f}", *cells)


def means(args: argparse.Namespace) -> None:
    print_head("File and options", "Better", "Seed", "Circuits", *CONTROLS.values())
    for problem in BY_OBJECTIVE:
        found = reports(args, problem)
        runs = [[report["seed"]["objective"], *objectives(report)] for report in found]
        better = "higher" if found[0]["problem"]["sense"] == "max" else "lower"
        cells = [f"{fmean(column):.5g}" for column in zip(*runs, strict=True)]
        print_row(f"`{problem.file} {problem.options}`", better, *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    parser.add_argument("--runs", type=int, default=6, help="for each file, at least 2; default: 6")
    args = parser.parse_args()
    if args.runs < 2:
        parser.error("a standard error takes at least 2 runs")
    shares(args)
    means(args)


if __name__ == "__main__":
    main()
