//! The moves worth a closer look, found without listing every pair of bits or cities.

use rustc_hash::FxHashSet;

use super::best_first;
use crate::problem::cursor::{Cursor, MoveKey};
use crate::problem::domain::{Cardinality, Domain, MoveGraph, ring};

/// The most gains of single swaps that are computed for a tour.
const MAX_TOUR_SWAPS: usize = 2_000_000;
/// The most swaps that a ranking lists.
const MAX_LISTED: usize = 2_000_000;
/// One in this many pooled swaps is chosen by its own gain. The others are chosen for what their bits promise in pairs.
const POOLED_PER_SINGLE: usize = 4;

/// The zeros of a group by rising gain, for finding the best swap of each 1 without trying them all.
pub(crate) struct Partners {
    zeros: Vec<usize>,
    /// The gain of flipping each zero when this was made, by its bit less `first`.
    gains: Vec<Option<f64>>,
    first: usize,
}

impl Partners {
    pub(crate) fn new(cursor: &Cursor, group: &[usize]) -> Self {
        let mut zeros: Vec<usize> = group.iter().copied().filter(|&bit| !cursor.bit(bit)).collect();
        let mut gains = vec![None; zeros.last().map_or(0, |last| last + 1 - zeros[0])];
        for &bit in &zeros {
            gains[bit - zeros[0]] = Some(cursor.flip_gain(bit));
        }
        let first = zeros.first().copied().unwrap_or(0);
        best_first(&mut zeros, |&bit| gains[bit - first].unwrap_or(0.0));
        zeros.reverse();
        Self { zeros, gains, first }
    }

    /// The zero to swap `one` with: a bit that shares a term with it, or else the best of the others.
    pub(crate) fn best(&mut self, cursor: &Cursor, one: usize) -> Option<usize> {
        while self.zeros.pop_if(|bit| cursor.bit(*bit)).is_some() {}
        let linked = cursor.synergies(one);
        let is_linked = |bit: &usize| linked.binary_search_by_key(bit, |link| link.0).is_ok();
        let apart = self.zeros.iter().rev().find(|&bit| !cursor.bit(*bit) && !is_linked(bit));
        let gain = |(bit, synergy): (usize, f64)| {
            let own = (*self.gains.get(bit.checked_sub(self.first)?)?)?;
            (!cursor.bit(bit)).then_some((bit, own + synergy))
        };
        let candidates = linked.iter().copied().chain(apart.map(|&bit| (bit, 0.0))).filter_map(gain);
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(bit, _)| bit)
    }
}

/// What a bit promises: its own gain, or its half of the gain of the best pair that holds it.
fn promises(cursor: &Cursor) -> Vec<f64> {
    let gains: Vec<f64> = (0..cursor.problem().variable_bits()).map(|bit| cursor.flip_gain(bit)).collect();
    let promise = |bit: usize| {
        let shares =
            cursor.synergies(bit).into_iter().map(|(other, by)| (gains[bit] + gains[other] + by) / 2.0);
        shares.fold(gains[bit], f64::max)
    };
    (0..gains.len()).map(promise).collect()
}

/// Up to `size` swaps of a 1 with a 0, the best one among them, and the flips of bits in no group.
pub(super) fn swaps(cursor: &mut Cursor, counts: &Cardinality, size: usize) -> Vec<MoveKey> {
    let (promise, size) = (promises(cursor), size.min(MAX_LISTED));
    let (mut singles, mut squares) = (Vec::new(), Vec::new());
    for group in &counts.groups {
        let mut bits = group.bits.clone();
        best_first(&mut bits, |&bit| promise[bit]);
        let (ones, zeros): (Vec<usize>, Vec<usize>) = bits.iter().partition(|&&bit| cursor.bit(bit));
        let mut partners = Partners::new(cursor, &group.bits);
        singles.extend(ones.iter().filter_map(|&one| Some(MoveKey::Swap(one, partners.best(cursor, one)?))));
        // The pairs whose ranks have a small product are the most promising, and reach every bit.
        for (i, &one) in ones.iter().enumerate() {
            let reach = if ones.len() * zeros.len() <= size { zeros.len() } else { size / (i + 1) };
            squares.extend(
                zeros
                    .iter()
                    .take(reach)
                    .map(|&zero| (MoveKey::Swap(one, zero), promise[one] + promise[zero])),
            );
        }
    }
    let flips = counts.ungrouped(promise.len()).into_iter();
    squares.extend(flips.map(|bit| (MoveKey::Flip(bit), promise[bit])));
    best_first(&mut squares, |square| square.1);
    let singles = by_gain(cursor, singles).into_iter().take(size / POOLED_PER_SINGLE + 1);
    let mut seen = FxHashSet::default();
    singles
        .chain(squares.into_iter().map(|square| square.0))
        .filter(|&tau| seen.insert(tau))
        .take(size)
        .collect()
}

/// The moves by falling gain. One that does not act on the seed has the gain 0.
pub(super) fn by_gain(cursor: &mut Cursor, moves: Vec<MoveKey>) -> Vec<MoveKey> {
    let mut scored: Vec<(MoveKey, f64)> =
        moves.into_iter().map(|tau| (tau, cursor.gain(tau).unwrap_or(0.0))).collect();
    best_first(&mut scored, |entry| entry.1);
    scored.into_iter().map(|entry| entry.0).collect()
}

/// Flips under constraints: in turn the best of the ones and of the zeros, by gain for their load on the rows.
fn loaded_flips(cursor: &Cursor) -> Vec<MoveKey> {
    let problem = cursor.problem();
    let load = |bit: usize| {
        problem.indexed_cost().in_rows[bit].iter().map(|(_, value)| value.abs()).sum::<f64>().max(1.0)
    };
    let side = |value: bool| {
        let bits = (0..problem.variable_bits()).filter(|&bit| cursor.bit(bit) == value);
        let mut scored: Vec<(usize, f64)> =
            bits.map(|bit| (bit, cursor.objective_gain(bit) / load(bit))).collect();
        best_first(&mut scored, |entry| entry.1);
        scored.into_iter().enumerate().map(|(place, (bit, _))| (place, bit))
    };
    let mut both: Vec<(usize, usize)> = side(true).chain(side(false)).collect();
    both.sort_unstable();
    both.into_iter().map(|(_, bit)| MoveKey::Flip(bit)).collect()
}

/// The moves of any problem, the most promising first: all of them, or at least the first `size`.
pub(super) fn moves(cursor: &mut Cursor, graph: MoveGraph, size: usize) -> Vec<MoveKey> {
    let problem = cursor.problem();
    let unsorted = match (problem.domain(), graph) {
        (Domain::Free | Domain::Packing { .. }, _) => return loaded_flips(cursor),
        (Domain::Counts(counts), MoveGraph::All) => swaps(cursor, counts, size),
        (Domain::Counts(counts), MoveGraph::Ring) => {
            let mixed = counts.groups.iter().map(|group| &group.bits);
            let mixed = mixed.filter(|bits| bits.iter().any(|&bit| cursor.bit(bit) != cursor.bit(bits[0])));
            let swaps = mixed
                .flat_map(|bits| ring(bits.len()).into_iter().map(|(i, j)| MoveKey::Swap(bits[i], bits[j])));
            swaps.chain(counts.ungrouped(problem.variable_bits()).into_iter().map(MoveKey::Flip)).collect()
        }
        (&Domain::Tours { positions }, MoveGraph::All) => {
            let reach = MAX_TOUR_SWAPS / positions;
            (0..positions)
                .flat_map(|p| (p + 1..positions).take(reach).map(move |q| MoveKey::Segments(p, q)))
                .collect()
        }
        (&Domain::Tours { positions }, MoveGraph::Ring) => {
            ring(positions).into_iter().map(|(p, q)| MoveKey::Segments(p, q)).collect()
        }
        (Domain::Custom { moves, .. }, _) => (0..moves.len()).map(MoveKey::Own).collect(),
    };
    by_gain(cursor, unsorted)
}
