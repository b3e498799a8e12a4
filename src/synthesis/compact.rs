//! The same walk on fewer qubits.
//!
//! A move that is blocked when its turn comes is dropped, and a bit that never changes needs no qubit. Two
//! segments that only swap with each other have two states, so one qubit stands for them and the swap is a flip.
//! The qubits so freed are clean ancillas until the end, when they receive their values.

use super::invariants::Invariants;
use crate::ansatz::Shape;
use crate::circuit::{Gate, Qubit};
use crate::problem::{Bits, Move};

/// A walk without its dead moves and dependent bits. Bits keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Compact {
    pub(crate) start: Bits,
    /// The moves that act, in time order, each with its place in the ansatz's walk.
    pub(crate) steps: Vec<(usize, Move)>,
    /// The bit that each bit changes together with: itself, another, or none if it is constant.
    pub(crate) leaders: Vec<Option<usize>>,
}

impl Compact {
    pub(crate) fn new(shape: &Shape) -> Self {
        let start = shape.space.start.clone();
        let walk = (0..shape.trotter_steps).flat_map(|_| &shape.space.moves);
        let mut leaders = vec![None; start.len()];
        let mut steps = Vec::new();
        for (place, tau) in walk.enumerate() {
            if !is_blocked(tau, |bit| leaders[bit].is_none().then_some(start[bit])) {
                tau.targets().into_iter().for_each(|bit| leaders[bit] = Some(bit));
                steps.push((place, tau.clone()));
            }
        }
        for (_, tau) in &mut steps {
            if let Move::Flip { controls, .. } = tau {
                controls.retain(|&control| leaders[control].is_some());
            }
        }
        let mut compact = Self { start, steps, leaders };
        compact.encode_lone_swaps();
        compact
    }

    pub(crate) fn moves(&self) -> impl Iterator<Item = &Move> {
        self.steps.iter().map(|(_, tau)| tau)
    }

    pub(crate) fn invariants(&self) -> Invariants {
        Invariants::new(&self.start, self.moves())
    }

    /// The qubits that hold no bit before [`Compact::finish`].
    pub(crate) fn idle(&self) -> Vec<Qubit> {
        (0..self.start.len()).filter(|&bit| self.leaders[bit] != Some(bit)).map(Qubit::new).collect()
    }

    /// Writes the seed into the qubits that are not idle.
    pub(crate) fn prepare(&self) -> Vec<Gate> {
        let ones = self.start.positions(true).into_iter().filter(|&bit| self.leaders[bit] == Some(bit));
        ones.map(|bit| Gate::X(Qubit::new(bit))).collect()
    }

    /// Gives the idle qubits their bits.
    pub(crate) fn finish(&self) -> Vec<Gate> {
        let mut gates = Vec::new();
        for qubit in self.idle() {
            let (leader, negated) = self.source(qubit.index());
            gates.extend(leader.map(|leader| Gate::Cx(Qubit::new(leader), qubit)));
            gates.extend(negated.then_some(Gate::X(qubit)));
        }
        gates
    }

    /// A bit is its leader, or 0 if it has none, XOR the second value.
    pub(crate) fn source(&self, bit: usize) -> (Option<usize>, bool) {
        let leader = self.leaders[bit];
        (leader, self.start[bit] != leader.is_some_and(|leader| self.start[leader]))
    }

    fn encode_lone_swaps(&mut self) {
        let mut read = vec![false; self.start.len()];
        self.moves().flat_map(Move::controls).for_each(|&bit| read[bit] = true);
        let mut flips = vec![None; self.start.len()];
        for group in self.invariants().groups() {
            let [a, b] = group.segments.as_slice() else { continue };
            if a.iter().chain(b).any(|&bit| read[bit]) {
                continue;
            }
            let differs = |&(&a, &b): &(&usize, &usize)| self.start[a] != self.start[b];
            let leader = a.iter().zip(b).find(differs).map(|(&a, _)| a);
            for column in a.iter().zip(b) {
                for &bit in [column.0, column.1] {
                    self.leaders[bit] = leader.filter(|_| differs(&column));
                    flips[bit] = leader;
                }
            }
        }
        for (_, tau) in &mut self.steps {
            if let Some(leader) = tau.targets().first().and_then(|&bit| flips[bit]) {
                *tau = Move::flip(leader);
            }
        }
    }
}

/// Whether the bits that are `known` show that the move changes nothing.
pub(super) fn is_blocked(tau: &Move, known: impl Fn(usize) -> Option<bool>) -> bool {
    match tau {
        Move::Flip { controls, when, .. } => controls.iter().any(|&bit| known(bit) == Some(*when == 0)),
        Move::Swap { a, b } => a.iter().zip(b).all(|(&a, &b)| known(a).is_some() && known(a) == known(b)),
    }
}
