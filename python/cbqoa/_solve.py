"""The whole problem, in rounds of small circuits."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _backend, _html, _native, _qiskit
from ._call import Call
from ._errors import ArgumentError, InputError
from ._fields import CircuitFields, Sample
from ._foreign import is_instance, type_name
from ._problem import Solution, take

if TYPE_CHECKING:
    from qiskit.primitives import BaseSamplerV2
    from typing_extensions import Unpack

    from ._options import SolveOptions


@dataclass(frozen=True, repr=False, eq=False)
class Solved:
    """What `solve` found. `str` gives a summary with the controls, and a notebook shows the whole report."""

    best: Solution
    """The solution after the last round."""
    seed: Solution
    """The solution before the first."""
    report_json: str
    """The report as the command writes it."""
    _summary: str
    _page: str

    @cached_property
    def report(self) -> dict[str, Any]:
        """The report: the `rounds`, the `usage`, what the classical `controls` reached, and more."""
        report: dict[str, Any] = json.loads(self.report_json)
        return report

    def html(self) -> str:
        """The report as a page with pictures, which needs no other file."""
        return self._page

    def __str__(self) -> str:
        return self._summary.rstrip()

    def __repr__(self) -> str:
        rounds = len(self.report["rounds"])
        return f"<Solved objective {self.best.objective:.12g} from {self.seed.objective:.12g}, rounds: {rounds}>"

    def _repr_html_(self) -> str:
        return _html.framed(self._page)


def solve(
    source: Any,
    /,
    sampler: BaseSamplerV2 | Callable[[dict[str, Any]], Iterable[Any]] | None = None,
    **options: Unpack[SolveOptions],
) -> Solved:
    """Improves a classical seed in rounds. Each round is one job of many small circuits, each on a few bits.

    Args:
        source: As for `compile`.
        sampler: What runs the circuits, by default the built-in simulator with the target's noise. A Qiskit
            `SamplerV2` gets one job a round, and its backend is the default `target`. A function gets each round's
            request as a dict, and returns Qiskit's counts for each of its `circuits`. Either runs on the caller's
            thread, and its exceptions pass through unchanged.
        options: The flags of `cbqoa-compile solve`, with underscores, such as `rounds`, `shots` and `qpu_seconds`.
            With a `journal`, the same call resumes after the last round that was answered.

    Raises:
        InputError: If the problem or a keyword is wrong.
    """
    call = Call("solve", options, reads=True)
    sample = None
    if _is_qiskit_sampler(sampler):
        sample = _through_qiskit(sampler, call)
        if call.own.get("target") is None:
            call.own["target"] = _device_of(sampler)
    elif callable(sampler) and not isinstance(sampler, type):
        sample = _through_function(sampler)
    elif sampler is not None:
        given = f"the class {sampler.__name__}" if isinstance(sampler, type) else type_name(sampler)
        raise ArgumentError(
            f"`sampler` takes a Qiskit SamplerV2 or a function, not {given}; "
            "for a backend, give qiskit.primitives.BackendSamplerV2(backend=backend)"
        )
    backend = call.take_backend()
    problem, notices = take(source, call)
    name = getattr(sampler, "__name__", type(sampler).__name__)
    with call.observer() as observer:
        named = None if sample is None else (name, sample)
        fields = _native.solve(problem._handle, notices, call.keywords(), backend, named, observer)
    call.warn(fields["notices"])
    best, seed = (Solution(*row, problem.labels) for row in (fields["best"], fields["seed"]))
    return Solved(best, seed, fields["json"], fields["summary"], fields["html"])


def _is_qiskit_sampler(sampler: object) -> bool:
    # Not every provider's sampler derives from Qiskit's base class.
    is_backend = is_instance(sampler, "qiskit.providers", "Backend")
    return hasattr(sampler, "run") and not is_backend and not isinstance(sampler, type)


def _device_of(sampler: Any) -> Any:
    """The sampler's backend, if it has one that does not couple all pairs. IBM's tell it by a method."""
    backend = getattr(sampler, "backend", None)
    backend = backend() if callable(backend) else backend
    target = getattr(backend, "target", None)
    return None if target is None or _backend.takes_generic_circuits(target) else backend


def _through_qiskit(sampler: Any, call: Call) -> Sample:
    def sample(request: str, circuits: list[CircuitFields]) -> str:
        pubs = []
        for asked, fields in zip(json.loads(request)["circuits"], circuits, strict=True):
            pubs.append((_qiskit.circuit(fields, asked["qasm"], call.unlisted), None, asked["shots"]))
        return _reply(result.data.c for result in sampler.run(pubs).result())

    return sample


def _through_function(function: Callable[[dict[str, Any]], Any]) -> Sample:
    def sample(request: str, circuits: list[CircuitFields]) -> str:
        reply = function(json.loads(request))
        if not isinstance(reply, Iterable) or isinstance(reply, str | Mapping):
            raise InputError(f"`sampler` must return a list with the counts of each circuit, not {type_name(reply)}")
        return _reply(reply)

    return sample


def _reply(counts: Iterable[Any]) -> str:
    return f"[{','.join(_qiskit.counts_json(each) for each in counts)}]"
