//! The shots that a perfect device would give.

use super::{Counts, Report};
use crate::base::{Action, Diagnostic, Front, Library, Monitor, Result, Setting};
use crate::simulate::{SimulationSettings, sample};

/// The options of [`Report::sample`], and of `CircuitFile::sample_noisy`. Start from [`SampleOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SampleOptions {
    /// The number of measurements.
    pub shots: u64,
    /// What every error rate is multiplied by. Only a noisy run takes another value than 1.
    pub noise_scale: f64,
    /// The seed of the random numbers.
    pub rng_seed: u64,
    /// The most bytes that the simulation may take. The default depends on the machine.
    pub max_memory: Option<u64>,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self { shots: 4096, noise_scale: 1.0, rng_seed: 1, max_memory: None }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{}", self.statement(&Library))]
struct NoNoiseToScale;

impl Diagnostic for NoNoiseToScale {
    fn statement(&self, front: &dyn Front) -> String {
        format!("{} is given, but these shots have no noise", front.name(Setting::NoiseScale))
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(format!("leave it out, or use {}", front.action(Action::SampleNoisy)))
    }
}

impl Report {
    /// Measures the circuit without noise. The same report and options give the same counts.
    ///
    /// # Errors
    /// If there are no shots, if the noise is scaled, if the circuit is too large to simulate, or if the call is cancelled.
    pub fn sample(&self, options: &SampleOptions, monitor: &Monitor) -> Result<Counts> {
        if options.noise_scale != 1.0 {
            return Err(NoNoiseToScale.into());
        }
        let settings = SimulationSettings::new(options.max_memory, options.rng_seed, monitor);
        Counts::from_pairs(sample(&self.ansatz.program(), &self.ansatz.angles(), options.shots, &settings)?)
    }
}
