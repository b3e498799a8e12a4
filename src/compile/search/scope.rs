//! How much of a problem a circuit holds at most, before gates or noise are weighed.

use super::prune::{gain_range, heavy, with_moves};
use super::sketch::Sketch;
use crate::base::{Effort, Notice, Result};
use crate::compile::context::Context;
use crate::compile::messages::CompileNotice;
use crate::problem::{Kind, Move, Subproblem};
use crate::tune::is_quick_to_tune;

/// The width of the window on a problem that is too large to tune whole. Tuning takes well under a second there.
const USUAL_WINDOW: usize = 16;
/// A tour's windows come in steps. It takes the next one up rather than have fewer bits than this.
const NARROWEST_USUAL_WINDOW: usize = 12;
/// The widths that a baseline steps down through until it can be tuned and fits.
const NARROWER_WINDOWS: [usize; 11] = [16, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2];
/// The width of the trial circuit by which seeds are compared. Two dozen of them are tuned in a fraction of a second.
const SEED_TRIAL_BITS: usize = 12;
/// The most cost terms that a circuit takes on without being asked to. Each costs gates in every layer.
const MOST_TERMS: usize = 4000;
/// The most terms, and the most moves other than plain flips, of a pruned walk that is tuned on samples or on its
/// largest amplitudes. Beyond them that takes minutes.
const MOST_APPROXIMATED_TERMS: usize = 10 * MOST_TERMS;
const MOST_APPROXIMATED_MOVES: usize = 1000;
/// θ times the range of the gains, at which the sigmoid parts the best move well from the worst: by up to e⁸.
const PARTING_BIAS: f64 = 8.0;

/// The largest part of the problem that the circuit may search.
pub(super) struct Scope {
    subproblem: Subproblem,
    /// Tells of a window that the user did not ask for.
    pub(super) notice: Option<Notice>,
}

impl Scope {
    pub(super) fn sketch(&self, context: &Context) -> Result<Sketch> {
        let search = &context.settings.search;
        let is_picked = !search.paper && (self.subproblem.window.is_some() || search.prunes());
        Sketch::new(context, self.subproblem.clone(), is_picked)
    }
}

pub(super) fn choose(context: &Context) -> Result<Scope> {
    let (search, tuning) = (&context.settings.search, &context.settings.tuning);
    let asked_for = |subproblem| Ok(Scope { subproblem, notice: None });
    if search.keeps_everything() {
        return asked_for(widest(context)?);
    }
    if search.qubits.is_some() || context.settings.leaves_nothing_to_tune() {
        return asked_for(pruned(context, widest(context)?));
    }
    if search.prunes()
        && let Ok(whole) = widest(context).map(|whole| pruned(context, whole))
        && can_be_approximated(&whole)
    {
        return asked_for(whole);
    }

    let mut subproblem = pruned(context, tunable(context)?);
    // A baseline's simulation holds more states than a walk's, so it may need a narrower window.
    let is_quick = |subproblem: &Subproblem| is_quick_to_tune(&search.program(&subproblem.space), tuning);
    if !search.can_pick_moves() && !is_quick(&subproblem) {
        let narrower = narrower_windows(context, subproblem.space.start.len());
        subproblem = narrower.into_iter().find(is_quick).unwrap_or(subproblem);
    }
    let notice =
        CompileNotice::WindowForTuning { bits: context.problem.bits(), width: subproblem.space.start.len() };
    Ok(Scope { notice: subproblem.window.is_some().then(|| notice.into()), subproblem })
}

/// The most circuit bits that the user and the target allow.
pub(super) fn most_bits(context: &Context) -> usize {
    let limits = [context.settings.search.qubits, context.settings.synthesis.target.max_qubits()];
    limits.into_iter().flatten().min().unwrap_or(usize::MAX)
}

/// The most that the options allow, whatever its size.
fn widest(context: &Context) -> Result<Subproblem> {
    match context.settings.search.qubits {
        Some(bits) if bits < context.problem.bits() => context.window(bits),
        _ => context.whole(),
    }
}

/// The whole problem or a window on it, with all moves, in a size at which CBQOA can be tuned exactly.
pub(super) fn tunable(context: &Context) -> Result<Subproblem> {
    let (problem, settings) = (context.problem, context.settings);
    let most_bits = settings.search.qubits.unwrap_or(usize::MAX);
    let is_light = |whole: &Subproblem| {
        let walk = settings.search.for_cbqoa().program(&whole.space);
        whole.space.cost.terms().len() <= MOST_TERMS && is_quick_to_tune(&walk, &settings.tuning)
    };
    if problem.bits() <= most_bits
        && let Some(whole) = context.whole_if_small()
        && (problem.bits() <= USUAL_WINDOW || is_light(&whole))
    {
        // A window puts the moves that open the way first, so that a single Trotter step can go it.
        let has_blocked_moves = matches!(problem.kind(), Kind::IndependentSet | Kind::VertexCover);
        return if has_blocked_moves { context.window(problem.bits()) } else { Ok(whole) };
    }
    context.window(most_bits.min(USUAL_WINDOW.max(problem.window_size_for(NARROWEST_USUAL_WINDOW))))
}

/// Windows with fewer than `width` bits, widest first.
pub(super) fn narrower_windows(context: &Context, mut width: usize) -> Vec<Subproblem> {
    let mut windows = Vec::new();
    for bits in NARROWER_WINDOWS {
        if bits < width
            && let Ok(window) = context.window(bits)
        {
            width = window.space.start.len();
            windows.push(window);
        }
    }
    windows
}

fn can_be_approximated(Subproblem { space, .. }: &Subproblem) -> bool {
    let are_plain_flips =
        space.moves.iter().all(|tau| matches!(tau, Move::Flip { controls, .. } if controls.is_empty()));
    (are_plain_flips || space.moves.len() <= MOST_APPROXIMATED_MOVES)
        && space.cost.terms().len() <= MOST_APPROXIMATED_TERMS
}

/// Which of these gains survive pruning.
fn survivors(context: &Context, gains: &[f64]) -> Vec<bool> {
    let settings = context.settings;
    heavy(gains, settings.tuning.given.theta.unwrap_or(0.0), settings.search.prune.unwrap_or(0.0))
}

/// The subproblem without the moves that pruning drops.
pub(super) fn pruned(context: &Context, Subproblem { space, window }: Subproblem) -> Subproblem {
    let chosen = survivors(context, &space.gains);
    Subproblem { space: with_moves(space, &chosen), window }
}

/// The ranking without the moves that pruning drops.
pub(super) fn surviving_ranking(context: &Context) -> Vec<Move> {
    if !context.settings.search.prunes() {
        return context.ranking().to_vec();
    }
    let ranked = context.ranking().iter().zip(survivors(context, &context.ranked_gains()));
    ranked.filter(|&(_, survives)| survives).map(|(tau, _)| tau.clone()).collect()
}

/// The weights that pruning goes by depend on θ. This finds one, from a rough tuning with all moves.
pub(in crate::compile) fn theta_for_pruning(context: &Context) -> Result<f64> {
    let sketch = Sketch::new(context, tunable(context)?, false)?;
    let tuned = sketch.tuner(context, Effort::Quick)?.parameters().theta;
    if sketch.window.is_none() {
        return Ok(tuned);
    }
    // A window holds only good moves, so it cannot tell how far the poor ones should fall behind.
    let parting = PARTING_BIAS / gain_range(&context.ranked_gains());
    Ok(if parting.is_normal() && parting > 0.0 { tuned.max(parting) } else { tuned })
}

/// The cost that the best of a few shots of a small trial circuit reaches from the context's seed.
pub(in crate::compile) fn seed_promise(context: &Context) -> Result<f64> {
    let bits = context.settings.search.qubits.map_or(SEED_TRIAL_BITS, |most| most.min(SEED_TRIAL_BITS));
    let tuner = Sketch::new(context, context.window(bits)?, false)?.tuner(context, Effort::Quick)?;
    Ok(context.problem.cost(&context.seed) - tuner.improvement().best_gain)
}
