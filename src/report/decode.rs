//! Counts as ranked solutions, beside the seed and the prediction.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Report;
use super::counts::Counts;
use crate::base::text::{count, number};
use crate::compile::Prediction;
use crate::problem::{Bits, Sense, Solution};

/// What a run found. Objectives are in the user's units and sense.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Decoded {
    pub(crate) shots: u64,
    pub(crate) feasible_shots: u64,
    /// Shots that are feasible and strictly better than the seed.
    pub(crate) better_shots: u64,
    /// Whether the counts are shares of probabilities rather than measurements.
    pub(crate) from_probabilities: bool,
    pub(crate) sense: Sense,
    pub(crate) seed_objective: f64,
    /// If it is not, every solution counts as better.
    pub(crate) seed_is_feasible: bool,
    /// The best objective that was known without a quantum computer.
    pub(crate) best_known: Option<f64>,
    pub(crate) proven_optimal: bool,
    pub(crate) measured: Figures,
    pub(crate) predicted: Option<Figures>,
    /// The prediction under the errors of a calibrated target.
    pub(crate) predicted_noisy: Option<Figures>,
    pub(crate) warnings: Vec<String>,
    /// The number of different solutions, of which `solutions` may list the best only.
    pub(crate) distinct_solutions: usize,
    /// Feasible solutions, best first.
    pub(crate) solutions: Vec<Ranked>,
    /// Objectives closer than this differ by rounding alone.
    #[serde(skip)]
    tolerance: f64,
}

/// Shares of all shots, and a mean.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figures {
    pub(crate) p_feasible: f64,
    pub(crate) p_start: f64,
    pub(crate) p_better: f64,
    /// Known if the optimum is.
    pub(crate) p_optimal: Option<f64>,
    /// Over the feasible shots. It is not predicted where the predicted mean includes a penalty.
    pub(crate) mean_objective: Option<f64>,
}

/// A solution and its shots.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Ranked {
    #[serde(flatten)]
    pub(crate) solution: Solution,
    pub(crate) count: u64,
    /// How much better than the seed it is. Negative if it is worse.
    pub(crate) gain: f64,
}

/// A feasible string over circuit bits. Names are left for later, since a large problem has many.
struct Found {
    bits: Bits,
    objective: f64,
    count: u64,
}

impl Decoded {
    /// Lists the best `top` solutions. `counts` must be over the report's circuit bits.
    pub(crate) fn new(report: &Report, counts: &Counts, top: usize) -> Self {
        let (problem, shots) = (&report.instance, counts.shots());
        let (seed, best_known) = (problem.objective(&report.seed.bits), report.classical.best_known);
        let tolerance = problem.rounding(&report.ansatz.cost, seed);
        let gain = |objective: f64, over: f64| gain(problem.sense(), tolerance, objective, over);
        let found = feasible(report, counts);
        let shots_where = |keep: &dyn Fn(f64) -> bool| -> u64 {
            found.iter().filter(|entry| keep(entry.objective)).map(|entry| entry.count).sum()
        };
        let seed_is_feasible = problem.is_feasible(&report.seed.bits);
        let (feasible_shots, better_shots) =
            (shots_where(&|_| true), shots_where(&|value| !seed_is_feasible || gain(value, seed) > 0.0));
        let share = |part: u64| part as f64 / shots as f64;
        let proven_optimal = report.classical.proven_optimal;
        let total: f64 = found.iter().map(|entry| entry.objective * entry.count as f64).sum();
        let measured = Figures {
            p_feasible: share(feasible_shots),
            p_start: share(counts.of(&report.ansatz.start)),
            p_better: share(better_shots),
            p_optimal: report
                .classical
                .optimum()
                .map(|best| share(shots_where(&|value| gain(value, best) >= 0.0))),
            mean_objective: (feasible_shots > 0).then(|| total / feasible_shots as f64),
        };
        let ranked = |entry: &Found| Ranked {
            solution: problem.decode(&report.lift(&entry.bits)),
            count: entry.count,
            gain: gain(entry.objective, seed),
        };
        let prediction = report.prediction.as_ref();
        Self {
            shots,
            feasible_shots,
            better_shots,
            from_probabilities: counts.are_from_probabilities(),
            sense: problem.sense(),
            seed_objective: seed,
            seed_is_feasible,
            best_known,
            proven_optimal,
            measured,
            predicted: prediction.map(|ideal| Figures::predicted(report, ideal)),
            predicted_noisy: prediction
                .and_then(|ideal| Some(Figures::predicted(report, ideal.noisy.as_ref()?))),
            warnings: mirror_warning(report, counts).into_iter().collect(),
            distinct_solutions: found.len(),
            solutions: found.iter().take(top).map(ranked).collect(),
            tolerance,
        }
    }

    /// How many shots were feasible, and how many beat the seed.
    pub(crate) fn tally(&self) -> String {
        let origin = if self.from_probabilities { " (shared out from probabilities)" } else { "" };
        let shots = count(self.shots as usize, "shot");
        format!(
            "{shots}{origin}: {} feasible, {} better than the seed.",
            self.feasible_shots, self.better_shots
        )
    }

    /// The best solution against the seed, and against what was known before.
    pub(crate) fn verdict(&self) -> String {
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
        let lead = |known| (gain(self.sense, self.tolerance, best.solution.objective, known), number(known));
        let against_known = match self.best_known.map(lead) {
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

impl Figures {
    fn predicted(report: &Report, prediction: &Prediction) -> Self {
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

fn gain(sense: Sense, tolerance: f64, objective: f64, over: f64) -> f64 {
    let gain = sense.sign() * (over - objective);
    if gain.abs() <= tolerance { 0.0 } else { gain }
}

/// The feasible strings, best first. Those that differ only in slack bits are one.
fn feasible(report: &Report, counts: &Counts) -> Vec<Found> {
    let problem = &report.instance;
    let first_slack = problem.decode(&report.seed.bits).bits.len();
    let place = |i: usize| report.window.as_ref().and_then(|window| window.bits.get(i).copied()).unwrap_or(i);
    let mut merged = BTreeMap::new();
    for (bits, count) in counts.iter() {
        let bits: Bits = bits.iter().enumerate().map(|(i, &bit)| bit && place(i) < first_slack).collect();
        *merged.entry(bits).or_insert(0) += count;
    }
    let judge = |(bits, count): (Bits, u64)| {
        let x = report.lift(&bits);
        problem.is_feasible(&x).then(|| Found { objective: problem.objective(&x), bits, count })
    };
    let mut found: Vec<Found> = merged.into_iter().filter_map(judge).collect();
    let cost = |entry: &Found| problem.sense().sign() * entry.objective + 0.0;
    found.sort_by(|a, b| cost(a).total_cmp(&cost(b)).then(b.count.cmp(&a.count)));
    found
}

/// Mirrored bits are the commonest fault of a hand-made counts file. The seed's peak gives them away.
fn mirror_warning(report: &Report, counts: &Counts) -> Option<String> {
    let start = &report.ansatz.start;
    let expected = report.prediction.as_ref()?.p_start * counts.shots() as f64;
    let [plain, mirrored] =
        [start, &start.iter().rev().copied().collect()].map(|bits| counts.of(bits) as f64);
    (expected >= 20.0 && plain < expected / 10.0 && mirrored > expected / 2.0).then(|| {
        "the seed is far rarer than predicted and its mirror image is common, so the bits may be in reverse order; \
         a counts file has c[0] rightmost"
            .into()
    })
}
