//! Removes swaps and unused qubits by renaming.

use crate::circuit::{Circuit, Gate, Wire};

/// Afterwards circuit bit i reads wire i, and the ancillas follow without a gap. Returns the swaps removed.
pub(crate) fn rename(circuit: &mut Circuit) -> usize {
    let before = circuit.gates.len();
    let mut names: Vec<Option<Wire>> = vec![None; circuit.qubits];
    for (bit, qubit) in circuit.measured.iter_mut().enumerate() {
        names[qubit.index()] = Some(Wire::new(bit));
        *qubit = Wire::new(bit);
    }
    // All qubits start alike, so the names can be handed back from the end.
    let mut used = circuit.measured.len();
    let mut gates = Vec::with_capacity(before);
    for gate in circuit.gates.iter().rev() {
        if let Gate::Swap(a, b) = gate {
            names.swap(a.index(), b.index());
            continue;
        }
        gates.push(gate.map_qubits(|qubit| {
            *names[qubit.index()].get_or_insert_with(|| {
                used += 1;
                Wire::new(used - 1)
            })
        }));
    }
    gates.reverse();
    (circuit.qubits, circuit.gates) = (used, gates);
    before - circuit.gates.len()
}
