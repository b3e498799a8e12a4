//! The paper's measures of quality (its section "Performance metrics"), on the simulator's [`Shots`].

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::ansatz::{Algorithm, Angles, Ingredients, Program};
use crate::base::{Monitor, Result};
use crate::problem::{Bits, Problem, Rounding, Space};
use crate::seed::local_optimum;
use crate::simulate::{Outcome, Scorer, Shots, SimulationSettings};

/// The approximation ratio of a score: 0 at the mean of the feasible solutions, and 1 at the best.
#[derive(Clone, Copy, Debug)]
pub(super) struct RatioScale {
    pub(super) guess: f64,
    best: f64,
    rounding: Rounding,
}

impl RatioScale {
    pub(super) fn new(problem: &Problem, guess: f64, best: f64) -> Self {
        let rounding = problem.rounding_in(None);
        Self { guess: if guess < best || rounding.ties(guess, best) { best } else { guess }, best, rounding }
    }

    /// Where all solutions are equally good, each is the best.
    pub(super) fn ratio(&self, score: f64) -> f64 {
        if self.guess == self.best { 1.0 } else { (self.guess - score) / (self.guess - self.best) }
    }

    /// Whether a score reaches the ratio `threshold` up to rounding, so that every optimum reaches 1.
    pub(super) fn is_good(&self, score: f64, threshold: f64) -> bool {
        let needed = self.best + (1.0 - threshold) * (self.guess - self.best);
        score.is_finite() && (self.ratio(score) >= threshold || self.rounding.ties(score, needed))
    }

    /// An infeasible shot counts as a random guess, which its owner could make instead.
    pub(super) fn mean_ratio(&self, shots: &Shots) -> f64 {
        shots.mean_score().map_or(0.0, |mean| shots.chance(Outcome::is_feasible) * self.ratio(mean))
    }

    /// The probability of a good solution.
    pub(super) fn pogs(&self, shots: &Shots, threshold: f64) -> f64 {
        shots.chance(|outcome| self.is_good(outcome.score, threshold))
    }
}

/// POGSᵏ: the probability of a good solution among `runs` independent ones.
pub(super) fn pogs_of_runs(pogs: f64, runs: usize) -> f64 {
    1.0 - libm::pow(1.0 - pogs, runs as f64)
}

/// The solutions of a classical algorithm, as one shot each.
pub(super) fn classical_shots(
    problem: &Problem,
    seed: &Bits,
    solutions: &[Bits],
    monitor: &Monitor,
) -> Result<Shots> {
    let mut counts = BTreeMap::new();
    for solution in solutions {
        *counts.entry(solution.clone()).or_insert(0) += 1;
    }
    Scorer::new(problem, seed, None, seed).shots(&counts.into_iter().collect::<Vec<_>>(), monitor)
}

/// Where local search ends from each of `starts`, as one shot each.
pub(super) fn local_search_shots(
    problem: &Problem,
    seed: &Bits,
    starts: &[Bits],
    monitor: &Monitor,
) -> Result<Shots> {
    let optima = starts.par_iter().map(|start| local_optimum(problem, start, monitor));
    classical_shots(problem, seed, &optima.collect::<Result<Vec<_>>>()?, monitor)
}

/// The program that gives all strings of `space` the same chance.
pub(super) fn uniform_program(space: &Space) -> Program {
    Algorithm::GmQaoa.program(Ingredients::of(space, 0))
}

/// Every string of `space`, as one shot each.
pub(super) fn uniform_shots(space: &Space, settings: &SimulationSettings) -> Result<Shots> {
    let mut shots = Shots::ideal(&uniform_program(space), &Angles::default(), space, settings)?;
    // Millions of equal fractions do not add up to 1 within rounding, but whole numbers add up exactly.
    for outcome in &mut shots.outcomes {
        outcome.weight = 1.0;
    }
    Ok(shots)
}

/// The least score, which is infinite if no shot is feasible.
pub(super) fn best_score(shots: &Shots) -> f64 {
    shots.outcomes.iter().map(|outcome| outcome.score).fold(f64::INFINITY, f64::min)
}
