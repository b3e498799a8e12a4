"""One tuned circuit for a problem."""

from __future__ import annotations

import copy
import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from . import _html, _native, _qiskit
from ._backend import Directions
from ._call import Call
from ._decoded import Decoded, RankedSolution
from ._errors import Advice, ArgumentError
from ._fields import CompiledFields, Given
from ._foreign import type_name
from ._problem import Problem, Solution, take

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from typing_extensions import Unpack

    from ._options import CompileOptions, DecodeOptions, SampleOptions, VerifyOptions

Form = TypeVar("Form")


def _available(form: Form | Exception) -> Form:
    """A form of the circuit, or else the reason why it has none, raised."""
    if isinstance(form, Exception):
        raise copy.copy(form)
    return form


@dataclass(frozen=True)
class Verification:
    """How closely a circuit's gates give the outcomes of its ansatz."""

    distance: float
    """The total variation distance between the two."""
    tolerance: float
    """The largest distance that rounding explains."""
    figures: list[str]
    """The figures of the prediction that were found again."""


@dataclass(frozen=True, repr=False, eq=False)
class Compiled:
    """A tuned circuit, and what it will do. `str` gives a summary, and a notebook shows the whole report.

    It pickles, so it can decode the counts of a job that ends days later.
    """

    _fields: CompiledFields
    _labels: Sequence[Hashable]
    _unlisted: Directions

    @property
    def qasm(self) -> str:
        """The circuit in OpenQASM: version 3, unless `qasm_version` or `qasm_dialect` asked for another."""
        return _available(self._fields["qasm"])

    @property
    def ionq_json(self) -> str:
        """The `input` of an IonQ job in native gates, if the target is `ionq`."""
        return _available(self._fields["ionq_json"])

    @property
    def report_json(self) -> str:
        """The report as the command writes it, and as its `submit`, `decode` and `verify` read it."""
        return self._fields["report"].to_json()

    @cached_property
    def report(self) -> dict[str, Any]:
        """The report: the `seed`, the `ansatz`, the `prediction` with its controls, the `circuit`'s size, and more."""
        report: dict[str, Any] = json.loads(self.report_json)
        return report

    @property
    def problem(self) -> Problem:
        """The problem that was compiled."""
        return Problem(self._fields["report"].problem(), self._labels)

    @property
    def seed(self) -> Solution:
        """The classical solution that the circuit starts from."""
        return self.problem.evaluate(self._fields["seed"])

    @property
    def parameters(self) -> dict[str, float]:
        """The tuned value of each parameter that `parametric=True` left open, by its name, such as `beta_0`.

        They are in the order of the Qiskit circuit's `parameters`, and its `assign_parameters` takes the dict.
        """
        angles = {"beta": self._fields["beta"], "gamma": self._fields["gamma"]}
        values = {}
        for name in _qiskit.parameter_names(_available(self._fields["circuit"])):
            angle, _, layer = name.partition("_")
            values[name] = angles[angle][int(layer)]
        return values

    def to_qiskit(self) -> QuantumCircuit:
        """A new Qiskit circuit that measures into the register `c`.

        For a device it is in native gates on physical qubits, so run it as it is, without `transpile`. It has
        all qubits up to the highest one that it uses, so `num_qubits` can exceed the report's `qubits`.
        """
        return _qiskit.circuit(_available(self._fields["circuit"]), self.qasm, self._unlisted)

    def sample(self, **options: Unpack[SampleOptions]) -> dict[str, int]:
        """Counts from the built-in simulator, with `c[0]` rightmost as in Qiskit. `noisy=True` adds the target's noise.

        Raises:
            FailureError: If the circuit is too large to simulate.
        """
        call = Call("sample", options)
        qasm = self.qasm if call.own.get("noisy") else None
        with call.observer() as observer:
            counts: dict[str, int] = json.loads(self._fields["report"].sample(qasm, call.keywords(), observer))
        return counts

    def decode(self, counts: Any, /, **options: Unpack[DecodeOptions]) -> Decoded:
        """Turns shots into ranked solutions under the caller's labels, and compares them with the prediction.

        `counts` is a dict such as `{"0011": 17}` with `c[0]` rightmost, or what a Qiskit sampler or backend returned
        for this circuit.

        Raises:
            InputError: If the counts do not fit the circuit.
        """
        call = Call("decode", options)
        text = _qiskit.counts_json(counts)
        with call.observer() as observer:
            fields = self._fields["report"].decode(text, call.keywords(), observer)
        call.warn(fields["warnings"], Advice)
        ranked = [RankedSolution(*row, self._labels, count, gain) for row, count, gain in fields["solutions"]]
        figures = json.loads(fields["json"]) | {"warnings": fields["warnings"]}
        return Decoded(ranked, figures, fields["text"], partial(self._page, text, call.keywords()))

    def verify(self, circuit: str | None = None, /, **options: Unpack[VerifyOptions]) -> Verification:
        """Reads a circuit's text back, simulates it gate by gate, and compares it with the report.

        `circuit` is OpenQASM or IonQ's JSON, and by default this circuit's own `qasm`.

        Raises:
            FailureError: If anything differs, or the circuit is too large to simulate.
        """
        call = Call("verify", options)
        if not isinstance(circuit, str | None):
            raise ArgumentError(f"verify() takes a circuit's text, not {type_name(circuit)}")
        text = self.qasm if circuit is None else circuit
        with call.observer() as observer:
            return Verification(*self._fields["report"].verify(text, call.keywords(), observer))

    def details(self) -> str:
        """The size after each pass, the circuits that were tried, and the time of each stage."""
        return self._fields["details"]

    def html(self) -> str:
        """The report as a page with pictures, which needs no other file."""
        return self._page(None, [])

    def _page(self, counts: str | None, keywords: Given) -> str:
        return self._fields["report"].html(counts, keywords)

    def __str__(self) -> str:
        return self._fields["report"].summary().rstrip()

    def __repr__(self) -> str:
        problem, circuit = self.report["problem"], self.report["circuit"]
        size = f"{circuit['qubits']} qubits, {circuit['two_qubit_gates']} two-qubit gates"
        return f"<Compiled {problem['kind']} for {circuit['target']}: {size if circuit['qubits'] else 'no circuit'}>"

    def _repr_html_(self) -> str:
        return _html.framed(self.html())


def compile(source: Any, /, **options: Unpack[CompileOptions]) -> Compiled:
    """Finds a classical seed, tunes a circuit that searches around it, and builds that for the target.

    What you fix stays fixed, and the compiler chooses the rest. The same input gives the same circuit.

    Args:
        source: A path, a graph, a matrix, a dict of tuple keys, a dimod or docplex model, or a `SparsePauliOp`.
            See `read`.
        options: The flags of `cbqoa-compile`, with underscores, such as `problem`, `layers` and `max_two_qubit_gates`.
            `target` is a name, a device file or a Qiskit backend. `start` is a string of bits, a dict from labels
            to values, the set of the labels that are 1, or a `Solution`.

    Raises:
        InputError: If the problem or a keyword is wrong.
        FailureError: If the circuit that was asked for cannot be made.
    """
    call = Call("compile", options, reads=True)
    backend = call.take_backend()
    problem, notices = take(source, call)
    with call.observer() as observer:
        fields = _native.compile(problem._handle, notices, call.keywords(), backend, observer)
    call.warn(fields["notices"])
    call.warn(fields["warnings"], Advice)
    return Compiled(fields, problem.labels, call.unlisted)
