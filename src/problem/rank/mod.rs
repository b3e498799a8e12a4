//! The order in which moves deserve gates.
//!
//! A circuit must search, not replay an answer. So moves are ranked once, in one pass, from facts at the
//! seed alone: the gains of single moves and of pairs, and which moves enable which. No string further away
//! is scored, and no choice is revised.

mod chain;
mod packing;
mod pairs;
mod pool;

use rustc_hash::FxHashSet;

pub(crate) use packing::exchanges;
pub(crate) use pairs::improving_pairs;
pub(crate) use pool::Partners;

use super::cursor::{Cursor, MoveKey};
use super::domain::{Domain, MoveGraph};
use super::{Bits, Move, Problem};

/// Some moves that are made together, in order, and their joint gain.
#[derive(Clone, Debug)]
pub(crate) struct MoveSequence {
    pub(crate) moves: Vec<MoveKey>,
    pub(crate) gain: f64,
}

/// Sorts by falling score. Ties keep their order.
fn best_first<T>(items: &mut [T], score: impl Fn(&T) -> f64) {
    // Adding 0 turns -0 into 0, so that the two tie.
    items.sort_by(|a, b| (score(b) + 0.0).total_cmp(&(score(a) + 0.0)));
}

impl Problem {
    /// Up to `limit` moves, best first. Each can act once those before it are there.
    pub(crate) fn rank(&self, seed: &Bits, graph: MoveGraph, limit: usize) -> Vec<Move> {
        let mut cursor = Cursor::new(self, seed);
        let has_rows = !self.indexed_cost().rows.is_empty();
        let mut moves = match (self.domain(), graph) {
            (Domain::Packing { adjacency, member }, _) => packing::rank(&cursor, adjacency, *member),
            (Domain::Free, _) if !has_rows => chain::rank_flips(&cursor, limit),
            (Domain::Counts(_), MoveGraph::All) if !has_rows => chain::rank_swaps(&mut cursor, limit),
            _ => pairs::rank(&mut cursor, graph, limit),
        };
        moves.extend((self.variable_bits()..self.bits()).map(MoveKey::Flip));
        let mut seen = FxHashSet::default();
        moves
            .into_iter()
            .filter(|&tau| seen.insert(tau))
            .take(limit)
            .map(|tau| tau.to_move(self.domain()))
            .collect()
    }
}
