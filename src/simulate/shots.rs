//! From strings and their weights to statistics, whether they were measured, drawn under noise or computed.

use rayon::prelude::*;

use super::SimulationSettings;
use super::cvar::unsorted_cvar;
use super::kernel::simd::LANES;
use super::prediction::{Method, Prediction, Uncertainty, shots_for};
use super::sampling::LISTING;
use super::simulation::Simulation;
use crate::ansatz::{Angles, Program};
use crate::base::{Monitor, Result};
use crate::problem::{Bits, Problem, Space, Window, WindowedProblem};

/// Users keep the best of many shots, so a fair chance of a large gain is worth more than a sure small one.
const BEST_OF: f64 = 8.0;

/// One string, as the problem sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// Its number of shots, or its probability.
    pub(crate) weight: f64,
    /// Its objective, negated if that is maximised. Infinite if it is infeasible.
    pub(crate) score: f64,
    /// The score and any penalty, which a feasible string has if its slack bits are off. A [`Scorer`] spares itself
    /// that of an infeasible string, and leaves it infinite.
    pub(crate) cost: f64,
    /// By how much its score is below the seed's, or 0 if that is rounding.
    pub(crate) gain: f64,
    /// Every feasible string is better than an infeasible seed.
    pub(crate) is_better: bool,
    pub(crate) is_start: bool,
    /// False if the optimum is not known.
    pub(crate) is_optimal: bool,
    /// Whether it ties the best string that the walk reaches. False if that is not known.
    pub(crate) is_best: bool,
}

impl Outcome {
    pub(crate) fn is_feasible(&self) -> bool {
        self.score.is_finite()
    }
}

/// Judges strings by the problem itself, since errors reach strings that the moves do not.
///
/// Making one takes time linear in the problem. After that, a string costs only the window's terms.
pub(crate) struct Scorer<'a> {
    problem: &'a Problem,
    seed: &'a Bits,
    window: Option<&'a Window>,
    start: &'a Bits,
    windowed: WindowedProblem<'a>,
    seed_score: f64,
    seed_is_feasible: bool,
    /// See [`Shots::seed_penalty`].
    seed_penalty: f64,
    /// The gain of an optimal solution over the seed, if one is known.
    optimal_gain: Option<f64>,
    /// That of the best string that the walk reaches.
    best_gain: Option<f64>,
}

impl<'a> Scorer<'a> {
    /// For a circuit on `window`, where the `seed` is the string `start`.
    pub(crate) fn new(
        problem: &'a Problem,
        seed: &'a Bits,
        window: Option<&'a Window>,
        start: &'a Bits,
    ) -> Self {
        let seed_score = problem.sense().sign() * problem.objective(seed);
        let seed_is_feasible = problem.is_feasible(seed);
        Self {
            problem,
            seed,
            window,
            start,
            windowed: WindowedProblem::new(problem, seed, window),
            seed_score,
            seed_is_feasible,
            seed_penalty: if seed_is_feasible { 0.0 } else { problem.cost(seed) - seed_score },
            optimal_gain: None,
            best_gain: None,
        }
    }

    /// `optimum` is a solution, over the problem's bits, that is proven optimal.
    pub(crate) fn with_optimum(self, optimum: Option<&'a Bits>) -> Self {
        Self { optimal_gain: optimum.map(|optimum| self.gain(self.seed, optimum)), ..self }
    }

    /// `best` is a prediction's best string that the walk reaches, over the circuit's bits.
    pub(crate) fn with_best(self, best: Option<&Bits>) -> Self {
        Self { best_gain: best.and_then(|best| self.windowed.gain(best)), ..self }
    }

    /// [`Problem::gain`] at the circuit's rounding. Both strings are over the problem's bits.
    pub(crate) fn gain(&self, from: &[bool], to: &[bool]) -> f64 {
        self.problem.gain(from, to, self.windowed.rounding())
    }

    /// Whether one gain over the seed is as large as another, up to rounding.
    pub(crate) fn reaches(&self, gain: f64, other: f64) -> bool {
        gain >= other || self.windowed.rounding().ties(gain, other)
    }

    pub(super) fn problem_bits(&self, circuit_bits: &[bool]) -> Bits {
        self.problem.problem_bits(self.window, self.seed, circuit_bits)
    }

    /// Scores strings that come with their counts.
    pub(crate) fn shots(&self, counts: &[(Bits, u64)], monitor: &Monitor) -> Result<Shots> {
        self.weighted(counts.par_iter().map(|(bits, count)| (bits, *count as f64)), monitor)
    }

    /// Scores strings that come with their numbers of shots or their probabilities.
    pub(crate) fn weighted<'b>(
        &self,
        strings: impl IndexedParallelIterator<Item = (&'b Bits, f64)>,
        monitor: &Monitor,
    ) -> Result<Shots> {
        let outcomes = strings.map(|(bits, weight)| monitor.check().map(|()| self.score(bits, weight)));
        Ok(Shots {
            outcomes: outcomes.collect::<Result<_>>()?,
            seed_penalty: self.seed_penalty,
            knows_optimum: self.optimal_gain.is_some(),
            knows_best: self.best_gain.is_some(),
        })
    }

    /// The cost f of a string of circuit bits, with its penalty even if it is infeasible.
    #[cfg_attr(not(feature = "html"), allow(dead_code, reason = "only a picture shows it"))]
    pub(crate) fn cost(&self, bits: &Bits) -> f64 {
        self.seed_score + self.windowed.rise(bits)
    }

    /// Scores one string of circuit bits.
    pub(crate) fn score(&self, bits: &Bits, weight: f64) -> Outcome {
        let gain = self.windowed.gain(bits).unwrap_or(f64::NEG_INFINITY);
        let (is_feasible, score) = (gain.is_finite(), self.seed_score - gain);
        Outcome {
            weight,
            score,
            cost: if is_feasible { score + self.windowed.penalty(bits) } else { score },
            gain,
            is_better: is_feasible && (gain > 0.0 || !self.seed_is_feasible),
            is_start: bits == self.start,
            is_optimal: self.optimal_gain.is_some_and(|optimal| self.reaches(gain, optimal)),
            is_best: self.best_gain.is_some_and(|best| self.windowed.rounding().ties(gain, best)),
        }
    }
}

/// The outcomes of a circuit.
pub(crate) struct Shots {
    /// In the order in which they were given.
    pub(crate) outcomes: Vec<Outcome>,
    /// What any solution gains over an infeasible seed, on top of its objective.
    seed_penalty: f64,
    knows_optimum: bool,
    knows_best: bool,
}

impl Shots {
    /// The exact noiseless distribution. It stays within `space`, whose polynomials are far quicker than a [`Scorer`].
    pub(crate) fn ideal(
        program: &Program,
        angles: &Angles,
        space: &Space,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let simulation = Simulation::new(program, angles, Some(space), settings);
        let source = simulation.exact()?.ok_or_else(|| simulation.too_large())?.source;
        // Each outcome is held by its part of the pass, and by the whole list.
        settings.limits.check(LISTING, 2.0 * size_of::<Outcome>() as f64 * source.states() as f64)?;
        let (evaluator, state) =
            (&simulation.evaluator, simulation.final_state(&*source, 0..source.blocks())?);
        let outcomes = state.outcomes(|number, block, place, weight| {
            let [cost, score] =
                [&block.cost[..], block.score()].map(|lanes| lanes[place / LANES].0[place % LANES]);
            Outcome {
                weight,
                score: evaluator.start_score + score,
                cost: evaluator.start_cost + cost,
                gain: if score.abs() <= evaluator.score_tolerance() { 0.0 } else { -score },
                is_better: score < evaluator.to_beat,
                is_start: cost.abs() <= evaluator.tolerance()
                    && source.string(number, place) == program.start,
                is_optimal: false,
                is_best: false,
            }
        })?;
        let penalty = evaluator.start_cost - evaluator.start_score;
        let seed_penalty = if evaluator.to_beat.is_finite() { 0.0 } else { penalty };
        Ok(Self { outcomes, seed_penalty, knows_optimum: false, knows_best: false })
    }

    /// The summed weight of the outcomes for which something `holds`.
    pub(crate) fn weight(&self, holds: impl Fn(&Outcome) -> bool) -> f64 {
        self.outcomes.iter().filter(|outcome| holds(outcome)).fold(0.0, |sum, outcome| sum + outcome.weight)
    }

    /// Their share of all weight.
    pub(crate) fn chance(&self, holds: impl Fn(&Outcome) -> bool) -> f64 {
        self.weight(holds) / self.weight(|_| true)
    }

    /// The mean over the feasible outcomes, if there are any.
    pub(crate) fn feasible_mean(&self, of: impl Fn(&Outcome) -> f64) -> Option<f64> {
        let feasible = self.outcomes.iter().filter(|outcome| outcome.is_feasible());
        let (sum, weight) = (
            feasible.map(|outcome| of(outcome) * outcome.weight).sum::<f64>(),
            self.weight(Outcome::is_feasible),
        );
        (weight > 0.0).then(|| sum / weight)
    }

    pub(crate) fn mean_score(&self) -> Option<f64> {
        self.feasible_mean(|outcome| outcome.score)
    }

    /// The mean cost of the best share `alpha` of the feasible outcomes, if there are any.
    fn feasible_cvar(&self, alpha: f64) -> Option<f64> {
        let weight = self.weight(Outcome::is_feasible);
        let feasible = self.outcomes.iter().filter(|outcome| outcome.is_feasible());
        let mut shares: Vec<_> = feasible.map(|outcome| (outcome.cost, outcome.weight / weight)).collect();
        (weight > 0.0).then(|| unsorted_cvar(&mut shares, alpha))
    }

    /// The figures of a prediction. Their standard errors take the weights for numbers of shots.
    pub(crate) fn statistics(&self, alpha: f64) -> Prediction {
        let (samples, p_better) = (self.weight(|_| true), self.chance(|outcome| outcome.is_better));
        let mean = self.feasible_mean(|outcome| outcome.cost);
        let variance =
            mean.and_then(|mean| self.feasible_mean(|outcome| (outcome.cost - mean) * (outcome.cost - mean)));
        let mean_error = (variance.unwrap_or(0.0) / self.weight(Outcome::is_feasible).max(1.0)).sqrt();
        Prediction {
            mean,
            cvar: self.feasible_cvar(alpha),
            p_start: self.chance(|outcome| outcome.is_start),
            p_better,
            p_best: self.knows_best.then(|| self.chance(|outcome| outcome.is_best)),
            p_optimal: self.knows_optimum.then(|| self.chance(|outcome| outcome.is_optimal)),
            p_feasible: self.chance(Outcome::is_feasible),
            shots_to_improve: shots_for(p_better),
            error: Some(Uncertainty {
                mean: mean_error,
                cvar: mean_error / alpha,
                // Samples cannot tell a chance below one in their number from none.
                p_better: ((p_better * (1.0 - p_better)).max(1.0 / samples) / samples).sqrt(),
                samples: Some(samples.round() as usize),
                dropped_norm: None,
            }),
            ..Prediction::blank(Method::Sampled)
        }
    }

    pub(crate) fn improvement(&self) -> Improvement {
        let all = self.weight(|_| true);
        Improvement::of(
            self.outcomes.iter().map(|outcome| (outcome.gain + self.seed_penalty, outcome.weight / all)),
        )
    }
}

/// What a circuit is worth to someone who has the seed, and would keep it unless a shot beats it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Improvement {
    pub(crate) p_better: f64,
    /// The mean amount by which a shot beats the seed.
    pub(crate) mean_gain: f64,
    /// The same for the best of [`BEST_OF`] shots.
    pub(crate) best_gain: f64,
}

impl Improvement {
    /// From the amounts by which outcomes beat the seed, and their chances.
    pub(crate) fn of(outcomes: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut better: Vec<(f64, f64)> = outcomes.filter(|&(gain, _)| gain > 0.0).collect();
        better.sort_by(|a, b| b.0.total_cmp(&a.0));
        let all_miss = |chance: f64| libm::pow((1.0 - chance).max(0.0), BEST_OF);
        let mut sum = Self::default();
        for (gain, chance) in better {
            sum.best_gain += gain * (all_miss(sum.p_better) - all_miss(sum.p_better + chance));
            sum.mean_gain += gain * chance;
            sum.p_better += chance;
        }
        sum
    }
}
