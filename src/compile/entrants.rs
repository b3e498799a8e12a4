//! Several compilations from one seed, for a comparison.

use super::prediction::scored_outcomes;
use super::seeding::{self, Seeding};
use super::{Compiled, Options, Seed, Settings, Stopwatch, compile_from};
use crate::base::{Monitor, Notice, Result};
use crate::device::{NoisyCircuit, Trajectories};
use crate::problem::{Problem, Window};
use crate::simulate::{Scorer, Shots, SimulationSettings};

/// A problem with the one seed that all entrants start from.
pub(crate) struct SharedSeed<'a> {
    problem: &'a Problem,
    seeding: Seeding,
}

impl<'a> SharedSeed<'a> {
    pub(crate) fn find(problem: &'a Problem, options: &Options, monitor: &Monitor) -> Result<Self> {
        Ok(Self { problem, seeding: seeding::choose(problem, &Settings::new(problem, options, monitor))? })
    }

    pub(crate) fn seed(&self) -> &Seed {
        &self.seeding.seed
    }

    /// Those of the seeder.
    pub(crate) fn notices(&self) -> &[Notice] {
        &self.seeding.notices
    }

    /// Where the options ask for a window, it is `window` if that is given, and not the one that the ranking picks.
    pub(crate) fn compile(
        &self,
        options: &Options,
        window: Option<&Window>,
        monitor: &Monitor,
    ) -> Result<Compiled> {
        options.validate()?;
        let mut settings = Settings::new(self.problem, options, monitor);
        settings.shared_window = window.cloned();
        compile_from(self.problem, settings, &self.seeding, Vec::new(), Stopwatch::start())
    }
}

impl Compiled {
    /// The outcomes behind `prediction.noisy`, or `None` without a circuit on a calibrated target.
    pub(crate) fn noisy_shots(&self, settings: &SimulationSettings) -> Result<Option<Shots>> {
        let Some(built) = self.circuit.as_ref().ok().filter(|built| built.noise.is_some()) else {
            return Ok(None);
        };
        let noisy = NoisyCircuit::new(&built.circuit.bound(&self.ansatz.angles()), &self.target)?;
        let scorer = Scorer::new(&self.problem, &self.seed.bits, self.window.as_ref(), &self.ansatz.start);
        let effort =
            Trajectories::forecast(settings.rng_seed, &settings.monitor).within(settings.limits.memory);
        scored_outcomes(&noisy, &scorer, &effort).map(Some)
    }
}
