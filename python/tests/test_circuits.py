"""Circuits and backends, judged by Qiskit."""

import json
import math
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CZGate, ECRGate, RXGate, RZGate, RZZGate, SXGate, XGate
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import InstructionProperties, Target
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider

import cbqoa

ANGLES: dict[str, Any] = {"start": "0001", "t": 0.7, "theta": 0.2, "beta": [1.1], "gamma": [0.3], "prune": 0}


def listed(circuit: QuantumCircuit) -> list[tuple[Any, ...]]:
    def places(bits: Any) -> list[int]:
        return [circuit.find_bit(bit).index for bit in bits]

    return [(item.name, item.params, places(item.qubits), places(item.clbits)) for item in circuit.data]


def assert_runs_on(target: Target, circuit: QuantumCircuit) -> None:
    assert circuit.num_nonlocal_gates() > 0
    for name, _, qubits, _ in listed(circuit):
        assert target.instruction_supported(name, tuple(qubits))
        properties = target[name][tuple(qubits)]
        assert properties is None or properties.error != 1


def line(qubits: int, gate: Any = None) -> Target:
    """A device without any figures."""
    target = Target(num_qubits=qubits)
    for single in (RZGate(Parameter("angle")), SXGate(), XGate(), Measure()):
        target.add_instruction(single, {(qubit,): None for qubit in range(qubits)})
    target.add_instruction(gate or CZGate(), {(qubit + 1, qubit): None for qubit in range(qubits - 1)})
    return target


@pytest.mark.parametrize("target", ["generic", "ionq", line(6), line(6, ECRGate())])
def test_the_qiskit_circuit_is_the_text(graph: nx.Graph, target: Any) -> None:
    compiled = cbqoa.compile(graph, target=target, problem="max-bisection", **ANGLES | {"start": "0011"})
    circuit = compiled.to_qiskit()
    ours, theirs = listed(circuit), listed(qasm3.loads(compiled.qasm))
    for name, _, qubits, _ in theirs:
        # The text has this symmetric gate either way round, and the line lists it downwards.
        if name == "cz" and isinstance(target, Target):
            qubits.sort(reverse=True)
    assert [register.name for register in circuit.cregs] == ["c"]
    for (name, angles, *bits), (their_name, their_angles, *their_bits) in zip(ours, theirs, strict=True):
        assert (name, bits) == (their_name, their_bits)
        # IonQ's text has each angle between 0 and 2π.
        assert np.exp(1j * np.array(angles)) == pytest.approx(np.exp(1j * np.array(their_angles)))


@pytest.mark.parametrize("options", [{}, {"target": "logical"}, {"parametric": True}])
def test_qiskit_finds_the_predicted_outcomes(graph: nx.Graph, options: dict[str, Any]) -> None:
    compiled = cbqoa.compile(graph, start="0001", layers=2, **options)
    circuit = compiled.to_qiskit()
    assert [parameter.name for parameter in circuit.parameters] == list(compiled.parameters)
    assert len(compiled.parameters) == (4 if options.get("parametric") else 0)
    state = Statevector(circuit.assign_parameters(compiled.parameters).remove_final_measurements(inplace=False))
    chances = state.probabilities_dict(range(4))
    mean = sum(chance * compiled.problem.evaluate(key[::-1]).objective for key, chance in chances.items())
    assert -mean == pytest.approx(compiled.report["prediction"]["mean"])


def test_every_form_of_counts_decodes_alike(graph: nx.Graph) -> None:
    compiled = cbqoa.compile(graph, **ANGLES)
    result = StatevectorSampler(seed=1).run([compiled.to_qiskit()], shots=300).result()
    bits = result[0].data.c
    decoded = compiled.decode(bits.get_counts())
    assert decoded.best.objective == 13 and decoded.shots == 300
    assert decoded.best.values["a"] == decoded.best.values["d", 4] != decoded.best.values[3]
    as_numpy = {key: np.int64(count) for key, count in bits.get_counts().items()}
    for counts in (result, result[0], bits, bits.get_int_counts(), bits.get_bitstrings(), as_numpy):
        assert compiled.decode(counts).solutions == decoded.solutions
    assert compiled.decode({"1000": 1}).best.bits == compiled.decode({"0001": 1}, keys="braket").best.bits == "0001"
    assert len(compiled.decode(result, top=2).solutions) == 2


@pytest.mark.parametrize("counts", [{}, {"011": 4}, {"0011": -1}, {"0011": math.nan}, {(0, 1): 2}, 17])
def test_bad_counts_are_refused(compiled: cbqoa.Compiled, counts: Any) -> None:
    with pytest.raises(cbqoa.InputError):
        compiled.decode(counts)


def test_no_feasible_shot_gives_no_best(graph: nx.Graph) -> None:
    decoded = cbqoa.compile(graph, problem="max-bisection", layers=1).decode({"1111": 5})
    assert decoded.feasible_shots == 0 and "0 feasible" in repr(decoded)
    with pytest.raises(cbqoa.FailureError, match="none of the 5 shots"):
        _ = decoded.best


@pytest.mark.parametrize("name", ["FakeManilaV2", "FakeSherbrooke", "FakeTorino"])
def test_a_backend_is_the_target_that_its_properties_describe(graph: nx.Graph, name: str, tmp_path: Path) -> None:
    backend = getattr(fake_provider, name)()
    compiled = cbqoa.compile(graph, target=backend, **ANGLES)
    assert_runs_on(backend.target, compiled.to_qiskit())

    path = tmp_path / "properties.json"
    path.write_text(json.dumps(backend.properties().to_dict(), default=str))
    ours, theirs = compiled.report["circuit"], cbqoa.compile(graph, target=path, **ANGLES).report["circuit"]
    assert (ours["device"]["gate"], ours["calibration_date"]) == (theirs["device"]["gate"], theirs["calibration_date"])
    # Qiskit's conversion to seconds changes the last digits, which can decide a tie between two layouts.
    assert ours["device"]["qubits"] == [pytest.approx(qubit) for qubit in theirs["device"]["qubits"]]
    couplings = {tuple(coupling.pop("qubits")): coupling for coupling in ours["device"]["couplings"]}
    for coupling in theirs["device"]["couplings"]:
        # The properties list `rzz` even where the backend was loaded without it.
        expected = {field: coupling[field] for field in ("error", "ns")}
        assert couplings[tuple(coupling["qubits"])] == pytest.approx(expected)


def test_fractional_gates_are_used_where_the_backend_has_them(graph: nx.Graph) -> None:
    target = line(6)
    with pytest.raises(cbqoa.InputError, match="`fractional`"):
        cbqoa.compile(graph, target=target, fractional=True, **ANGLES)
    target.add_instruction(RXGate(Parameter("angle")), {(qubit,): None for qubit in range(6)})
    both_ways = [pair for qubit in range(5) for pair in ((qubit, qubit + 1), (qubit + 1, qubit))]
    target.add_instruction(RZZGate(Parameter("angle")), {pair: InstructionProperties(error=1e-3) for pair in both_ways})
    assert "rzz" in cbqoa.compile(graph, target=target, fractional=True, **ANGLES).to_qiskit().count_ops()


def test_dead_qubits_are_avoided_and_missing_figures_filled(graph: nx.Graph) -> None:
    target = Target(num_qubits=10)
    # Qubit 0 has no gates, 2 cannot be read, which cuts off 1, and 9 has no coupling.
    for single in (RZGate(Parameter("angle")), SXGate(), XGate()):
        target.add_instruction(single, {(qubit,): InstructionProperties(error=math.nan) for qubit in range(1, 10)})
    target.add_instruction(Measure(), {(q,): InstructionProperties(error=1 if q == 2 else 0.01) for q in range(10)})
    target.add_instruction(CZGate(), {pair: None for q in range(8) for pair in ((q, q + 1), (q + 1, q))})
    compiled = cbqoa.compile(graph, target=target, **ANGLES)
    assert_runs_on(target, compiled.to_qiskit())
    assert {qubit for _, _, qubits, _ in listed(compiled.to_qiskit()) for qubit in qubits} <= set(range(3, 9))
    assert 0 < compiled.report["circuit"]["estimated_fidelity"] < 0.99**4


def test_a_cz_that_is_listed_one_way_runs_that_way(graph: nx.Graph) -> None:
    assert_runs_on(line(6), cbqoa.compile(graph, target=line(6), **ANGLES).to_qiskit())


def test_a_simulator_is_generic_and_foreign_gates_are_refused(graph: nx.Graph) -> None:
    assert cbqoa.compile(graph, target=AerSimulator(), **ANGLES).qasm == cbqoa.compile(graph, **ANGLES).qasm
    with pytest.raises(cbqoa.InputError, match="`target`.*no sx.*transpile"):
        cbqoa.compile(graph, target=GenericBackendV2(4, ["rz", "x", "h", "cx"]))


def test_sampling_follows_the_prediction_with_and_without_noise(graph: nx.Graph) -> None:
    compiled = cbqoa.compile(graph, target="ionq", noise_scale=10, **ANGLES)
    ideal = compiled.report["prediction"]
    assert abs(ideal["p_start"] - ideal["noisy"]["p_start"]) > 0.08
    for options, predicted in (({}, ideal), ({"noisy": True, "noise_scale": 10}, ideal["noisy"])):
        counts = compiled.sample(shots=3000, **options)
        assert sum(counts.values()) == 3000
        assert counts["1000"] / 3000 == pytest.approx(predicted["p_start"], abs=0.04)


def test_verification_tells_a_changed_circuit(compiled: cbqoa.Compiled) -> None:
    assert compiled.verify().distance < 1e-8
    with pytest.raises(cbqoa.FailureError):
        compiled.verify(compiled.qasm.replace("c[0] = measure", "x q[0];\nc[0] = measure"))
    with pytest.raises(cbqoa.InputError, match="line"):
        compiled.verify("OPENQASM 3.0;\nnonsense(")


def test_a_form_that_the_circuit_lacks_raises_when_it_is_asked_for(compiled: cbqoa.Compiled) -> None:
    with pytest.raises(cbqoa.InputError, match="ionq"):
        _ = compiled.ionq_json
