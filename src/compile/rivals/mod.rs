//! The pipeline's middle for the algorithms that CBQOA is compared with.

mod budget;
mod penalty;
mod setup;
#[cfg(test)]
mod tests;

use self::setup::{Setup, is_small};
use super::job::Job;
use super::options::USUAL_LAYERS;
use super::outcome::{Protocol, Tuning};
use super::{Clock, Draft, scope};
use crate::ansatz::{Algorithm, Rival};
use crate::base::text::{count, number};
use crate::base::{Result, progress};
use crate::device::Effort;
use crate::problem::Region;
use crate::tune::Method;

/// The widths of the windows that are tried, widest first.
const WINDOWS: [usize; 11] = [16, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2];

/// Tunes and builds the rival that the job's options name.
pub(super) fn draft(job: &mut Job, notices: &mut Vec<String>, clock: &mut Clock) -> Result<Draft> {
    if job.options.algorithm != Algorithm::GmThQaoa {
        // There is no walk, so β and γ alone leave nothing to tune.
        (job.given.t, job.given.theta) = (Some(0.0), Some(0.0));
    }
    let widest = region(job, notices)?;
    let (setup, layers) = match job.options.weighs_size() {
        true => budget::best(job, &widest, notices)?,
        false => (Setup::chosen(job, &widest)?, job.options.fixed_layers().unwrap_or(USUAL_LAYERS)),
    };
    let ansatz = setup.tuned(job, layers, Effort::Full)?;
    clock.lap("design");

    progress::report("building and predicting", 0, 1);
    let built = budget::build(job, &ansatz, &setup.rival)?;
    notices.extend(built.as_ref().err().map(ToString::to_string));
    notices.extend(setup.penalty.map(|weight| {
        let algorithm = job.options.algorithm;
        format!(
            "{algorithm} leaves the feasible set, so its cost has a penalty of weight {}; --penalty sets it",
            number(weight)
        )
    }));
    Ok(Draft {
        tuning: tuning(job, &setup.rival, layers),
        candidates: Vec::new(),
        space: setup.space,
        window: setup.window,
        penalty: setup.penalty,
        ansatz,
        built,
    })
}

/// The region that CBQOA would take, or a narrower one where the rival is harder to simulate.
fn region(job: &Job, notices: &mut Vec<String>) -> Result<Region> {
    let (options, mut said) = (job.options, Vec::new());
    let usual = scope::choose(job, &mut said)?;
    let untuned = job.given.complete(options.fixed_layers().unwrap_or(1)).is_some();
    let is_fixed = untuned || options.keeps_everything() || options.qubits.is_some();
    let narrower = (!is_fixed && !is_small(job, &usual.space))
        .then(|| narrower(job, &usual).find(|region| is_small(job, &region.space)));
    let Some(region) = narrower.flatten() else {
        notices.extend(said);
        return Ok(usual);
    };
    notices.push(format!(
        "the problem's {} are too many to tune {} whole, so it searches a window of {} around the seed; \
         --qubits sets its width, and --prune 0 keeps everything",
        count(job.problem.bits(), "bit"),
        options.algorithm,
        region.space.start.len()
    ));
    Ok(region)
}

/// Windows with fewer bits than `region`, widest first.
fn narrower<'a>(job: &'a Job, region: &Region) -> impl Iterator<Item = Region> + use<'a> {
    let (ranked, mut width) = (job.ranked(), region.space.start.len());
    WINDOWS.into_iter().filter_map(move |bits| {
        let window =
            (bits < width).then(|| job.problem.window(&job.seed, job.options.moves, &ranked, bits))?.ok()?;
        width = window.space.start.len();
        Some(window)
    })
}

fn tuning(job: &Job, rival: &Rival, layers: usize) -> Tuning {
    let Method { objective, alpha, optimizer, .. } = job.method;
    let trotter_steps = if let Rival::Moves { trotter_steps, .. } = rival { *trotter_steps } else { 1 };
    let moves = rival.moves().map_or(0, <[_]>::len);
    let protocol = job.given.complete(layers).map_or(Protocol::Joint, |_| Protocol::Given);
    Tuning {
        protocol,
        objective,
        alpha,
        optimizer,
        moves,
        trotter_steps,
        terms_pruned: false,
        landscape: None,
    }
}
