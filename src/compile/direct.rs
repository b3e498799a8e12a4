//! The design when neither a budget nor noise limits its size.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::design::Design;
use super::job::Job;
use super::outcome::Candidate;
use super::prune::with_moves;
use super::{scope, search};
use crate::base::{Result, progress};
use crate::device::Effort;
use crate::problem::{Move, Region, Space};

/// The numbers of best moves that are tried beside all of them, on the whole problem and in a window.
const PREFIXES: [usize; 3] = [10, 16, 24];
const WINDOW_PREFIXES: [usize; 3] = [3, 6, 10];
/// A window is narrow already, so it keeps all its moves if it beats the seed this often.
const WORKING_WINDOW: f64 = 0.25;

/// The design, and the candidates that it was chosen from.
pub(super) fn best(job: &Job, notices: &mut Vec<String>) -> Result<(Design, Vec<Candidate>)> {
    let region = scope::choose(job, notices)?;
    let choosy = job.picking_moves();
    let mut entrants: Vec<(&Job, Space)> =
        shorter(job, &region).into_iter().map(|space| (&choosy, space)).collect();
    let is_picked = region.window.is_some() || job.options.prune.is_some_and(|share| share > 0.0);
    entrants.push((if is_picked && !job.options.paper { &choosy } else { job }, region.space));
    progress::report("planning the circuit", 0, 1);
    let design = |(job, space): (&Job, Space)| {
        let shape = job.shape(space);
        let plan = job.plan(&shape, Effort::Full)?;
        Design::tune(job, region.window.clone(), shape, plan, None)
    };
    let designs: Vec<Result<Design>> = entrants.into_par_iter().map(design).collect();
    let mut designs = designs.into_iter().collect::<Result<Vec<_>>>()?;
    let beats = |a: &Design, b: &Design| a.figure < b.figure - 1e-9 * b.figure.abs();
    let widest = designs.len() - 1;
    let searches_well = designs[widest].success.is_some_and(|success| success.p_better >= WORKING_WINDOW);
    let best = if region.window.is_some() && searches_well {
        widest
    } else {
        (1..=widest).fold(0, |best, next| if beats(&designs[next], &designs[best]) { next } else { best })
    };
    let design = designs.swap_remove(best);
    let others =
        designs.iter().filter_map(Design::candidate).map(|other| Candidate { chosen: false, ..other });
    let front = search::front(job, others.collect(), &design);
    Ok((design, front))
}

/// The region with only its best moves, fewest first. Most moves carry no weight and only cost gates.
///
/// There are none once the user has said anything about the walk.
fn shorter(job: &Job, region: &Region) -> Vec<Space> {
    let options = job.options;
    let open = options.prune.is_none() && !options.paper && options.t.is_none() && options.theta.is_none();
    let window = region.window.as_ref();
    // A tour's window has bits of its own.
    if !open || window.is_some_and(|window| window.bits.is_empty()) {
        return Vec::new();
    }
    let in_problem = |bit: usize| window.map_or(bit, |window| window.bits[bit]);
    let bits = |tau: &Move| tau.targets().into_iter().map(in_problem).collect::<BTreeSet<_>>();
    let ranked: Vec<_> = job.ranked().iter().map(|tau| BTreeSet::from_iter(tau.targets())).collect();
    let lengths = if window.is_some() { WINDOW_PREFIXES } else { PREFIXES };
    let lengths = lengths
        .into_iter()
        .filter(|&length| 3 * length <= 2 * region.space.moves.len() && length <= ranked.len());
    let prefix = |length: usize| {
        let chosen: Vec<bool> =
            region.space.moves.iter().map(|tau| ranked[..length].contains(&bits(tau))).collect();
        with_moves(region.space.clone(), &chosen)
    };
    lengths.map(prefix).filter(|space| !space.moves.is_empty() && search::is_small(job, space)).collect()
}
