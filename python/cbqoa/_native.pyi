"""The library, as python/src exposes it. Each long call releases the GIL, and ends at Ctrl-C."""

from collections.abc import Sequence
from typing import final

from ._fields import (
    ComparisonFields,
    CompiledFields,
    DecodedFields,
    Given,
    KeywordFields,
    Sample,
    SolutionRow,
    SolvedFields,
    Terms,
)
from ._progress import Observer

__all__ = ["VERSION", "Problem", "Report", "Source", "compare", "compile", "keywords", "main", "solve", "_panic"]

VERSION: str

@final
class Source:
    """What a problem is made of. It can be read once."""

    @staticmethod
    def path(path: str) -> Source:
        """A problem file."""
    @staticmethod
    def contents(contents: bytes) -> Source:
        """The bytes of a problem file."""
    @staticmethod
    def graph(
        vertices: Sequence[str],
        edges: Sequence[tuple[int, int, float | None]],
        vertex_weights: Sequence[float] | None,
        directed: bool,
    ) -> Source:
        """Named vertices, and edges between their indices. The weights of parallel edges add up."""
    @staticmethod
    def matrix(size: int, names: Sequence[str] | None, rows: bytes, columns: bytes, values: bytes) -> Source:
        """The entries of a square matrix, as arrays of uint64, uint64 and float64 in the machine's byte order."""
    @staticmethod
    def terms(variables: Sequence[str], terms: Terms, vartype: str | None, one_is_up: bool) -> Source:
        """A polynomial in bits or spins. `one_is_up` says that bit 1 is the spin +1."""
    @staticmethod
    def model(
        variables: Sequence[tuple[str, tuple[float, float]]],
        maximise: bool,
        objective: Terms,
        constraints: Sequence[tuple[str | None, Terms, tuple[float, float]]],
    ) -> Source:
        """Named integers within bounds. Each constraint is a name, terms, and their least and greatest sum."""
    def read(self, keywords: Given) -> tuple[Problem, list[str]]:
        """The problem, and the notices of its reading."""

@final
class Problem:
    """A checked problem. It pickles as JSON."""

    def __new__(cls, json: str) -> Problem: ...
    def __getnewargs__(self) -> tuple[str]: ...
    @property
    def kind(self) -> str:
        """Such as `max-cut`."""
    def outline(self) -> str:
        """Its kind and size, as JSON."""
    def names(self) -> list[str]:
        """The name of each variable."""
    def encode(self, values: Sequence[int]) -> str:
        """The bits for a value of each variable."""
    def evaluate(self, solution: str) -> SolutionRow:
        """Scores a solution that is written as for `--solution`."""

@final
class Report:
    """The record of a compilation. It pickles as JSON."""

    def __new__(cls, json: str) -> Report: ...
    def __getnewargs__(self) -> tuple[str]: ...
    def to_json(self) -> str:
        """The file that `--report` writes."""
    def summary(self) -> str:
        """What the command prints."""
    def html(self, counts: str | None, keywords: Given) -> str:
        """The page, with the solutions in `counts` if there are any. The keywords are those of `decode`."""
    def problem(self) -> Problem:
        """The problem that was compiled."""
    def sample(self, qasm: str | None, keywords: Given, observer: Observer | None) -> str:
        """Counts in JSON. Only noisy ones need the circuit's text."""
    def decode(self, counts: str, keywords: Given, observer: Observer | None) -> DecodedFields:
        """Ranks the solutions in counts, which are JSON."""
    def verify(self, circuit: str, keywords: Given, observer: Observer | None) -> tuple[float, float, list[str]]:
        """The distance of a circuit's outcomes from the ansatz's, its tolerance, and the figures that were checked."""

def keywords(call: str) -> list[KeywordFields]:
    """The keywords of `read`, `compile`, `solve`, `compare`, `sample`, `decode` or `verify`."""

def compile(
    problem: Problem, notices: Sequence[str], keywords: Given, backend: str | None, observer: Observer | None
) -> CompiledFields:
    """Compiles. `notices` are those of the reading, and `backend` is a device file that stands in for `target`."""

def compare(
    problem: Problem, notices: Sequence[str], keywords: Given, backend: str | None, observer: Observer | None
) -> ComparisonFields:
    """Compares the algorithms. The arguments are those of `compile`."""

def solve(
    problem: Problem,
    notices: Sequence[str],
    keywords: Given,
    backend: str | None,
    sampler: tuple[str, Sample] | None,
    observer: Observer | None,
) -> SolvedFields:
    """Solves in rounds. `sampler` is a name and a function, which runs on the caller's thread."""

def main(arguments: Sequence[str]) -> int:
    """Runs the command line, and returns its exit status. It takes over the process's handling of Ctrl-C."""

def _panic() -> None:
    """Panics on the library's threads, for the test of what follows."""
