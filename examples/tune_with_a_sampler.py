"""Tunes β and γ by CVaR with a sampler in the loop, as the paper (arXiv 2203.13936) does for a real device.

The compiler fixes the walk, and leaves β and γ open. Each step of the optimiser is then one job, on a circuit that is
compiled and routed once. It needs `pip install ".[ibm,networkx]"`.

For a real device, take the backend from QiskitRuntimeService, and run the loop in a Session. Start from
`compiled.parameters` there: they are the simulator's best, and each job costs money.
"""

from collections.abc import Sequence

import networkx as nx
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from scipy.optimize import minimize

import cbqoa

ALPHA = 0.5
SHOTS = 1000
JOBS = 15


def cvar(ranking: Sequence[tuple[float, int]], alpha: float, shots: int, worst: float) -> float:
    """The mean objective of the best share `alpha` of all shots.

    `ranking` holds the objective and the count of each feasible solution, best first. Other shots count as `worst`.
    """
    wanted, total = alpha * shots, 0.0
    for objective, count in ranking:
        taken = min(count, wanted)
        wanted, total = wanted - taken, total + taken * objective
    return (total + wanted * worst) / (alpha * shots)


def main() -> tuple[float, float]:
    """Prints and returns the CVaR of the cut before and after tuning."""
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 8), ("b", "c", 1), ("a", "c", 2), ("c", "d", 3)])
    backend = FakeManilaV2()
    compiled = cbqoa.compile(graph, start={"d"}, target=backend, layers=1, prune=0, alpha=ALPHA, parametric=True)
    circuit = compiled.to_qiskit()
    sampler = SamplerV2(backend, options={"simulator": {"seed_simulator": 1}})

    def measure(angles: Sequence[float]) -> float:
        decoded = compiled.decode(sampler.run([(circuit, angles)], shots=SHOTS).result(), quiet=True)
        ranking = [(solution.objective, solution.count) for solution in decoded.solutions]
        return cvar(ranking, ALPHA, decoded.shots, worst=0)

    # The optimiser works in multiples of the simulator's angles, since γ is in units of 1/cost and β is not.
    tuned = list(compiled.parameters.values())

    def angles_at(multiples: Sequence[float]) -> list[float]:
        return [multiple * angle for multiple, angle in zip(multiples, tuned, strict=True)]

    # It starts far from them here, so that it has something to find.
    start = [0.3] * len(tuned)
    options = {"maxiter": JOBS, "rhobeg": 0.3}
    found = minimize(lambda multiples: -measure(angles_at(multiples)), start, method="COBYLA", options=options)

    before, after = measure(angles_at(start)), measure(angles_at(found.x))
    print(f"CVaR of the cut: {before:.2f} at first, {after:.2f} after {found.nfev} jobs")
    print(f"The simulator's angles give {measure(tuned):.2f}")
    return before, after


if __name__ == "__main__":
    main()
