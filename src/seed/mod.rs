//! Classical seeds: the paper's SDP roundings, and greedy heuristics for everything else.

mod assign;
mod diagnostics;
mod greedy;
mod local;
mod repair;
mod sdp;
#[cfg(test)]
mod tests;
mod uniform;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use local::local_optimum;

use diagnostics::{SeedError, SeedNotice};
use sdp::Relaxation;

use crate::base::random::{self, Random};
use crate::base::{Monitor, Notice, Result, text::count};
use crate::problem::{Bits, Domain, Kind, Problem};

/// The most bits that all roundings together may hold.
const MOST_CANDIDATE_BITS: usize = 1 << 30;
/// What holding a rounding takes beside its own bits.
const CANDIDATE_OVERHEAD: usize = 64;
/// Roundings are drawn in batches, with a report after each: of at least this size, and at most this many.
const LEAST_BATCH: usize = 16;
const MOST_BATCHES: usize = 100;
/// Roundings draw from the streams from here on, which nothing else uses.
const FIRST_STREAM: u64 = 0x5eed << 32;

/// How the seed is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Seeder {
    /// Round a semidefinite relaxation, which also gives a bound.
    Sdp,
    /// Build a solution one choice at a time.
    Greedy,
    /// Improve a greedy solution until no small change helps.
    LocalSearch,
    /// Draw a random solution.
    Random,
}

/// What to find.
#[derive(Clone, Debug)]
pub(crate) struct SeedSettings {
    /// `None` is the paper's SDP where it has one, and greedy elsewhere.
    pub(crate) seeder: Option<Seeder>,
    pub(crate) roundings: usize,
    pub(crate) rng_seed: u64,
    /// One of [`Problem::components`]. `None` is the most promising one.
    pub(crate) component: Option<usize>,
    pub(crate) monitor: Monitor,
}

impl Default for SeedSettings {
    fn default() -> Self {
        Self { seeder: None, roundings: 1, rng_seed: 0, component: None, monitor: Monitor::default() }
    }
}

/// What a seeder found.
#[derive(Clone, Debug)]
pub(crate) struct Seeds {
    /// The name of the algorithm, such as `goemans-williamson`.
    pub(crate) method: &'static str,
    /// One for each rounding, with slack bits, all in one component. Infeasible ones are left out, unless all are.
    pub(crate) candidates: Vec<Bits>,
    /// A certified bound on the objective, in the user's units.
    pub(crate) bound: Option<f64>,
    pub(crate) notices: Vec<Notice>,
}

/// Some string of a component.
pub(crate) fn any_in(problem: &Problem, component: usize) -> Option<Bits> {
    let settings =
        SeedSettings { seeder: Some(Seeder::Random), component: Some(component), ..SeedSettings::default() };
    find_seeds(problem, &settings).ok()?.candidates.pop()
}

/// Finds seeds. Rounding r gives the same string however many roundings there are.
pub(crate) fn find_seeds(problem: &Problem, settings: &SeedSettings) -> Result<Seeds> {
    let SeedSettings { roundings, monitor, .. } = settings;
    let most = MOST_CANDIDATE_BITS / (problem.bits() + CANDIDATE_OVERHEAD);
    if !(1..=most).contains(roundings) {
        return Err(SeedError::RoundingsOutOfRange { roundings: *roundings, most }.into());
    }
    let mut notices = Vec::new();
    let surplus = choose_component(problem, settings.component, &mut notices)?;
    let greedy = |round: usize, random: &mut Random| greedy::seed(problem, surplus, round > 0, random);
    let seeder = settings.seeder.unwrap_or_else(|| default_seeder(problem, &mut notices));
    let mut bound = None;
    let (method, mut candidates) = match seeder {
        Seeder::Sdp => {
            let relaxation = Relaxation::solve(problem, settings.rng_seed, monitor)?;
            notices.extend_from_slice(&relaxation.notices);
            bound = Some(relaxation.bound);
            let round = |_, random: &mut Random| {
                let x = relaxation.round(random);
                if problem.is_feasible(&x) {
                    return Ok(x);
                }
                Ok(assign::nearest_feasible(problem, surplus, &x, random))
            };
            (relaxation.method, draw(settings, round)?)
        }
        Seeder::Greedy => (greedy::name(problem), draw(settings, |round, random| Ok(greedy(round, random)))?),
        Seeder::LocalSearch => {
            let improved =
                |round, random: &mut Random| local_optimum(problem, &greedy(round, random), monitor);
            ("local-search", draw(settings, improved)?)
        }
        Seeder::Random => {
            ("random", draw(settings, |_, random| Ok(uniform::seed(problem, surplus, random)))?)
        }
    };
    if candidates.iter().any(|x| problem.is_feasible(x)) {
        candidates.retain(|x| problem.is_feasible(x));
    } else if let Some(reason) = problem.violation(&candidates[0]) {
        notices.push(SeedNotice::NoFeasibleSeed { reason });
    }
    Ok(Seeds { method, candidates, bound, notices: notices.into_iter().map(Notice::from).collect() })
}

/// The paper's seeder where it has one. Rounding knows nothing of hard clauses, so greedy does better there.
fn default_seeder(problem: &Problem, notices: &mut Vec<SeedNotice>) -> Seeder {
    let in_paper = match problem.kind() {
        Kind::MaxCut | Kind::MaxSat => matches!(problem.domain(), Domain::Free) && !problem.is_penalised(),
        kind => kind == Kind::MaxBisection,
    };
    if !in_paper {
        return Seeder::Greedy;
    }
    let Some(obstacle) = Relaxation::obstacle(problem) else { return Seeder::Sdp };
    notices.push(SeedNotice::GreedyInstead { obstacle });
    Seeder::Greedy
}

/// Calls `one` for each rounding, with its number and its own random stream.
fn draw(
    settings: &SeedSettings,
    one: impl Fn(usize, &mut Random) -> Result<Bits> + Sync,
) -> Result<Vec<Bits>> {
    let &SeedSettings { roundings, rng_seed, ref monitor, .. } = settings;
    let round = |round: usize| {
        monitor.check()?;
        one(round, &mut random::stream(rng_seed, FIRST_STREAM + round as u64))
    };
    let mut found = Vec::new();
    loop {
        monitor.report("finding seeds", found.len(), roundings)?;
        if found.len() == roundings {
            return Ok(found);
        }
        let batch = found.len()..roundings.min(found.len() + LEAST_BATCH.max(roundings / MOST_BATCHES));
        found.extend(batch.into_par_iter().map(round).collect::<Result<Vec<Bits>>>()?);
    }
}

/// How many ones beyond the least each group of the seed holds.
fn choose_component(
    problem: &Problem,
    wanted: Option<usize>,
    notices: &mut Vec<SeedNotice>,
) -> Result<usize> {
    let (first, last) = problem.components().into_inner();
    match (wanted, problem.domain()) {
        (Some(wanted), _) if (first..=last).contains(&wanted) => Ok(wanted - first),
        (Some(wanted), _) => Err(SeedError::NoSuchComponent { wanted, first, last }.into()),
        (None, Domain::Counts(counts)) if first < last => {
            let surplus = greedy::best_surplus(problem, counts);
            let held = |group: usize| counts.groups[group].least + surplus;
            let meaning = match problem.kind() {
                Kind::Portfolio => format!("{} long, {} short", held(0), held(1)),
                _ => count(held(0), "one"),
            };
            notices.push(SeedNotice::ChosenComponent { component: first + surplus, meaning, first, last });
            Ok(surplus)
        }
        (None, _) => Ok(0),
    }
}
