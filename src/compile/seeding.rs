//! Choosing the seed.

use rayon::prelude::*;

use super::context::Context;
use super::options::Options;
use super::outcome::Seed;
use super::search::seed_promise;
use super::settings::Settings;
use crate::base::{Monitor, Notice, Result};
use crate::problem::{Bits, Problem};
use crate::seed::{Seeds, find_seeds};

/// Of many roundings, only so many of the cheapest get a trial circuit.
const MOST_TRIED: usize = 24;

/// What the classical algorithm found.
#[derive(Clone)]
pub(super) struct Seeding {
    pub(super) seed: Seed,
    /// The best of all the roundings, which need not be the seed.
    pub(super) cheapest: Bits,
    pub(super) notices: Vec<Notice>,
}

/// The seed that [`compile`](super::compile()) would start from. The seeder's notices are added to `notices`.
pub(crate) fn find_seed(
    problem: &Problem,
    options: &Options,
    monitor: &Monitor,
    notices: &mut Vec<Notice>,
) -> Result<Seed> {
    let seeding = choose(problem, &Settings::new(problem, options, monitor))?;
    notices.extend(seeding.notices);
    Ok(seeding.seed)
}

pub(super) fn choose(problem: &Problem, settings: &Settings) -> Result<Seeding> {
    let Seeds { method, mut candidates, bound, notices } = match &settings.start {
        Some(start) => {
            let candidates = vec![problem.parse_start(&start.to_string())?];
            Seeds { method: "given", candidates, bound: None, notices: Vec::new() }
        }
        None => find_seeds(problem, &settings.seed)?,
    };
    candidates.sort_unstable();
    candidates.dedup();
    let mut costed: Vec<(f64, Bits)> =
        candidates.into_iter().map(|seed| (problem.cost(&seed), seed)).collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cheapest_first: Vec<Bits> = costed.into_iter().take(MOST_TRIED).map(|(_, seed)| seed).collect();

    let has_choice = cheapest_first.len() > 1 && settings.search.can_pick_moves();
    let bits =
        if has_choice { most_promising(problem, settings, &cheapest_first)? } else { &cheapest_first[0] };
    let component = (problem.components().count() > 1).then(|| problem.component_of(bits));
    let seed = Seed {
        method: method.into(),
        objective: problem.objective(bits),
        bits: bits.clone(),
        bound,
        component,
    };
    Ok(Seeding { seed, cheapest: cheapest_first[0].clone(), notices })
}

/// The seed whose trial circuit ends lowest. The paper asks for seeds near many good solutions, not for cheap ones.
fn most_promising<'a>(problem: &Problem, settings: &Settings, seeds: &'a [Bits]) -> Result<&'a Bits> {
    let promises: Vec<Result<f64>> =
        seeds.par_iter().map(|seed| seed_promise(&Context::new(problem, seed.clone(), settings))).collect();
    let promises = promises.into_iter().collect::<Result<Vec<f64>>>()?;
    let best = seeds.iter().zip(promises).min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(best.expect("there are several seeds").0)
}
