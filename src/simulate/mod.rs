//! From a program to the statistics of its shots.
//!
//! [`simulation`] picks the engine for a program, and every engine gives a [`source`]: a stream of states with their
//! probabilities. [`predict`], [`distribution`] and [`sample`] read any source alike. Strings that were measured or
//! drawn under noise become the same [`Prediction`] through a [`Scorer`].
//!
//! The tuner's models work on classes of states, and share the engines.

mod error;
mod kernel;
mod limits;

mod evaluator;
mod flips;
mod states;
mod strings;
mod walk;

mod exact;
mod graph;
mod simulation;
mod source;
mod sparse;

mod controls;
mod cvar;
mod final_state;
mod histogram;
mod ideal;
mod prediction;
mod sampling;
mod shots;

mod layers;
mod model;
mod vector;

#[cfg(test)]
mod tests;

pub use controls::{ControlFigures, Controls};
pub(crate) use cvar::{Cvar, cvar, unsorted_cvar};
pub(crate) use ideal::{IdealRun, best_connected, predict};
pub(crate) use limits::Limits;
pub use limits::is_probing_memory;
pub(crate) use model::{ClassModel, Classes, WantedSlopes};
#[cfg(feature = "html")]
pub(crate) use prediction::Bar;
pub(crate) use prediction::Method;
pub use prediction::Prediction;
#[cfg(any(test, feature = "verify"))]
pub(crate) use sampling::distribution;
pub(crate) use sampling::sample;
pub(crate) use shots::{Improvement, Outcome, Scorer, Shots};
pub(crate) use simulation::size;

use crate::base::Monitor;

/// The cost bins that tuning works on unless the user sets their number.
pub(crate) const USUAL_BINS: usize = 1000;

/// What a simulation is told.
#[derive(Clone, Debug)]
pub(crate) struct SimulationSettings {
    /// About how many classes a tuner's model has at most.
    pub(crate) bins: usize,
    pub(crate) limits: Limits,
    pub(crate) rng_seed: u64,
    pub(crate) monitor: Monitor,
}

impl SimulationSettings {
    /// With the usual bins. `max_memory` is the user's limit in bytes.
    pub(crate) fn new(max_memory: Option<u64>, rng_seed: u64, monitor: &Monitor) -> Self {
        Self { bins: USUAL_BINS, limits: Limits::new(max_memory), rng_seed, monitor: monitor.clone() }
    }
}

impl Default for SimulationSettings {
    fn default() -> Self {
        Self::new(None, 0, &Monitor::default())
    }
}
