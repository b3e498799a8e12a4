//! Choosing the seed.

use rayon::prelude::*;

use super::job::Job;
use super::options::Options;
use super::outcome::Seed;
use super::success::Success;
use crate::ansatz::Algorithm;
use crate::base::Result;
use crate::problem::{Bits, Problem};
use crate::seed::{self, Request, Seeds};

/// Of many roundings, only the cheapest are tried out.
const MOST_TRIED: usize = 24;
/// The width of the trial circuit for a seed.
const TRIAL_BITS: usize = 12;

/// The seed, and the cheapest of all the roundings.
pub(super) fn choose(
    problem: &Problem,
    options: &Options,
    notices: &mut Vec<String>,
) -> Result<(Seed, Bits)> {
    let Seeds { method, mut candidates, bound, notices: said } = match &options.start {
        Some(start) => {
            let candidates = vec![problem.parse_start(&start.to_string())?];
            Seeds { method: "given", candidates, bound: None, notices: Vec::new() }
        }
        None => {
            let Options { seeder, roundings, rng_seed, component, .. } = *options;
            seed::find(problem, &Request { seeder, roundings, rng_seed, component })?
        }
    };
    notices.extend(said.iter().map(ToString::to_string));
    candidates.sort_unstable();
    candidates.dedup();
    let (bits, cheapest) = match candidates.as_slice() {
        [only] => (only.clone(), only.clone()),
        _ => pick(problem, options, candidates)?,
    };
    let component = (problem.components().count() > 1).then(|| problem.component_of(&bits));
    Ok((
        Seed { method: method.to_string(), objective: problem.objective(&bits), bits, bound, component },
        cheapest,
    ))
}

/// The seed to take among several, and the cheapest of them.
fn pick(problem: &Problem, options: &Options, candidates: Vec<Bits>) -> Result<(Bits, Bits)> {
    let mut costed: Vec<(f64, Bits)> =
        candidates.into_iter().map(|seed| (problem.cost(&seed), seed)).collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    costed.truncate(MOST_TRIED);
    let cheapest = costed[0].1.clone();
    match options.algorithm {
        Algorithm::Cbqoa => Ok((most_promising(problem, options, costed)?, cheapest)),
        _ => Ok((cheapest.clone(), cheapest)),
    }
}

/// The seed whose trial circuit ends lowest. The paper asks for seeds near many good solutions, not for cheap ones.
fn most_promising(problem: &Problem, options: &Options, mut costed: Vec<(f64, Bits)>) -> Result<Bits> {
    let reach = |(cost, seed): &(f64, Bits)| {
        let job = Job::new(problem, options, seed.clone());
        let bits = options.qubits.unwrap_or(TRIAL_BITS).min(TRIAL_BITS);
        let shape = job.shape(problem.window(seed, options.moves, &job.ranked(), bits)?.space);
        Ok(cost - Success::ideal(&mut job.pilot(&shape)?).gain)
    };
    let reached: Vec<f64> =
        costed.par_iter().map(reach).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    let best = (0..costed.len()).min_by(|&a, &b| reached[a].total_cmp(&reached[b]));
    Ok(costed.swap_remove(best.unwrap_or(0)).1)
}
