//! The pipeline: seed, size, tuning, circuit, prediction.

mod advice;
mod compiled;
mod design;
mod direct;
mod job;
mod knowledge;
mod noisy;
mod options;
mod outcome;
mod prediction;
mod prune;
mod rivals;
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
#[cfg(feature = "cli")]
pub(crate) use {advice::UNLIKELY_TO_SURVIVE, compiled::diagram, outcome::Bar};

pub(crate) use self::job::Job;
use crate::ansatz::{Algorithm, Ansatz};
use crate::base::{Monitor, Result, progress};
use crate::problem::{Bits, Problem, Space, Window};
use crate::simulate::leftover::predict;
use crate::synthesis::Built;

/// Finds a seed for `problem`, tunes a circuit that searches around it, and builds that for the target.
///
/// The result depends on the problem and the options alone. The work runs on the current rayon thread pool.
///
/// # Errors
/// If the options are out of range or contradict each other, if no feasible seed is found, or if the circuit that
/// they ask for does not fit the target, the gate budget or the memory.
pub fn compile(problem: &Problem, options: &Options) -> Result<Compiled> {
    compile_with(problem, options, &Monitor::default())
}

/// As [`compile()`], with a monitor that sees the progress and can cancel the call.
///
/// # Errors
/// As for [`compile()`], or if the call is cancelled.
pub fn compile_with(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Compiled> {
    monitor.check()?;
    options.validate()?;
    let mut clock = Clock::start();
    let mut notices = problem.notices().iter().map(ToString::to_string).collect();
    let options = &options.heeded(&mut notices);
    let seeds = seeding::choose(problem, options, &mut notices)?;
    clock.lap("seed");
    from_seed(problem, options, seeds, notices, clock)
}

/// The pipeline after the seed. `cheapest` is the best of the seeder's roundings.
fn from_seed(
    problem: &Problem,
    options: &Options,
    (seed, cheapest): (Seed, Bits),
    mut notices: Vec<String>,
    mut clock: Clock,
) -> Result<Compiled> {
    let mut job = Job::new(problem, options, seed.bits.clone());
    let Draft { space, window, penalty, ansatz, tuning, candidates, built } = match options.algorithm {
        Algorithm::Cbqoa => cbqoa(&mut job, &mut notices, &mut clock)?,
        _ => rivals::draft(&mut job, &mut notices, &mut clock)?,
    };
    clock.lap("build");

    let forecast = predict(&ansatz, &space, options.alpha, &job.settings)?;
    notices.extend(forecast.as_ref().and_then(|forecast| forecast.why_inexact.clone()));
    let classical =
        knowledge::gather(&job, (&seed, cheapest), (window.as_ref(), tuning.moves), forecast.as_ref());
    let (region, noise) =
        ((&space, window.as_ref()), built.as_ref().ok().and_then(|built| built.noise.as_ref()));
    let prediction =
        forecast.map(|forecast| prediction::of(&job, region, &ansatz, forecast, &classical, noise));
    let prediction = prediction.transpose()?;
    clock.lap("predict");

    let warnings = advice::warnings(&job, &seed, &classical, prediction.as_ref(), noise);
    Ok(Compiled {
        advice: warnings.iter().map(crate::base::Notice::untyped).collect(),
        warnings,
        problem: problem.clone(),
        options: options.clone(),
        timing: clock.laps,
        seed,
        classical,
        space,
        window,
        penalty,
        ansatz,
        tuning,
        prediction,
        built,
        candidates,
        notices: notices.iter().map(crate::base::Notice::untyped).collect(),
    })
}

/// A compilation for each of `entrants`, all from the seed that `shared` gives, which they take for their own.
#[cfg(feature = "cli")]
pub(crate) fn compile_each(
    problem: &Problem,
    shared: &Options,
    entrants: &[Options],
    notices: &mut Vec<String>,
) -> Result<(Seed, Vec<Result<Compiled>>)> {
    let seeds = seeding::choose(problem, shared, notices)?;
    let each = entrants.iter().enumerate().map(|(done, options)| {
        progress::report(&format!("tuning {}", options.algorithm), done, entrants.len());
        options.validate()?;
        progress::muted(|| from_seed(problem, options, seeds.clone(), Vec::new(), Clock::start()))
    });
    Ok((seeds.0.clone(), each.collect()))
}

/// A circuit that is tuned and built, but not yet predicted.
struct Draft {
    space: Space,
    window: Option<Window>,
    /// The weight of a penalty that the algorithm adds to the problem's cost.
    penalty: Option<f64>,
    ansatz: Ansatz,
    tuning: Tuning,
    candidates: Vec<Candidate>,
    /// The error tells why the algorithm has no circuit.
    built: Result<Built>,
}

fn cbqoa(job: &mut Job, notices: &mut Vec<String>, clock: &mut Clock) -> Result<Draft> {
    scope::settle_theta(job)?;
    let (design, candidates) =
        if job.options.weighs_size() { search::best(job)? } else { direct::best(job, notices)? };
    let (ansatz, tuning) = (design.shape.ansatz(&design.parameters), design.tuning(job));
    clock.lap("design");

    progress::report("building and predicting", 0, 1);
    let built = Ok(design.plan.build(&ansatz)?);
    Ok(Draft {
        space: design.shape.space,
        window: design.window,
        penalty: None,
        ansatz,
        tuning,
        candidates,
        built,
    })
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
