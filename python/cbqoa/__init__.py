"""A compiler for the Classically-Boosted Quantum Optimization Algorithm (arXiv 2203.13936).

`compile` turns a problem into one tuned circuit, and `solve` improves a solution in rounds of many small ones:

    compiled = cbqoa.compile(networkx.petersen_graph(), target=backend)
    counts = sampler.run([compiled.to_qiskit()]).result()[0].data.c.get_counts()
    print(compiled.decode(counts).best.values)

Their keywords are the flags of the command `cbqoa-compile`, with underscores.
"""

from ._compare import Comparison, compare
from ._compile import Compiled, Verification, compile
from ._decoded import Decoded, RankedSolution
from ._errors import (
    Advice,
    ArgumentError,
    Error,
    FailureError,
    InputError,
    InternalError,
    MissingPackageError,
    Notice,
)
from ._native import VERSION as __version__
from ._problem import Problem, Solution, read
from ._solve import Solved, solve

__all__ = [
    "Advice",
    "ArgumentError",
    "Comparison",
    "Compiled",
    "Decoded",
    "Error",
    "FailureError",
    "InputError",
    "InternalError",
    "MissingPackageError",
    "Notice",
    "Problem",
    "RankedSolution",
    "Solution",
    "Solved",
    "Verification",
    "__version__",
    "compare",
    "compile",
    "read",
    "solve",
]
