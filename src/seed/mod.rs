//! Classical seeds: the paper's SDP roundings, and greedy heuristics for everything else.

mod assign;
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
pub(crate) use sdp::Relaxation;

use crate::base::random::{self, Random};
use crate::base::{Error, Monitor, Notice, Result, progress, text::count};
use crate::problem::{Bits, Domain, Kind, Problem};

/// The most bits that all roundings together may hold.
const MAX_CANDIDATE_BITS: usize = 1 << 30;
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

// LEFTOVER
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) seeder: Option<Seeder>,
    pub(crate) roundings: usize,
    pub(crate) rng_seed: u64,
    pub(crate) component: Option<usize>,
}

// LEFTOVER
pub(crate) fn find(problem: &Problem, request: &Request) -> Result<Seeds> {
    let Request { seeder, roundings, rng_seed, component } = *request;
    find_seeds(problem, &SeedSettings { seeder, roundings, rng_seed, component, ..SeedSettings::default() })
}

// LEFTOVER
pub(crate) fn local_search(problem: &Problem, seed: &Bits) -> Bits {
    local_optimum(problem, seed, &Monitor::default()).expect("nobody can cancel it")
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
    let most = MAX_CANDIDATE_BITS / (problem.bits() + 64);
    if !(1..=most).contains(&settings.roundings) {
        return Err(Error::input(format!("--roundings is {}; use 1 to {most}", settings.roundings)));
    }
    let mut notices = Vec::new();
    let surplus = choose_component(problem, settings.component, &mut notices)?;
    let greedy = |round: usize, random: &mut Random| greedy::seed(problem, surplus, round > 0, random);
    let seeder = settings.seeder.unwrap_or_else(|| default_seeder(problem, &mut notices));
    let (method, bound, mut candidates) = match seeder {
        Seeder::Sdp => {
            let relaxation = Relaxation::solve(problem, settings.rng_seed)?;
            notices.extend_from_slice(&relaxation.notices);
            let round = |_, random: &mut Random| {
                let x = relaxation.rounder().round(random).clone();
                if problem.is_feasible(&x) {
                    x
                } else {
                    assign::nearest_feasible(problem, surplus, &x, random)
                }
            };
            (relaxation.method, Some(relaxation.bound), draw(settings, round))
        }
        Seeder::Greedy => (greedy::name(problem), None, draw(settings, greedy)),
        Seeder::LocalSearch => (
            "local-search",
            None,
            draw(settings, |round, random| local_search(problem, &greedy(round, random))),
        ),
        Seeder::Random => {
            ("random", None, draw(settings, |_, random| uniform::seed(problem, surplus, random)))
        }
    };
    if candidates.iter().any(|x| problem.is_feasible(x)) {
        candidates.retain(|x| problem.is_feasible(x));
    } else if let Some(reason) = problem.violation(&candidates[0]) {
        notices.push(format!(
            "no feasible seed was found, and there may be no feasible solution: {reason}; \
             the circuit starts from it all the same, so give --start if you know a feasible one"
        ));
    }
    Ok(Seeds { method, candidates, bound, notices: notices.into_iter().map(Notice::untyped).collect() })
}

/// The paper's seeder where it has one. Rounding knows nothing of hard clauses, so greedy does better there.
fn default_seeder(problem: &Problem, notices: &mut Vec<String>) -> Seeder {
    let in_paper = match problem.kind() {
        Kind::MaxCut | Kind::MaxSat => matches!(problem.domain(), Domain::Free) && !problem.is_penalised(),
        kind => kind == Kind::MaxBisection,
    };
    match in_paper.then(|| Relaxation::obstacle(problem)) {
        Some(None) => return Seeder::Sdp,
        Some(Some(reason)) => notices.push(format!("the seed is greedy, not from the SDP: {reason}")),
        None => {}
    }
    Seeder::Greedy
}

fn draw(settings: &SeedSettings, one: impl Fn(usize, &mut Random) -> Bits + Sync) -> Vec<Bits> {
    let mut found = Vec::new();
    while found.len() < settings.roundings {
        progress::report("finding seeds", found.len(), settings.roundings);
        let batch = found.len()..settings.roundings.min(found.len() + 16.max(settings.roundings / 100));
        let round =
            |round: usize| one(round, &mut random::stream(settings.rng_seed, FIRST_STREAM + round as u64));
        found.par_extend(batch.into_par_iter().map(round));
    }
    progress::report("finding seeds", settings.roundings, settings.roundings);
    found
}

/// How many ones beyond the least each group of the seed holds.
fn choose_component(problem: &Problem, wanted: Option<usize>, notices: &mut Vec<String>) -> Result<usize> {
    let (first, last) = problem.components().into_inner();
    match (wanted, problem.domain()) {
        (Some(wanted), _) if (first..=last).contains(&wanted) => Ok(wanted - first),
        (Some(wanted), _) if first == last => Err(Error::input(format!(
            "there is no component {wanted}; this problem has only component {first}"
        ))),
        (Some(wanted), _) => {
            Err(Error::input(format!("there is no component {wanted}; use {first} to {last}, or all")))
        }
        (None, Domain::Counts(counts)) if first < last => {
            let surplus = greedy::best_surplus(problem, counts);
            let held = |group: usize| counts.groups[group].least + surplus;
            let meaning = match problem.kind() {
                Kind::Portfolio => format!("{} long, {} short", held(0), held(1)),
                _ => count(held(0), "one"),
            };
            notices.push(format!(
                "chose component {} ({meaning}) of {first} to {last}, where greedy choice does best; \
                 --component picks another, or all",
                first + surplus
            ));
            Ok(surplus)
        }
        (None, _) => Ok(0),
    }
}
