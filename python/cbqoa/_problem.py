"""Problems, and their solutions under the caller's own labels."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _arrays, _graphs, _keywords, _labels, _models, _native
from ._call import Call
from ._errors import ArgumentError, InputError
from ._foreign import is_instance, type_name
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import ReadOptions

# A repr shows at most so many characters of a solution.
LONGEST_ANSWER = 80


@dataclass(frozen=True, repr=False)
class Solution:
    """A value for each variable, and what that is worth. `str` gives it in the problem's terms, such as a tour."""

    objective: float
    """In the caller's units and sense. It ignores constraints."""
    feasible: bool
    """Whether every constraint holds."""
    bits: str
    """The problem's bits, with bit 0 leftmost."""
    _answer: str = field(compare=False)
    _values: Sequence[int] = field(compare=False)
    _labels: Sequence[Hashable] = field(compare=False)

    @cached_property
    def values(self) -> dict[Any, int]:
        """Each label's value: a bit, a spin, an integer, an asset's position, or a city's place in the tour."""
        return dict(zip(self._labels, self._values, strict=True))

    def __str__(self) -> str:
        return self._answer

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._shown()}>"

    def _shown(self) -> str:
        answer = self._answer if len(self._answer) <= LONGEST_ANSWER else self._answer[:LONGEST_ANSWER] + "..."
        return f"{answer}: objective {self.objective:.12g}{'' if self.feasible else ', infeasible'}"


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """What `read` made of a source. Every call takes it in the source's place."""

    _handle: _native.Problem
    labels: Sequence[Hashable]
    """The caller's label of each variable, in the order of the bits."""

    @property
    def outline(self) -> dict[str, Any]:
        """The `kind` and the `sense`, and the numbers of `variables`, `bits` and `terms`."""
        outline: dict[str, Any] = json.loads(self._handle.outline())
        return outline

    def evaluate(self, solution: str | Solution | Mapping[Any, int] | Iterable[Any]) -> Solution:
        """Scores a solution, which may be written in any form that the keyword `start` takes."""
        return Solution(*self._handle.evaluate(self._text(solution, "the solution")), self.labels)

    def _text(self, solution: Any, what: str) -> str:
        """A solution as the library reads it."""
        if isinstance(solution, str):
            return solution
        if isinstance(solution, Solution):
            # By labels, since it may come from the same problem with its variables in another order.
            solution = solution.values
        if not isinstance(solution, Iterable):
            raise ArgumentError(f"{what} takes a string of bits, a dict, a set or a list, not {type_name(solution)}")
        values = self._values(solution, what)
        try:
            return self._handle.encode([int(value) for value in values])
        except InputError as error:
            raise InputError(f"{what}: {error}") from None

    def _values(self, solution: Iterable[Any], what: str) -> list[Any]:
        if not isinstance(solution, Mapping | Set) and self._handle.kind == "tsp":
            tour = list(solution)
            # The first city is fixed.
            first = tour.index(self.labels[0]) if self.labels[0] in tour else 0
            solution = {city: place for place, city in enumerate(tour[first:] + tour[:first])}
        if isinstance(solution, Mapping | Set):
            known = set(self.labels)
            for label in solution:
                if label not in known:
                    raise InputError(f"{what} names {label!r:.80}, which is no label of the problem")
        if isinstance(solution, Set):
            return [int(label in solution) for label in self.labels]
        if isinstance(solution, Mapping):
            for label in self.labels:
                if label not in solution:
                    raise InputError(f"{what} has no value for {label!r:.80}")
            solution = [solution[label] for label in self.labels]
        values = list(solution)
        for value in values:
            if not _is_whole(value):
                raise InputError(f"{what} holds {value!r:.80}, which is no whole number; labels go in a set or a dict")
        return values

    def __repr__(self) -> str:
        outline = self.outline
        return f"<Problem {outline['kind']}: {outline['variables']} variables, {outline['terms']} terms>"


def _is_whole(value: Any) -> bool:
    try:
        return bool(int(value) == value and abs(int(value)) < 2**63)
    except (TypeError, ValueError, OverflowError):
        return False


def read(source: Any, /, **options: Unpack[ReadOptions]) -> Problem:
    """Takes in a problem without compiling it, to see what was understood or to score solutions.

    `source` is one of these:

    - the path of a problem file, or its bytes
    - a networkx or rustworkx graph, which is Max Cut unless `problem` says otherwise
    - a square matrix of NumPy, SciPy or pandas, as the `problem` "qubo" or "tsp", or as a graph's weights
    - a dict from tuples of variables to coefficients, or a dict in the JSON problem format
    - a dimod model, a docplex model, or Qiskit's `SparsePauliOp`

    Raises:
        InputError: If the source is damaged, or a keyword does not apply to it.
    """
    call = Call("read", options, reads=True)
    problem, notices = take(source, call)
    call.warn(notices)
    return problem


def take(source: Any, call: Call) -> tuple[Problem, list[str]]:
    """The problem of a call, and the notices of its reading. It also puts the call's `start` into bits."""
    if isinstance(source, Problem):
        for name, value in call.reading.items():
            if value is not None:
                raise InputError(f"`{name}` says how to read a problem, and this one is read; give it to `read`")
        problem, notices = source, []
    else:
        options = dict(call.reading)
        data, labels, left_out = _copy(source, options)
        handle, own_notices = data.read(_keywords.as_text(options))
        problem = Problem(handle, _labels.from_names(handle.names()) if labels is None else labels)
        notices = [*left_out, *own_notices]
    if call.own.get("start") is not None:
        call.own["start"] = problem._text(call.own["start"], "`start`")
    return problem, notices


def _copy(source: Any, options: dict[str, Any]) -> Source:
    """Copies the caller's object. It takes the keywords that it has applied out of `options`."""
    if isinstance(source, str | os.PathLike):
        return Source(_native.Source.path(os.fsdecode(source)))
    if isinstance(source, bytes):
        return Source(_native.Source.contents(source))
    if is_instance(source, "networkx", "Graph"):
        return _graphs.from_networkx(source, options)
    if is_instance(source, "rustworkx", "PyGraph", "PyDiGraph"):
        return _graphs.from_rustworkx(source, is_instance(source, "rustworkx", "PyDiGraph"), options)
    if is_instance(source, "numpy", "ndarray"):
        return _arrays.from_dense(source)
    if is_instance(source, "scipy.sparse", "spmatrix", "sparray"):
        return _arrays.from_sparse(source)
    if is_instance(source, "pandas", "DataFrame"):
        return _arrays.from_frame(source)
    if is_instance(source, "qiskit.quantum_info", "SparsePauliOp"):
        return _arrays.from_operator(source)
    if is_instance(source, "dimod", "BinaryQuadraticModel"):
        return _models.from_binary_quadratic_model(source)
    if is_instance(source, "dimod", "BinaryPolynomial"):
        return _models.from_binary_polynomial(source)
    if is_instance(source, "dimod", "QuadraticModel", "ConstrainedQuadraticModel"):
        return _models.from_quadratic_model(source)
    if is_instance(source, "docplex.mp.model", "Model"):
        return _models.from_docplex(source)
    if isinstance(source, Mapping):
        is_json = bool(source) and all(isinstance(key, str) for key in source)
        return _from_json(source) if is_json else _models.from_terms(source)
    raise ArgumentError(
        f"a problem cannot be made of {type_name(source)}; give a path, a networkx or rustworkx graph, a NumPy or "
        "SciPy matrix, a dict of tuple keys, a dimod or docplex model, or a SparsePauliOp"
    )


def _from_json(document: Mapping[str, Any]) -> Source:
    """What `json.load` gives for any problem file in JSON."""
    try:
        text = json.dumps(dict(document), default=lambda array: array.tolist(), allow_nan=False)
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"a dict with strings as keys must be a problem in JSON, but: {error}") from None
    return Source(_native.Source.contents(text.encode()))
