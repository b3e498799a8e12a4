//! What is known about a problem without a quantum computer.

use super::context::Context;
use super::outcome::Classical;
use super::search::Design;
use super::seeding::Seeding;
use crate::ansatz::{Algorithm, Ingredients, Parameters};
use crate::base::Result;
use crate::problem::Bits;
use crate::seed;
use crate::simulate::{IdealRun, best_connected};

/// More components than this are not enumerated to prove an optimum, since each takes up to a few seconds.
const MOST_COMPONENTS: usize = 16;

/// `ideal` is the simulation of the chosen `design`, which meets many solutions on its way.
pub(super) fn gather(
    context: &Context,
    seeding: &Seeding,
    design: &Design,
    ideal: Option<&IdealRun>,
) -> Result<Classical> {
    let (problem, sketch) = (context.problem, &design.sketch);
    let best_met = ideal.and_then(|run| run.best.as_ref());
    let best_met =
        best_met.map(|best| problem.problem_bits(sketch.window.as_ref(), &context.seed, &best.bits));
    let all_moves = problem.move_count(&context.seed, context.settings.search.moves);
    let saw_all = sketch.window.is_none()
        && ideal.is_some_and(|run| run.exhaustive)
        && sketch.program.moves().is_some_and(|moves| moves.len() == all_moves);
    let optima = optima(context, best_met.clone().filter(|_| saw_all));
    let is_enumerated = optima.is_some();
    let local_optimum = seed::local_optimum(problem, &context.seed, &context.settings.monitor)?;
    let local_search = problem.is_feasible(&local_optimum).then(|| problem.objective(&local_optimum));

    let mut known = vec![context.seed.clone(), seeding.cheapest.clone(), local_optimum];
    known.extend(best_met.into_iter().chain(optima.into_iter().flatten()));
    known.retain(|bits| problem.is_feasible(bits));
    let rounding = problem.rounding_in(None);
    let best = known
        .into_iter()
        .reduce(|best, next| if problem.gain(&best, &next, rounding) > 0.0 { next } else { best });
    let best_known = best.as_ref().map(|bits| problem.objective(bits));
    let meets_bound =
        best_known.zip(seeding.seed.bound).is_some_and(|(best, bound)| rounding.ties(best, bound));
    context.settings.monitor.check()?;
    Ok(Classical {
        local_search,
        best_known,
        best_known_bits: best.map(|bits| problem.with_slack(&bits)),
        proven_optimal: best_known.is_some() && (is_enumerated || meets_bound),
    })
}

/// The best string of every component. `own` is that of the seed's, if the circuit's simulation has found it.
fn optima(context: &Context, own: Option<Bits>) -> Option<Vec<Bits>> {
    let problem = context.problem;
    if problem.components().count() > MOST_COMPONENTS {
        return None;
    }
    let mut found = vec![own.or_else(|| enumerate(context))?];
    for component in problem.components().filter(|&other| other != problem.component_of(&context.seed)) {
        let seed = seed::any_in(problem, component)?;
        let is_alone = problem.move_count(&seed, context.settings.search.moves) == 0;
        found.push(if is_alone { seed } else { enumerate(&Context::new(problem, seed, context.settings))? });
    }
    Some(found)
}

/// The best string of the seed's component, if all of them can be looked at in a moment. An exact simulation of any
/// walk does that, and has the fastest kernels for it.
fn enumerate(context: &Context) -> Option<Bits> {
    let space = context.whole_if_small()?.space;
    let walk = Algorithm::Cbqoa.program(Ingredients::of(&space, 0));
    let angles = Parameters { t: 1.0, ..Parameters::default() }.angles(&walk, &space.gains);
    best_connected(&walk, &angles, &space, context.simulation()).ok()?
}
