//! The constants of a program that have no gradient: the warm start's ε and the penalty's weight.
//!
//! Each candidate gets a short trial. That ignores given angles, so that angles which were tuned give the same
//! circuit when they are given.

use super::miniature::Miniature;
use super::{Given, Objective, Tuner, TuningSettings};
use crate::ansatz::{AUTHORS_EPSILON, Algorithm, Angles, Ingredients, Program};
use crate::base::{Effort, Result};
use crate::problem::{Move, Rounding, Space};
use crate::simulate::{ClassModel, Shots, unsorted_cvar};

/// The first wins a tie. The others span the range in about equal ratios.
const EPSILONS: [f64; 5] = [AUTHORS_EPSILON, 0.04, 0.08, 0.15, 0.38];
/// A safe penalty is halved up to this many times.
const MOST_HALVINGS: usize = 7;
/// One worse weight can be the scatter of a short trial, so it takes this many in a row to end the climb.
const MOST_MISSES: usize = 2;
/// A trial has as many layers as fit into this many operations, from one to three.
const WORK_PER_TRIAL_RUN: f64 = 2e6;
const MOST_TRIAL_LAYERS: usize = 3;

/// Whether `program` can be tuned in a moment, and within the memory limit.
pub(crate) fn is_quick_to_tune(program: &Program, settings: &TuningSettings) -> bool {
    ClassModel::is_quick(program, &settings.simulation.limits)
}

fn trial(program: &Program, space: &Space, settings: &TuningSettings) -> Result<Tuner> {
    let open = TuningSettings { given: Given::default(), ..settings.clone() };
    let mut tuner = Tuner::new(program, space, &open, Effort::Quick)?;
    let affordable = (WORK_PER_TRIAL_RUN / tuner.layer_work()) as usize;
    tuner.grow_to(affordable.clamp(1, MOST_TRIAL_LAYERS).min(program.layers))?;
    Ok(tuner)
}

/// The ε that does best.
pub(crate) fn best_epsilon(
    with_epsilon: &dyn Fn(f64) -> Program,
    space: &Space,
    settings: &TuningSettings,
) -> Result<f64> {
    let (mut best, mut least) = (EPSILONS[0], f64::INFINITY);
    for epsilon in EPSILONS {
        let program = with_epsilon(epsilon);
        let tuner = match Miniature::if_slow(&program, space, settings) {
            Some(small) => trial(&small.program, &small.space, &small.settings)?,
            None => trial(&program, space, settings)?,
        };
        let loss = tuner.best_point().loss;
        if loss < least {
            (best, least) = (epsilon, loss);
        }
    }
    Ok(best)
}

/// The weight of the penalty that does best.
///
/// A `safe` weight drowns the objective. This climbs to it from the weakest strict one for as long as that helps.
pub(crate) fn best_penalty(
    safe: f64,
    with_weight: &dyn Fn(f64) -> (Program, Space),
    settings: &TuningSettings,
) -> Result<f64> {
    let monitor = &settings.simulation.monitor;
    let (mut best, mut least, mut misses) = (safe, f64::INFINITY, 0);
    for doublings in 0..=MOST_HALVINGS {
        monitor.report("choosing the penalty", doublings, MOST_HALVINGS + 1)?;
        let weight = safe / f64::from(1 << (MOST_HALVINGS - doublings));
        let (program, space) = with_weight(weight);
        let guesses = guesses(&program, &space, settings)?;
        if !is_strict(&guesses, Rounding::of(&space.cost)) {
            continue;
        }
        let angles = trial(&program, &space, settings)?.parameters().angles(&program, &space.gains);
        let shots = Shots::ideal(&program, &angles, &space, &settings.simulation)?;
        let figure = unpenalised_figure(&shots, &guesses, settings);
        misses += 1;
        if figure < least {
            (best, least, misses) = (weight, figure, 0);
        }
        if misses == MOST_MISSES {
            break;
        }
    }
    Ok(best)
}

/// Every string that `program` reaches, with equal chances.
fn guesses(program: &Program, space: &Space, settings: &TuningSettings) -> Result<Shots> {
    let moves =
        program.moves().map_or_else(|| (0..space.start.len()).map(Move::flip).collect(), <[_]>::to_vec);
    let uniform = Algorithm::GmQaoa.program(Ingredients { moves, ..Ingredients::of(space, 0) });
    Shots::ideal(&uniform, &Angles::default(), space, &settings.simulation)
}

/// Whether the penalty is so strong that no infeasible string is among the cheapest.
fn is_strict(guesses: &Shots, rounding: Rounding) -> bool {
    let least = |is_feasible: bool| {
        let outcomes = guesses.outcomes.iter().filter(|outcome| outcome.is_feasible() == is_feasible);
        outcomes.fold(f64::INFINITY, |least, outcome| least.min(outcome.cost))
    };
    least(true) + rounding.tolerance() < least(false)
}

/// The objective in terms that do not depend on the weight: no shot counts as worse than a random feasible guess, or
/// than the seed where the aim is to beat that.
fn unpenalised_figure(shots: &Shots, guesses: &Shots, settings: &TuningSettings) -> f64 {
    let guess = guesses.feasible_mean(|outcome| -outcome.gain);
    let worst = guess.filter(|_| settings.objective != Objective::Improve).unwrap_or(0.0);
    let mut outcomes: Vec<(f64, f64)> =
        shots.outcomes.iter().map(|outcome| (worst.min(-outcome.gain), outcome.weight)).collect();
    unsorted_cvar(&mut outcomes, if settings.objective == Objective::Cvar { settings.alpha } else { 1.0 })
}
