//! How a budget is spent: on how many rounds, circuits and shots.
//!
//! A job costs as much as 40 circuits, and a circuit as much as 140 shots. So a round has many circuits with few shots.
//! But its windows all see the same solution, so beyond some coverage a new round is worth more than more circuits.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::options::{MOST_CIRCUITS, SolveOptions};
use crate::base::text::{count, number};
use crate::device::Tariff;

/// Enough to see a window's best strings. Twice as many cost a fifth more.
const USUAL_SHOTS: u64 = 48;
/// The rounds of a run without a cap.
const USUAL_ROUNDS: usize = 16;
/// With a cap, more rounds than this are not planned.
const MOST_PLANNED_ROUNDS: usize = 1000;
/// More windows than hold each bit so many times would repeat each other's proposals.
const MOST_COVERAGE: f64 = 6.0;
/// A round has at most so many windows, which take about a second to build.
const MOST_WINDOWS: usize = 600;
/// Even on request, a round's windows list no more strings than fill 400 MB.
const MOST_STRINGS: usize = 1 << 24;
/// A round's circuits take at most this many times the job's own seconds.
const CIRCUIT_SHARE: f64 = 1.0;
/// Where each circuit has a minimum price, a run has few: these many without a cap, and in at most so many rounds.
const USUAL_PRICED_CIRCUITS: usize = 4;
const MOST_PRICED_ROUNDS: usize = 16;
/// The minimum price covers about so many shots of a window.
const PRICED_SHOTS: u64 = 100;

/// The size of a run at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct RunSize {
    pub(super) rounds: usize,
    pub(super) circuits: usize,
    pub(super) shots: u64,
}

/// What a circuit holds of the problem.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coverage {
    pub(super) problem_bits: usize,
    pub(super) circuit_bits: usize,
    pub(super) circuit_windows: usize,
    /// The most strings that its windows list.
    pub(super) circuit_strings: usize,
}

impl RunSize {
    /// Whether a size from a file is one that the options allow.
    pub(super) fn is_sound(&self) -> bool {
        let (rounds, circuits, shots) = (Some(self.rounds), Some(self.circuits), Some(self.shots));
        SolveOptions { rounds, circuits, shots, ..SolveOptions::default() }.validate().is_ok()
    }

    /// What the user left open, chosen for the caps. It has a round even if none fits.
    pub(super) fn choose(options: &SolveOptions, coverage: Coverage, tariff: &Tariff) -> Self {
        let price = tariff.circuit_dollars;
        let shots = options.shots.unwrap_or(if price.is_some() { PRICED_SHOTS } else { USUAL_SHOTS });
        let each = tariff.seconds(1, shots) - tariff.seconds(0, 0);
        let covering =
            (MOST_COVERAGE * coverage.problem_bits as f64 / coverage.circuit_bits as f64).ceil() as usize;
        let most = (MOST_STRINGS / coverage.circuit_strings).clamp(1, MOST_CIRCUITS);
        let useful = covering.min(MOST_WINDOWS / coverage.circuit_windows).clamp(1, most);

        let (mut rounds, mut circuits) =
            (options.rounds, options.circuits.map(|circuits| circuits.min(most)));
        if let Some(price) = price {
            // A free simulator is planned for like the machine that it stands in for.
            let cap = options.max_cost.filter(|_| price > 0.0);
            let total = cap.map_or(USUAL_PRICED_CIRCUITS, |cap| (cap / price) as usize).max(1);
            let planned = rounds.unwrap_or((total / circuits.unwrap_or(1)).clamp(1, MOST_PRICED_ROUNDS));
            (rounds, circuits) = (Some(planned), circuits.or(Some((total / planned).clamp(1, useful))));
        }
        let Some(cap) = options.qpu_seconds else {
            return Self {
                rounds: rounds.unwrap_or(USUAL_ROUNDS),
                circuits: circuits.unwrap_or(useful),
                shots,
            };
        };
        let job = tariff.seconds(0, 0);
        let balanced = ((CIRCUIT_SHARE * job / each) as usize).clamp(1, useful);
        let fitting = |circuits: usize| (cap / (job + circuits as f64 * each)) as usize;
        let planned =
            rounds.unwrap_or_else(|| fitting(circuits.unwrap_or(balanced)).min(MOST_PLANNED_ROUNDS));
        let planned = planned.min(fitting(circuits.unwrap_or(1))).max(1);
        // Whatever whole rounds leave over goes into more circuits.
        let filling = (((cap / planned as f64 - job) / each) as usize).clamp(1, useful);
        Self { rounds: planned, circuits: circuits.unwrap_or(filling), shots }
    }
}

/// What a run will do and spend at most, resumed runs included. It may end sooner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolvePlan {
    /// The target's name.
    pub target: String,
    /// The jobs.
    pub rounds: usize,
    /// The circuits of each job.
    pub circuits: usize,
    /// The shots of each circuit.
    pub shots: u64,
    /// The billed seconds in all.
    pub qpu_seconds: f64,
    /// The dollars in all, if the sampler quotes prices.
    pub cost: Option<f64>,
    /// The rounds that the journal has already. What they cost is part of the totals.
    pub rounds_done: usize,
    /// The seconds that those rounds were billed.
    pub spent_seconds: f64,
}

impl SolvePlan {
    /// "at most 4 rounds of 2 circuits with 48 shots each".
    pub(super) fn size_in_words(&self) -> String {
        let (rounds, circuits) = (count(self.rounds, "round"), count(self.circuits, "circuit"));
        format!("at most {rounds} of {circuits} with {} each", count(self.shots as usize, "shot"))
    }

    /// ", with 2 rounds done", or nothing for a new run.
    pub(super) fn progress_in_words(&self) -> String {
        match self.rounds_done {
            0 => String::new(),
            done => format!(", with {} done", count(done, "round")),
        }
    }

    /// The billed seconds to a tenth. They are rounded up, so that nobody is shown less than they may pay.
    pub(super) fn shown_seconds(&self) -> f64 {
        (self.qpu_seconds * 10.0).ceil() / 10.0
    }
}

impl fmt::Display for SolvePlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} on {}, for at most {} s",
            self.size_in_words(),
            self.target,
            number(self.shown_seconds())
        )?;
        if let Some(cost) = self.cost {
            write!(f, " and ${cost:.2}")?;
        }
        write!(f, " in all{}", self.progress_in_words())
    }
}
