//! What is known about a problem without a quantum computer.

use super::job::Job;
use super::outcome::{Classical, Seed};
use super::scope::whole_if_small;
use crate::ansatz::{Parameters, Shape};
use crate::problem::{Bits, MoveGraph, Window};
use crate::seed;
use crate::simulate::{Forecast, leftover::predict};

/// More components than this are not enumerated to prove an optimum.
const MOST_COMPONENTS: usize = 16;

/// The best string of the job's component, if all of them can be looked at in a moment.
fn enumerate(job: &Job) -> Option<Bits> {
    let shape = Shape { layers: 0, trotter_steps: 1, ..job.shape(whole_if_small(job)?.space) };
    let walk = shape.ansatz(&Parameters { t: 1.0, ..Parameters::default() });
    let forecast = predict(&walk, &shape.space, 1.0, &job.settings).ok()??;
    forecast.best.filter(|_| forecast.exhaustive).map(|best| best.bits)
}

/// The best string of every component. `own` is that of the seed's, if the circuit's simulation has found it.
fn optima(job: &Job, own: Option<Bits>) -> Option<Vec<Bits>> {
    let problem = job.problem;
    let mut found = vec![own.or_else(|| enumerate(job))?];
    (problem.components().count() <= MOST_COMPONENTS).then_some(())?;
    for component in problem.components().filter(|&other| other != problem.component_of(&job.seed)) {
        let seed = seed::any_in(problem, component)?;
        let is_alone = problem.move_count(&seed, job.options.moves) == 0;
        found.push(if is_alone { seed } else { enumerate(&Job { seed, ..job.clone() })? });
    }
    Some(found)
}

/// Whether two objectives differ by no more than the rounding of their sums.
pub(super) fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-13 * a.abs().max(b.abs())
}

/// `cheapest` is the best of the seeder's roundings, and `forecast` that of a circuit with `moves` moves.
pub(super) fn gather(
    job: &Job,
    (seed, cheapest): (&Seed, Bits),
    (window, moves): (Option<&Window>, usize),
    forecast: Option<&Forecast>,
) -> Classical {
    let problem = job.problem;
    let met = forecast
        .and_then(|forecast| forecast.best.as_ref())
        .map(|best| problem.lift(window, &job.seed, &best.bits));
    let graph: MoveGraph = job.options.moves;
    let saw_all = window.is_none()
        && forecast.is_some_and(|forecast| forecast.exhaustive)
        && moves == problem.move_count(&job.seed, graph);
    let optima = optima(job, met.clone().filter(|_| saw_all));
    let enumerated = optima.is_some();

    let searched = seed::local_search(problem, &job.seed);
    let local_search = problem.is_feasible(&searched).then(|| problem.objective(&searched));
    let all =
        [seed.bits.clone(), cheapest, searched].into_iter().chain(met).chain(optima.into_iter().flatten());
    let sign = problem.sense().sign();
    let scored = all.filter(|bits| problem.is_feasible(bits)).map(|bits| (problem.objective(&bits), bits));
    let best =
        scored.reduce(
            |best, next| if sign * next.0 < sign * best.0 && !same(next.0, best.0) { next } else { best },
        );
    let (best_known, best_known_bits) =
        best.map(|(objective, bits)| (objective, problem.with_slack(&bits))).unzip();
    let proven_optimal =
        best_known.is_some_and(|best| enumerated || seed.bound.is_some_and(|bound| same(bound, best)));
    Classical { local_search, best_known, best_known_bits, proven_optimal }
}
