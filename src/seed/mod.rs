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

pub(crate) use local::local_search;
pub(crate) use sdp::Relaxation;

use crate::base::random::{self, Random};
use crate::base::{Error, Result, progress, text::count};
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
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// `None` is the paper's SDP where it has one, and greedy elsewhere.
    pub(crate) seeder: Option<Seeder>,
    pub(crate) roundings: usize,
    pub(crate) rng_seed: u64,
    /// One of [`Problem::components`]. `None` is the most promising one.
    pub(crate) component: Option<usize>,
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
    pub(crate) notices: Vec<String>,
}

/// Some string of a component.
pub(crate) fn any_in(problem: &Problem, component: usize) -> Option<Bits> {
    let request =
        Request { seeder: Some(Seeder::Random), roundings: 1, rng_seed: 0, component: Some(component) };
    find(problem, &request).ok()?.candidates.pop()
}

/// Finds seeds. Rounding r gives the same string however many roundings there are.
pub(crate) fn find(problem: &Problem, request: &Request) -> Result<Seeds> {
    let most = MAX_CANDIDATE_BITS / (problem.bits() + 64);
    if !(1..=most).contains(&request.roundings) {
        return Err(Error::input(format!("--roundings is {}; use 1 to {most}", request.roundings)));
    }
    let mut notices = Vec::new();
    let surplus = choose_component(problem, request.component, &mut notices)?;
    let greedy = |round: usize, random: &mut Random| greedy::seed(problem, surplus, round > 0, random);
    let seeder = request.seeder.unwrap_or_else(|| default_seeder(problem, &mut notices));
    let (method, bound, mut candidates) = match seeder {
        Seeder::Sdp => {
            let relaxation = Relaxation::solve(problem, request.rng_seed)?;
            notices.extend_from_slice(&relaxation.notices);
            let round = |_, random: &mut Random| {
                let x = relaxation.rounder().round(random).clone();
                if problem.is_feasible(&x) {
                    x
                } else {
                    assign::nearest_feasible(problem, surplus, &x, random)
                }
            };
            (relaxation.method, Some(relaxation.bound), draw(request, round))
        }
        Seeder::Greedy => (greedy::name(problem), None, draw(request, greedy)),
        Seeder::LocalSearch => (
            "local-search",
            None,
            draw(request, |round, random| local_search(problem, &greedy(round, random))),
        ),
        Seeder::Random => {
            ("random", None, draw(request, |_, random| uniform::seed(problem, surplus, random)))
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
    Ok(Seeds { method, candidates, bound, notices })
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

fn draw(request: &Request, one: impl Fn(usize, &mut Random) -> Bits + Sync) -> Vec<Bits> {
    let mut found = Vec::new();
    while found.len() < request.roundings {
        progress::report("finding seeds", found.len(), request.roundings);
        let batch = found.len()..request.roundings.min(found.len() + 16.max(request.roundings / 100));
        let round =
            |round: usize| one(round, &mut random::stream(request.rng_seed, FIRST_STREAM + round as u64));
        found.par_extend(batch.into_par_iter().map(round));
    }
    progress::report("finding seeds", request.roundings, request.roundings);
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
