//! What a tuned circuit is worth to the user, under the target's noise if that is known.

use super::sketch::Sketch;
use crate::base::Result;
use crate::compile::context::Context;
use crate::compile::prediction::noisy_shots;
use crate::device::Noise;
use crate::simulate::{Improvement, Shots};
use crate::tune::{Objective, Tuner};

/// Enough noisy shots to tell designs apart by about a percent.
const TRIAL_SHOTS: usize = 3000;
/// The best of several shots cannot tell a solution in half of them from the same in all. The mean gain of one shot
/// counts this much beside it, which is enough to break such ties and too little to prefer a sure small gain.
const WEIGHT_OF_MEAN_GAIN: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Merit {
    pub(super) improvement: Improvement,
    /// The one figure by which designs are compared. Higher is better.
    pub(super) score: f64,
}

impl Merit {
    /// Of the tuner's best parameters for `sketch`. A circuit that is too large to sample is judged without its noise.
    pub(super) fn of(
        context: &Context,
        sketch: &Sketch,
        tuner: &Tuner,
        noise: Option<&Noise>,
    ) -> Result<Self> {
        let angles = tuner.parameters().angles(&sketch.program, &sketch.space.gains);
        let noisy = noise.map(|noise| noisy_shots(context, sketch, &angles, noise, TRIAL_SHOTS, None));
        let noisy = noisy.and_then(Result::ok);
        context.settings.monitor.check()?;
        let improvement = noisy.as_ref().map_or_else(|| tuner.improvement(), Shots::improvement);

        // A baseline often never beats the seed, so it is judged by what it was tuned for.
        let score = match context.settings.tuning.objective {
            Objective::Improve => improvement.p_better,
            _ if !context.settings.search.can_pick_moves() => {
                -noisy.map_or_else(|| tuner.figure(), |shots| noisy_cost(context, &shots))
            }
            Objective::Mean => improvement.mean_gain,
            Objective::Cvar => improvement.best_gain + WEIGHT_OF_MEAN_GAIN * improvement.mean_gain,
        };
        Ok(Self { improvement, score })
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
