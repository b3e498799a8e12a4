"""IBM's devices as Qiskit targets, from the snapshots that qiskit-ibm-runtime ships."""

import functools
import json
import math
from importlib import metadata

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CZGate, ECRGate, RXGate, RZGate, RZZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error

from .files import compact, operations, used_qubits
from .product import Json

GATES = [CZGate(), ECRGate(), SXGate(), XGate(), RZGate(Parameter("a"))]
FRACTIONAL_GATES = [RXGate(Parameter("a")), RZZGate(Parameter("a"))]


def snapshot(name: str) -> str:
    """The path of a device's properties."""
    city = name.removeprefix("ibm_")
    inside = f"qiskit_ibm_runtime/fake_provider/backends/{city}/props_{city}.json"
    return str(metadata.distribution("qiskit-ibm-runtime").locate_file(inside))


def calibration(entries: list[Json], operation: str) -> InstructionProperties:
    values = {entry["name"]: entry["value"] for entry in entries}
    return InstructionProperties(values[f"{operation}_length"] * 1e-9, values[f"{operation}_error"])


@functools.cache
def ibm_target(name: str, fractional: bool = False) -> Target:
    """The device without its broken gates."""
    with open(snapshot(name), encoding="utf-8") as file:
        properties = json.load(file)
    target = Target(num_qubits=len(properties["qubits"]))
    for gate in GATES + FRACTIONAL_GATES * fractional:
        entries = [entry for entry in properties["gates"] if entry["gate"] == gate.name]
        listed = {tuple(entry["qubits"]): calibration(entry["parameters"], "gate") for entry in entries}
        if working := {qubits: found for qubits, found in listed.items() if found.error < 1}:
            target.add_instruction(gate, working)
    readouts = {
        (qubit,): calibration(entries, "readout") for qubit, entries in enumerate(properties["qubits"])
    }
    target.add_instruction(Measure(), readouts)
    return target


def violations(circuit: QuantumCircuit, target: Target) -> list[str]:
    found = []
    for gate, qubits in operations(circuit):
        if gate.name not in target or qubits not in target[gate.name]:
            found.append(f"{gate.name} on {qubits} is absent or broken on the device")
        elif gate.name == "rzz" and not 0 < float(gate.params[0]) <= math.pi / 2 + 1e-10:
            found.append(f"the rzz angle {gate.params[0]} is outside (0, pi/2]")
    return found


def log_fidelity(circuit: QuantumCircuit, target: Target) -> float:
    """The logarithm of the product of (1 - error) over all gates and measurements."""
    return sum(math.log1p(-target[gate.name][qubits].error) for gate, qubits in operations(circuit))


def noisy_shares(circuit: QuantumCircuit, target: Target, shots: int) -> dict[int, float]:
    """Aer's outcomes under depolarising gates and faulty readouts. Waiting qubits do not decay."""
    slots = {qubit: slot for slot, qubit in enumerate(used_qubits(circuit))}
    model = NoiseModel()
    for name, qubits in sorted({(gate.name, qubits) for gate, qubits in operations(circuit)}):
        rate, places = target[name][qubits].error, [slots[qubit] for qubit in qubits]
        if name == "measure":
            model.add_readout_error(ReadoutError([[1 - rate, rate], [rate, 1 - rate]]), places)
        elif rate > 0:
            # The calibration gives the average infidelity, which is this share of the channel's strength.
            share = 1 - 0.5 ** len(qubits)
            model.add_quantum_error(depolarizing_error(rate / share, len(qubits)), name, places)
    gates, readouts = compact(circuit)
    gates.add_register(ClassicalRegister(len(readouts)))
    gates.measure(readouts, gates.clbits)
    result = AerSimulator(method="statevector", noise_model=model).run(gates, shots=shots, seed_simulator=7).result()
    return {int(key, 2): count / shots for key, count in result.get_counts().items()}
