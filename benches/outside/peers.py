"""A report's ansatz, compiled by Qiskit at optimisation level 3.

"stock" writes the algorithm down with library gates. "expert" adds what a specialist would do by hand:
AND trees of relative-phase Toffoli gates on ancillas. "rustiq" also hands higher-order costs to Rustiq.
"""

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import MCPhaseGate, PauliEvolutionGate, XXPlusYYGate
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler.passes import HLSConfig

from .ansatz import z_terms
from .devices import ibm_target
from .product import Json

BASIS = {"generic": ["cx", "rz", "sx", "x"], "ionq": ["rzz", "rx", "ry", "rz"]}


def and_tree(
    circuit: QuantumCircuit, inputs: list[int], keep: int, spare: list[int]
) -> tuple[QuantumCircuit, list[int]]:
    """A circuit that ANDs `inputs` down to `keep` qubits, up to phases that its inverse undoes."""
    tree, live, free = circuit.copy_empty_like(), list(inputs), list(spare)
    while len(live) > keep:
        ancilla = free.pop(0)
        tree.rccx(live.pop(0), live.pop(0), ancilla)
        live.append(ancilla)
    return tree, live


def flip(circuit: QuantumCircuit, move: Json, spare: list[int]) -> None:
    angle, controls, target = -2 * move["angle"], move["controls"], move["bit"]
    if not controls:
        circuit.rx(angle, target)
        return
    if not move["when"]:
        circuit.x(controls)
    if spare:
        tree, live = and_tree(circuit, controls, 1, spare)
        circuit.compose(tree, inplace=True)
        circuit.crx(angle, live[0], target)
        circuit.compose(tree.inverse(), inplace=True)
    else:
        circuit.mcrx(angle, controls, target)
    if not move["when"]:
        circuit.x(controls)


def segment_swap(circuit: QuantumCircuit, move: Json, ancilla: int) -> None:
    """exp(i angle SWAP) on two registers, by phase kick-back."""
    kick = circuit.copy_empty_like()
    kick.h(ancilla)
    for a, b in zip(move["a"], move["b"], strict=True):
        kick.cswap(ancilla, a, b)
    circuit.compose(kick, inplace=True)
    circuit.rx(-2 * move["angle"], ancilla)
    circuit.compose(kick.inverse(), inplace=True)


def walk_circuit(ansatz: Json, spare: list[int]) -> QuantumCircuit:
    bits = len(ansatz["start"])
    has_segments = any(len(move.get("a", [])) > 1 for move in ansatz["walk"])
    walk = QuantumCircuit(bits + max(len(spare), has_segments))
    for move in ansatz["walk"]:
        if move["move"] == "flip":
            flip(walk, move, spare)
        elif len(move["a"]) == 1:
            walk.append(XXPlusYYGate(-2 * move["angle"]), move["a"] + move["b"])
        else:
            segment_swap(walk, move, bits)
    return walk


def seed_phase(circuit: QuantumCircuit, start: str, angle: float, spare: list[int]) -> None:
    flips = circuit.copy_empty_like()
    for bit, value in enumerate(start):
        if value == "0":
            flips.x(bit)
    tree, live = and_tree(circuit, list(range(len(start))), 2 if spare else len(start), spare)
    test = flips.compose(tree)
    circuit.compose(test, inplace=True)
    circuit.append(MCPhaseGate(angle, len(live) - 1), live)
    circuit.compose(test.inverse(), inplace=True)


def build(ansatz: Json, expert: bool) -> QuantumCircuit:
    start = ansatz["start"]
    bits = len(start)
    spare = list(range(bits, 2 * bits - 2)) if expert else []
    walk = walk_circuit(ansatz, spare)
    terms = [("Z" * len(on), list(on), value) for on, value in z_terms(ansatz).items()]
    cost = SparsePauliOp.from_sparse_list(terms, bits)
    circuit = QuantumCircuit(walk.num_qubits)
    for bit, value in enumerate(start):
        if value == "1":
            circuit.x(bit)
    circuit.compose(walk, inplace=True)
    for beta, gamma in zip(ansatz["beta"], ansatz["gamma"], strict=True):
        circuit.append(PauliEvolutionGate(cost, gamma), range(bits))
        circuit.compose(walk.inverse(), inplace=True)
        seed_phase(circuit, start, -beta, spare)
        circuit.compose(walk, inplace=True)
    measured = QuantumCircuit(circuit.num_qubits, bits).compose(circuit)
    measured.measure(range(bits), range(bits))
    return measured


def transpiled(circuit: QuantumCircuit, target: str, plugins: HLSConfig | None = None) -> QuantumCircuit:
    where = {"basis_gates": BASIS[target]} if target in BASIS else {"target": ibm_target(target)}
    return transpile(circuit, optimization_level=3, seed_transpiler=1, hls_config=plugins, **where)


def compile_all(ansatz: Json, target: str) -> dict[str, QuantumCircuit]:
    expert = build(ansatz, expert=True)
    circuits = {
        "stock": transpiled(build(ansatz, expert=False), target),
        "expert": transpiled(expert, target),
    }
    if any(len(on) > 2 for on in z_terms(ansatz)):
        rustiq = HLSConfig(
            PauliEvolution=[("rustiq", {"preserve_order": False, "resynth_clifford_method": 1})]
        )
        circuits["rustiq"] = transpiled(expert, target, rustiq)
    return circuits
