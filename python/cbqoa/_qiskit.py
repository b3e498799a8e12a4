"""Circuits for Qiskit, and counts from it."""

from __future__ import annotations

import json
import numbers
from collections.abc import Mapping
from typing import Any

from ._backend import Directions
from ._errors import ArgumentError, InputError, require
from ._fields import CircuitFields
from ._foreign import is_instance, type_name

# The gates of every target but `logical`. QuantumCircuit has a method of the same name and meaning for each.
PLAIN_GATES = frozenset(("x", "h", "sx", "rx", "ry", "rz", "p", "cx", "cz", "ecr", "swap", "rzz"))


def circuit(fields: CircuitFields, qasm: str, unlisted: Directions) -> Any:
    """A QuantumCircuit that measures into the register `c`. On a device, qubit i is the physical qubit i."""
    qiskit = require("qiskit", "qiskit", "a QuantumCircuit")
    gates, measured = fields["gates"], fields["measured"]
    if any(name not in PLAIN_GATES for name, *_ in gates):
        # Only the text has the definitions of these gates. Reading it is far slower.
        return require("qiskit_qasm3_import", "qiskit", "a QuantumCircuit of the target `logical`").parse(qasm)

    width = 1 + max([*measured, *(qubit for _, qubits, *_ in gates for qubit in qubits)])
    built = qiskit.QuantumCircuit(qiskit.QuantumRegister(width, "q"), qiskit.ClassicalRegister(len(measured), "c"))
    parameters = {name: qiskit.circuit.Parameter(name) for name in parameter_names(fields)}
    for name, qubits, angle, term in gates:
        if (name, *qubits) in unlisted:
            qubits = qubits[::-1]
        if angle is None:
            getattr(built, name)(*qubits)
        elif term is None:
            getattr(built, name)(angle, *qubits)
        else:
            factor, parameter = term
            getattr(built, name)(factor * parameters[parameter] + angle, *qubits)
    built.measure(measured, range(len(measured)))
    return built


def parameter_names(fields: CircuitFields) -> list[str]:
    """The names of a circuit's parameters, in the order in which Qiskit binds a list of values."""
    return sorted({term[1] for *_, term in fields["gates"] if term is not None})


def counts_json(counts: Any) -> str:
    """The counts of one circuit as JSON, from a dict, a list of shots, or what a Qiskit sampler or backend returns."""
    if is_instance(counts, "qiskit.primitives", "PrimitiveResult"):
        if len(counts) != 1:
            raise InputError(f"the result holds {len(counts)} circuits; give one of them, such as result[0]")
        counts = counts[0]
    if is_instance(counts, "qiskit.primitives", "SamplerPubResult"):
        counts = counts.join_data()
    if is_instance(counts, "qiskit.primitives", "BitArray") and counts.size != 1:
        raise InputError(f"the result holds {counts.size} sets of parameters; give one's `get_counts(index)`")
    if hasattr(counts, "get_counts"):
        counts = counts.get_counts()
    if isinstance(counts, Mapping):
        # An integer key has c[0] as its lowest bit, and JSON would pass it off as a string of bits.
        counts = {hex(int(key)) if isinstance(key, numbers.Integral) else key: n for key, n in counts.items()}
    elif not isinstance(counts, list | tuple):
        raise ArgumentError(f'counts are a dict such as {{"0011": 17}} or a result of Qiskit, not {type_name(counts)}')
    try:
        return json.dumps(counts, default=lambda number: number.tolist(), allow_nan=False)
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"the counts must map strings of bits to numbers: {error}") from None
