//! Counts as ranked solutions, beside the seed, the prediction and the controls.

mod fit;
mod interval;
mod ranking;
mod shares;
#[cfg(test)]
mod tests;
mod words;

pub(super) use words::changes;

use std::io::{self, Write};

use rayon::prelude::*;
use serde::{Serialize, Serializer};

pub use ranking::RankedSolution;
pub use shares::{ControlShares, ControlStanding, ShareIntervals, ShotShares};

use super::Report;
use super::counts::{Counts, wrong_width};
use super::error::CountsWarning;
use crate::base::text::json_escaped;
use crate::base::{Monitor, Notice, Result};
use crate::problem::{Bits, Sense};
use crate::simulate::{Outcome, Scorer, Shots};
use ranking::SolutionList;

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
    /// Whether probabilities were given. The shares are then theirs, and only numbers of shots are rounded.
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
    /// How far chance alone may have moved those figures, unless probabilities came without a number of shots.
    pub intervals: Option<ShareIntervals>,
    /// What the report predicts without noise.
    pub predicted: Option<ShotShares>,
    /// What it predicts under the errors of a calibrated target.
    pub predicted_noisy: Option<ShotShares>,
    /// What a laptop gives without the circuit's layers.
    pub controls: Option<ControlShares>,
    /// The measured `p_best` over the larger of the two controls' `p_best`.
    pub lift: Option<f64>,
    /// Whether the run beat both controls, if their `p_best` is known.
    pub against_controls: Option<ControlStanding>,
    /// Reasons to doubt the counts.
    #[serde(serialize_with = "as_messages")]
    pub warnings: Vec<Notice>,
    /// The number of different solutions, of which [`Decoded::solutions`] may list the best only.
    pub distinct_solutions: usize,
    /// It comes last, for [`Decoded::write_json`].
    solutions: SolutionList,
    /// Whether or not it is listed.
    #[serde(skip)]
    best: Option<BestShot>,
    /// Whether the circuit begins with a walk. Other algorithms have just a first state.
    #[serde(skip)]
    has_walk: bool,
}

fn as_messages<S: Serializer>(warnings: &[Notice], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(warnings.iter().map(Notice::to_string))
}

/// The best solution among the shots.
#[derive(Clone, Debug)]
struct BestShot {
    objective: f64,
    share: f64,
    gain: f64,
    /// How much better it is than the best that was known.
    gain_over_known: Option<f64>,
}

impl Report {
    /// Turns the shots of this report's circuit into ranked solutions, and compares them with the prediction and the
    /// controls.
    ///
    /// An infeasible string is never listed, and strings that differ only in slack bits are one solution. After one
    /// pass over the problem, time and memory follow the distinct shots and the window.
    ///
    /// # Errors
    /// If a string has another number of bits than the circuit measures, or if the call is cancelled.
    pub fn decode(&self, counts: &Counts, options: &DecodeOptions, monitor: &Monitor) -> Result<Decoded> {
        let (problem, shots, width) = (&self.instance, counts.shots(), self.ansatz.start.len());
        let strings: Vec<(&Bits, f64)> = counts.weights().collect();
        if let Some((bits, _)) = strings.iter().find(|(bits, _)| bits.len() != width) {
            return Err(wrong_width("a shot", bits.len(), width));
        }
        monitor.report("decoding", 0, 1)?;
        let scorer = self.scorer();
        let scored = scorer.weighted(strings.par_iter().copied(), monitor)?;

        let measured = ShotShares::measured(self, &scored);
        let intervals = counts.are_shots_known().then(|| ShareIntervals::of(&measured, &scored, shots));
        let ideal = self.prediction.as_ref();
        let controls = ideal.and_then(|ideal| ideal.controls.as_ref());
        let to_beat = controls.and_then(|controls| controls.p_best());

        let mut warnings = Vec::new();
        warnings.extend(fit::doubt(self, &scorer, &strings, &scored, monitor)?.map(Notice::from));
        if let Some(expected) = options.expected_shots.filter(|&expected| expected != shots) {
            warnings.push(CountsWarning::OtherShots { found: shots, expected }.into());
        }

        let mut solutions = SolutionList::new(self, &strings, &scored, monitor)?;
        let (distinct_solutions, best) = (solutions.len(), self.best_shot(&scorer, &solutions));
        solutions.truncate(options.top.unwrap_or(usize::MAX));
        Ok(Decoded {
            shots,
            feasible_shots: whole_shots(&scored, Outcome::is_feasible),
            better_shots: whole_shots(&scored, |outcome| outcome.is_better),
            from_probabilities: counts.are_from_probabilities(),
            sense: problem.sense(),
            seed_objective: problem.objective(&self.seed.bits),
            seed_is_feasible: problem.is_feasible(&self.seed.bits),
            best_known: self.classical.best_known,
            proven_optimal: self.classical.proven_optimal,
            predicted: ideal.map(|ideal| ShotShares::predicted(self, ideal)),
            predicted_noisy: ideal
                .and_then(|ideal| ideal.noisy.as_deref())
                .map(|noisy| ShotShares::predicted(self, noisy)),
            controls: controls.map(|controls| ControlShares::of(self, controls)),
            lift: measured.p_best.zip(to_beat).map(|(own, control)| own / control),
            against_controls: to_beat
                .and_then(|control| ControlStanding::of(&measured, intervals.as_ref(), control)),
            measured,
            intervals,
            warnings,
            distinct_solutions,
            solutions,
            best,
            has_walk: self.ansatz.rival.is_none(),
        })
    }

    /// What judges the strings of this report's circuit.
    pub(crate) fn scorer(&self) -> Scorer<'_> {
        let best = self.prediction.as_ref().and_then(|prediction| prediction.best_bits.as_ref());
        let optimum = self.classical.best_known_bits.as_ref().filter(|_| self.classical.proven_optimal);
        Scorer::new(&self.instance, &self.seed.bits, self.window.as_ref(), &self.ansatz.start)
            .with_optimum(optimum)
            .with_best(best)
    }

    fn best_shot(&self, scorer: &Scorer, solutions: &SolutionList) -> Option<BestShot> {
        let RankedSolution { solution, share, gain, .. } = solutions.iter().next()?;
        let known = self.classical.best_known_bits.as_ref();
        let gain_over_known = known.map(|known| scorer.gain(known, &solution.bits));
        Some(BestShot { objective: solution.objective, share, gain, gain_over_known })
    }
}

fn whole_shots(scored: &Shots, holds: impl Fn(&Outcome) -> bool) -> u64 {
    scored.weight(holds).round() as u64
}

impl Decoded {
    /// The feasible solutions, best first. Each is spelled out only when its turn comes.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = RankedSolution> {
        self.solutions.iter()
    }

    /// Writes what `Serialize` gives, with a line for each solution and only one of them in memory at a time.
    /// Characters that could steer a terminal are escaped.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut figures = self.clone();
        figures.solutions.truncate(0);
        let head = super::json::document(&serde_json::to_value(figures)?);
        let (before, after) = head.rsplit_once("[]").expect("the last field is the empty list of solutions");
        write!(out, "{before}[")?;
        for (place, solution) in self.solutions().enumerate() {
            let separator = if place == 0 { "" } else { "," };
            write!(out, "{separator}\n    {}", json_escaped(&serde_json::to_string(&solution)?))?;
        }
        write!(out, "\n  ]{after}")
    }
}
