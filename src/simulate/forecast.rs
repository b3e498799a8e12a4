//! What a circuit will give, from unbinned costs: exactly if that fits, and else with an error estimate.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::cvar::check_alpha;
use super::exact::Plan;
use super::figures::{Best, Figures, Final};
use super::flips::Flips;
use super::histogram::Histogram;
use super::judge::Judge;
use super::limits::Limits;
use super::source::{Draws, List, Purpose, Source};
use super::sparse::Sparse;
use super::walk::Walk;
use crate::ansatz::Ansatz;
use crate::base::Result;
use crate::problem::Space;

/// A walk that drops more of its norm than this says too little to report.
const MOST_DROPPED: f64 = 0.1;

/// More states are not worth their time once a walk drops less than this.
const HARMLESS: f64 = 1e-7;

/// The independent batches whose scatter gives the standard error.
const BATCHES: usize = 32;

/// How a distribution was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// From every state that the walk reaches.
    Exact,
    /// From random samples of the walk.
    Sampled,
    /// From the states with the largest amplitudes.
    Truncated,
}

/// How far the predicted figures may be off: the standard error if they are sampled, and a cautious estimate if
/// they are truncated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Uncertainty {
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_better: f64,
    /// The number of samples, if sampled.
    pub(crate) samples: Option<usize>,
    /// The squared norm that the walk left out, if truncated.
    pub(crate) dropped_norm: Option<f64>,
}

/// The figures of a noiseless circuit. Costs are values of f.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Forecast {
    pub(crate) method: Method,
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_start: f64,
    /// The chance of a feasible state that is strictly better than the seed.
    pub(crate) p_better: f64,
    pub(crate) p_feasible: f64,
    /// Present unless the method is exact.
    pub(crate) error: Option<Uncertainty>,
    /// A sentence on why the method is not exact, with the size that an exact run would need.
    pub(crate) why_inexact: Option<String>,
    pub(crate) best: Option<Best>,
    /// Whether every state that the moves connect to the start was looked at, so that `best` is their optimum.
    pub(crate) exhaustive: bool,
    pub(crate) histogram: Histogram,
}

impl Forecast {
    fn new(method: Method, figures: Figures, error: Option<Uncertainty>) -> Self {
        let Figures { mean, cvar, p_start, p_better, p_feasible, best, histogram, .. } = figures;
        let (why_inexact, exhaustive) = (None, false);
        Self {
            method,
            mean,
            cvar,
            p_start,
            p_better,
            p_feasible,
            error,
            why_inexact,
            best,
            exhaustive,
            histogram,
        }
    }
}

/// The figures of `ansatz` on the true cost of `space`, or `None` if no method is good enough.
pub(crate) fn predict(
    ansatz: &Ansatz,
    space: &Space,
    alpha: f64,
    settings: &Settings,
) -> Result<Option<Forecast>> {
    check_alpha(alpha)?;
    if let Some(rival) = &ansatz.rival {
        return Ok(super::rivals::predict(ansatz, rival, space, alpha, &settings.limits));
    }
    let (judge, walk) = (Judge::new(space, &ansatz.cost), Walk::of_ansatz(ansatz));
    let (task, plan) =
        (Task { ansatz, judge: &judge, alpha }, Plan::new(&walk, judge.terms(), ansatz.gamma.len()));
    if let Some(exact) = plan.run(&walk, &judge, &settings.limits) {
        let forecast = Forecast::new(Method::Exact, task.figures(&*exact.source), None);
        return Ok(Some(Forecast { exhaustive: exact.exhaustive, ..forecast }));
    }
    let forecast = match walk.flips() {
        Some(flips) => Some(task.sampled(&flips, task.sample_blocks(), settings.rng_seed)),
        None => sparse_capacity(&walk, &settings.limits).and_then(|capacity| task.truncated(&walk, capacity)),
    };
    let why_inexact =
        |forecast: &Forecast| forecast.error.as_ref().map(|_| plan.size().excuse(&settings.limits));
    Ok(forecast.map(|forecast| Forecast { why_inexact: why_inexact(&forecast), ..forecast }))
}

/// The states that a sparse walk can keep within the memory and some seconds of work, if they are enough to try.
pub(super) fn sparse_capacity(walk: &Walk, limits: &Limits) -> Option<usize> {
    let by_work = (2.5e8 / walk.steps.len() as f64).clamp(4096.0, 1_048_576.0);
    let memory = limits.grant(5e8);
    Some(by_work.min(memory / Sparse::bytes_each(walk.start.len())) as usize).filter(|&states| states >= 256)
}

pub(super) struct Task<'a> {
    pub(super) ansatz: &'a Ansatz,
    pub(super) judge: &'a Judge,
    pub(super) alpha: f64,
}

impl Task<'_> {
    fn figures(&self, source: &dyn Source) -> Figures {
        Final::new(source, 0..source.blocks(), self.ansatz).figures(self.judge, self.alpha)
    }

    /// As many samples as a second of work allows, between 2^14 and 2^20.
    fn sample_blocks(&self) -> usize {
        let affordable = 1.5e8 / Draws::work_each(self.judge) / Draws::BLOCK as f64;
        1 << (affordable as usize).clamp(BATCHES, 2048).ilog2()
    }

    /// The overlaps come from the samples too, so each batch goes through the layers on its own.
    pub(super) fn sampled(&self, flips: &Flips, blocks: usize, rng_seed: u64) -> Forecast {
        let draws = Draws { judge: self.judge, flips, key: Purpose::Prediction.key(rng_seed), blocks };
        let (size, samples) = (blocks / BATCHES, blocks * Draws::BLOCK);
        let batch =
            |i| Final::new(&draws, i * size..(i + 1) * size, self.ansatz).figures(self.judge, self.alpha);
        let batches: Vec<Figures> = (0..BATCHES).into_par_iter().map(batch).collect();
        let error = |figure: fn(&Figures) -> f64| {
            let mean = batches.iter().map(figure).sum::<f64>() / BATCHES as f64;
            let squares = batches.iter().map(|batch| (figure(batch) - mean) * (figure(batch) - mean));
            (squares.sum::<f64>() / (BATCHES * (BATCHES - 1)) as f64).sqrt()
        };
        let error = Uncertainty {
            mean: error(|batch| batch.mean),
            cvar: error(|batch| batch.cvar),
            // Samples cannot tell a chance below one in their number from none.
            p_better: error(|batch| batch.p_better).max(1.0 / samples as f64),
            samples: Some(samples),
            dropped_norm: None,
        };
        Forecast::new(Method::Sampled, self.figures(&draws), Some(error))
    }

    /// Walks with eight times as many states each time, until hardly any norm is dropped or `capacity` is reached.
    pub(super) fn truncated(&self, walk: &Walk, capacity: usize) -> Option<Forecast> {
        let mut coarse = None;
        for states in [512, 64, 8, 1].map(|part| capacity / part).into_iter().filter(|&states| states >= 32) {
            let most_dropped = if states == capacity { MOST_DROPPED } else { 5.0 * MOST_DROPPED };
            let Some(sparse) = Sparse::run(walk, states, most_dropped) else {
                // The last walk has no error estimate without the one before it.
                if states == capacity / 8 {
                    return None;
                }
                coarse = None;
                continue;
            };
            let (masses, dropped) = (sparse.masses(), sparse.dropped);
            let fine = self.figures(&List::owned(self.judge, sparse.states, masses));
            match coarse {
                _ if dropped == 0.0 => return Some(Forecast::new(Method::Exact, fine, None)),
                Some(coarse) if dropped <= HARMLESS || states == capacity => {
                    return Some(self.compare(&coarse, fine, dropped));
                }
                _ => coarse = Some(fine),
            }
        }
        None
    }

    /// The error is how far each figure moved since the coarser walk. On top of that comes the dropped norm, in case
    /// both walks miss the same states: it counts at the full range of costs, once for each of the 2p + 1 walks.
    fn compare(&self, coarse: &Figures, fine: Figures, dropped: f64) -> Forecast {
        let raised = dropped * (2 * self.ansatz.gamma.len() + 1) as f64;
        let error = Uncertainty {
            mean: (fine.mean - coarse.mean).abs() + raised * fine.range,
            cvar: (fine.cvar - coarse.cvar).abs() + raised * fine.range,
            p_better: ((fine.p_better - coarse.p_better).abs() + raised).min(1.0),
            samples: None,
            dropped_norm: Some(dropped),
        };
        Forecast::new(Method::Truncated, fine, Some(error))
    }
}
