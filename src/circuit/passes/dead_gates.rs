//! Dead-gate elimination: removes the gates that no measurement sees.

use crate::circuit::{Circuit, Gate, Pauli};

/// How much of a qubit's state the rest of the circuit depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    Value,
    State,
}

/// Returns the number of gates removed.
pub(crate) fn remove_dead_gates(circuit: &mut Circuit) -> usize {
    let before = circuit.gates.len();
    let mut needs = vec![Need::Nothing; circuit.qubits];
    for qubit in &circuit.measured {
        needs[qubit.index()] = Need::Value;
    }
    circuit.gates.reverse();
    circuit.gates.retain(|gate| is_live(gate, &mut needs));
    circuit.gates.reverse();
    before - circuit.gates.len()
}

/// Also moves the needs from after the gate to before it.
fn is_live(gate: &Gate, needs: &mut [Need]) -> bool {
    let keeps_value = |qubit| gate.axis(qubit) == Some(Pauli::Z);
    let harmless = |qubit| if keeps_value(qubit) { Need::Value } else { Need::Nothing };
    if gate.qubits().all(|qubit| needs[qubit.index()] <= harmless(qubit)) {
        return false;
    }
    let classical =
        matches!(gate, Gate::X(_) | Gate::Cx(..)) && gate.qubits().all(|q| needs[q.index()] <= Need::Value);
    if let Gate::Swap(a, b) = gate {
        needs.swap(a.index(), b.index());
        return true;
    }
    for qubit in gate.qubits() {
        let least = if classical || keeps_value(qubit) { Need::Value } else { Need::State };
        needs[qubit.index()] = needs[qubit.index()].max(least);
    }
    true
}
