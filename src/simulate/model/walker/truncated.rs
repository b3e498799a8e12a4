//! Which states to keep of a walk that reaches too many to tune on.
//!
//! The walk then runs on these alone, and a move that would lead out of them does nothing. That is still a
//! rotation, so the masses sum to one and their gradient is exact.

use rayon::prelude::*;

use super::graph::GraphModel;
use super::{BiasedWalk, typical};
use crate::base::{Diagnostic, ErrorKind, Front, Monitor, Result, Setting};
use crate::simulate::SimulationSettings;
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::graph::{GraphBudget, StateGraph};
use crate::simulate::model::classes::StateTable;
use crate::simulate::source::List;
use crate::simulate::sparse::SparseWalk;
use crate::simulate::states::States;
use crate::simulate::walk::BoundWalk;

/// The walks whose states are kept. Each makes about this many moves on states, a tenth of a second's worth.
const CHOOSING_WALKS: usize = 3;
const MOVES_PER_WALK: usize = 10_000_000;
/// The bounds on the states that each holds. The upper one keeps all of them within the size of an exact graph.
const FEWEST_KEPT: usize = 512;
const MOST_KEPT: usize = 1 << 15;
/// They are picked from walks that make this many moves, each tried with an eighth of the states.
const TRIED_HOPS: [f64; 3] = [0.5, 2.0, 6.0];
const TRIAL_DIVISOR: usize = 8;
const MOST_DROPPED_IN_TRIAL: f64 = 0.5;
/// The layers can raise about this share of the walk's mass to half of all shots.
const TAIL: f64 = 0.1;
/// A kept state has about this many kept neighbours.
const PAIRS_PER_STATE: f64 = 12.0;
/// A prediction is exact up to about this many states. Beyond, a sparse one must drop little of the norm.
const MOST_PREDICTED_STATES: f64 = (1u64 << 28) as f64;
const MOST_DROPPED_IF_PREDICTABLE: f64 = 0.01;
/// A prediction has room for at least this many times the states that tuning keeps.
const ROOM_IN_PREDICTION: usize = 4;
/// The walks around a tuned one stand for those that further tuning may try: its angles times the first factor, and
/// its largest angle times the second, with the others' shares of it raised to a power.
const LONGER: f64 = 1.15;
const SHORTER: f64 = 0.85;
const FLATTENING_POWER: f64 = 0.8;

#[derive(Debug, thiserror::Error)]
#[error("the walk reaches too many states to tune")]
struct TooWideToTune;

impl Diagnostic for TooWideToTune {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Failure
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(format!("make it smaller with {}", front.name(Setting::Qubits)))
    }
}

/// The states that each of the choosing walks may hold.
fn capacity(walk: &BoundWalk) -> usize {
    (MOVES_PER_WALK / walk.steps.len().max(1)).clamp(FEWEST_KEPT, MOST_KEPT)
}

/// The size of the kept graph.
fn budget(walk: &BoundWalk) -> GraphBudget {
    GraphBudget { states: CHOOSING_WALKS * (capacity(walk) + 1), pairs: usize::MAX }
}

pub(super) fn bytes(walk: &BoundWalk) -> f64 {
    let (bits, states) = (walk.start.len(), budget(walk).states as f64);
    GraphBudget::bytes(bits, states, PAIRS_PER_STATE * states) + states * SparseWalk::bytes_each(bits)
}

/// The walks of a coarse grid whose best states are best. A cancellation leaves some out.
pub(super) fn promising(
    biased: &BiasedWalk,
    evaluator: &CostEvaluator,
    settings: &SimulationSettings,
) -> Vec<Vec<f64>> {
    let score = |angles: Vec<f64>| {
        let walk = biased.at(&angles);
        let sparse = SparseWalk::new(
            &walk,
            capacity(&walk) / TRIAL_DIVISOR,
            MOST_DROPPED_IN_TRIAL,
            &settings.monitor,
        )?;
        let table = StateTable::of(&List::of_sparse(evaluator, sparse), evaluator, settings).ok()?;
        Some((table.tail_mean(TAIL), angles))
    };
    let mut scored: Vec<_> = typical::grid(biased, &TRIED_HOPS).into_par_iter().filter_map(score).collect();
    scored.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let cautious = typical::angles(biased, 1.0, TRIED_HOPS[0]);
    scored.into_iter().map(|(_, angles)| angles).chain([cautious]).take(CHOOSING_WALKS).collect()
}

/// The walk with `angles`, a slightly longer one, and a shorter one that gives the weak moves more weight.
pub(super) fn around(angles: &[f64]) -> [Vec<f64>; CHOOSING_WALKS] {
    let largest = angles.iter().fold(f64::MIN_POSITIVE, |largest, angle| largest.max(angle.abs()));
    let longer = angles.iter().map(|angle| LONGER * angle);
    let flatter =
        angles.iter().map(|angle| SHORTER * largest * libm::pow(angle.abs() / largest, FLATTENING_POWER));
    [angles.to_vec(), longer.collect(), flatter.collect()]
}

/// Whether a walk spreads too far for any prediction.
pub(super) fn escapes(walk: &BoundWalk, monitor: &Monitor) -> bool {
    walk.count().states > MOST_PREDICTED_STATES
        && SparseWalk::new(walk, ROOM_IN_PREDICTION * capacity(walk), MOST_DROPPED_IF_PREDICTABLE, monitor)
            .is_none()
}

/// The model on the states that matter to any of these walks.
pub(super) fn model(
    biased: &BiasedWalk,
    evaluator: &CostEvaluator,
    walks: &[Vec<f64>],
    settings: &SimulationSettings,
) -> Result<GraphModel> {
    let (still, monitor) = (BoundWalk::still(&biased.program.start, biased.walk()), &settings.monitor);
    let run =
        |angles: &Vec<f64>| SparseWalk::new(&biased.at(angles), capacity(&still), f64::INFINITY, monitor);
    let mut kept = States::new(still.start.len());
    for sparse in walks.par_iter().filter_map(run).collect::<Vec<_>>() {
        for index in 0..sparse.states.len() {
            kept.insert(sparse.states.get(index));
        }
    }
    let graph = StateGraph::new(&still, budget(&still), Some(&kept), monitor);
    monitor.check()?;
    GraphModel::new(graph.ok_or(TooWideToTune)?, evaluator, walks, settings)
}
