//! Ranking for flips and swaps, where gains nearly add up.
//!
//! The next move, or pair of moves, is the one with the best expected gain if each move ranked so far is made
//! with a fixed probability. That gain comes from the single gains and the synergies of pairs at the seed.

use super::{best_first, pool};
use crate::problem::cursor::{Cursor, MoveKey};
use crate::problem::domain::Domain;

/// The probability that a ranked move is taken to be made. Results vary little between 0.5 and 1.
const SHARE: f64 = 0.75;
/// The operations spent on the table of synergies, and again on the ranking.
const WORK: usize = 60_000_000;
/// The most swaps whose pairs are all tried.
const MAX_SWAPS: usize = 400;

struct SynergyTable {
    moves: Vec<MoveKey>,
    /// The expected gain of each move, given those ranked so far.
    scores: Vec<f64>,
    /// For each move, the later and earlier ones that it can be made with, and how much it adds to their gain.
    synergies: Vec<Vec<(usize, f64)>>,
    /// For each move, those that change one of its bits. Making one of them means giving it up.
    conflicts: Vec<Vec<usize>>,
    share: f64,
}

impl SynergyTable {
    /// The best move or pair among those not `done`, the better one first, and the gain of each.
    fn best(&self, done: &[bool]) -> Option<(Vec<usize>, f64)> {
        let mut best: Option<(usize, Option<usize>, f64)> = None;
        let open = || (0..self.moves.len()).filter(|&i| !done[i]);
        let singles = open().map(|i| (i, None, self.scores[i]));
        let pairs = open().flat_map(|i| {
            let later = self.synergies[i].iter().filter(move |&&(j, _)| j > i && !done[j]);
            later.map(move |&(j, synergy)| (i, Some(j), self.scores[i] + self.scores[j] + synergy))
        });
        for candidate in singles.chain(pairs) {
            if best.is_none_or(|best| candidate.2 > best.2 + 1e-12 * best.2.abs()) {
                best = Some(candidate);
            }
        }
        let (first, second, gain) = best?;
        let mut chosen: Vec<usize> = [first].into_iter().chain(second).collect();
        best_first(&mut chosen, |&i| self.scores[i]);
        let each = gain / chosen.len() as f64;
        Some((chosen, each))
    }

    /// All moves: as many as `limit` and the work allow by expected gain, and the rest by their last score.
    fn rank(mut self, limit: usize) -> Vec<MoveKey> {
        let size = self.moves.len() + self.synergies.iter().map(Vec::len).sum::<usize>();
        let careful = limit.min((WORK / (size + 1)).max(8));
        let (mut done, mut made) = (vec![false; self.moves.len()], vec![false; self.moves.len()]);
        let mut order = Vec::new();
        while order.len() < careful {
            let Some((chosen, gain)) = self.best(&done) else { break };
            for i in chosen {
                order.push(i);
                done[i] = true;
                made[i] = !self.conflicts[i].iter().any(|&other| made[other]);
                if made[i] {
                    self.synergies[i].iter().for_each(|&(j, synergy)| self.scores[j] += self.share * synergy);
                    self.conflicts[i].iter().for_each(|&j| self.scores[j] -= self.share * gain.max(0.0));
                }
            }
        }
        let mut rest: Vec<usize> = (0..self.moves.len()).filter(|&i| !done[i]).collect();
        best_first(&mut rest, |&i| self.scores[i]);
        order.into_iter().chain(rest).map(|i| self.moves[i]).collect()
    }
}

/// A move that mends a hard clause must count in full, or the penalty would hide all that it enables.
fn share(cursor: &Cursor) -> f64 {
    if cursor.problem().is_penalised() { 1.0 } else { SHARE }
}

/// Ranks the flips of a problem without rows. Bits that the cost does not hold come last.
pub(super) fn rank_flips(cursor: &Cursor, limit: usize) -> Vec<MoveKey> {
    let in_products = &cursor.problem().indexed_cost().in_products;
    let bits = 0..in_products.len();
    let score = |bit: usize| if in_products[bit].is_empty() { f64::MIN } else { cursor.flip_gain(bit) };
    let table = SynergyTable {
        moves: bits.clone().map(MoveKey::Flip).collect(),
        scores: bits.clone().map(score).collect(),
        synergies: bits.clone().map(|bit| cursor.synergies(bit)).collect(),
        conflicts: vec![Vec::new(); bits.len()],
        share: share(cursor),
    };
    table.rank(limit)
}

/// Ranks the swaps between the seed's ones and zeros, and the flips of any bits in no group.
pub(super) fn rank_swaps(cursor: &mut Cursor, limit: usize) -> Vec<MoveKey> {
    let Domain::Counts(counts) = cursor.problem().domain() else { return Vec::new() };
    let size = (WORK / (4 * cursor.degree())).isqrt().clamp(48, MAX_SWAPS);
    let moves = pool::swaps(cursor, counts, size);
    let scores: Vec<f64> = moves.iter().map(|&tau| cursor.gain(tau).unwrap_or(0.0)).collect();
    let (mut synergies, mut conflicts) = (vec![Vec::new(); moves.len()], vec![Vec::new(); moves.len()]);
    for (i, &first) in moves.iter().enumerate() {
        cursor.apply(first);
        for (j, &second) in moves.iter().enumerate().skip(i + 1) {
            if let Some(gain) = cursor.gain(second) {
                synergies[i].push((j, gain - scores[j]));
                synergies[j].push((i, gain - scores[j]));
            } else {
                conflicts[i].push(j);
                conflicts[j].push(i);
            }
        }
        cursor.apply(first);
    }
    let mut ranked = SynergyTable { moves, scores, synergies, conflicts, share: share(cursor) }.rank(limit);
    if limit > size && ranked.len() == size {
        let more = pool::swaps(cursor, counts, limit);
        ranked.extend(pool::by_gain(cursor, more));
    }
    ranked
}
