//! The shots that a perfect device would give.

use super::{Counts, Report};
use crate::base::{Monitor, Result};
use crate::simulate::{SimulationSettings, sample};

/// The options of [`Report::sample`]. Start from [`SampleOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SampleOptions {
    /// The number of measurements.
    pub shots: u64,
    /// The seed of the random numbers.
    pub rng_seed: u64,
    /// The most bytes that the simulation may take. The default depends on the machine.
    pub max_memory: Option<u64>,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self { shots: 4096, rng_seed: 1, max_memory: None }
    }
}

impl Report {
    /// Measures the circuit without noise. The same report and options give the same counts.
    ///
    /// # Errors
    /// If there are no shots, if the circuit is too large to simulate, or if the call is cancelled.
    pub fn sample(&self, options: &SampleOptions, monitor: &Monitor) -> Result<Counts> {
        let settings = SimulationSettings::new(options.max_memory, options.rng_seed, monitor);
        Counts::from_pairs(sample(&self.ansatz.program(), &self.ansatz.angles(), options.shots, &settings)?)
    }
}
