//! Cancels and merges gates, also across those that they commute with.

use std::f64::consts::TAU;
use std::mem::discriminant;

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
    wires: Vec<Vec<usize>>,
}

impl Kept {
    fn push(&mut self, gate: Gate) {
        for qubit in gate.qubits() {
            self.wires[qubit.index()].push(self.gates.len());
        }
        self.gates.push(Some(gate));
    }

    fn remove(&mut self, index: usize) {
        for qubit in self.gates[index].take().iter().flat_map(Gate::qubits) {
            let wire = &mut self.wires[qubit.index()];
            if let Some(place) = wire.iter().rposition(|&other| other == index) {
                wire.remove(place);
            }
        }
    }

    /// The gates on `qubit` that `gate` can move next to, latest first.
    fn within_reach(&self, gate: &Gate, qubit: Wire) -> impl Iterator<Item = (usize, &Gate)> {
        let own = gate.axis(qubit);
        let wire = self.wires[qubit.index()].iter().rev().take(LOOKBACK);
        let earlier = wire.filter_map(|&index| Some((index, self.gates[index].as_ref()?)));
        earlier.enumerate().map_while(move |(distance, (index, other))| {
            (own.map_or(distance == 0, |own| other.axis(qubit) == Some(own))).then_some((index, other))
        })
    }

    /// An earlier gate to merge with, and what is left of the two.
    fn partner(&self, gate: &Gate) -> Option<(usize, Merger)> {
        self.within_reach(gate, gate.qubits().next()?).find_map(|(index, other)| {
            let sum = merged(other, gate)?;
            let reaches = |qubit| self.within_reach(gate, qubit).any(|(met, _)| met == index);
            gate.qubits().skip(1).all(reaches).then_some((index, sum))
        })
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
