//! Ranking where gains do not add up: tours, rings, linear constraints and a user's own moves.
//!
//! The strings one or two moves from the seed are sorted by cost, and the moves that reach them are listed in
//! that order. Slack bits do not count as moves here: they follow each improvement that needs them.

use super::{Bundle, best_first, pool};
use crate::problem::cursor::{Cursor, Hop};
use crate::problem::domain::MoveGraph;

/// The operations spent on the gains of pairs.
const WORK: usize = 6_000_000;
/// How many second hops are kept for each first one.
const PARTNERS: usize = 4;

/// Each hop that acts on the cursor's string, alone and with its best sequels. The best come first.
fn bundles(cursor: &mut Cursor, hops: &[Hop]) -> Vec<Bundle> {
    let (mut singles, mut pairs) = (Vec::new(), Vec::new());
    for &first in hops {
        let Some(gain) = cursor.apply(first) else { continue };
        let others = hops.iter().filter(|&&second| second != first);
        let mut sequels: Vec<(Hop, f64)> =
            others.filter_map(|&second| Some((second, cursor.gain(second)?))).collect();
        cursor.apply(first);
        best_first(&mut sequels, |sequel| sequel.1);
        singles.push(Bundle { hops: vec![first], gain });
        for &(second, _) in sequels.iter().take(PARTNERS) {
            pairs.push(Bundle { hops: vec![first, second], gain: cursor.joint_gain(&[first, second]) });
        }
    }
    singles.append(&mut pairs);
    best_first(&mut singles, |bundle| bundle.gain);
    singles
}

fn pool_size(cursor: &Cursor, work: usize) -> usize {
    (work / cursor.degree()).isqrt().max(64)
}

/// The single hops and pairs that improve the cursor's string, the best first, from about `work` operations.
pub(crate) fn improving_pairs(cursor: &mut Cursor, work: usize) -> Vec<Bundle> {
    let size = pool_size(cursor, work);
    let mut hops = pool::hops(cursor, MoveGraph::All, size);
    hops.truncate(size);
    bundles(cursor, &hops).into_iter().take_while(|bundle| bundle.gain > 0.0).collect()
}

pub(super) fn rank(cursor: &mut Cursor, graph: MoveGraph, limit: usize) -> Vec<Hop> {
    let size = pool_size(cursor, WORK);
    let hops = pool::hops(cursor, graph, size.max(limit));
    let mut close = hops[..size.min(hops.len())].to_vec();
    if hops.len() > size {
        let best = pool::by_gain(cursor, hops.clone()).into_iter().take(size / 8);
        close.extend(best.filter(|hop| !hops[..size].contains(hop)));
    }
    let mut ranked = Vec::new();
    for Bundle { hops, gain } in bundles(cursor, &close) {
        ranked.extend(&hops);
        if gain > 0.0 {
            hops.iter().for_each(|&hop| _ = cursor.apply(hop));
            ranked.extend(cursor.stale_slack().into_iter().map(Hop::Flip));
            hops.iter().rev().for_each(|&hop| _ = cursor.apply(hop));
        }
    }
    let (acting, idle): (Vec<Hop>, Vec<Hop>) = hops.into_iter().partition(|&hop| cursor.gain(hop).is_some());
    [ranked, acting, idle].concat()
}
