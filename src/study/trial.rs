//! The paper's protocol on one instance.

use serde::{Deserialize, Serialize};

use super::family::InstanceFamily;
use super::hard::StudyInstance;
use super::plan::{InstancePlace, StudyPlan};
use super::ratio::local_search_shots;
use crate::ansatz::{Algorithm, Ingredients, Program};
use crate::base::{Effort, Monitor, Result};
use crate::compile::{Options, Settings};
use crate::problem::{Bits, Kind};
use crate::simulate::Shots;
use crate::tune::Tuner;

/// Local search starts from this many roundings at most, since it takes far longer than a rounding.
const MOST_SEARCHED_ROUNDINGS: usize = 500;

/// The results on one instance of a study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InstanceRecord {
    /// The kind of its group.
    pub problem: Kind,
    /// The size of its group.
    pub size: usize,
    /// Its number in its group, counted from 1.
    pub instance: u32,
    /// How many instances were drawn to find it.
    pub draws: u32,
    /// The [`Options::rng_seed`] that gives its seed.
    pub rng_seed: u32,
    /// The rounding that CBQOA starts from.
    pub seed: Bits,
    /// The classical algorithm, local search from its solutions, GM-QAOA, and CBQOA at each depth from 0.
    pub results: Vec<MethodResult>,
}

/// How one method did on one instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodResult {
    /// Its name, such as `CBQOA_2`.
    pub method: String,
    /// The mean approximation ratio.
    pub ratio: f64,
    /// The probability of a good solution, for each of the group's thresholds.
    pub pogs: Vec<f64>,
}

pub(super) fn run(plan: &StudyPlan, place: InstancePlace, monitor: &Monitor) -> Result<InstanceRecord> {
    let group = &plan.groups[place.group];
    let family = InstanceFamily::new(group.problem, Some(group.size), None, None)?;
    let find = if plan.hard { StudyInstance::hard } else { StudyInstance::any };
    let StudyInstance { problem, roundings, rounded, space, scale, draws, rng_seed, .. } =
        find(&family, plan.rng_seed, place.index, plan.roundings, monitor)?;
    let seed = roundings[0].clone();

    let (names, mut results) = (plan.methods(group), Vec::new());
    let mut record = |shots: Shots| {
        let pogs = group.thresholds.iter().map(|&threshold| scale.pogs(&shots, threshold)).collect();
        results.push(MethodResult {
            method: names[results.len()].clone(),
            ratio: scale.mean_ratio(&shots),
            pogs,
        });
    };
    record(rounded);
    record(local_search_shots(
        &problem,
        &seed,
        &roundings[..roundings.len().min(MOST_SEARCHED_ROUNDINGS)],
        monitor,
    )?);

    let options =
        Options { paper: true, layers: Some(plan.layers), rng_seed: rng_seed.into(), ..Options::default() };
    let settings = Settings::new(&problem, &options, monitor);
    let gm_qaoa = Algorithm::GmQaoa.program(Ingredients::of(&space, plan.layers));
    // The paper tunes CBQOA's walk alone, so one tuner serves all depths.
    for (program, fewest_layers) in [(gm_qaoa, plan.layers), (settings.search.program(&space), 0)] {
        let mut tuner = Tuner::new(&program, &space, &settings.tuning, Effort::Full)?;
        for layers in fewest_layers..=plan.layers {
            tuner.grow_to(layers)?;
            let program = Program { layers, ..program.clone() };
            let angles = tuner.parameters().angles(&program, &space.gains);
            record(Shots::ideal(&program, &angles, &space, &settings.tuning.simulation)?);
        }
    }
    let (problem, size, instance) = (group.problem, group.size, place.index + 1);
    Ok(InstanceRecord { problem, size, instance, draws, rng_seed, seed, results })
}
