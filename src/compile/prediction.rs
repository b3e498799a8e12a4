//! What the shots of the chosen circuit will be, without noise and with it.

use rayon::prelude::*;

use super::context::Context;
use super::messages::CompileNotice;
use super::outcome::Classical;
use super::search::{Design, Sketch};
use super::seeding::Seeding;
use crate::base::{Notice, Result};
use crate::circuit::AnyCircuit;
use crate::device::{NoisyCircuit, Trajectories};
use crate::problem::Bits;
use crate::simulate::{IdealRun, Prediction, Scorer, Shots, predict};
use crate::synthesis::Synthesised;

/// One record of a Heron device found 1.7 to 2.3 times its calibrated errors, so every forecast is also made at this
/// multiple.
const DOUBLED: f64 = 2.0;

/// What a simulation of the circuit shows.
pub(super) struct Predicted {
    /// `None` if the circuit is too large to simulate.
    pub(super) prediction: Option<Prediction>,
    pub(super) classical: Classical,
    pub(super) notices: Vec<Notice>,
}

/// `circuit` is that of `design`, unless its algorithm has none.
pub(super) fn predict_shots(
    context: &Context,
    seeding: &Seeding,
    design: &Design,
    circuit: Option<&Synthesised>,
) -> Result<Predicted> {
    let (sketch, angles, alpha) = (&design.sketch, design.angles(), context.settings.tuning.alpha);
    let ideal = predict(&sketch.program, &angles, &sketch.space, alpha, context.simulation())?;
    let classical = super::classical::gather(context, seeding, design, ideal.as_ref())?;
    let Some(ideal) = ideal else {
        return Ok(Predicted { prediction: None, classical, notices: Vec::new() });
    };

    let optimum = classical.best_known_bits.as_ref().filter(|_| classical.proven_optimal);
    let mut notices: Vec<Notice> = ideal.why_inexact.iter().cloned().collect();
    let circuit = circuit.filter(|circuit| circuit.noise.is_some());
    if optimum.is_none() && circuit.is_none() {
        return Ok(Predicted { prediction: Some(ideal.prediction), classical, notices });
    }
    let scorer = scorer(context, sketch).with_optimum(optimum).with_best(ideal.prediction.best_bits.as_ref());
    let mut prediction = match optimum {
        Some(optimum) => with_optimum(ideal, &scorer, optimum),
        None => ideal.prediction,
    };
    if let Some(circuit) = circuit {
        // The noiseless lift would flatter a circuit whose noisy one is not known.
        (prediction.lift, prediction.shots_to_tell) = (None, None);
        if let Err(cause) = add_noise(&mut prediction, context, &scorer, &circuit.circuit.bound(&angles)) {
            notices.push(CompileNotice::NoNoisyPrediction { cause }.into());
        }
    }
    context.settings.monitor.check()?;
    Ok(Predicted { prediction: Some(prediction), classical, notices })
}

fn scorer<'a>(context: &'a Context, sketch: &'a Sketch) -> Scorer<'a> {
    Scorer::new(context.problem, &context.seed, sketch.window.as_ref(), &sketch.program.start)
}

/// The prediction with each `p_optimal`. The `scorer` knows the `optimum`.
fn with_optimum(ideal: IdealRun, scorer: &Scorer, optimum: &Bits) -> Prediction {
    let mut prediction = Prediction { p_optimal: ideal.p_optimal(scorer, optimum), ..ideal.prediction };
    if let (Some(best), Some(controls)) = (&prediction.best_bits, &mut prediction.controls) {
        let is_reached = scorer.score(best, 1.0).is_optimal;
        for control in controls.both_mut() {
            control.p_optimal = if is_reached { control.p_best } else { Some(0.0) };
        }
    }
    prediction
}

/// It fails if the circuit is too large to simulate with its faults.
fn add_noise(
    prediction: &mut Prediction,
    context: &Context,
    scorer: &Scorer,
    circuit: &AnyCircuit,
) -> Result<()> {
    let (settings, simulation) = (context.settings, context.simulation());
    let effort =
        Trajectories::forecast(simulation.rng_seed, &settings.monitor).within(simulation.limits.memory);
    let forecast = |factor: f64| -> Result<Box<Prediction>> {
        let noisy = NoisyCircuit::new(circuit, &settings.synthesis.target.with_noise_scale(factor))?;
        let mut figures = scored_outcomes(&noisy, scorer, &effort)?.statistics(settings.tuning.alpha);
        if let Some(controls) = &prediction.controls {
            figures.compare_with(controls);
        }
        Ok(Box::new(figures))
    };
    let (noisy, doubled) = (forecast(1.0)?, forecast(DOUBLED)?);
    (prediction.lift, prediction.shots_to_tell) = (noisy.lift, noisy.shots_to_tell);
    (prediction.noisy, prediction.noisy_doubled) = (Some(noisy), Some(doubled));
    Ok(())
}

/// The outcomes of a circuit for `sketch` from a few faulty runs, which is enough to compare finalists. No angle may be
/// open. `best` is a best string that its walk reaches.
///
/// It fails if the circuit is too wide for that.
pub(super) fn rough_noisy_shots(
    context: &Context,
    sketch: &Sketch,
    circuit: &AnyCircuit,
    best: Option<&Bits>,
) -> Result<Shots> {
    let (settings, simulation) = (context.settings, context.simulation());
    let effort = Trajectories::rough(simulation.rng_seed, &settings.monitor).within(simulation.limits.memory);
    let noisy = NoisyCircuit::new(circuit, &settings.synthesis.target)?;
    scored_outcomes(&noisy, &scorer(context, sketch).with_best(best), &effort)
}

/// Faults reach strings that the walk does not, so the problem itself scores them.
pub(super) fn scored_outcomes(noisy: &NoisyCircuit, scorer: &Scorer, effort: &Trajectories) -> Result<Shots> {
    let outcomes = noisy.outcomes(effort)?;
    scorer.weighted(outcomes.par_iter().map(|(bits, weight)| (bits, *weight)), effort.monitor())
}
