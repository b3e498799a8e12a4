//! Cancels and merges gates, also across those that they commute with.

use std::f64::consts::TAU;
use std::mem::discriminant;

use crate::circuit::gates::Pauli;
use crate::circuit::{Circuit, Gate, Wire};

/// How far back on each qubit a partner is looked for. It keeps the time linear.
const LOOKBACK: usize = 48;

/// Returns the number of gates removed.
pub(crate) fn cancel(circuit: &mut Circuit) -> usize {
    let before = circuit.gates.len();
    let mut kept = Kept { gates: Vec::with_capacity(before), wires: vec![Vec::new(); circuit.qubits] };
    for gate in circuit.gates.drain(..).filter(|gate| !is_identity(gate)) {
        match kept.partner(&gate) {
            Some((index, Merger::Becomes(sum))) => kept.gates[index] = Some(sum),
            Some((index, Merger::Cancels)) => kept.remove(index),
            None => kept.push(gate),
        }
    }
    circuit.gates.extend(kept.gates.into_iter().flatten());
    before - circuit.gates.len()
}

/// What is left of two gates that merge.
enum Merger {
    Cancels,
    Becomes(Gate),
}

struct Kept {
    gates: Vec<Option<Gate>>,
    /// The gates on each qubit.
    wires: Vec<Vec<GateOnWire>>,
}

/// What the search for a partner asks of a gate. Arithmetic has long runs of commuting gates, and most are ruled out
/// by this alone.
#[derive(Clone, Copy)]
struct GateOnWire {
    index: usize,
    axis: Option<Pauli>,
    qubit_sum: usize,
}

/// Gates with different sums do not have the same qubits.
fn qubit_sum(gate: &Gate) -> usize {
    gate.qubits().map(|qubit| qubit.index()).sum()
}

impl Kept {
    fn push(&mut self, gate: Gate) {
        let (index, qubit_sum) = (self.gates.len(), qubit_sum(&gate));
        for qubit in gate.qubits() {
            self.wires[qubit.index()].push(GateOnWire { index, axis: gate.axis(qubit), qubit_sum });
        }
        self.gates.push(Some(gate));
    }

    fn remove(&mut self, index: usize) {
        for qubit in self.gates[index].take().iter().flat_map(Gate::qubits) {
            let wire = &mut self.wires[qubit.index()];
            if let Some(place) = wire.iter().rposition(|other| other.index == index) {
                wire.remove(place);
            }
        }
    }

    /// The gates on `qubit` that `gate` can move next to, latest first.
    fn within_reach(&self, gate: &Gate, qubit: Wire) -> impl Iterator<Item = &GateOnWire> {
        let axis = gate.axis(qubit);
        let earlier = self.wires[qubit.index()].iter().rev().take(if axis.is_some() { LOOKBACK } else { 1 });
        earlier.take_while(move |other| axis.is_none() || other.axis == axis)
    }

    /// An earlier gate to merge with, and what is left of the two.
    fn partner(&self, gate: &Gate) -> Option<(usize, Merger)> {
        let qubit_sum = qubit_sum(gate);
        for other in self.within_reach(gate, gate.qubits().next()?) {
            let reaches = |qubit| self.within_reach(gate, qubit).any(|met| met.index == other.index);
            if other.qubit_sum == qubit_sum
                && let Some(merger) = merged(self.gates[other.index].as_ref()?, gate)
                && gate.qubits().skip(1).all(reaches)
            {
                return Some((other.index, merger));
            }
        }
        None
    }
}

fn merged(first: &Gate, second: &Gate) -> Option<Merger> {
    if discriminant(first) != discriminant(second) || !same_operands(first, second) {
        return None;
    }
    match (first, first.angle().zip(second.angle())) {
        (Gate::Sx(qubit), _) => Some(Merger::Becomes(Gate::X(*qubit))),
        (_, None) => (first.inverse() == *first).then_some(Merger::Cancels),
        (_, Some((a, b))) => {
            let sum = a.checked_add(b)?;
            let gate = first.clone().map_angle(|_| sum);
            Some(if is_identity(&gate) { Merger::Cancels } else { Merger::Becomes(gate) })
        }
    }
}

fn same_operands(first: &Gate, second: &Gate) -> bool {
    if let Some((entry, [&a, &b])) = first.two_qubit() {
        return second.pair() == Some((a, b)) || entry.symmetric && second.pair() == Some((b, a));
    }
    match (first, second) {
        (Gate::Phase(a, _), Gate::Phase(b, _)) => a == b,
        (Gate::ControlledRx { controls: a, .. }, Gate::ControlledRx { controls: b, .. }) if a != b => false,
        _ => first.qubits().eq(second.qubits()),
    }
}

fn is_identity(gate: &Gate) -> bool {
    // A full turn is the phase -1, which under a control is not global.
    let period = if matches!(gate, Gate::ControlledRx { .. }) { 2.0 * TAU } else { TAU };
    gate.angle().is_some_and(|angle| angle.is_multiple_of(period))
}
