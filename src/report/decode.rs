//! Counts as ranked solutions, beside the seed and the prediction.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::Report;
use super::counts::{Counts, wrong_width};
use super::error::CountsWarning;
use crate::base::text::{count, number};
use crate::base::{Monitor, Notice, Result};
use crate::problem::{Bits, Sense, Solution};
use crate::simulate::{Outcome, Prediction, Scorer};

/// The options of [`Report::decode`]. Start from [`DecodeOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// Keeps only this many of the best solutions. The figures are still those of all shots.
    pub top: Option<usize>,
    /// The shots that were asked for. There is a warning if the counts hold another number.
    pub expected_shots: Option<u64>,
}

/// What a run found. Objectives are in the user's units and sense.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Decoded {
    /// All shots.
    pub shots: u64,
    /// Shots that keep every constraint.
    pub feasible_shots: u64,
    /// Shots that are feasible and strictly better than the seed.
    pub better_shots: u64,
    /// Whether the counts are shares of probabilities rather than measurements.
    pub from_probabilities: bool,
    sense: Sense,
    seed_objective: f64,
    /// If it is not, every solution counts as better.
    seed_is_feasible: bool,
    /// The best objective that was known without a quantum computer.
    best_known: Option<f64>,
    proven_optimal: bool,
    /// What the shots were.
    pub measured: ShotShares,
    /// What the report predicts without noise.
    pub predicted: Option<ShotShares>,
    /// What it predicts under the errors of a calibrated target.
    pub predicted_noisy: Option<ShotShares>,
    /// Reasons to doubt the counts.
    #[serde(serialize_with = "as_messages")]
    pub warnings: Vec<Notice>,
    /// The number of different solutions, of which [`Decoded::solutions`] may list the best only.
    pub distinct_solutions: usize,
    solutions: Vec<RankedSolution>,
    /// How much better than `best_known` the best solution is.
    #[serde(skip)]
    gain_over_known: Option<f64>,
}

fn as_messages<S: Serializer>(warnings: &[Notice], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(warnings.iter().map(Notice::to_string))
}

/// Shares of all shots, and a mean.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShotShares {
    /// The share that is feasible.
    pub p_feasible: f64,
    /// The share that is the seed itself.
    pub p_start: f64,
    /// The share that is feasible and strictly better than the seed.
    pub p_better: f64,
    /// The share that is optimal, if the optimum is known.
    pub p_optimal: Option<f64>,
    /// Over the feasible shots. It is not predicted where the predicted mean includes a penalty.
    pub mean_objective: Option<f64>,
}

/// A solution and its shots.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankedSolution {
    /// Its bits, objective and names.
    #[serde(flatten)]
    pub solution: Solution,
    /// The shots that gave it.
    pub count: u64,
    /// How much better than the seed it is. Negative if it is worse.
    pub gain: f64,
}

/// A feasible string over circuit bits. Names are left for later, since a large problem has many.
struct FeasibleString {
    bits: Bits,
    outcome: Outcome,
}

impl Report {
    /// Turns the shots of this report's circuit into ranked solutions, and compares them with the prediction.
    ///
    /// An infeasible string is never listed, and strings that differ only in slack bits are one solution.
    ///
    /// # Errors
    /// If a string has another number of bits than the circuit measures, or if the call is cancelled.
    pub fn decode(&self, counts: &Counts, options: &DecodeOptions, monitor: &Monitor) -> Result<Decoded> {
        let (problem, shots, width) = (&self.instance, counts.shots(), self.ansatz.start.len());
        if let Some((bits, _)) = counts.iter().find(|(bits, _)| bits.len() != width) {
            return Err(wrong_width("a shot", bits.len(), width));
        }
        let known = self.classical.best_known_bits.as_ref();
        let scorer = Scorer::new(problem, &self.seed.bits, self.window.as_ref(), &self.ansatz.start)
            .with_optimum(known.filter(|_| self.classical.proven_optimal));
        monitor.report("decoding", 0, 1)?;
        let strings: Vec<(Bits, u64)> = counts.iter().map(|(bits, count)| (bits.clone(), count)).collect();
        let scored = scorer.shots(&strings, monitor)?;
        let measured = ShotShares {
            mean_objective: scored.mean_score().map(|score| problem.sense().sign() * score + 0.0),
            ..ShotShares::of(self, &scored.statistics(self.tuning.alpha))
        };
        let found = ranked(self, counts, &scored.outcomes);
        let listed = options.top.map_or(found.len(), |top| top.min(found.len()));
        let mut solutions = Vec::new();
        for (done, FeasibleString { bits, outcome }) in found[..listed].iter().enumerate() {
            monitor.report("decoding", done, listed)?;
            let solution = problem.decode(&self.lift(bits));
            solutions.push(RankedSolution { solution, count: outcome.weight as u64, gain: outcome.gain });
        }
        let mut warnings = Vec::new();
        if looks_mirrored(self, counts) {
            warnings.push(CountsWarning::Mirrored.into());
        }
        if let Some(expected) = options.expected_shots.filter(|&expected| expected != shots) {
            warnings.push(CountsWarning::OtherShots { found: shots, expected }.into());
        }
        let ideal = self.prediction.as_ref();
        let noisy = ideal.and_then(|ideal| ideal.noisy.as_deref());
        Ok(Decoded {
            shots,
            feasible_shots: scored.weight(Outcome::is_feasible) as u64,
            better_shots: scored.weight(|outcome| outcome.is_better) as u64,
            from_probabilities: counts.are_from_probabilities(),
            sense: problem.sense(),
            seed_objective: problem.objective(&self.seed.bits),
            seed_is_feasible: problem.is_feasible(&self.seed.bits),
            best_known: self.classical.best_known,
            proven_optimal: self.classical.proven_optimal,
            measured,
            predicted: ideal.map(|ideal| ShotShares::of(self, ideal)),
            predicted_noisy: noisy.map(|noisy| ShotShares::of(self, noisy)),
            warnings,
            distinct_solutions: found.len(),
            solutions,
            gain_over_known: known
                .zip(found.first())
                .map(|(known, best)| scorer.gain(known, &self.lift(&best.bits))),
        })
    }
}

impl Decoded {
    /// The feasible solutions, best first.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = RankedSolution> {
        self.solutions.iter().cloned()
    }

    /// How many shots were feasible, and how many beat the seed.
    pub fn tally(&self) -> String {
        let origin = if self.from_probabilities { " (shared out from probabilities)" } else { "" };
        let shots = count(self.shots as usize, "shot");
        format!(
            "{shots}{origin}: {} feasible, {} better than the seed.",
            self.feasible_shots, self.better_shots
        )
    }

    /// The best solution against the seed, and against what was known before.
    pub fn verdict(&self) -> String {
        let seed = number(self.seed_objective);
        let Some(best) = self.solutions.first() else {
            let standing = if self.seed_is_feasible { "still stands" } else { "is none either" };
            return format!("No shot is a solution. The seed, with the objective {seed}, {standing}.");
        };
        let against_seed = match best.gain {
            _ if !self.seed_is_feasible => "replaces",
            gain if gain > 0.0 => "beats",
            gain if gain < 0.0 => "is worse than",
            _ => "equals",
        };
        let against_known = match self.gain_over_known.zip(self.best_known.map(number)) {
            None => "No solution was known at compile time".into(),
            Some((gain, known)) if gain > 0.0 => format!("It also beats the {known} known at compile time"),
            Some((gain, known)) if gain < 0.0 => {
                format!("The report already holds a better one, with {known}")
            }
            _ if self.proven_optimal => "It is optimal, and was known classically".into(),
            _ => "It equals the best known classically".into(),
        };
        let direction = if self.sense == Sense::Max { "highest" } else { "lowest" };
        format!(
            "The {direction} objective, {}, {against_seed} the seed's {seed}. {against_known}.",
            number(best.solution.objective)
        )
    }
}

impl ShotShares {
    fn of(report: &Report, prediction: &Prediction) -> Self {
        let mean = prediction.mean.filter(|_| report.instance.penalty().is_none());
        Self {
            p_feasible: prediction.p_feasible,
            p_start: prediction.p_start,
            p_better: prediction.p_better,
            p_optimal: prediction.p_optimal,
            mean_objective: mean.map(|cost| report.instance.sense().sign() * cost),
        }
    }
}

/// The feasible strings, best first. Those that differ only in slack bits are one.
fn ranked(report: &Report, counts: &Counts, outcomes: &[Outcome]) -> Vec<FeasibleString> {
    let first_slack = report.instance.variable_bits();
    let place = |i: usize| report.window.as_ref().and_then(|window| window.bits.get(i).copied()).unwrap_or(i);
    let mut merged = BTreeMap::new();
    for ((bits, _), outcome) in counts.iter().zip(outcomes).filter(|(_, outcome)| outcome.is_feasible()) {
        let bits: Bits = bits.iter().enumerate().map(|(i, &bit)| bit && place(i) < first_slack).collect();
        merged.entry(bits).or_insert(Outcome { weight: 0.0, ..*outcome }).weight += outcome.weight;
    }
    let mut found: Vec<_> =
        merged.into_iter().map(|(bits, outcome)| FeasibleString { bits, outcome }).collect();
    // Adding 0 turns -0 into 0, which `total_cmp` would tell apart.
    let score = |entry: &FeasibleString| entry.outcome.score + 0.0;
    found.sort_by(|a, b| score(a).total_cmp(&score(b)).then(b.outcome.weight.total_cmp(&a.outcome.weight)));
    found
}

/// Mirrored bits are the commonest fault of a hand-made counts file. The seed's peak gives them away.
fn looks_mirrored(report: &Report, counts: &Counts) -> bool {
    /// With fewer shots expected on the seed, chance alone could hide its peak.
    const CLEAR_PEAK: f64 = 20.0;
    let Some(prediction) = &report.prediction else { return false };
    let (start, expected) = (&report.ansatz.start, prediction.p_start * counts.shots() as f64);
    let [plain, mirrored] =
        [start, &start.iter().rev().copied().collect()].map(|bits| counts.of(bits) as f64);
    expected >= CLEAR_PEAK && plain < expected / 10.0 && mirrored > expected / 2.0
}
