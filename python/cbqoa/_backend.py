"""A Qiskit backend as a target, by way of the device format of docs/targets.md."""

from __future__ import annotations

import json
import math
from typing import Any, TypeAlias

from ._errors import InputError

# Two-qubit gates, each with its first and its second qubit.
Directions: TypeAlias = frozenset[tuple[str, int, int]]

# The two-qubit gates that a device can have. The first wins among those that join equally many pairs.
ENTANGLERS = ("cz", "ecr", "cx")
# The one-qubit gates of a circuit for a device. All but `rz` are pulses.
DEVICE_GATES = ("rz", "sx", "x")
PULSES = ("sx", "x", "rx")
# The gates of a circuit for the target `generic`.
GENERIC_GATES = ("cx", "h", "rx", "ry", "rz", "sx", "x")
# The error rate that marks a qubit or a gate as dead.
BROKEN = 1.0


def is_all_to_all(target: Any) -> bool:
    """Whether a Qiskit target has a two-qubit gate on any pair, as a simulator has."""
    return any(name in target and target.qargs_for_operation_name(name) is None for name in ENTANGLERS)


def takes_generic_circuits(target: Any) -> bool:
    """Whether a Qiskit target runs what is compiled for `generic`."""
    return all(name in target and target.qargs_for_operation_name(name) is None for name in GENERIC_GATES)


def unlisted_directions(target: Any) -> Directions:
    """The symmetric gates that a Qiskit target lists only the other way round. A device runs them both ways."""
    unlisted = set()
    for gate in ("cz", "rzz"):
        pairs = (target.qargs_for_operation_name(gate) if gate in target else None) or ()
        unlisted |= {(gate, b, a) for a, b in pairs if not target.instruction_supported(gate, (b, a))}
    return frozenset(unlisted)


def device_json(backend: Any) -> str:
    """The device file of a backend, or of a bare Qiskit target."""
    target = getattr(backend, "target", backend)
    name = getattr(backend, "name", None) or target.description or "device"
    missing = [gate for gate in (*DEVICE_GATES, "measure") if gate not in target]
    if not any(gate in target for gate in ENTANGLERS):
        missing.append("cz, ecr or cx")
    if missing:
        raise InputError(
            f"`target`: {name} has no {' and no '.join(missing)}; "
            'compile with target="generic", and give the circuit to qiskit.transpile'
        )
    if is_all_to_all(target):
        raise InputError(
            f"`target`: {name} couples all pairs, but lacks some of {', '.join(GENERIC_GATES)}; "
            'compile with target="generic", and give the circuit to qiskit.transpile'
        )

    gate = max(ENTANGLERS, key=lambda gate: len(target[gate]) if gate in target else 0)
    qubits = [_qubit(target, qubit) for qubit in range(target.num_qubits)]
    couplings = [_coupling(target, gate, pair) for pair in sorted(target[gate])]
    _mark_cut_off(qubits, couplings)
    device = {"format": 1, "name": name, "calibrated": _date(backend), "gate": gate}
    return json.dumps(device | {"qubits": qubits, "couplings": couplings})


def _figure(properties: Any, field: str, scale: float = 1.0) -> float | None:
    """A figure of the calibration, or None where it is missing."""
    value = getattr(properties, field, None)
    if value is None or not math.isfinite(value):
        return None
    # Qiskit holds seconds. Twelve digits take back the rounding of its conversion from IBM's units.
    return float(value) if scale == 1.0 else float(f"{value * scale:.12g}")


def _properties(target: Any, gate: str, qubits: tuple[int, ...]) -> Any:
    return target[gate].get(qubits) if gate in target else None


def _qubit(target: Any, qubit: int) -> dict[str, float | None]:
    # IBM's targets leave out the gates of a dead qubit.
    if not all(target.instruction_supported(gate, (qubit,)) for gate in (*DEVICE_GATES, "measure")):
        return {"error": BROKEN}
    errors = [_figure(_properties(target, pulse, (qubit,)), "error") for pulse in PULSES]
    readout = _properties(target, "measure", (qubit,))
    coherence = target.qubit_properties[qubit] if target.qubit_properties else None
    return {
        "error": max((error for error in errors if error is not None), default=None),
        "ns": _figure(_properties(target, "sx", (qubit,)), "duration", 1e9),
        "readout_error": _figure(readout, "error"),
        "readout_ns": _figure(readout, "duration", 1e9),
        "t1_us": _figure(coherence, "t1", 1e6),
        "t2_us": _figure(coherence, "t2", 1e6),
    }


def _coupling(target: Any, gate: str, pair: tuple[int, int]) -> dict[str, Any]:
    entangler = _properties(target, gate, pair)
    coupling = {"qubits": pair, "error": _figure(entangler, "error"), "ns": _figure(entangler, "duration", 1e9)}
    if "rx" in target and target.instruction_supported("rzz", pair):
        rzz = _properties(target, "rzz", pair)
        error = _figure(rzz, "error")
        coupling["rzz_error"] = coupling["error"] if error is None else error
        coupling["rzz_ns"] = _figure(rzz, "duration", 1e9)
    return coupling


def _mark_cut_off(qubits: list[dict[str, float | None]], couplings: list[dict[str, Any]]) -> None:
    """Marks the qubits outside the largest connected part as dead.

    In a file they would be a slip, and refused. A backend has them where it left out a dead gate.
    """
    import rustworkx  # Qiskit depends on it.

    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(qubits)))
    graph.add_edges_from_no_data([coupling["qubits"] for coupling in couplings])
    largest = max(rustworkx.connected_components(graph), key=len)
    for qubit, figures in enumerate(qubits):
        if qubit not in largest:
            figures["error"] = BROKEN


def _date(backend: Any) -> str | None:
    """The day of the calibration, which only IBM's backends tell."""
    properties = backend.properties() if callable(getattr(backend, "properties", None)) else None
    date = getattr(properties, "last_update_date", None)
    return None if date is None else str(date)[:10]
