//! LEFTOVER

use super::ideal::BestString;
use super::*;
use crate::ansatz::{Ansatz, Shape};
use crate::base::Result;
use crate::problem::{Bits, Space};

pub(super) mod judge {
    pub(in crate::simulate) use crate::simulate::evaluator::{
        CostEvaluator as Judge, SLICE, StateBlock as Block,
    };
}

pub(super) mod forecast {
    pub(in crate::simulate) use crate::simulate::Method;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) bins: usize,
    pub(crate) limits: Limits,
    pub(crate) rng_seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Forecast {
    pub(crate) method: Method,
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_start: f64,
    pub(crate) p_better: f64,
    pub(crate) p_feasible: f64,
    pub(crate) error: Option<Uncertainty>,
    pub(crate) why_inexact: Option<String>,
    pub(crate) best: Option<BestString>,
    pub(crate) exhaustive: bool,
    pub(crate) histogram: Vec<Bar>,
}

pub(super) fn settings(limits: &Limits, rng_seed: u64) -> SimulationSettings {
    SimulationSettings { bins: 1000, limits: *limits, rng_seed, monitor: Default::default() }
}

pub(crate) fn estimate(shape: &Shape) -> SimulationSize {
    size(&Shape { pruned_cost: None, ..shape.clone() }.program())
}

pub(crate) fn predict(
    ansatz: &Ansatz,
    space: &Space,
    alpha: f64,
    old: &Settings,
) -> Result<Option<Forecast>> {
    let run = super::predict(
        &ansatz.program(),
        &ansatz.angles(),
        space,
        alpha,
        &settings(&old.limits, old.rng_seed),
    )?;
    Ok(run.map(|IdealRun { prediction: p, best, exhaustive, why_inexact }| Forecast {
        method: p.method,
        mean: p.mean.unwrap_or_default(),
        cvar: p.cvar.unwrap_or_default(),
        p_start: p.p_start,
        p_better: p.p_better,
        p_feasible: p.p_feasible,
        error: p.error,
        why_inexact: why_inexact.map(|why| why.to_string()),
        best,
        exhaustive,
        histogram: p.histogram,
    }))
}

pub(crate) fn distribution(ansatz: &Ansatz, limits: &Limits) -> Result<Vec<(u64, f64)>> {
    super::distribution(&ansatz.program(), &ansatz.angles(), &settings(limits, 0))
}

pub(crate) fn sample(
    ansatz: &Ansatz,
    shots: u64,
    rng_seed: u64,
    limits: &Limits,
) -> Result<Vec<(Bits, u64)>> {
    super::sample(&ansatz.program(), &ansatz.angles(), shots, &settings(limits, rng_seed))
}

impl<'a> walk::BoundWalk<'a> {
    pub(super) fn of_shape(shape: &'a Shape, angles: &[f64]) -> Self {
        let steps = (0..shape.trotter_steps).flat_map(|_| angles.iter().copied().enumerate()).collect();
        Self { start: &shape.space.start, moves: shape.space.moves.iter().collect(), steps }
    }
}

impl sparse::SparseWalk {
    pub(super) fn run(walk: &walk::BoundWalk, capacity: usize, most_dropped: f64) -> Option<Self> {
        Self::new(walk, capacity, most_dropped, &Default::default())
    }
}

impl graph::StateGraph {
    pub(super) fn explore(
        walk: &walk::BoundWalk,
        budget: graph::GraphBudget,
        allowed: Option<&states::States>,
    ) -> Option<Self> {
        Self::new(walk, budget, allowed, &Default::default())
    }
}
