//! What a lowering aims for, and how it compares constructions.

use rustc_hash::FxHashMap;

use crate::ir::{Basis, Gate, Qubit};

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
        candidates.into_iter().min_by_key(|gates| self.score(gates)).unwrap_or_default()
    }
}

/// The two-qubit count and depth in `basis`. A SWAP is free, since it only renames qubits.
pub(crate) fn size(gates: &[Gate], basis: Basis) -> (usize, usize) {
    let mut ready: FxHashMap<Qubit, usize> = FxHashMap::default();
    let (mut count, mut depth) = (0, 0);
    for gate in gates {
        let Some((a, b)) = gate.pair() else { continue };
        let [at_a, at_b] = [a, b].map(|qubit| ready.get(&qubit).copied().unwrap_or(0));
        if matches!(gate, Gate::Swap(..)) {
            ready.extend([(a, at_b), (b, at_a)]);
            continue;
        }
        let end = at_a.max(at_b) + basis.count(gate);
        ready.extend([(a, end), (b, end)]);
        count += basis.count(gate);
        depth = depth.max(end);
    }
    (count, depth)
}
