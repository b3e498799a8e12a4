//! Ranking for flips and swaps, where gains nearly add up.
//!
//! The next move, or pair of moves, is the one with the best expected gain if each move ranked so far is made
//! with a fixed probability. That gain comes from the single gains and the synergies of pairs at the seed.

use super::{best_first, pool};
use crate::problem::cursor::{Cursor, MoveKey};
use crate::problem::domain::Domain;

/// The probability that a ranked move is taken to be made. Results vary little between 0.5 and 1.
const CHANCE_OF_MOVE: f64 = 0.75;
/// The operations spent on the table of synergies, and again on the ranking.
const RANKING_WORK: usize = 60_000_000;
/// The gain of a swap takes the gains of two flips, a flip between them, and its undoing.
const FLIPS_PER_SWAP_GAIN: usize = 4;
/// The fewest and the most swaps whose pairs are all tried. Between these the work decides.
const MIN_SWAPS: usize = 48;
const MAX_SWAPS: usize = 400;
/// This many moves are ranked by expected gain whatever the work, since the smallest circuits hold no more.
const LEAST_CAREFUL: usize = 8;
/// A later candidate must gain more by this share, so that rounding error does not break ties.
const LEAST_LEAD: f64 = 1e-12;

struct SynergyTable {
    moves: Vec<MoveKey>,
    /// The expected gain of each move, given those ranked so far.
    scores: Vec<f64>,
    /// For each move, the later and earlier ones that it can be made with, and how much it adds to their gain.
    synergies: Vec<Vec<(usize, f64)>>,
    /// For each move, those that change one of its bits. Making one of them means giving it up.
    conflicts: Vec<Vec<usize>>,
    chance_of_move: f64,
}

/// A move or a pair of moves, by their places in the table.
struct OneOrTwo {
    first: usize,
    second: Option<usize>,
    gain: f64,
}

impl SynergyTable {
    /// The best move or pair among those not `done`, the better one first, and their joint gain.
    fn best(&self, done: &[bool]) -> Option<(Vec<usize>, f64)> {
        let open = || (0..self.moves.len()).filter(|&i| !done[i]);
        let singles = open().map(|first| OneOrTwo { first, second: None, gain: self.scores[first] });
        let pairs = open().flat_map(|first| {
            let later = self.synergies[first].iter().filter(move |&&(j, _)| j > first && !done[j]);
            later.map(move |&(j, synergy)| OneOrTwo {
                first,
                second: Some(j),
                gain: self.scores[first] + self.scores[j] + synergy,
            })
        });
        let better = |best: OneOrTwo, next: OneOrTwo| {
            if next.gain > best.gain + LEAST_LEAD * best.gain.abs() { next } else { best }
        };
        let OneOrTwo { first, second, gain } = singles.chain(pairs).reduce(better)?;
        let mut chosen: Vec<usize> = [first].into_iter().chain(second).collect();
        best_first(&mut chosen, |&i| self.scores[i]);
        Some((chosen, gain))
    }

    /// All moves: as many as `limit` and the work allow by expected gain, and the rest by their last score.
    fn rank(mut self, limit: usize) -> Vec<MoveKey> {
        let size = self.moves.len() + self.synergies.iter().map(Vec::len).sum::<usize>();
        let careful = limit.min((RANKING_WORK / (size + 1)).max(LEAST_CAREFUL));
        let (mut done, mut made) = (vec![false; self.moves.len()], vec![false; self.moves.len()]);
        let mut order = Vec::new();
        while order.len() < careful {
            let Some((chosen, gain)) = self.best(&done) else { break };
            let gain = gain / chosen.len() as f64;
            for i in chosen {
                order.push(i);
                done[i] = true;
                made[i] = !self.conflicts[i].iter().any(|&other| made[other]);
                if made[i] {
                    for &(j, synergy) in &self.synergies[i] {
                        self.scores[j] += self.chance_of_move * synergy;
                    }
                    for &j in &self.conflicts[i] {
                        self.scores[j] -= self.chance_of_move * gain.max(0.0);
                    }
                }
            }
        }
        let mut rest: Vec<usize> = (0..self.moves.len()).filter(|&i| !done[i]).collect();
        best_first(&mut rest, |&i| self.scores[i]);
        order.into_iter().chain(rest).map(|i| self.moves[i]).collect()
    }
}

/// A move that mends a hard clause must count in full, or the penalty would hide all that it enables.
fn chance_of_move(cursor: &Cursor) -> f64 {
    if cursor.problem().is_penalised() { 1.0 } else { CHANCE_OF_MOVE }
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
        chance_of_move: chance_of_move(cursor),
    };
    table.rank(limit)
}

/// Ranks the swaps between the seed's ones and zeros, and the flips of any bits in no group.
pub(super) fn rank_swaps(cursor: &mut Cursor, limit: usize) -> Vec<MoveKey> {
    let Domain::Counts(counts) = cursor.problem().domain() else { return Vec::new() };
    let size = (RANKING_WORK / (FLIPS_PER_SWAP_GAIN * cursor.degree())).isqrt().clamp(MIN_SWAPS, MAX_SWAPS);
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
    let mut ranked =
        SynergyTable { moves, scores, synergies, conflicts, chance_of_move: chance_of_move(cursor) }
            .rank(limit);
    if limit > size && ranked.len() == size {
        let more = pool::swaps(cursor, counts, limit);
        ranked.extend(pool::by_gain(cursor, more));
    }
    ranked
}
