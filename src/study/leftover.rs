//! LEFTOVER: stands in for `compile::{Compilations, Settings, compile_each}`.

use crate::ansatz::{Algorithm, Ingredients, Program};
use crate::base::{Monitor, Notice, Result};
use crate::compile::{Compiled, Job, Options, Seed};
use crate::problem::{Problem, Space};
use crate::seed::SeedSettings;
use crate::simulate::SimulationSettings;
use crate::tune::{Method, TuningSettings};

pub(super) struct Compilations {
    pub(super) seed: Seed,
    pub(super) notices: Vec<Notice>,
    pub(super) runs: Vec<Result<Compiled>>,
}

pub(super) fn compile_each(
    problem: &Problem,
    shared: &Options,
    each: &[Options],
    monitor: &Monitor,
) -> Result<Compilations> {
    monitor.report("tuning", 0, 1)?;
    let mut notices = Vec::new();
    let (seed, runs) = crate::compile::compile_each(problem, shared, each, &mut notices)?;
    Ok(Compilations { seed, notices: notices.into_iter().map(Notice::untyped).collect(), runs })
}

pub(super) struct Settings {
    pub(super) seed: SeedSettings,
    pub(super) search: PaperSearch,
    pub(super) tuning: BothTunings,
}

pub(super) struct PaperSearch(usize);

impl PaperSearch {
    pub(super) fn program(&self, space: &Space) -> Program {
        let trotter_steps = if space.moves.len() > space.start.len() { 3 } else { 1 };
        Algorithm::Cbqoa.program(Ingredients { trotter_steps, ..Ingredients::of(space, self.0) })
    }
}

pub(super) struct BothTunings {
    pub(super) simulation: SimulationSettings,
    old: TuningSettings,
}

impl std::ops::Deref for BothTunings {
    type Target = TuningSettings;

    fn deref(&self) -> &TuningSettings {
        &self.old
    }
}

impl Settings {
    pub(super) fn new(problem: &Problem, options: &Options, monitor: &Monitor) -> Self {
        let Job { given, method, settings: old, .. } = Job::new(problem, options, Default::default());
        let Method { objective, alpha, optimizer, joint, longest_turn, .. } = method;
        let (rng_seed, monitor) = (options.rng_seed, monitor.clone());
        let simulation =
            SimulationSettings { bins: old.bins, limits: old.limits, rng_seed, monitor: monitor.clone() };
        let old = TuningSettings { given, objective, alpha, optimizer, joint, longest_turn, simulation: old };
        Self {
            seed: SeedSettings { rng_seed, monitor, ..SeedSettings::default() },
            search: PaperSearch(options.layers.unwrap_or(0)),
            tuning: BothTunings { simulation, old },
        }
    }
}
