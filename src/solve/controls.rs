//! What the same effort gives without a quantum computer. Nothing that is found here enters the solution.

use std::time::Duration;

use super::annealing::anneal;
use super::climb::{Climb, RunContext};
use super::draws::{WindowDistribution, draw};
use super::report::{RoundRecord, SolveControls};
use crate::base::Result;
use crate::problem::Bits;
use crate::seed::local_optimum;

/// Annealing gets at least this long, so that it is not judged by its start-up.
const LEAST_ANNEALING: Duration = Duration::from_millis(20);

/// The best solution of a loop, and its objective after each round.
struct Rerun {
    best: Bits,
    objectives: Vec<f64>,
}

/// The run's own rounds, circuits and shots, with the shots drawn from `distribution`.
fn rerun(
    context: &RunContext,
    seed: &Bits,
    rounds: &[RoundRecord],
    distribution: WindowDistribution,
    stage: &str,
) -> Result<Rerun> {
    let (mut climb, mut objectives) = (Climb::new(context, seed.clone(), seed.clone()), Vec::new());
    for (record, round) in rounds.iter().zip(1..) {
        context.monitor.report(stage, round - 1, rounds.len())?;
        let windows = climb.open(round, record.circuits)?;
        climb.fold(round, &windows, draw(context, round, &windows, distribution))?;
        objectives.push(context.problem.objective(&climb.best));
    }
    Ok(Rerun { best: climb.best, objectives })
}

/// The four controls of a run that had these `rounds`.
pub(super) fn run(context: &RunContext, seed: &Bits, rounds: &[RoundRecord]) -> Result<SolveControls> {
    let RunContext { problem, monitor, .. } = context;
    let uniform = rerun(context, seed, rounds, WindowDistribution::Uniform, "control: uniform draws")?;
    let walk = rerun(context, seed, rounds, WindowDistribution::Walk, "control: the walk alone")?;
    monitor.report("control: annealing", 0, 1)?;
    let optimum = local_optimum(problem, seed, monitor)?;
    let seconds: f64 = rounds.iter().map(|record| record.classical_seconds).sum();
    let time = Duration::try_from_secs_f64(seconds).unwrap_or_default().max(LEAST_ANNEALING);
    let annealed = anneal(context, &optimum, time)?;
    let score = |bits: &Bits| problem.is_feasible(bits).then(|| problem.objective(bits));
    Ok(SolveControls {
        uniform: score(&uniform.best),
        walk: score(&walk.best),
        local_search: score(&optimum),
        annealing: score(&annealed),
        uniform_by_round: uniform.objectives,
        walk_by_round: walk.objectives,
    })
}
