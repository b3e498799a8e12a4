//! The shots of a circuit on a machine that makes errors. `docs/search.md` states the model.

use std::collections::BTreeMap;

use rand::RngExt;

use super::job::Job;
use super::knowledge::same;
use super::outcome::{Prediction, shots_for};
use super::success::Success;
use crate::ansatz::Ansatz;
use crate::base::{Result, random};
use crate::device::Noise;
use crate::problem::{Bits, Space, Window};
use crate::simulate::{self, Method, Uncertainty, cvar};

/// The chance that one fault flips a given bit of the outcome.
const SCRAMBLE: f64 = 0.2;

/// A two-qubit depolarising channel of infidelity ε applies a Pauli error with the chance 5ε/4.
const FAULTS_PER_INFIDELITY: f64 = 1.25;

/// A feasible string that was drawn.
struct Drawn {
    share: f64,
    /// With its penalty, if its slack bits are off.
    cost: f64,
    objective: f64,
    /// By how much its variables beat the seed's, or 0 if that is rounding.
    gain: f64,
    is_start: bool,
}

/// Sampled shots under noise.
pub(super) struct Shots {
    samples: usize,
    feasible: Vec<Drawn>,
}

/// The strings that `samples` noisy shots give, and how often.
fn draw(job: &Job, ansatz: &Ansatz, noise: &Noise, samples: usize) -> Result<BTreeMap<Bits, usize>> {
    let mean_faults = -FAULTS_PER_INFIDELITY * libm::log(noise.gate_fidelity * noise.idle_fidelity);
    let mut random = random::stream(job.options.rng_seed, u64::MAX);
    let mut counts = BTreeMap::new();
    for (ideal, count) in
        simulate::leftover::sample(ansatz, samples as u64, job.options.rng_seed, &job.settings.limits)?
    {
        for _ in 0..count {
            // The faults of a Poisson process. After some 30 of them nothing is left of the outcome.
            let (mut time, mut memory) = (0.0, 1.0);
            loop {
                time -= libm::log(1.0 - random.random::<f64>());
                if time >= mean_faults || memory < 1e-6 {
                    break;
                }
                memory *= 1.0 - 2.0 * SCRAMBLE;
            }
            let flips =
                noise.readout_errors.iter().map(|misread| (1.0 - memory * (1.0 - 2.0 * misread)) / 2.0);
            let seen = ideal.iter().zip(flips).map(|(&bit, chance)| bit ^ (random.random::<f64>() < chance));
            *counts.entry(seen.collect()).or_default() += 1;
        }
    }
    Ok(counts)
}

impl Shots {
    pub(super) fn sample(
        job: &Job,
        (space, window): (&Space, Option<&Window>),
        ansatz: &Ansatz,
        noise: &Noise,
        samples: usize,
    ) -> Result<Self> {
        let problem = job.problem;
        let sign = problem.sense().sign();
        // The penalty of an infeasible seed is what makes every solution beat it.
        let is_solution = problem.is_feasible(&job.seed);
        let origin = if is_solution { problem.objective(&job.seed) } else { sign * problem.cost(&job.seed) };
        let rounding = problem.rounding(&space.cost, origin);
        let judge = |(bits, count): (Bits, usize)| {
            // Errors reach strings that the walk does not, so only the problem itself can judge them.
            let x = problem.lift(window, &job.seed, &bits);
            problem.is_feasible(&x).then(|| {
                let objective = problem.objective(&x);
                let gain = sign * (origin - objective);
                Drawn {
                    share: count as f64 / samples as f64,
                    cost: if problem.is_penalised() { problem.cost(&x) } else { sign * objective },
                    objective,
                    gain: if gain.abs() > rounding { gain } else { 0.0 },
                    is_start: bits == space.start,
                }
            })
        };
        Ok(Self {
            samples,
            feasible: draw(job, ansatz, noise, samples)?.into_iter().filter_map(judge).collect(),
        })
    }

    pub(super) fn success(&self) -> Success {
        Success::of(self.feasible.iter().map(|drawn| (drawn.gain, drawn.share)))
    }

    pub(super) fn prediction(mut self, alpha: f64, optimum: Option<f64>) -> Prediction {
        self.feasible.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let chance = |holds: &dyn Fn(&Drawn) -> bool| {
            self.feasible
                .iter()
                .filter(|drawn| holds(drawn))
                .fold(0.0, |sum, drawn| sum + drawn.share)
                .min(1.0)
        };
        let (p_feasible, p_better) = (chance(&|_| true), chance(&|drawn| drawn.gain > 0.0));
        let (costs, shares): (Vec<f64>, Vec<f64>) =
            self.feasible.iter().map(|drawn| (drawn.cost, drawn.share / p_feasible)).unzip();
        let expected = |of: &dyn Fn(f64) -> f64| {
            costs.iter().zip(&shares).map(|(&cost, share)| of(cost) * share).sum::<f64>()
        };
        let mean = expected(&|cost| cost);
        let tail = (!costs.is_empty()).then(|| cvar(&costs, &shares, alpha).value);
        let samples = self.samples as f64;
        let mean_error =
            (expected(&|cost| (cost - mean) * (cost - mean)) / (samples * p_feasible).max(1.0)).sqrt();
        Prediction {
            method: Method::Sampled,
            mean: tail.and(Some(mean)),
            cvar: tail,
            p_start: chance(&|drawn| drawn.is_start),
            p_better,
            p_optimal: optimum.map(|best| chance(&|drawn| same(drawn.objective, best))),
            p_feasible,
            shots_to_improve: shots_for(p_better),
            error: Some(Uncertainty {
                mean: mean_error,
                cvar: mean_error / alpha,
                p_better: ((p_better * (1.0 - p_better)).max(1.0 / samples) / samples).sqrt(),
                samples: Some(self.samples),
                dropped_norm: None,
            }),
            histogram: Vec::new(),
            noisy: None,
        }
    }
}
