//! The pipeline: seed, size, tuning, circuit, prediction.

mod advice;
mod compiled;
mod design;
mod job;
mod knowledge;
mod noisy;
mod options;
mod outcome;
mod prediction;
mod prune;
mod scope;
mod search;
mod seeding;
mod success;

use std::collections::BTreeMap;
use std::time::Instant;

pub use compiled::Compiled;
pub use options::Options;
pub(crate) use outcome::{Candidate, Protocol, Tuning};
pub use outcome::{Classical, Prediction, Seed};

use self::design::Design;
use self::job::Job;
use crate::base::{Result, progress};
use crate::problem::{Problem, Region};
use crate::simulate::predict;
use crate::target::Effort;

/// Finds a seed for `problem`, tunes a circuit that searches around it, and builds that for the target.
///
/// The result depends on the problem and the options alone. The work runs on the current rayon thread pool.
///
/// # Errors
/// If the options are out of range or contradict each other, if no feasible seed is found, or if the circuit that
/// they ask for does not fit the target, the gate budget or the memory.
pub fn compile(problem: &Problem, options: &Options) -> Result<Compiled> {
    options.validate()?;
    let mut clock = Clock::start();
    let mut notices = problem.notices().to_vec();

    let (seed, cheapest) = seeding::choose(problem, options, &mut notices)?;
    let mut job = Job::new(problem, options, seed.bits.clone());
    clock.lap("seed");

    scope::settle_theta(&mut job)?;
    let (design, candidates) =
        if options.weighs_size() { search::best(&job)? } else { as_asked(&job, &mut notices)? };
    let ansatz = design.shape.ansatz(&design.parameters);
    let (space, window) = (&design.shape.space, design.window.as_ref());
    clock.lap("design");

    progress::report("building and predicting", 0, 1);
    let built = design.plan.build(&ansatz)?;
    clock.lap("build");

    let forecast = predict(&ansatz, space, options.alpha, &job.settings)?;
    notices.extend(forecast.as_ref().and_then(|forecast| forecast.why_inexact.clone()));
    let classical =
        knowledge::gather(&job, (&seed, cheapest), (window, space.moves.len()), forecast.as_ref());
    let noise = built.noise.as_ref();
    let prediction =
        forecast.map(|forecast| prediction::of(&job, (space, window), &ansatz, forecast, &classical, noise));
    let prediction = prediction.transpose()?;
    clock.lap("predict");

    Ok(Compiled {
        warnings: advice::warnings(&seed, &classical, prediction.as_ref(), noise),
        tuning: design.tuning(&job),
        window: design.window,
        problem: problem.clone(),
        options: options.clone(),
        timing: clock.laps,
        seed,
        classical,
        ansatz,
        prediction,
        built,
        candidates,
        notices,
    })
}

/// The design when neither a budget nor noise limits its size.
fn as_asked(job: &Job, notices: &mut Vec<String>) -> Result<(Design, Vec<Candidate>)> {
    let Region { space, window } = scope::choose(job, notices)?;
    let shape = job.shape(space);
    progress::report("planning the circuit", 0, 1);
    let plan = job.plan(&shape, Effort::Full)?;
    let design = Design::tune(job, window, shape, plan, None)?;
    let candidates = design.candidate().into_iter().collect();
    Ok((design, candidates))
}

/// The seconds that each stage took.
struct Clock {
    last: Instant,
    laps: BTreeMap<String, f64>,
}

impl Clock {
    fn start() -> Self {
        Self { last: Instant::now(), laps: BTreeMap::new() }
    }

    fn lap(&mut self, stage: &str) {
        let began = std::mem::replace(&mut self.last, Instant::now());
        self.laps.insert(stage.into(), (self.last - began).as_micros() as f64 / 1e6);
    }
}
