//! Writes each run of one-qubit gates as at most three.

use crate::circuit::{Circuit, Gate, Pauli, Rotation, Wire};

/// Returns the number of gates removed.
pub(crate) fn fuse(circuit: &mut Circuit) -> usize {
    let before = circuit.gates.len();
    let mut runs: Vec<Vec<Gate>> = vec![Vec::new(); circuit.qubits];
    let mut gates = Vec::with_capacity(before);
    for gate in circuit.gates.drain(..) {
        match gate.single().filter(|_| gate.angle_value().is_some()) {
            Some(qubit) => runs[qubit.index()].push(gate),
            None => {
                for qubit in gate.qubits() {
                    flush(&mut runs[qubit.index()], qubit, gate.axis(qubit), &mut gates);
                }
                gates.push(gate);
            }
        }
    }
    for (index, run) in runs.iter_mut().enumerate() {
        flush(run, Wire::new(index), None, &mut gates);
    }
    circuit.gates = gates;
    before - circuit.gates.len()
}

/// Writes the run out, but for a last gate about the `passing` axis, which waits for the next run.
fn flush(run: &mut Vec<Gate>, qubit: Wire, passing: Option<Pauli>, gates: &mut Vec<Gate>) {
    if run.len() > 1 {
        let product =
            run.iter().filter_map(Gate::rotation).fold(Rotation::IDENTITY, |so_far, next| next * so_far);
        let spelled = product.gates(qubit);
        if spelled.len() < run.len() {
            *run = spelled;
        }
    }
    let waits = passing.is_some() && run.last().is_some_and(|last| last.axis(qubit) == passing);
    gates.extend(run.drain(..run.len() - usize::from(waits)));
}
