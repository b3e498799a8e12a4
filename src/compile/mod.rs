//! The pipeline, which is [`compile_with`]: the seed, the search for a circuit, and its prediction.

mod advice;
mod classical;
mod compiled;
mod context;
#[cfg(feature = "study")]
mod entrants;
mod experiment;
mod messages;
mod options;
mod outcome;
mod prediction;
mod search;
mod seeding;
mod settings;
#[cfg(test)]
mod tests;
mod validate;

use std::collections::BTreeMap;
use std::time::Instant;

pub use compiled::Compiled;
#[cfg(feature = "study")]
pub(crate) use entrants::SharedSeed;
pub use messages::CompileError;
pub use options::Options;
pub use outcome::{Classical, Seed};
pub(crate) use seeding::find_seed;
pub use validate::OptionError;
#[cfg(feature = "verify")]
pub(crate) use validate::validate_noise_scale;
#[cfg(feature = "html")]
pub(crate) use {advice::UNLIKELY_TO_SURVIVE, compiled::diagram};
pub(crate) use {
    outcome::{Candidate, Protocol, Tuning},
    settings::Settings,
};

use self::context::Context;
use self::messages::CompileNotice;
use self::seeding::Seeding;
use crate::ansatz::Ansatz;
use crate::base::{Monitor, Notice, Result};
use crate::problem::Problem;

/// Finds a seed for `problem`, tunes a circuit that searches around it, and builds that for the target.
///
/// The result depends on the problem and the options alone. The work runs on the current rayon thread pool.
///
/// # Errors
/// If the options are out of range or contradict each other, if no feasible seed is found, or if the circuit that
/// they ask for does not fit the target, the gate cap or the memory.
pub fn compile(problem: &Problem, options: &Options) -> Result<Compiled> {
    compile_with(problem, options, &Monitor::default())
}

/// As [`compile()`], with a monitor that sees the progress and can cancel the call.
///
/// # Errors
/// As for [`compile()`], or if the call is cancelled.
pub fn compile_with(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Compiled> {
    options.validate()?;
    let settings = Settings::new(problem, options, monitor);
    let mut notices = problem.notices();
    if options.start.is_some() && settings.start.is_none() {
        notices.push(CompileNotice::StartIgnored { algorithm: options.algorithm }.into());
    }

    let mut clock = Stopwatch::start();
    let seeding = seeding::choose(problem, &settings)?;
    notices.extend(seeding.notices.iter().cloned());
    clock.lap("seed");
    compile_from(problem, settings, &seeding, notices, clock)
}

/// The pipeline after the seed.
fn compile_from(
    problem: &Problem,
    mut settings: Settings,
    seeding: &Seeding,
    mut notices: Vec<Notice>,
    mut clock: Stopwatch,
) -> Result<Compiled> {
    let seed = &seeding.seed;
    if settings.search.prunes() && settings.tuning.given.theta.is_none() {
        let theta = search::theta_for_pruning(&Context::new(problem, seed.bits.clone(), &settings))?;
        settings.settle_theta(theta);
    }
    let context = Context::new(problem, seed.bits.clone(), &settings);

    let chosen = search::search(&context)?;
    notices.extend(chosen.notices);
    clock.lap("design");

    settings.monitor.report("predicting", 0, 1)?;
    let (design, circuit) = (chosen.design, chosen.circuit.as_ref().ok());
    let predicted = prediction::predict_shots(&context, seeding, &design, circuit)?;
    let noise = circuit.and_then(|circuit| circuit.noise.as_ref());
    notices.extend(predicted.notices);
    let advice = advice::warnings(&context, &predicted.classical, predicted.prediction.as_ref(), noise);
    clock.lap("predict");

    Ok(Compiled {
        problem: problem.clone(),
        seed: seed.clone(),
        classical: predicted.classical,
        ansatz: Ansatz::new(
            settings.search.algorithm,
            &design.sketch.program,
            &design.parameters,
            &design.angles(),
        ),
        tuning: design.tuning(&context),
        space: design.sketch.space,
        window: design.sketch.window,
        penalty: design.sketch.penalty,
        prediction: predicted.prediction,
        circuit: chosen.circuit,
        candidates: chosen.candidates,
        warnings: advice.iter().map(Notice::to_string).collect(),
        advice,
        notices,
        timing: clock.laps,
        target: settings.synthesis.target.clone(),
        fractional: settings.synthesis.fractional,
        parametric: settings.synthesis.parametric,
    })
}

/// The seconds that each stage took.
struct Stopwatch {
    last: Instant,
    laps: BTreeMap<String, f64>,
}

impl Stopwatch {
    fn start() -> Self {
        Self { last: Instant::now(), laps: BTreeMap::new() }
    }

    fn lap(&mut self, stage: &str) {
        let began = std::mem::replace(&mut self.last, Instant::now());
        self.laps.insert(stage.into(), (self.last - began).as_micros() as f64 / 1e6);
    }
}
