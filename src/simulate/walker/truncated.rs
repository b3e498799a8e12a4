//! Which states to keep of a walk that reaches too many to tune on.
//!
//! The walk then runs on these alone, and a move that would lead out of them does nothing. That is still a
//! rotation, so the masses sum to one and their gradient is exact.

use rayon::prelude::*;

use super::typical;
use crate::ansatz::Shape;
use crate::simulate::classes::Table;
use crate::simulate::graph::{Budget, Graph};
use crate::simulate::judge::Judge;
use crate::simulate::source::List;
use crate::simulate::sparse::Sparse;
use crate::simulate::states::States;
use crate::simulate::walk::Walk;

/// The layers can raise about this share of the walk's mass to half of all shots.
const TAIL: f64 = 0.1;

/// The states that each of the walks that choose the kept ones may hold.
fn capacity(shape: &Shape) -> usize {
    let steps = shape.space.moves.len() * shape.trotter_steps;
    (10_000_000 / steps.max(1)).clamp(512, 1 << 15)
}

/// The size of the kept graph. Only a walk with very many moves per state runs into its limit on pairs.
pub(super) fn budget(shape: &Shape) -> Budget {
    Budget { states: 3 * capacity(shape) + 3, pairs: usize::MAX }
}

pub(super) fn bytes(shape: &Shape) -> f64 {
    let (bits, states) = (shape.space.start.len(), budget(shape).states as f64);
    Budget::bytes(bits, states, 12.0 * states) + states * Sparse::bytes_each(bits)
}

/// The three walks of a coarse grid whose best states are best.
pub(super) fn promising(shape: &Shape, judge: &Judge) -> Vec<Vec<f64>> {
    let score = |angles: Vec<f64>| {
        let sparse = Sparse::run(&Walk::of_shape(shape, &angles), capacity(shape) / 8, 0.5)?;
        let masses = sparse.masses();
        Some((Table::of(&List::owned(judge, sparse.states, masses), judge).tail_mean(TAIL), angles))
    };
    let mut scored: Vec<_> =
        typical::grid(shape, &[0.5, 2.0, 6.0]).into_par_iter().filter_map(score).collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cautious = typical::angles(shape, 1.0, 0.5);
    scored.into_iter().map(|(_, angles)| angles).chain([cautious]).take(3).collect()
}

/// Three walks around `angles`: a shorter one, a longer one, and one that gives the weak moves more weight.
pub(super) fn around(angles: &[f64]) -> Vec<Vec<f64>> {
    let largest = angles.iter().fold(f64::MIN_POSITIVE, |largest, angle| largest.max(angle.abs()));
    let each = |change: &dyn Fn(f64) -> f64| angles.iter().map(|&angle| change(angle)).collect();
    vec![
        angles.to_vec(),
        each(&|angle| 1.15 * angle),
        each(&|angle| 0.85 * largest * libm::pow(angle.abs() / largest, 0.8)),
    ]
}

/// Whether a walk spreads too far for any prediction: it has no exact run, and a sparse one loses much of its norm.
pub(super) fn escapes(shape: &Shape, angles: &[f64]) -> bool {
    const MOST_EXACT: f64 = (1u64 << 28) as f64;
    const MOST_DROPPED: f64 = 0.01;
    let walk = Walk::of_shape(shape, angles);
    walk.count().states > MOST_EXACT && Sparse::run(&walk, 4 * capacity(shape), MOST_DROPPED).is_none()
}

/// The graph on the states that matter to any of these walks.
pub(super) fn graph(shape: &Shape, walks: &[Vec<f64>]) -> Option<Graph> {
    let run = |angles: &Vec<f64>| Sparse::run(&Walk::of_shape(shape, angles), capacity(shape), f64::INFINITY);
    let mut kept = States::new(shape.space.start.len());
    for sparse in walks.par_iter().filter_map(run).collect::<Vec<_>>() {
        (0..sparse.states.len()).for_each(|index| _ = kept.insert(sparse.states.get(index)));
    }
    Graph::explore(&Walk::of_shape(shape, &shape.space.gains), budget(shape), Some(&kept))
}
