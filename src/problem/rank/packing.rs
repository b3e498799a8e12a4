//! Ranking for independent sets and covers, where a vertex can only join once its blockers have left.
//!
//! A good seed has no improving flip. What counts is an exchange: a few members leave, and the vertices that
//! only they blocked join.

use std::collections::BTreeMap;

use super::{MoveSequence, best_first};
use crate::problem::Adjacency;
use crate::problem::cursor::{Cursor, MoveKey};

/// The most members that leave in one exchange.
const MOST_LEAVING: usize = 3;
/// The most freed vertices that are considered for one exchange.
const MOST_FREED: usize = 48;

/// The members among a vertex's neighbours.
fn blockers(cursor: &Cursor, adjacency: &Adjacency, vertex: usize, member: bool) -> Vec<usize> {
    adjacency.neighbors_slice(vertex).iter().copied().filter(|&other| cursor.bit(other) == member).collect()
}

/// The heaviest set without an edge that greedy choice finds among `freed`, from each first vertex in turn.
fn joiners(freed: &[usize], adjacency: &Adjacency, gains: &[f64]) -> Vec<usize> {
    let from = |&first: &usize| {
        let mut set = vec![first];
        for &vertex in freed.iter().filter(|&&vertex| vertex != first && gains[vertex] > 0.0) {
            if set.iter().all(|other| !adjacency.contains_edge(vertex, *other)) {
                set.push(vertex);
            }
        }
        set
    };
    let weight = |set: &Vec<usize>| set.iter().map(|&vertex| gains[vertex]).sum::<f64>();
    freed.iter().rev().map(from).max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or_default()
}

/// The exchanges at the cursor's string, by falling gain for each move. Those who leave come first in each.
pub(crate) fn exchanges(cursor: &Cursor, adjacency: &Adjacency, member: bool) -> Vec<MoveSequence> {
    let gains: Vec<f64> = (0..adjacency.node_count()).map(|vertex| cursor.flip_gain(vertex)).collect();
    let mut found = Vec::new();
    let mut blocked_by: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for (vertex, &gain) in gains.iter().enumerate() {
        let blockers = blockers(cursor, adjacency, vertex, member);
        if blockers.is_empty() {
            found.push(MoveSequence { moves: vec![MoveKey::Flip(vertex)], gain });
        } else if blockers.len() <= MOST_LEAVING {
            blocked_by.entry(blockers).or_default().push(vertex);
        }
    }
    for vertices in blocked_by.values_mut() {
        best_first(vertices, |&vertex| gains[vertex]);
        vertices.truncate(MOST_FREED);
    }
    for leaving in blocked_by.keys() {
        let subset = |mask: usize| (0..leaving.len()).filter(move |i| mask >> i & 1 == 1).map(|i| leaving[i]);
        let lists =
            (1..1 << leaving.len()).filter_map(|mask| blocked_by.get(&subset(mask).collect::<Vec<_>>()));
        let mut freed: Vec<usize> = lists.flatten().copied().collect();
        best_first(&mut freed, |&vertex| gains[vertex]);
        freed.truncate(MOST_FREED);
        let vertices = [leaving.clone(), joiners(&freed, adjacency, &gains)].concat();
        let gain = vertices.iter().map(|&vertex| gains[vertex]).sum();
        found.push(MoveSequence { moves: vertices.into_iter().map(MoveKey::Flip).collect(), gain });
    }
    found.sort_by_key(|sequence| sequence.moves.len());
    best_first(&mut found, |sequence| {
        sequence.gain / if sequence.gain > 0.0 { sequence.moves.len() as f64 } else { 1.0 }
    });
    found
}

/// The flips of the exchanges, then those of the vertices with more blockers.
pub(super) fn rank(cursor: &Cursor, adjacency: &Adjacency, member: bool) -> Vec<MoveKey> {
    let mut ranked = vec![false; adjacency.node_count()];
    let mut blocked: Vec<usize> =
        (0..ranked.len()).map(|vertex| blockers(cursor, adjacency, vertex, member).len()).collect();
    let (mut order, mut freed) = (Vec::new(), Vec::new());
    let sequences = exchanges(cursor, adjacency, member);
    let improving = sequences.iter().take_while(|sequence| sequence.gain > 0.0).count();
    for (index, sequence) in sequences.into_iter().enumerate() {
        for tau in sequence.moves {
            let MoveKey::Flip(vertex) = tau else { continue };
            if std::mem::replace(&mut ranked[vertex], true) {
                continue;
            }
            order.push(tau);
            if cursor.bit(vertex) == member {
                for &other in adjacency.neighbors_slice(vertex) {
                    blocked[other] -= 1;
                }
                freed.extend(adjacency.neighbors_slice(vertex).iter().filter(|&&other| blocked[other] == 0));
            }
        }
        // Once the improvements are in, a freed vertex is the cheapest way to more solutions.
        if index + 1 >= improving {
            order.extend(
                freed
                    .drain(..)
                    .filter(|&vertex| !std::mem::replace(&mut ranked[vertex], true))
                    .map(MoveKey::Flip),
            );
        }
    }
    order.extend(freed.into_iter().map(MoveKey::Flip));
    order
}
