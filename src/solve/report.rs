//! The report of a run, as JSON.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::error::SolveError;
use super::options::Polish;
use crate::base::Result;
use crate::base::text::without_mark;
use crate::compile::Seed;
use crate::problem::Bits;
use crate::report::{Outline, json};

/// The newest layout that this release writes and reads.
pub(super) const SOLVE_FORMAT: u64 = 1;

/// What a run found and spent. It needs no other file for its summary and its page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolveReport {
    /// The version of this format.
    pub format: u64,
    /// The problem's kind and size.
    pub problem: Outline,
    /// The name of the target that the circuits were built for.
    pub target: String,
    /// What ran them.
    pub sampler: String,
    /// The classical solution that the first round started from.
    pub seed: Seed,
    /// The seed on one line, under the names in the user's file. Reports of earlier releases lack it.
    pub seed_answer: Option<String>,
    /// The best solution of any round.
    pub solution: BestSolution,
    /// Why no further round ran.
    pub ending: Ending,
    /// The layers of each window.
    pub layers: usize,
    /// What a laptop did after each round.
    pub polish: Polish,
    /// Each round that ran.
    pub rounds: Vec<RoundRecord>,
    /// The sums over the rounds.
    pub usage: SolveUsage,
    /// What the same effort gives without a quantum computer, if the controls ran.
    pub controls: Option<SolveControls>,
    /// Where the windows lay, on a target with a coupling graph.
    pub(super) chip: Option<ChipMap>,
    /// What was assumed or chosen on the way.
    pub notices: Vec<String>,
}

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BestSolution {
    /// The problem's bits, without slack bits.
    pub bits: Bits,
    /// In the user's units and sense.
    pub objective: f64,
    /// Whether every constraint holds.
    pub feasible: bool,
    /// The solution on one line, under the names in the user's file.
    pub answer: String,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// A bound, or a window that held the whole problem, proves that nothing is better.
    Optimal,
    /// Every planned round has run.
    Rounds,
    /// The next round would pass a cap.
    Budget,
    /// Many rounds in a row found nothing better.
    Stalled,
    /// No move changes the solution.
    NoMove,
}

/// One round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoundRecord {
    /// The best objective up to and with this round.
    pub objective: f64,
    /// The objective of the round's own solution once its shots were folded in.
    pub before_polish: f64,
    /// Whether it found a new best solution.
    pub improved: bool,
    /// How often a proposed change was made or taken back.
    pub changes: usize,
    /// The circuits of its job.
    pub circuits: usize,
    /// The windows of all its circuits.
    pub windows: usize,
    /// The bits of all its windows.
    pub bits: usize,
    /// The shots of all its circuits.
    pub shots: u64,
    /// The seconds that were billed, or else the estimate.
    pub qpu_seconds: f64,
    /// The estimate before it was sent.
    pub quoted_seconds: f64,
    /// The dollars, where the sampler has prices.
    pub cost: Option<f64>,
    /// The time that it took outside the sampler.
    pub classical_seconds: f64,
}

/// What a run spent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolveUsage {
    /// The seconds that were billed, or that a device would have billed.
    pub qpu_seconds: f64,
    /// The dollars, where the sampler has prices.
    pub cost: Option<f64>,
    /// The time of the rounds outside the sampler. The seed and the controls are not in it.
    pub classical_seconds: f64,
}

/// The objectives that four classical methods reach from the same seed. Each is `None` if it ends infeasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolveControls {
    /// The same loop, on uniform draws from the strings that each window's walk reaches.
    pub uniform: Option<f64>,
    /// The same loop, on noiseless shots of each window's walk without its layers.
    pub walk: Option<f64>,
    /// Plain local search.
    pub local_search: Option<f64>,
    /// Simulated annealing on every thread, for the classical time of the rounds.
    pub annealing: Option<f64>,
    /// The best objective of the uniform draws after each round.
    pub uniform_by_round: Vec<f64>,
    /// The same for the walk alone.
    pub walk_by_round: Vec<f64>,
}

/// A chip, and the qubits of each window on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ChipMap {
    pub(super) couplers: Vec<[usize; 2]>,
    pub(super) regions: Vec<Vec<usize>>,
}

impl SolveReport {
    /// The report as JSON, with one field or round a line.
    pub fn to_json(&self) -> String {
        json::document(&serde_json::to_value(self).expect("a report has only string keys"))
    }

    /// Reads what [`SolveReport::to_json`] of this or an earlier release wrote.
    ///
    /// # Errors
    /// If the bytes are no such report, or its format is newer.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let foreign = |cause: serde_json::Error| SolveError::NotAReport { cause: cause.to_string() };
        let value: Value = serde_json::from_slice(&without_mark(bytes)).map_err(foreign)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > SOLVE_FORMAT) {
            return Err(SolveError::NewerFormat { format, newest: SOLVE_FORMAT }.into());
        }
        Ok(serde_json::from_value(value).map_err(foreign)?)
    }
}
