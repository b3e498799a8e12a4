//! The prediction of a report, from the simulator's forecast.

use super::job::Job;
use super::knowledge::same;
use super::noisy::Shots;
use super::outcome::{Classical, Prediction, shots_for};
use crate::ansatz::Ansatz;
use crate::base::Result;
use crate::device::Noise;
use crate::problem::{Space, Window};
use crate::simulate::{Forecast, Method};

/// The noisy shots behind a report's figures. Each distinct one is judged on the whole problem, so wide circuits get fewer.
fn noisy_shots(job: &Job, width: usize) -> usize {
    const WORK: usize = 1_000_000_000;
    let affordable = WORK / (job.problem.terms() + job.problem.bits()).max(1);
    if width < 20 && 1 << width <= affordable { 100_000 } else { affordable.clamp(2000, 10_000) }
}

pub(super) fn of(
    job: &Job,
    (space, window): (&Space, Option<&Window>),
    ansatz: &Ansatz,
    forecast: Forecast,
    classical: &Classical,
    noise: Option<&Noise>,
) -> Result<Prediction> {
    let problem = job.problem;
    let optimum = classical.optimum();
    let p_optimal = optimum.zip(forecast.best).and_then(|(optimum, best)| {
        let reached = same(problem.objective(&problem.lift(window, &job.seed, &best.bits)), optimum);
        if reached { Some(best.probability) } else { (forecast.method == Method::Exact).then_some(0.0) }
    });
    let noisy = noise.map(|noise| {
        let shots = Shots::sample(job, (space, window), ansatz, noise, noisy_shots(job, space.start.len()));
        shots.map(|shots| Box::new(shots.prediction(job.options.alpha, optimum)))
    });
    Ok(Prediction {
        method: forecast.method,
        mean: Some(forecast.mean),
        cvar: Some(forecast.cvar),
        p_start: forecast.p_start,
        p_better: forecast.p_better,
        p_optimal,
        p_feasible: forecast.p_feasible,
        shots_to_improve: shots_for(forecast.p_better),
        error: forecast.error,
        histogram: forecast.histogram,
        noisy: noisy.transpose()?,
    })
}
