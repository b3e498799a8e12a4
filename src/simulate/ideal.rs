//! What a noiseless circuit will give, from unbinned costs: exactly if that fits, and else with an error estimate.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::SimulationSettings;
use super::controls::{ControlFigures, Controls};
use super::error::SimulationError;
use super::final_state::FinalState;
use super::flips::Flips;
use super::prediction::{Method, Prediction, Uncertainty};
use super::shots::Scorer;
use super::simulation::Simulation;
use super::source::{Draws, List, Purpose, Scan, StateSource};
use super::sparse::SparseWalk;
use super::walk::BoundWalk;
use crate::ansatz::{Angles, Program};
use crate::base::{Notice, Result};
use crate::problem::{Bits, Space};

/// A walk that drops more of its norm than this says too little to report.
const MOST_DROPPED_IN_PREDICTION: f64 = 0.1;

/// More states are not worth their time once a walk drops less than this.
const HARMLESS_DROP: f64 = 1e-7;

/// Each truncated walk keeps this many times the states of the one before it, and there are at most so many walks.
const REFINEMENT: usize = 8;
const TRUNCATED_WALKS: u32 = 4;

/// A walk on fewer states than this is too crude to be compared with.
const FEWEST_TRUNCATED_STATES: usize = 32;

/// A coarse walk is only there to be compared with, so it may drop more than the last.
const MOST_DROPPED_IF_COARSE: f64 = 0.5;

/// The independent batches whose scatter gives the standard error.
const BATCHES: usize = 32;

/// The most blocks of samples, which make 2²⁰ samples.
const MOST_BLOCKS: usize = 2048;

/// A uniform draw gets this many times fewer samples than the circuit, since no layers multiply its error.
const UNIFORM_DRAWS_DIVISOR: usize = 8;

/// The operations that one pass over the samples may take, so that all passes take about a second.
const SAMPLING_WORK: f64 = 1.5e8;

/// A prediction, and what the simulator learnt on the way.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IdealRun {
    /// It lacks what takes more than a space to know: each `p_optimal`, and the figures under noise.
    pub(crate) prediction: Prediction,
    pub(crate) best: Option<BestString>,
    /// Whether every state that the moves connect to the start was looked at, so that `best` is their optimum.
    pub(crate) exhaustive: bool,
    /// The size that an exact run would need, unless this is one.
    pub(crate) why_inexact: Option<Notice>,
}

/// The best feasible string that a simulation met.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BestString {
    /// Over circuit bits.
    pub(crate) bits: Bits,
    /// Its cost without any penalty.
    pub(crate) score: f64,
    /// A string is as good if its score, less the start's, is below this.
    pub(super) limit: f64,
    /// The chance that a shot is feasible and this good.
    pub(crate) probability: f64,
}

impl IdealRun {
    /// The chance of a solution as good as `optimum`, which is over the problem's bits. An approximate run that met
    /// none cannot tell.
    pub(crate) fn p_optimal(&self, scorer: &Scorer, optimum: &Bits) -> Option<f64> {
        let best = self.best.as_ref()?;
        if scorer.gain(&scorer.problem_bits(&best.bits), optimum) <= 0.0 {
            return Some(best.probability);
        }
        self.prediction.is_exact().then_some(0.0)
    }

    /// The mean, the CVaR and `p_better`: the figures that get an error estimate.
    pub(super) fn estimates(&self) -> [f64; 3] {
        let Prediction { mean, cvar, p_better, .. } = self.prediction;
        let [mean, cvar] = [mean, cvar].map(|cost| cost.expect("without noise, every shot has a cost"));
        [mean, cvar, p_better]
    }
}

/// The figures of `program` on the true cost of `space`, or `None` if no method is good enough.
pub(crate) fn predict(
    program: &Program,
    angles: &Angles,
    space: &Space,
    alpha: f64,
    settings: &SimulationSettings,
) -> Result<Option<IdealRun>> {
    if !(alpha > 0.0 && alpha <= 1.0) {
        return Err(SimulationError::NoShare { alpha }.into());
    }
    let simulation = Simulation::new(program, angles, Some(space), settings);
    if let Some(exact) = simulation.exact()? {
        let state = simulation.final_state(&*exact.source, 0..exact.source.blocks())?;
        return Ok(Some(IdealRun {
            exhaustive: exact.exhaustive,
            ..state.judged_figures(&simulation.evaluator, alpha)?
        }));
    }
    let Some(walk) = &simulation.walk else { return Ok(None) };
    if let Some(flips) = walk.flips() {
        // A power of two gives equal batches.
        let affordable = SAMPLING_WORK / Draws::work_each(&simulation.evaluator) / Draws::BLOCK as f64;
        let blocks = 1 << (affordable as usize).clamp(BATCHES, MOST_BLOCKS).ilog2();
        return simulation.sampled(&flips, blocks, alpha).map(Some);
    }
    let Some(capacity) = simulation.sparse_capacity(walk) else { return Ok(None) };
    simulation.truncated(walk, capacity, alpha)
}

/// The best feasible string of all that the moves of `program` connect to its start, if they can be looked at.
pub(crate) fn best_connected(
    program: &Program,
    angles: &Angles,
    space: &Space,
    settings: &SimulationSettings,
) -> Result<Option<Bits>> {
    let simulation = Simulation::new(program, angles, Some(space), settings);
    let Some(exact) = simulation.exact()?.filter(|exact| exact.exhaustive) else { return Ok(None) };
    Ok(simulation.final_state(&*exact.source, 0..exact.source.blocks())?.best_string())
}

impl Simulation<'_> {
    /// The overlaps come from the samples too, so each batch goes through the layers on its own.
    pub(super) fn sampled(&self, flips: &Flips, blocks: usize, alpha: f64) -> Result<IdealRun> {
        let key = Purpose::Prediction.key(self.settings.rng_seed);
        let draws = Draws::new(&self.evaluator, flips, key, blocks);
        let run = |blocks: Range<usize>| self.final_state(&draws, blocks)?.figures(&self.evaluator, alpha);
        let (size, samples) = (blocks / BATCHES, blocks * Draws::BLOCK);
        let batch = |number| Ok(run(number * size..(number + 1) * size)?.estimates());
        let batches: Vec<[f64; 3]> = (0..BATCHES).into_par_iter().map(batch).collect::<Result<_>>()?;
        let [mean, cvar, p_better] = std::array::from_fn(|figure| {
            let mean = batches.iter().map(|batch| batch[figure]).sum::<f64>() / BATCHES as f64;
            let squares = batches.iter().map(|batch| (batch[figure] - mean) * (batch[figure] - mean));
            (squares.sum::<f64>() / (BATCHES * (BATCHES - 1)) as f64).sqrt()
        });
        // Samples cannot tell a chance below one in their number from none.
        let p_better = p_better.max(1.0 / samples as f64);
        let error = Uncertainty { mean, cvar, p_better, samples: Some(samples), dropped_norm: None };
        let whole = self.final_state(&draws, 0..blocks)?.judged_figures(&self.evaluator, alpha)?;
        let mut whole = self.approximate(whole, Method::Sampled, error);
        if let Some(controls) = &mut whole.prediction.controls {
            controls.uniform = self.uniform_flips(flips, blocks / UNIFORM_DRAWS_DIVISOR, alpha)?;
        }
        Ok(whole)
    }

    /// The figures of a uniform draw, from samples in which each bit that can flip does so half of the time.
    fn uniform_flips(&self, flips: &Flips, blocks: usize, alpha: f64) -> Result<Option<ControlFigures>> {
        let mut uniform = flips.clone();
        for chance in uniform.probabilities.iter_mut().filter(|chance| **chance > 0.0) {
            *chance = 0.5;
        }
        let draws =
            Draws::new(&self.evaluator, &uniform, Purpose::Prediction.key(self.settings.rng_seed), blocks);
        let state = FinalState::new(Scan::whole(&draws, &self.settings.monitor), &[], &[])?;
        let controls = state.judged_figures(&self.evaluator, alpha)?.prediction.controls;
        Ok(controls.map(|controls| ControlFigures { p_best: None, ..controls.walk }))
    }

    /// Walks with more states each time, until hardly any norm is dropped or `capacity` is reached.
    pub(super) fn truncated(
        &self,
        walk: &BoundWalk,
        capacity: usize,
        alpha: f64,
    ) -> Result<Option<IdealRun>> {
        let mut coarse: Option<IdealRun> = None;
        let sizes = (0..TRUNCATED_WALKS).rev().map(|coarseness| capacity / REFINEMENT.pow(coarseness));
        for states in sizes.filter(|&states| states >= FEWEST_TRUNCATED_STATES) {
            let most_dropped =
                if states == capacity { MOST_DROPPED_IN_PREDICTION } else { MOST_DROPPED_IF_COARSE };
            let Some(sparse) = SparseWalk::new(walk, states, most_dropped, &self.settings.monitor) else {
                self.settings.monitor.check()?;
                // The last walk has no error estimate without the one before it.
                if states == capacity / REFINEMENT {
                    return Ok(None);
                }
                coarse = None;
                continue;
            };
            let dropped = sparse.dropped;
            let masses = sparse.states.by_string(sparse.masses());
            let source = List::of_walk(&self.evaluator, Cow::Owned(sparse.states), masses);
            let state = self.final_state(&source, 0..source.blocks())?;
            let fine = state.judged_figures(&self.evaluator, alpha)?;
            if dropped == 0.0 {
                return Ok(Some(fine));
            }
            if let Some(coarse) = coarse.filter(|_| dropped <= HARMLESS_DROP || states == capacity) {
                let error = self.truncation_error(&coarse, &fine, dropped, state.cost_range());
                return Ok(Some(self.approximate(fine, Method::Truncated, error)));
            }
            coarse = Some(fine);
        }
        Ok(None)
    }

    /// How far each figure moved since the coarser walk. On top of that comes the dropped norm, in case both walks
    /// miss the same states: it counts at the full range of costs, once for each of the 2p + 1 walks.
    fn truncation_error(&self, coarse: &IdealRun, fine: &IdealRun, dropped: f64, range: f64) -> Uncertainty {
        let (coarse, fine) = (coarse.estimates(), fine.estimates());
        let [mean, cvar, p_better] = std::array::from_fn(|figure| (fine[figure] - coarse[figure]).abs());
        let raised = dropped * (2 * self.angles.gamma.len() + 1) as f64;
        Uncertainty {
            mean: mean + raised * range,
            cvar: cvar + raised * range,
            p_better: (p_better + raised).min(1.0),
            samples: None,
            dropped_norm: Some(dropped),
        }
    }

    /// Without all the strings that the walk reaches, nothing is known of the best one, or of a uniform draw.
    fn approximate(&self, run: IdealRun, method: Method, error: Uncertainty) -> IdealRun {
        let controls = run.prediction.controls.map(|controls| Controls {
            walk: ControlFigures { p_best: None, ..controls.walk },
            uniform: None,
        });
        let prediction = Prediction {
            method,
            error: Some(error),
            p_best: None,
            best_bits: None,
            reached: None,
            controls,
            lift: None,
            shots_to_tell: None,
            ..run.prediction
        };
        IdealRun { prediction, why_inexact: Some(self.oversize().into()), ..run }
    }
}
