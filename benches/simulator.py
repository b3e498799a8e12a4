"""Time whole runs of cbqoa-compile against one evaluation of the same circuit with Qulacs and NumPy.

Our time is that of the process: it reads the problem, builds and writes the circuit, and predicts the mean,
the CVaR and the chance to beat the seed. The peer gets its circuit and its table of costs for free, and finds
the mean alone. Prints a Markdown table.
"""

import argparse
import math
import random
import time
from pathlib import Path

import numpy as np
import qulacs

from outside.ansatz import cost_table
from outside.cases import graph, some_pairs
from outside.product import DEFAULT_BINARY, Json, compile_problem, print_head, print_row

FIXED = ["--t", "0.9", "--theta", "0.8", "--beta=1.9,-2.3,1.1", "--gamma=0.37,0.61,0.23"]
RUNS = 3


def walk_circuit(ansatz: Json) -> qulacs.QuantumCircuit:
    """One dense gate for each plain flip or swap."""
    circuit = qulacs.QuantumCircuit(len(ansatz["start"]))
    for move in ansatz["walk"]:
        stay, hop = math.cos(move["angle"]), 1j * math.sin(move["angle"])
        matrix = np.array([[stay, hop], [hop, stay]])
        if move["move"] == "flip":
            circuit.add_gate(qulacs.gate.DenseMatrix([move["bit"]], matrix))
        else:
            swap = np.eye(4, dtype=complex)
            swap[1:3, 1:3] = matrix
            circuit.add_gate(qulacs.gate.DenseMatrix(move["a"] + move["b"], swap))
    return circuit


def peer(ansatz: Json) -> tuple[float, float]:
    """The mean cost, and the seconds of the quickest evaluation."""
    cost, walk, seconds = cost_table(ansatz), walk_circuit(ansatz), []
    for _ in range(RUNS):
        begin = time.perf_counter()
        register = qulacs.QuantumState(len(ansatz["start"]))
        register.set_computational_basis(int(ansatz["start"][::-1], 2))
        walk.update_quantum_state(register)
        psi = np.asarray(register.get_vector())
        state = psi.copy()
        for beta, gamma in zip(ansatz["beta"], ansatz["gamma"], strict=True):
            state *= np.exp(-1j * gamma * cost)
            state += (np.exp(-1j * beta) - 1) * np.vdot(psi, state) * psi
        mean = float(np.abs(state) ** 2 @ cost)
        seconds.append(time.perf_counter() - begin)
    return mean, min(seconds)


def measure(binary: Path, kind: str, bits: int) -> list[str]:
    rng = random.Random(bits)
    problem = graph(rng, kind, bits, some_pairs(rng, bits, 0.5))
    steps = 3 if kind == "max-bisection" else 1
    shape = ["--start", "01" * (bits // 2), "--layers", "3", "--trotter-steps", str(steps)]
    shape += ["--prune", "0", "--target", "logical"]
    runs = [compile_problem(binary, problem, shape + FIXED) for _ in range(RUNS)]
    fixed = min(runs, key=lambda run: run.seconds)
    tuned = compile_problem(binary, problem, shape)
    mean, seconds = peer(fixed.report["ansatz"])
    ours = fixed.report["prediction"]
    if ours["method"] != "exact" or not math.isclose(ours["mean"], mean, abs_tol=1e-8):
        raise SystemExit(f"{kind}: our {ours['method']} mean is {ours['mean']}, and the peer's is {mean}")
    return [
        f"{kind}, {bits} bits",
        f"{seconds:.2f} s",
        f"{fixed.seconds:.3f} s",
        f"{seconds / fixed.seconds:.0f}x",
        f"{tuned.seconds:.2f} s",
        f"{tuned.seconds / seconds:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY)
    parser.add_argument("--bits", type=int, default=22, choices=range(4, 28, 2))
    args = parser.parse_args()
    print_head("Problem", "Peer, one evaluation", "Fixed parameters", "Faster by", "Tuned", "In peer evaluations")
    for kind in ("max-bisection", "max-cut"):
        print_row(*measure(args.binary, kind, args.bits))


if __name__ == "__main__":
    main()
