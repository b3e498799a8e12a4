//! The paper's protocol on one instance.

use serde::{Deserialize, Serialize};

use super::generate::Family;
use super::hard::Instance;
use super::plan::{Plan, Task};
use super::ratio::{mean, pogs};
use crate::ansatz::{Parameters, Rival};
use crate::base::Result;
use crate::compile::{Job, Options};
use crate::device::Effort;
use crate::problem::{Bits, Kind};
use crate::seed::local_search;
use crate::simulate::layers::amplify;
use crate::simulate::leftover::distribution;
use crate::simulate::rivals::Engine;
use crate::tune::rivals::tune;

/// The roundings that local search starts from.
const MOST_SEARCHED: usize = 500;

/// The results on one instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(super) problem: Kind,
    pub(super) size: usize,
    /// Its number in its group, counted from 1.
    pub(super) instance: u32,
    /// How many instances were drawn to find it.
    pub(super) draws: u32,
    /// The `--rng-seed` that gives its seed.
    pub(super) rng_seed: u32,
    pub(super) seed: Bits,
    /// In the order of [`Plan::methods`].
    pub(super) results: Vec<Figures>,
}

/// How one method did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Figures {
    pub(super) method: String,
    /// The mean approximation ratio.
    pub(super) ratio: f64,
    /// For each of the group's thresholds.
    pub(super) pogs: Vec<f64>,
}

/// Each ratio that a method gives, and its chance.
type Outcomes = Vec<(f64, f64)>;

fn drawn(instance: &Instance, solutions: &[Bits]) -> Outcomes {
    solutions.iter().map(|x| (instance.ratio(x), (solutions.len() as f64).recip())).collect()
}

/// The outcomes of Grover's mixer about a state with these probabilities, from the unbinned costs.
fn amplified(instance: &Instance, masses: &[f64], beta: &[f64], gamma: &[f64]) -> Outcomes {
    let costs = &instance.spectrum.cost;
    costs
        .iter()
        .map(|&cost| instance.scale.ratio(cost))
        .zip(amplify(costs, masses, beta, gamma).probabilities)
        .collect()
}

fn gm_qaoa(instance: &Instance, job: &Job, layers: usize) -> Outcomes {
    let rival = Rival::Grover { threshold: None, moves: instance.space.moves.clone() };
    let engine = Engine::new(&instance.spectrum, &rival, job.settings.bins);
    let (tuned, strings) =
        (tune(&engine, &rival, layers, &job.given, &job.method), instance.spectrum.strings.len());
    amplified(instance, &vec![(strings as f64).recip(); strings], &tuned.beta, &tuned.gamma)
}

/// CBQOA at each depth from 0. The paper tunes the walk alone, so all depths share it.
fn cbqoa(instance: &Instance, job: &Job, mut each: impl FnMut(Outcomes)) -> Result<()> {
    let (shape, strings) = (job.shape(instance.space.clone()), &instance.spectrum.strings);
    let mut tuner = job.tuner(&shape, Effort::Full)?;
    let mut walked =
        distribution(&shape.ansatz(&tuner.parameters()), &job.settings.limits)?.into_iter().peekable();
    let masses: Vec<f64> =
        strings.iter().map(|x| walked.next_if(|(y, _)| y == x).map_or(0.0, |(_, mass)| mass)).collect();
    for layers in 0..=shape.layers {
        if layers > 0 {
            tuner.grow();
        }
        let Parameters { beta, gamma, .. } = tuner.parameters();
        each(amplified(instance, &masses, &beta, &gamma));
    }
    Ok(())
}

pub(super) fn run(plan: &Plan, (group, index): Task) -> Result<Record> {
    let group = &plan.groups[group];
    let family = Family::new(group.problem, Some(group.size), None, None)?;
    let find = if plan.hard { Instance::hard } else { Instance::any };
    let instance = find(&family, plan.rng_seed, index, plan.roundings)?;
    let Instance { problem, roundings, draws, rng_seed, .. } = &instance;
    let options = Options {
        paper: true,
        layers: Some(plan.layers),
        rng_seed: (*rng_seed).into(),
        ..Options::default()
    };
    let job = Job::new(problem, &options, roundings[0].clone());

    let (mut names, mut results) = (plan.methods(group).into_iter(), Vec::new());
    let mut record = |outcomes: Outcomes| {
        let pogs = group.thresholds.iter().map(|&threshold| pogs(&outcomes, threshold)).collect();
        results.push(Figures { method: names.next().unwrap_or_default(), ratio: mean(&outcomes), pogs });
    };
    let searched: Vec<Bits> =
        roundings.iter().take(MOST_SEARCHED).map(|x| local_search(problem, x)).collect();
    record(drawn(&instance, roundings));
    record(drawn(&instance, &searched));
    record(gm_qaoa(&instance, &job, plan.layers));
    cbqoa(&instance, &job, record)?;
    Ok(Record {
        problem: group.problem,
        size: group.size,
        instance: index + 1,
        draws: *draws,
        rng_seed: *rng_seed,
        seed: job.seed,
        results,
    })
}
