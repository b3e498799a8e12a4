//! What the shots of the chosen circuit will be, without noise and with it.

use super::context::Context;
use super::messages::CompileNotice;
use super::outcome::Classical;
use super::search::{Design, Sketch};
use super::seeding::Seeding;
use crate::ansatz::Angles;
use crate::base::{Notice, Result};
use crate::device::Noise;
use crate::problem::Bits;
use crate::simulate::{Faults, Prediction, Scorer, Shots, predict, sample_noisy};

/// The noisy shots behind a report's figures, which then have an error of about 0.2%.
const MOST_NOISY_SHOTS: usize = 100_000;
/// Each distinct shot is scored on the whole problem. Where there can be more than this much work allows, about a
/// second's, the number of shots lies in this range instead.
const SCORING_WORK: usize = 1_000_000_000;
const WIDE_NOISY_SHOTS: [usize; 2] = [2000, 10_000];
/// From this many bits on, nearly every noisy shot is distinct.
const WIDE_CIRCUIT: usize = 20;

/// What a simulation of the circuit shows.
pub(super) struct Predicted {
    /// `None` if the circuit is too large to simulate.
    pub(super) prediction: Option<Prediction>,
    pub(super) classical: Classical,
    pub(super) notices: Vec<Notice>,
}

pub(super) fn predict_shots(
    context: &Context,
    seeding: &Seeding,
    design: &Design,
    noise: Option<&Noise>,
) -> Result<Predicted> {
    let (sketch, angles, alpha) = (&design.sketch, design.angles(), context.settings.tuning.alpha);
    let ideal = predict(&sketch.program, &angles, &sketch.space, alpha, context.simulation())?;
    let classical = super::classical::gather(context, seeding, design, ideal.as_ref())?;
    let Some(ideal) = ideal else {
        return Ok(Predicted { prediction: None, classical, notices: Vec::new() });
    };

    let optimum = classical.best_known_bits.as_ref().filter(|_| classical.proven_optimal);
    let p_optimal = optimum.and_then(|optimum| ideal.p_optimal(&scorer(context, sketch), optimum));
    let mut prediction = Prediction { p_optimal, ..ideal.prediction };
    let mut notices: Vec<Notice> = ideal.why_inexact.into_iter().collect();
    if let Some(noise) = noise {
        match noisy_shots(context, sketch, &angles, noise, affordable_shots(context, sketch), optimum) {
            Ok(shots) => prediction.noisy = Some(Box::new(shots.statistics(alpha))),
            Err(cause) => notices.push(CompileNotice::NoNoisyPrediction { cause }.into()),
        }
    }
    context.settings.monitor.check()?;
    Ok(Predicted { prediction: Some(prediction), classical, notices })
}

fn scorer<'a>(context: &'a Context, sketch: &'a Sketch) -> Scorer<'a> {
    Scorer::new(context.problem, &context.seed, sketch.window.as_ref(), &sketch.program.start)
}

fn affordable_shots(context: &Context, sketch: &Sketch) -> usize {
    let affordable = SCORING_WORK / (context.problem.terms() + context.problem.bits()).max(1);
    let (width, [fewest, most]) = (sketch.program.start.len(), WIDE_NOISY_SHOTS);
    if width < WIDE_CIRCUIT && 1 << width <= affordable {
        MOST_NOISY_SHOTS
    } else {
        affordable.clamp(fewest, most)
    }
}

/// Shots under the target's noise. Faults reach strings that the walk does not, so the problem itself scores them.
///
/// It fails if the circuit is too large to sample.
pub(super) fn noisy_shots(
    context: &Context,
    sketch: &Sketch,
    angles: &Angles,
    noise: &Noise,
    shots: usize,
    optimum: Option<&Bits>,
) -> Result<Shots> {
    let faults =
        Faults { fidelity: noise.gate_fidelity * noise.idle_fidelity, readout_errors: &noise.readout_errors };
    let counts = sample_noisy(&sketch.program, angles, shots as u64, faults, context.simulation())?;
    scorer(context, sketch).with_optimum(optimum).shots(&counts, &context.settings.monitor)
}
