//! Ranking where gains do not add up: tours, rings, linear constraints and a user's own moves.
//!
//! The strings one or two moves from the seed are sorted by cost, and the moves that reach them are listed in
//! that order. Slack bits do not count as moves here: they follow each improvement that needs them.

use super::{MoveSequence, best_first, pool};
use crate::problem::cursor::{Cursor, MoveKey};
use crate::problem::domain::MoveGraph;

/// The operations spent on the gains of pairs.
const PAIR_RANKING_WORK: usize = 6_000_000;
/// How many second moves are kept for each first one.
const PARTNERS: usize = 4;
/// The pairs of this many moves are tried however dense the problem is, or a window would have too few to choose from.
const LEAST_POOL: usize = 64;
/// A pool that is cut short gets one more move for each so many, by gain alone, since promise can mislead.
const POOLED_PER_EXTRA: usize = 8;

/// Each move that acts on the cursor's string, alone and with its best sequels. The best come first.
fn sequences(cursor: &mut Cursor, moves: &[MoveKey]) -> Vec<MoveSequence> {
    let (mut singles, mut pairs) = (Vec::new(), Vec::new());
    for &first in moves {
        let Some(gain) = cursor.apply(first) else { continue };
        let others = moves.iter().filter(|&&second| second != first);
        let mut sequels: Vec<(MoveKey, f64)> =
            others.filter_map(|&second| Some((second, cursor.gain(second)?))).collect();
        cursor.apply(first);
        best_first(&mut sequels, |sequel| sequel.1);
        singles.push(MoveSequence { moves: vec![first], gain });
        for &(second, _) in sequels.iter().take(PARTNERS) {
            pairs
                .push(MoveSequence { moves: vec![first, second], gain: cursor.joint_gain(&[first, second]) });
        }
    }
    singles.append(&mut pairs);
    best_first(&mut singles, |sequence| sequence.gain);
    singles
}

fn pool_size(cursor: &Cursor, work: usize) -> usize {
    (work / cursor.degree()).isqrt().max(LEAST_POOL)
}

/// The single moves and pairs that improve the cursor's string, the best first, from about `work` operations.
pub(crate) fn improving_pairs(cursor: &mut Cursor, work: usize) -> Vec<MoveSequence> {
    let size = pool_size(cursor, work);
    let mut moves = pool::moves(cursor, MoveGraph::All, size);
    moves.truncate(size);
    sequences(cursor, &moves).into_iter().take_while(|sequence| sequence.gain > 0.0).collect()
}

pub(super) fn rank(cursor: &mut Cursor, graph: MoveGraph, limit: usize) -> Vec<MoveKey> {
    let size = pool_size(cursor, PAIR_RANKING_WORK);
    let moves = pool::moves(cursor, graph, size.max(limit));
    let mut close = moves[..size.min(moves.len())].to_vec();
    if moves.len() > size {
        let best = pool::by_gain(cursor, moves.clone()).into_iter().take(size / POOLED_PER_EXTRA);
        close.extend(best.filter(|tau| !moves[..size].contains(tau)));
    }
    let mut ranked = Vec::new();
    for MoveSequence { moves, gain } in sequences(cursor, &close) {
        ranked.extend(&moves);
        if gain > 0.0 {
            cursor.apply_all(&moves);
            ranked.extend(cursor.stale_slack().into_iter().map(MoveKey::Flip));
            cursor.undo_all(&moves);
        }
    }
    let (acting, idle): (Vec<MoveKey>, Vec<MoveKey>) =
        moves.into_iter().partition(|&tau| cursor.gain(tau).is_some());
    [ranked, acting, idle].concat()
}
