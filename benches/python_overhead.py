"""What the Python package adds to a call. It needs the package as pip builds it, with networkx and SciPy."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse

import cbqoa

ROWS = 100_000
ENTRIES = 1_000_000


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = call()
    return time.perf_counter() - began, result


def main() -> None:
    graph = nx.circular_ladder_graph(3)
    runs = [timed(lambda: cbqoa.compile(graph, start="000111", quiet=True)) for _ in range(21)]
    # The report times the stages of the library's own call. All else is the package's.
    added = [seconds - sum(compiled.report["timing"].values()) for seconds, compiled in runs]
    whole = statistics.median(seconds for seconds, _ in runs)
    print(f"six vertices: {1e3 * whole:.1f} ms, {1e3 * statistics.median(added):.2f} ms outside the stages")

    random = np.random.default_rng(1)
    places = random.integers(ROWS, size=(2, ENTRIES))
    matrix = scipy.sparse.csr_array((random.normal(size=ENTRIES), tuple(places)), shape=(ROWS, ROWS))
    for problem in ("qubo", "max-cut"):
        seconds, _ = timed(partial(cbqoa.read, matrix, problem=problem, quiet=True))
        print(f"{matrix.nnz} entries as {problem}: {seconds:.2f} s")


if __name__ == "__main__":
    main()
