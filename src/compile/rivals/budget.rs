//! A rival's circuit, and its size under a gate budget or noise.
//!
//! A rival is a baseline, so it keeps as many bits as fit. Only its number of layers is weighed.

use super::narrower;
use super::setup::{Setup, is_small};
use crate::ansatz::{Ansatz, Rival};
use crate::base::text::count;
use crate::base::{Error, Result, progress};
use crate::compile::job::Job;
use crate::compile::noisy::Shots;
use crate::compile::options::USUAL_LAYERS;
use crate::device::{Effort, Noise, Request};
use crate::problem::Region;
use crate::simulate::leftover::predict;
use crate::synthesis::Blueprint;
use crate::synthesis::Built;
use crate::tune::Objective;

const MOST_LAYERS: usize = 5;
const TRIAL_SHOTS: usize = 10_000;

/// The circuit, or as the inner error the reason why the algorithm has none.
fn place(job: &Job, ansatz: &Ansatz, rival: &Rival, effort: Effort) -> Result<Result<Built>> {
    let request = Request { effort, ..job.options.request() };
    let blueprint = match Blueprint::new(ansatz, rival) {
        Ok(blueprint) => blueprint,
        Err(reason) => {
            let (algorithm, kind) = (job.options.algorithm, job.problem.kind());
            return Ok(Err(Error::input(format!(
                "{algorithm} has no circuit for this {kind} problem, since {reason}"
            ))));
        }
    };
    let lowered = |options: Option<&_>| blueprint.circuit(request.parametric, options);
    crate::synthesis::place(ansatz.start.len(), &lowered, &job.options.target, &request).map(Ok)
}

fn within_budget(job: &Job, built: &Built) -> bool {
    job.options.max_two_qubit_gates.is_none_or(|cap| built.metrics.two_qubit_gates <= cap)
}

fn over_budget(job: &Job, least: usize) -> Error {
    Error::input(format!(
        "--max-two-qubit-gates is {}, but the smallest {} circuit that the other options allow has {least}; \
         raise the cap, or leave --layers and --prune to the compiler",
        job.options.max_two_qubit_gates.unwrap_or(0),
        job.options.algorithm
    ))
}

/// [`place`] with care. The size was chosen by quick circuits, so one of those stands in if that is over the budget.
pub(super) fn build(job: &Job, ansatz: &Ansatz, rival: &Rival) -> Result<Result<Built>> {
    let mut least = usize::MAX;
    for effort in [Effort::Full, Effort::Quick] {
        match place(job, ansatz, rival, effort)? {
            Ok(built) if !within_budget(job, &built) => least = least.min(built.metrics.two_qubit_gates),
            other => return Ok(other),
        }
    }
    Err(over_budget(job, least))
}

/// A quick circuit at angles without any lucky value.
fn sketch(job: &Job, region: &Region, layers: usize) -> Result<Result<Built>> {
    let setup = Setup::plain(job, region)?;
    let products = setup.space.cost.terms().iter().filter(|term| !term.bits.is_empty());
    let scale = products.map(|term| term.coefficient.abs()).reduce(f64::max).unwrap_or(1.0);
    let angles = |first: f64| (0..layers).map(|layer| first * (1.0 + 0.0917 * layer as f64).sqrt()).collect();
    place(job, &setup.ansatz(job, angles(0.4137), angles(0.5719 / scale)), &setup.rival, Effort::Quick)
}

/// The tuning's objective after a rough tuning, under the noise if that is known. Lower is better.
fn trial(job: &Job, setup: &Setup, layers: usize, noise: Option<&Noise>) -> Result<f64> {
    let (ansatz, alpha) = (setup.tuned(job, layers, Effort::Quick)?, job.options.alpha);
    let figures = match noise {
        Some(noise) => {
            let shots =
                || Shots::sample(job, (&setup.space, setup.window.as_ref()), &ansatz, noise, TRIAL_SHOTS);
            // The best share alpha of all shots is a wider share of the feasible ones, which the figures are of.
            let feasible = shots()?.prediction(alpha, None).p_feasible;
            let noisy = shots()?.prediction((alpha / feasible).min(1.0), None);
            noisy.mean.zip(noisy.cvar).map(|(mean, cvar)| (mean, cvar, noisy.p_better))
        }
        None => predict(&ansatz, &setup.space, alpha, &job.settings)?
            .map(|ideal| (ideal.mean, ideal.cvar, ideal.p_better)),
    };
    Ok(figures.map_or(f64::INFINITY, |(mean, cvar, p_better)| match job.method.objective {
        Objective::Mean => mean,
        Objective::Cvar => cvar,
        Objective::Improve => -p_better,
    }))
}

/// The widest region that fits with so many layers, and its sketch. The error is the least gates of any.
fn widest_fitting<'r>(
    job: &Job,
    regions: &'r [Region],
    layers: usize,
) -> Result<std::result::Result<(&'r Region, Built), usize>> {
    let mut found = Err(usize::MAX);
    // The narrow ones are the quickest to build.
    for region in regions.iter().rev() {
        let built = sketch(job, region, layers)?.map_err(|no_circuit| {
            Error::input(format!("--max-two-qubit-gates cannot be kept to: {no_circuit}; leave it out"))
        })?;
        if !within_budget(job, &built) {
            return Ok(found.or(Err(built.metrics.two_qubit_gates)));
        }
        found = Ok((region, built));
    }
    Ok(found)
}

/// The regions to choose from, widest first.
fn regions(job: &Job, widest: &Region) -> Vec<Region> {
    let mut regions = vec![widest.clone()];
    if !job.options.keeps_everything() {
        regions.extend(narrower(job, widest));
    }
    let room = job.options.target.max_qubits().unwrap_or(usize::MAX);
    let first = regions.iter().position(|region| region.space.start.len() <= room).unwrap_or(0);
    let wanted = if job.options.max_two_qubit_gates.is_some() { usize::MAX } else { 1 };
    regions.into_iter().skip(first).take(wanted).collect()
}

/// The best setup within the budget, and its number of layers.
pub(super) fn best(job: &Job, widest: &Region, notices: &mut Vec<String>) -> Result<(Setup, usize)> {
    let (regions, fixed) = (regions(job, widest), job.options.fixed_layers());
    let is_capped = job.options.max_two_qubit_gates.is_some();
    if !is_capped && (fixed.is_some() || sketch(job, &regions[0], 0)?.is_err()) {
        return Ok((Setup::chosen(job, &regions[0])?, fixed.unwrap_or(USUAL_LAYERS)));
    }
    let (mut best, mut least) = (None::<(f64, Setup, usize)>, 0);
    for layers in fixed.map_or(1..=MOST_LAYERS, |layers| layers..=layers) {
        progress::report("choosing the size", layers, MOST_LAYERS);
        let Ok((region, built)) = widest_fitting(job, &regions, layers)?.inspect_err(|&gates| least = gates)
        else {
            break;
        };
        let setup = match &best {
            Some((_, setup, _)) if setup.window == region.window => setup.clone(),
            _ => Setup::chosen(job, region)?,
        };
        let is_open = fixed.is_none() && is_small(job, &region.space);
        let figure = if is_open { trial(job, &setup, layers, built.noise.as_ref())? } else { 0.0 };
        if best.as_ref().is_some_and(|best| best.0 <= figure) {
            break;
        }
        best = Some((figure, setup, layers));
    }
    let (_, setup, layers) = best.ok_or_else(|| over_budget(job, least))?;
    if setup.window != widest.window {
        let bits = count(setup.space.start.len(), "bit");
        notices
            .push(format!("to fit, {} searches a window of {bits} around the seed", job.options.algorithm));
    }
    Ok((setup, layers))
}
