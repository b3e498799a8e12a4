"""The plain values that go into `_native` and come out of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    from ._native import Report

Given: TypeAlias = Sequence[tuple[str, str]]
"""Keywords, each with its value as the flag would take it."""
Terms: TypeAlias = list[tuple[list[int], float]]
"""Products of variables, by their indices, each with its coefficient."""
SolutionRow: TypeAlias = tuple[float, bool, str, str, list[int]]
"""A solution's objective, whether it is feasible, its bits, its text, and the value of each variable."""


class KeywordFields(TypedDict):
    """A flag, as a keyword."""

    name: str
    help: str
    kind: Literal["switch", "count", "integer", "number", "text"]
    is_list: bool
    choices: list[str]
    default: str | None


class CircuitFields(TypedDict):
    """A circuit as a list of gates."""

    gates: list[tuple[str, list[int], float | None, tuple[float, str] | None]]
    """Each gate's name, qubits and angle, and the factor and name of a parameter that is added to the angle."""
    measured: list[int]
    """The qubit that each bit of `c` reads."""


class CompiledFields(TypedDict):
    """A compilation. A form that the circuit does not have is the exception that says why."""

    report: Report
    qasm: str | Exception
    ionq_json: str | Exception
    circuit: CircuitFields | Exception
    details: str
    seed: str
    beta: list[float]
    gamma: list[float]
    notices: list[str]
    warnings: list[str]


class DecodedFields(TypedDict):
    """What shots found."""

    solutions: list[tuple[SolutionRow, int, float]]
    """Each with its count and its gain."""
    json: str
    text: str
    warnings: list[str]


class ComparisonFields(TypedDict):
    """A comparison in each of its forms."""

    json: str
    text: str
    csv: str
    html: str
    notices: list[str]


class SolvedFields(TypedDict):
    """The result of `solve` in each of its forms."""

    best: SolutionRow
    seed: SolutionRow
    json: str
    summary: str
    html: str
    notices: list[str]


Sample: TypeAlias = Callable[[str, list[CircuitFields]], str]
"""From a round's request in JSON, and its circuits' gates, to the reply in JSON."""
