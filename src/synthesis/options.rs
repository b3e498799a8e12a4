//! What a lowering aims for, and how it compares constructions.

use crate::circuit::{Basis, Gate, size};

/// What a construction should have least of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Gates,
    Depth,
}

/// The machine and the goal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub(crate) basis: Basis,
    pub(crate) goal: Goal,
    /// A cap on the qubits beyond the circuit bits.
    pub(crate) ancillas: usize,
    /// Whether to search for up to a few tenths of a second, and not a few milliseconds.
    pub(crate) thorough: bool,
}

/// The two-qubit count and depth, the goal's own first. Less is better.
pub(crate) type Score = (usize, usize);

impl Options {
    pub(crate) fn score(&self, gates: &[Gate]) -> Score {
        let (count, depth) = size(gates, self.basis);
        match self.goal {
            Goal::Gates => (count, depth),
            Goal::Depth => (depth, count),
        }
    }

    /// The first of the best candidates, or no gates if there is none.
    pub(crate) fn best(&self, candidates: impl IntoIterator<Item = Vec<Gate>>) -> Vec<Gate> {
        let mut candidates = candidates.into_iter().peekable();
        let first = candidates.next().unwrap_or_default();
        if candidates.peek().is_none() {
            return first;
        }
        [first].into_iter().chain(candidates).min_by_key(|gates| self.score(gates)).unwrap_or_default()
    }
}
