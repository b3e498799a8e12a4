"""Compare the bounds and times of the SDP seeders with CVXPY's free solvers.

    python benches/sdp.py --binary target/release/cbqoa-compile

Needs numpy, scipy and cvxpy. Exits 1 if a bound differs from CVXPY's by more than 0.1%.
"""

from __future__ import annotations

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from outside.product import print_head, print_row

AGREEMENT = 1e-3
# Fixed parameters on a small window leave little to do but find the seed.
QUICK = ["--qubits", "4", "--layers", "1", "--t", "0.5", "--theta", "1", "--beta=1", "--gamma=1", "--quiet"]
# Clarabel's interior-point steps grow as the sixth power of the size.
CLARABEL_LIMIT = 60

Problem = dict[str, Any]


def graph(kind: str, size: int, density: float, rng: random.Random) -> Problem:
    pairs = itertools.combinations(range(size), 2)
    edges = [[a, b, round(rng.uniform(-1, 1), 3)] for a, b in pairs if rng.random() < density]
    return {"kind": kind, "vertices": size, "edges": edges}


def formula(size: int, count: int, rng: random.Random) -> Problem:
    def clause() -> dict[str, Any]:
        variables = rng.sample(range(1, size + 1), rng.randint(1, 3))
        return {"literals": [v * rng.choice((-1, 1)) for v in variables], "weight": rng.randint(1, 9)}

    return {"kind": "max-sat", "variables": size, "clauses": [clause() for _ in range(count)]}


def cases() -> Iterator[tuple[str, Problem]]:
    rng = random.Random(1)
    yield "Max Cut, 100 vertices, density 0.1", graph("max-cut", 100, 0.1, rng)
    yield "Max Cut, 100 vertices, density 0.5", graph("max-cut", 100, 0.5, rng)
    yield "Max Bisection, 40 vertices", graph("max-bisection", 40, 0.5, rng)
    yield "Max Bisection, 41 vertices", graph("max-bisection", 41, 0.5, rng)
    yield "Max SAT, 30 variables, 200 clauses", formula(30, 200, rng)


def cut_program(problem: Problem) -> cp.Problem:
    size = problem["vertices"]
    weights = np.zeros((size, size))
    for a, b, weight in problem["edges"]:
        weights[a, b] = weight
    gram = cp.Variable((size, size), PSD=True)
    constraints = [cp.diag(gram) == 1]
    if problem["kind"] == "max-bisection":
        constraints.append(cp.sum(gram) == size % 2)
    return cp.Problem(cp.Maximize((weights.sum() - cp.sum(cp.multiply(weights, gram))) / 2), constraints)


def sat_program(problem: Problem) -> cp.Problem:
    size, clauses = problem["variables"] + 1, problem["clauses"]
    forms = []
    for clause in clauses:
        vectors = np.zeros((4, size))
        for row, literal in enumerate([0, *clause["literals"], 0, 0][:4]):
            vectors[row, abs(literal)] = -1 if literal < 0 else 1
        for a, b, c in ((1, 2, 3), (2, 1, 3), (3, 1, 2)):
            forms.append(np.outer(vectors[0] + vectors[a], vectors[b] + vectors[c]).ravel() / 4)
    gram, satisfied = cp.Variable((size, size), PSD=True), cp.Variable(len(clauses))
    limits = 1 - sparse.csr_matrix(np.array(forms)) @ cp.vec(gram, order="C")
    constraints = [cp.diag(gram) == 1, satisfied <= 1, *(satisfied <= limits[k::3] for k in range(3))]
    return cp.Problem(cp.Maximize(np.array([clause["weight"] for clause in clauses]) @ satisfied), constraints)


def peer(problem: Problem) -> tuple[float, float, str]:
    """The optimum, and the CPU time and name of the quickest solver setting that finds it to 0.1%."""
    settings: list[tuple[str, dict[str, float]]] = [("SCS", {"eps": eps}) for eps in (1e-5, 1e-3, 1e-2)]
    if problem.get("vertices", 0) <= CLARABEL_LIMIT:
        settings.append(("CLARABEL", {}))
    runs = []
    for solver, options in settings:
        program = sat_program(problem) if problem["kind"] == "max-sat" else cut_program(problem)
        begin = time.process_time()
        value = float(program.solve(solver=solver, **options))
        runs.append((time.process_time() - begin, value, " ".join([solver, *map(str, options.values())])))
    optimum = runs[0][1]
    seconds, _, name = min(run for run in runs if abs(run[1] / optimum - 1) <= AGREEMENT)
    return optimum, seconds, name


def ours(binary: Path, problem: Problem, repeats: int) -> tuple[float, float]:
    """The certified bound, and the least time of the whole seed stage."""
    reports = []
    with tempfile.TemporaryDirectory() as folder:
        source, report = Path(folder, "problem.json"), Path(folder, "report.json")
        source.write_text(json.dumps(problem))
        for _ in range(repeats):
            command = [str(binary), str(source), "--report", str(report), "--threads", "1", *QUICK]
            subprocess.run(command, check=True, capture_output=True)
            reports.append(json.loads(report.read_text()))
    return reports[0]["seed"]["bound"], min(found["timing"]["seed"] for found in reports)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--binary", type=Path, default=Path("target/release/cbqoa-compile"))
    parser.add_argument("--repeats", type=int, default=7)
    args = parser.parse_args()
    print_head("Problem", "Our bound", "CVXPY", "Our time", "CVXPY's time", "Ratio")
    agree = True
    for name, problem in cases():
        bound, seconds = ours(args.binary.resolve(), problem, args.repeats)
        optimum, peer_seconds, solver = peer(problem)
        agree &= abs(bound / optimum - 1) <= AGREEMENT
        times = [f"{1e3 * seconds:.2f} ms", f"{1e3 * peer_seconds:.0f} ms ({solver})"]
        print_row(name, f"{bound:.4f}", f"{optimum:.4f}", *times, f"{peer_seconds / seconds:.0f}")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
