//! A problem, its seed and the settings: what every stage after the seeder starts from.

use std::sync::OnceLock;

use super::settings::Settings;
use crate::base::Result;
use crate::problem::{Bits, Move, Problem, Subproblem};
use crate::simulate::{self, SimulationSettings};

/// No ranking is followed further than this. It is more than the longest prefix that the search tries.
const MOST_RANKED: usize = 256;
/// Wider problems are not even built to find out how many states they have.
const WIDEST_WHOLE: usize = 40;
/// The most states and operations of an exact simulation that is run without being asked for: a few seconds' work.
const MOST_WHOLE_STATES: f64 = (1 << 24) as f64;
const MOST_WHOLE_WORK: f64 = 3e9;

pub(super) struct Context<'a> {
    pub(super) problem: &'a Problem,
    pub(super) seed: Bits,
    pub(super) settings: &'a Settings,
    ranking: OnceLock<Vec<Move>>,
}

impl<'a> Context<'a> {
    pub(super) fn new(problem: &'a Problem, seed: Bits, settings: &'a Settings) -> Self {
        Self { problem, seed, settings, ranking: OnceLock::new() }
    }

    pub(super) fn simulation(&self) -> &SimulationSettings {
        &self.settings.tuning.simulation
    }

    /// Whether so many two-qubit gates keep to the user's cap.
    pub(super) fn allows(&self, gates: usize) -> bool {
        self.settings.search.max_two_qubit_gates.is_none_or(|cap| gates <= cap)
    }

    /// The most promising moves, best first. They are ranked once, from cheap facts at the seed.
    pub(super) fn ranking(&self) -> &[Move] {
        self.ranking.get_or_init(|| self.problem.rank(&self.seed, self.settings.search.moves, MOST_RANKED))
    }

    /// By how much each move of the ranking lowers the cost at the seed.
    pub(super) fn ranked_gains(&self) -> Vec<f64> {
        let origin = self.problem.cost(&self.seed);
        let gain = |tau: &Move| {
            let mut moved = self.seed.clone();
            tau.apply(&mut moved);
            origin - self.problem.cost(&moved)
        };
        self.ranking().iter().map(gain).collect()
    }

    /// Every bit and every move.
    pub(super) fn whole(&self) -> Result<Subproblem> {
        self.problem.whole(&self.seed, self.settings.search.moves)
    }

    /// The best bits by the ranking, at most so many, with all moves among them.
    pub(super) fn window(&self, bits: usize) -> Result<Subproblem> {
        if let Some(window) = &self.settings.shared_window {
            return self.problem.all_moves_in(&self.seed, self.settings.search.moves, window);
        }
        self.problem.window(&self.seed, self.settings.search.moves, self.ranking(), bits)
    }

    /// The whole problem, if CBQOA's walk on it can be simulated exactly in a moment.
    pub(super) fn whole_if_small(&self) -> Option<Subproblem> {
        if self.problem.bits() > WIDEST_WHOLE {
            return None;
        }
        let whole = self.whole().ok()?;
        let size = simulate::size(&self.settings.search.for_cbqoa().program(&whole.space));
        let fits = size.bytes <= self.simulation().limits.memory as f64;
        (fits && size.states <= MOST_WHOLE_STATES && size.work <= MOST_WHOLE_WORK).then_some(whole)
    }
}
