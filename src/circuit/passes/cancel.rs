//! Cancels and merges gates, also across those that they commute with.

use std::f64::consts::TAU;
use std::mem::discriminant;

use super::axis::axis;
use crate::circuit::{Circuit, Gate, Qubit};

/// How far back on each qubit a partner is looked for.
const LOOKBACK: usize = 48;

/// Returns the number of gates removed.
pub(crate) fn cancel(circuit: &mut Circuit) -> usize {
    let before = circuit.gates.len();
    let mut kept = Kept { gates: Vec::with_capacity(before), wires: vec![Vec::new(); circuit.qubits] };
    for gate in circuit.gates.drain(..).filter(|gate| !is_identity(gate)) {
        match kept.partner(&gate) {
            Some((index, Some(sum))) => kept.gates[index] = Some(sum),
            Some((index, None)) => kept.remove(index),
            None => kept.push(gate),
        }
    }
    circuit.gates.extend(kept.gates.into_iter().flatten());
    before - circuit.gates.len()
}

struct Kept {
    gates: Vec<Option<Gate>>,
    /// The gates on each qubit.
    wires: Vec<Vec<usize>>,
}

impl Kept {
    fn push(&mut self, gate: Gate) {
        gate.qubits().for_each(|qubit| self.wires[qubit.index()].push(self.gates.len()));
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
    fn within_reach(&self, gate: &Gate, qubit: Qubit) -> impl Iterator<Item = (usize, &Gate)> {
        let own = axis(gate, qubit);
        let wire = self.wires[qubit.index()].iter().rev().take(LOOKBACK);
        let earlier = wire.filter_map(|&index| Some((index, self.gates[index].as_ref()?)));
        earlier.enumerate().map_while(move |(distance, (index, other))| {
            (own.map_or(distance == 0, |own| axis(other, qubit) == Some(own))).then_some((index, other))
        })
    }

    /// An earlier gate to merge with, and what is left of the two.
    fn partner(&self, gate: &Gate) -> Option<(usize, Option<Gate>)> {
        self.within_reach(gate, gate.qubits().next()?).find_map(|(index, other)| {
            let sum = merged(other, gate)?;
            let reaches = |qubit| self.within_reach(gate, qubit).any(|(met, _)| met == index);
            gate.qubits().skip(1).all(reaches).then_some((index, sum))
        })
    }
}

/// `None` if the two are not one gate, and `Some(None)` if they are none at all.
fn merged(first: &Gate, second: &Gate) -> Option<Option<Gate>> {
    if discriminant(first) != discriminant(second) || !same_operands(first, second) {
        return None;
    }
    Some(match (first, first.angle().zip(second.angle())) {
        (Gate::Sx(qubit), _) => Some(Gate::X(*qubit)),
        (_, None) => None,
        (_, Some((a, b))) => {
            let sum = a.checked_add(b)?;
            Some(first.clone().map_angle(|_| sum)).filter(|gate| !is_identity(gate))
        }
    })
}

fn same_operands(first: &Gate, second: &Gate) -> bool {
    match (first, second) {
        (Gate::Cz(a, b) | Gate::Swap(a, b) | Gate::Zz(a, b, _) | Gate::Xy(a, b, _), _) => {
            second.pair() == Some((*a, *b)) || second.pair() == Some((*b, *a))
        }
        (Gate::Phase(a, _), Gate::Phase(b, _)) => a == b,
        (Gate::ControlledRx { controls: a, .. }, Gate::ControlledRx { controls: b, .. }) if a != b => false,
        _ => first.qubits().eq(second.qubits()),
    }
}

fn is_identity(gate: &Gate) -> bool {
    let period = if matches!(gate, Gate::ControlledRx { .. }) { 2.0 * TAU } else { TAU };
    gate.angle().is_some_and(|angle| angle.is_multiple_of(period))
}
