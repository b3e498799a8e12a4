"""Time whole runs of plain QAOA against PennyLane's Lightning and its adjoint gradients.

Our time is that of the process: it reads the problem, builds and writes the circuit, and predicts the mean,
the CVaR and the chance to beat the seed. Lightning finds the mean alone, or the mean and its gradient.
Both work in double precision. Prints a Markdown table.
"""

import argparse
import math
import random
import time
from collections.abc import Callable
from pathlib import Path

import pennylane as qml
from pennylane import numpy as tracked

from outside.ansatz import z_terms
from outside.cases import graph, some_pairs
from outside.product import DEFAULT_BINARY, Json, compile_problem, print_head, print_row

FIXED = ["--beta=1.9,-2.3,1.1", "--gamma=0.37,0.61,0.23"]
RUNS = 3


def mean_less_constant(ansatz: Json) -> qml.QNode:
    """A function of β and γ."""
    terms, wires = z_terms(ansatz), range(len(ansatz["start"]))
    products = [qml.prod(*map(qml.Z, bits)) for bits in terms]
    cost = qml.Hamiltonian(list(terms.values()), products)

    def circuit(beta: tracked.tensor, gamma: tracked.tensor) -> qml.measurements.ExpectationMP:
        for wire in wires:
            qml.Hadamard(wire)
        for layer in range(len(beta)):
            for bits, value in terms.items():
                rotation = qml.IsingZZ if len(bits) == 2 else qml.MultiRZ
                rotation(2 * value * gamma[layer], wires=bits)
            for wire in wires:
                qml.RX(2 * beta[layer], wires=wire)
        return qml.expval(cost)

    return qml.QNode(circuit, qml.device("lightning.qubit", wires=wires), diff_method="adjoint")


def quickest(task: Callable[[], object]) -> float:
    seconds = []
    for _ in range(RUNS):
        begin = time.perf_counter()
        task()
        seconds.append(time.perf_counter() - begin)
    return min(seconds)


def measure(binary: Path, bits: int) -> list[str]:
    rng = random.Random(bits)
    problem = graph(rng, "max-cut", bits, some_pairs(rng, bits, 0.5))
    shape = ["--algorithm", "qaoa", "--layers", "3", "--prune", "0", "--target", "logical"]
    runs = [compile_problem(binary, problem, shape + FIXED) for _ in range(RUNS)]
    fixed = min(runs, key=lambda run: run.seconds)
    tuned = compile_problem(binary, problem, shape)

    ansatz, ours = fixed.report["ansatz"], fixed.report["prediction"]
    peer = mean_less_constant(ansatz)
    constant = sum(term["coefficient"] / 2 ** len(term["bits"]) for term in ansatz["cost"])
    mean = constant + float(peer(ansatz["beta"], ansatz["gamma"]))
    if ours["method"] != "exact" or not math.isclose(ours["mean"], mean, abs_tol=1e-8):
        raise SystemExit(f"our {ours['method']} mean is {ours['mean']}, and Lightning's is {mean}")
    angles = [tracked.array(ansatz[name], requires_grad=True) for name in ("beta", "gamma")]
    evaluation = quickest(lambda: peer(ansatz["beta"], ansatz["gamma"]))
    gradient = quickest(lambda: qml.grad(peer)(*angles))
    return [
        str(bits),
        f"{evaluation:.2f} s",
        f"{gradient:.2f} s",
        f"{fixed.seconds:.3f} s",
        f"{tuned.seconds:.2f} s",
        f"{tuned.seconds / gradient:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY)
    parser.add_argument("--bits", type=int, nargs="+", default=[16, 20, 22], choices=range(4, 27))
    args = parser.parse_args()
    print_head("Bits", "Lightning, one evaluation", "One gradient", "Ours, fixed", "Tuned", "In gradients")
    for bits in args.bits:
        print_row(*measure(args.binary, bits))


if __name__ == "__main__":
    main()
