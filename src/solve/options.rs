//! What the user can fix about a run of [`solve`](super::solve()).

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::error::SolveError;
use crate::base::{Result, Setting};
use crate::compile::{OptionError, Options};

/// More than these would be a slip of the keyboard, and could fill the memory or run for days.
const MOST_ROUNDS: usize = 10_000;
pub(super) const MOST_CIRCUITS: usize = 10_000;
const MOST_CIRCUIT_SHOTS: usize = 100_000;
const MOST_WINDOW_LAYERS: usize = 8;
const WIDEST_BUFFER: usize = 8;
/// The tuner lists every string of a window, and a window may take 20 qubits with its ancillas.
pub(super) const WIDEST_WINDOW: usize = 16;

/// What a laptop does to the solution after each round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Polish {
    /// Nothing: every change to the solution is one that a shot proposed.
    None,
    /// Descend until no small change helps.
    #[default]
    LocalSearch,
}

/// The options of [`solve`](super::solve()). Each has the meaning of the command's flag of the same name.
///
/// Start from [`SolveOptions::default`] and set fields. Whatever is `None` is chosen for the budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The seed and the target. Its `qubits`, `ancillas` and `layers` are those of one window. The options that fix an
    /// ansatz or its tuning must keep their defaults, since each window has its own.
    pub compile: Options,
    /// The most rounds. Each is one job.
    pub rounds: Option<usize>,
    /// The most circuits in a round.
    pub circuits: Option<usize>,
    /// The shots of each circuit.
    pub shots: Option<u64>,
    /// A cap on the billed seconds of the whole run, resumed runs included.
    pub qpu_seconds: Option<f64>,
    /// A cap on the dollars of the whole run, for a sampler that quotes prices.
    pub max_cost: Option<f64>,
    /// The idle qubits between any two windows on a chip.
    pub buffer: usize,
    /// What a laptop does to the solution after each round.
    pub polish: Polish,
    /// Whether the four classical controls run after the loop.
    pub controls: bool,
    /// A folder that keeps each round's circuits and counts. The same call resumes from it.
    pub journal: Option<PathBuf>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            compile: Options::default(),
            rounds: None,
            circuits: None,
            shots: None,
            qpu_seconds: None,
            max_cost: None,
            buffer: 0,
            polish: Polish::default(),
            controls: true,
            journal: None,
        }
    }
}

impl SolveOptions {
    /// Checks the options by themselves, as [`solve`](super::solve()) does first.
    ///
    /// # Errors
    /// If a value is out of range, or an option of `compile` has no meaning for rounds of windows.
    pub fn validate(&self) -> Result<()> {
        self.compile.validate()?;
        let shots = self.shots.map(|shots| usize::try_from(shots).unwrap_or(usize::MAX));
        for (setting, value, least, most) in [
            (Setting::Rounds, self.rounds, 1, MOST_ROUNDS),
            (Setting::Circuits, self.circuits, 1, MOST_CIRCUITS),
            (Setting::Shots, shots, 1, MOST_CIRCUIT_SHOTS),
            (Setting::Layers, self.compile.layers, 1, MOST_WINDOW_LAYERS),
            (Setting::Qubits, self.compile.qubits, 1, WIDEST_WINDOW),
            (Setting::Buffer, Some(self.buffer), 0, WIDEST_BUFFER),
        ] {
            match value {
                Some(value) if value < least => {
                    return Err(OptionError::TooSmall { setting, value, least }.into());
                }
                Some(value) if value > most => {
                    return Err(OptionError::TooLarge { setting, value, most }.into());
                }
                _ => {}
            }
        }
        for (setting, cap) in [(Setting::QpuSeconds, self.qpu_seconds), (Setting::MaxCost, self.max_cost)] {
            if let Some(value) = cap.filter(|cap| !(cap.is_finite() && *cap >= 0.0)) {
                return Err(
                    OptionError::OutOfRange { setting, value, range: "a finite number from 0 up" }.into()
                );
            }
        }
        match self.foreign_setting() {
            Some(setting) => Err(SolveError::NotForSolve { setting }.into()),
            None => Ok(()),
        }
    }

    /// An option of `compile` that is set, but that the loop would have to ignore.
    fn foreign_setting(&self) -> Option<Setting> {
        let (given, usual) = (&self.compile, Options::default());
        let settings = [
            (Setting::Algorithm, given.algorithm != usual.algorithm),
            (Setting::TrotterSteps, given.trotter_steps.is_some()),
            (Setting::Moves, given.moves != usual.moves),
            (Setting::T, given.t.is_some()),
            (Setting::Theta, given.theta.is_some()),
            (Setting::Beta, given.beta.is_some()),
            (Setting::Gamma, given.gamma.is_some()),
            (Setting::Prune, given.prune.is_some()),
            (Setting::Alpha, given.alpha != usual.alpha),
            (Setting::Objective, given.objective.is_some()),
            (Setting::Optimizer, given.optimizer.is_some()),
            (Setting::Bins, given.bins != usual.bins),
            (Setting::Paper, given.paper),
            (Setting::MaxTwoQubitGates, given.max_two_qubit_gates.is_some()),
            (Setting::Parametric, given.parametric),
        ];
        settings.into_iter().find(|&(_, is_set)| is_set).map(|(setting, _)| setting)
    }
}
