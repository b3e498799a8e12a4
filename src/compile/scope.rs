//! How much of a problem the circuit holds when no budget or noise decides.

use super::job::Job;
use super::prune::{heavy, with_moves};
use crate::base::{Result, text::count};
use crate::problem::{Kind, Move, Region};
use crate::simulate::{Walker, estimate};

/// The width of the window on a problem that is too large to tune whole.
const USUAL_WINDOW: usize = 16;
/// Wider problems are not even built to find out how many states they have.
const WIDEST_WHOLE: usize = 40;
/// The most states and operations of one exact simulation that tuning takes on without being asked to.
const MOST_STATES: f64 = (1 << 24) as f64;
const MOST_WORK: f64 = 3e9;
/// The most cost terms that a circuit takes on without being asked to.
const MOST_TERMS: usize = 4000;

/// The whole problem, if it can be simulated exactly in a moment.
pub(super) fn whole_if_small(job: &Job) -> Option<Region> {
    let whole = (job.problem.bits() <= WIDEST_WHOLE)
        .then(|| job.problem.whole(&job.seed, job.options.moves))?
        .ok()?;
    let size = estimate(&job.shape(whole.space.clone()));
    let fits = size.bytes <= job.settings.limits.memory as f64;
    (fits && size.states <= MOST_STATES && size.work <= MOST_WORK).then_some(whole)
}

fn window(job: &Job, bits: usize) -> Result<Region> {
    job.problem.window(&job.seed, job.options.moves, &job.ranked(), bits)
}

/// The whole problem or a window on it, with all moves, in a size that can be tuned.
pub(super) fn tunable(job: &Job) -> Result<Region> {
    let cap = job.options.qubits.unwrap_or(usize::MAX);
    let whole = (job.problem.bits() <= cap).then(|| whole_if_small(job)).flatten();
    let is_light = |whole: &Region| {
        let memory = Walker::bytes(&job.shape(whole.space.clone()));
        whole.space.cost.terms().len() <= MOST_TERMS && memory <= job.settings.limits.memory as f64
    };
    match whole.filter(|whole| job.problem.bits() <= USUAL_WINDOW || is_light(whole)) {
        // A window puts the moves that open the way first, so that a single Trotter step can go it.
        Some(_) if matches!(job.problem.kind(), Kind::IndependentSet | Kind::VertexCover) => {
            window(job, job.problem.bits())
        }
        Some(whole) => Ok(whole),
        None => window(job, cap.min(USUAL_WINDOW.max(job.problem.window_size_for(12)))),
    }
}

/// The most that the options allow, whatever its size.
fn widest(job: &Job) -> Result<Region> {
    match job.options.qubits {
        Some(bits) if bits < job.problem.bits() => window(job, bits),
        _ => job.problem.whole(&job.seed, job.options.moves),
    }
}

/// The θ at which the best of these gains lies far up the sigmoid from the worst, if they differ.
fn parting_theta(gains: &[f64]) -> Option<f64> {
    let (worst, best) =
        gains.iter().fold((f64::MAX, f64::MIN), |(low, high), &gain| (low.min(gain), high.max(gain)));
    Some(8.0 / (best - worst)).filter(|theta| theta.is_normal() && *theta > 0.0)
}

/// Settles θ, on which `--prune` depends, from a rough tuning with all moves.
pub(super) fn settle_theta(job: &mut Job) -> Result<()> {
    if job.given.theta.is_none() && job.options.prune.is_some_and(|share| share > 0.0) {
        let Region { space, window } = tunable(job)?;
        let tuned = job.pilot(&job.shape(space))?.parameters().theta;
        // A window holds only good moves, so it cannot tell how far the poor ones should fall behind.
        let least = window.and_then(|_| parting_theta(&job.gains(&job.ranked())));
        job.given.theta = Some(least.map_or(tuned, |least| tuned.max(least)));
    }
    Ok(())
}

/// Which of these gains survive `--prune`.
pub(super) fn survivors(job: &Job, gains: &[f64]) -> Vec<bool> {
    heavy(gains, job.given.theta.unwrap_or(0.0), job.options.prune.unwrap_or(0.0))
}

/// The region without the moves that `--prune` drops.
pub(super) fn pruned(job: &Job, Region { space, window }: Region) -> Region {
    let chosen = survivors(job, &space.gains);
    Region { space: with_moves(space, &chosen), window }
}

/// Whether a walk can be tuned on samples or on its largest amplitudes, if not exactly.
fn within_reach(region: &Region) -> bool {
    let moves = &region.space.moves;
    let plain_flips =
        moves.iter().all(|tau| matches!(tau, Move::Flip { controls, .. } if controls.is_empty()));
    (plain_flips || moves.len() <= 1000) && region.space.cost.terms().len() <= 10 * MOST_TERMS
}

/// The part of the problem that the circuit searches.
pub(super) fn choose(job: &Job, notices: &mut Vec<String>) -> Result<Region> {
    let options = job.options;
    let untuned = job.given.complete(options.fixed_layers().unwrap_or(1)).is_some();
    if options.keeps_everything() {
        return widest(job);
    }
    if untuned || options.qubits.is_some() {
        return Ok(pruned(job, widest(job)?));
    }
    if options.prune.is_some() {
        let whole = widest(job).map(|whole| pruned(job, whole));
        if let Some(whole) = whole.ok().filter(within_reach) {
            return Ok(whole);
        }
    }
    let region = pruned(job, tunable(job)?);
    if region.window.is_some() {
        notices.push(format!(
            "the problem's {} are too many to tune whole, so the circuit searches a window of {}; \
             --qubits sets its width, and --prune 0 keeps everything",
            count(job.problem.bits(), "bit"),
            region.space.start.len()
        ));
    }
    Ok(region)
}
