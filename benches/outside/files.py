"""Written circuits as Qiskit circuits, with their size and their outcomes."""

import json
import math
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import CircuitInstruction, Instruction
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit_aer import AerSimulator


def load(text: str, bits: int) -> QuantumCircuit:
    """OpenQASM goes through Qiskit's own importers. The one for version 3 takes about 3 ms a line."""
    if text.startswith("{"):
        return from_ionq(text, bits)
    return qasm2.loads(text) if "\nOPENQASM 2.0;" in text else qasm3.loads(text)


def load_flat(text: str, bits: int) -> QuantumCircuit:
    """A quick reader for OpenQASM 3 that holds only Qiskit's standard gates with plain angles."""
    body = re.sub(r"//.*|gate [^}]*}", "", text)
    calls = re.findall(r"^(?:c\[(\d+)\] = )?(\w+)(?:\((.*)\))? ((?:q\[|\$).*);$", body, re.MULTILINE)
    places = [[int(qubit) for qubit in re.findall(r"\d+", operands)] for *_, operands in calls]
    circuit, known = QuantumCircuit(max(map(max, places)) + 1, bits), get_standard_gate_name_mapping()
    for (bit, name, angles, _), qubits in zip(calls, places, strict=True):
        gate = known[name].base_class(*(float(angle) for angle in angles.split(",") if angle))
        circuit.append(gate, qubits, [int(bit)] if bit else [])
    return circuit


def from_ionq(text: str, bits: int) -> QuantumCircuit:
    job = json.loads(text)
    circuit = QuantumCircuit(job["qubits"], bits)
    for gate in job["circuit"]:
        if gate["gate"] == "zz":
            circuit.rzz(math.tau * gate["angle"], *gate["targets"])
        else:
            size = {"gpi": math.pi, "gpi2": math.pi / 2}[gate["gate"]]
            circuit.r(size, math.tau * gate["phase"], gate["target"])
    circuit.measure(range(bits), range(bits))
    return circuit


def operations(circuit: QuantumCircuit) -> Iterator[tuple[Instruction, tuple[int, ...]]]:
    for item in circuit.data:
        yield item.operation, tuple(circuit.find_bit(qubit).index for qubit in item.qubits)


def used_qubits(circuit: QuantumCircuit) -> list[int]:
    return sorted({qubit for _, qubits in operations(circuit) for qubit in qubits})


def two_qubit_size(circuit: QuantumCircuit) -> tuple[int, int]:
    """The number and the depth of the gates on more than one qubit."""

    def entangles(item: CircuitInstruction) -> bool:
        return len(item.qubits) > 1

    return circuit.size(entangles), circuit.depth(entangles)


def compact(circuit: QuantumCircuit) -> tuple[QuantumCircuit, list[int]]:
    """The gates on the qubits in use alone, and the qubit of each classical bit."""
    slots = {qubit: slot for slot, qubit in enumerate(used_qubits(circuit))}
    gates, readouts = QuantumCircuit(len(slots)), {}
    for item in circuit.data:
        qubits = [slots[circuit.find_bit(qubit).index] for qubit in item.qubits]
        if item.name == "measure":
            readouts[circuit.find_bit(item.clbits[0]).index] = qubits[0]
        elif item.is_standard_gate():
            gates.append(item.operation, qubits)
        else:
            # The file's own definition runs, not the simulator's gate of the same name.
            gates.compose(item.operation.definition, qubits, inplace=True)
    return gates, [readouts[bit] for bit in range(circuit.num_clbits)]


def probabilities(circuit: QuantumCircuit) -> NDArray[np.float64]:
    """Indexed by the integer whose bit i is c[i]."""
    gates, readouts = compact(circuit)
    gates = transpile(gates, basis_gates=["u", "cx", "cz", "rzz"], optimization_level=0)
    gates.save_probabilities(readouts)
    return np.asarray(AerSimulator(method="statevector").run(gates).result().data()["probabilities"])
