//! What a tuned circuit is worth to the user, under the target's noise if that is known.

use super::size::CircuitSize;
use super::sketch::Sketch;
use crate::base::Result;
use crate::compile::context::Context;
use crate::compile::experiment::Evidence;
use crate::compile::prediction::rough_noisy_shots;
use crate::problem::Space;
use crate::simulate::{Improvement, Prediction, Shots, predict};
use crate::synthesis::Plan;
use crate::tune::{Objective, Tuner};

/// The best of several shots cannot tell a solution in half of them from the same in all. The mean gain of one shot
/// counts this much beside it, which is enough to break such ties and too little to prefer a sure small gain.
const WEIGHT_OF_MEAN_GAIN: f64 = 0.15;
/// The share of faults that spoil a shot. The others strike a phase that no longer matters, or a bit that matters
/// little. On the paper's hard instances this chooses better than 0.8 does; `benches/search.py` measures the result.
const HARMFUL_SHARE: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Merit {
    pub(super) improvement: Improvement,
    /// The figure by which designs are compared. Higher is better.
    pub(super) score: f64,
    /// Known where the search seeks an experiment.
    pub(super) evidence: Option<Evidence>,
}

impl Merit {
    /// Of the tuner's best parameters for `sketch`, from the `fidelity` of its circuit alone.
    pub(super) fn estimate(
        context: &Context,
        sketch: &Sketch,
        tuner: &Tuner,
        fidelity: Option<f64>,
    ) -> Result<Self> {
        let ideal = ideal(context, sketch, tuner)?;
        Ok(Self::by_fidelity(context, sketch, tuner, fidelity, ideal.as_ref()))
    }

    /// The same from faulty runs of the plan's own gates, and the estimate where those cannot be had.
    pub(super) fn simulate(context: &Context, sketch: &Sketch, tuner: &Tuner, plan: &Plan) -> Result<Self> {
        let ideal = ideal(context, sketch, tuner)?;
        if let Some(merit) = Self::by_faulty_runs(context, sketch, tuner, plan, ideal.as_ref())? {
            return Ok(merit);
        }
        Ok(Self::by_fidelity(context, sketch, tuner, CircuitSize::of(plan).fidelity, ideal.as_ref()))
    }

    /// It takes a spoilt shot to be worth nothing.
    fn by_fidelity(
        context: &Context,
        sketch: &Sketch,
        tuner: &Tuner,
        fidelity: Option<f64>,
        ideal: Option<&Prediction>,
    ) -> Self {
        let survival = libm::pow(fidelity.unwrap_or(1.0), HARMFUL_SHARE);
        let improvement = tuner.improvement_at(survival);
        let mean_cost = || survival * tuner.figure() + (1.0 - survival) * random_cost(&sketch.space);
        let evidence = ideal.and_then(Evidence::of);
        let evidence = evidence.map(|evidence| Evidence { lift: evidence.lift * survival, ..evidence });
        Self { improvement, score: score(context, improvement, mean_cost), evidence }
    }

    /// `None` without a calibration, or if the circuit is too wide.
    fn by_faulty_runs(
        context: &Context,
        sketch: &Sketch,
        tuner: &Tuner,
        plan: &Plan,
        ideal: Option<&Prediction>,
    ) -> Result<Option<Self>> {
        if plan.estimate().noise.is_none() {
            return Ok(None);
        }
        let angles = tuner.parameters().angles(&sketch.program, &sketch.space.gains);
        let circuit = plan.build(&angles)?.circuit.bound(&angles);
        let best = ideal.and_then(|ideal| ideal.best_bits.as_ref());
        let shots = rough_noisy_shots(context, sketch, &circuit, best);
        context.settings.monitor.check()?;
        let Ok(shots) = shots else { return Ok(None) };

        let improvement = shots.improvement();
        let evidence = ideal.and_then(|ideal| {
            let lift = shots.chance(|outcome| outcome.is_best) / ideal.controls.as_ref()?.p_best()?;
            Some(Evidence { lift, ..Evidence::of(ideal)? })
        });
        Ok(Some(Self {
            improvement,
            score: score(context, improvement, || noisy_cost(context, &shots)),
            evidence,
        }))
    }
}

/// The mean cost of a random string, less the seed's. Faults drive every shot towards it.
fn random_cost(space: &Space) -> f64 {
    space.cost.mean() - space.cost.value(&space.start)
}

/// The noiseless figures beside their controls, where the search needs them.
fn ideal(context: &Context, sketch: &Sketch, tuner: &Tuner) -> Result<Option<Prediction>> {
    if !context.settings.seeks_experiment() || !sketch.is_small(context) {
        return Ok(None);
    }
    let angles = tuner.parameters().angles(&sketch.program, &sketch.space.gains);
    let run = predict(&sketch.program, &angles, &sketch.space, 1.0, context.simulation())?;
    Ok(run.map(|run| run.prediction))
}

/// A baseline often never beats the seed, so it is judged by the `cost` that it was tuned for.
fn score(context: &Context, improvement: Improvement, cost: impl FnOnce() -> f64) -> f64 {
    match context.settings.tuning.objective {
        Objective::Improve => improvement.p_better,
        _ if !context.settings.search.can_pick_moves() => -cost(),
        Objective::Mean => improvement.mean_gain,
        Objective::Cvar => improvement.best_gain + WEIGHT_OF_MEAN_GAIN * improvement.mean_gain,
    }
}

/// The mean or the CVaR of the feasible shots' cost, less the seed's.
fn noisy_cost(context: &Context, shots: &Shots) -> f64 {
    let tuning = &context.settings.tuning;
    let alpha = if tuning.objective == Objective::Mean { 1.0 } else { tuning.alpha };
    // The best share alpha of all shots is a wider share of the feasible ones.
    let share = (alpha / shots.chance(|outcome| outcome.is_feasible())).min(1.0);
    shots.statistics(share).cvar.map_or(f64::MAX, |cvar| cvar - context.problem.cost(&context.seed))
}
