//! Simulated annealing on the whole problem: the control that a critic asks for first.
//!
//! It is given a time and not an amount of work, so unlike everything else its result can differ between runs.

use std::time::{Duration, Instant};

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::climb::{RunContext, StreamPurpose};
use super::fold::attempt;
use crate::base::Result;
use crate::base::random::Random;
use crate::problem::{Bits, Cursor, Domain, MoveKey, Problem};
use crate::seed::local_optimum;

/// The temperatures of a schedule. The best solution is noted after each.
const STAGES: u32 = 50;
/// The steps between two looks at the clock.
const STEPS_PER_LOOK: usize = 128;
/// The uphill steps from a local optimum that the temperatures are fitted to.
const PROBES: usize = 2000;
/// The schedule starts at this share of the median uphill step, where the solution still melts. It ends at this share
/// of one of the smallest, where nothing moves.
const HOTTEST: f64 = 0.5;
const COLDEST: f64 = 0.1;
const SMALL_STEP_RANK: usize = PROBES / 100;
/// A reversal in a tour takes a swap for every two positions, so its length is limited.
const LONGEST_REVERSAL: usize = 100;

/// Writes a random change to `change`: a flip or a swap, an exchange in an independent set, or a reversal in a tour.
fn propose(cursor: &Cursor, random: &mut Random, change: &mut Vec<MoveKey>) {
    let problem = cursor.problem();
    let bit = random.random_range(0..problem.variable_bits());
    change.clear();
    match problem.domain() {
        Domain::Free => {
            change.push(MoveKey::Flip(bit));
            // Under a tight constraint, only pairs of flips stay feasible.
            if problem.is_penalised() && random.random() {
                change.push(MoveKey::Flip(random.random_range(0..problem.variable_bits())));
            }
        }
        Domain::Counts(counts) => {
            let group = counts.groups.iter().find(|group| group.bits.binary_search(&bit).is_ok());
            let partner = group.and_then(|group| group.bits.choose(random));
            change.push(partner.map_or(MoveKey::Flip(bit), |&other| MoveKey::Swap(bit, other)));
        }
        Domain::Packing { adjacency, member } => {
            let blockers =
                adjacency.neighbors_slice(bit).iter().filter(|&&other| cursor.bit(other) == *member);
            change.extend(blockers.chain([&bit]).map(|&vertex| MoveKey::Flip(vertex)));
        }
        Domain::Tours { positions } => {
            let (a, b) = (random.random_range(0..*positions), random.random_range(0..*positions));
            let (first, last) = (a.min(b), a.max(b));
            let swaps = if last - first > LONGEST_REVERSAL { 1 } else { (last - first).div_ceil(2) };
            change.extend((0..swaps).map(|inward| MoveKey::Segments(first + inward, last - inward)));
        }
        Domain::Custom { moves, .. } => {
            change.extend((!moves.is_empty()).then(|| MoveKey::Own(random.random_range(0..moves.len()))));
        }
    }
}

/// The first and the last temperature, unless no step leads uphill.
fn temperatures(problem: &Problem, optimum: &Bits, random: &mut Random) -> Option<[f64; 2]> {
    let (mut cursor, mut change, mut losses) = (Cursor::new(problem, optimum), Vec::new(), Vec::new());
    // The safe penalty exceeds the objective's range, so half of it tells a broken constraint from most real losses.
    let steepest =
        if problem.is_penalised() { problem.indexed_cost().safe_penalty / 2.0 } else { f64::INFINITY };
    for _ in 0..PROBES {
        propose(&cursor, random, &mut change);
        let loss = -cursor.joint_gain(&change);
        if loss > 0.0 && loss < steepest {
            losses.push(loss);
        }
    }
    losses.sort_by(f64::total_cmp);
    let small = losses.get(losses.len() * SMALL_STEP_RANK / PROBES)?;
    Some([HOTTEST * losses[losses.len() / 2], COLDEST * small])
}

/// The best solution of one anneal on each thread, from the `optimum` that local search found, within `time`.
pub(super) fn anneal(context: &RunContext, optimum: &Bits, time: Duration) -> Result<Bits> {
    let RunContext { problem, monitor, .. } = context;
    let Some([hot, cold]) = temperatures(problem, optimum, &mut context.random(0, StreamPurpose::Annealing))
    else {
        return Ok(optimum.clone());
    };
    let better = |best: Bits, other: Bits| if context.is_better(&best, &other) { other } else { best };
    let chain = |number: usize| -> Result<Bits> {
        let (mut cursor, mut random) =
            (Cursor::new(problem, optimum), context.random(number, StreamPurpose::Annealing));
        let (begin, mut best, mut change) = (Instant::now(), optimum.clone(), Vec::new());
        for stage in 1..=STAGES {
            let temperature = hot * libm::pow(cold / hot, f64::from(stage) / f64::from(STAGES));
            while begin.elapsed() < time * stage / STAGES {
                monitor.check()?;
                for _ in 0..STEPS_PER_LOOK {
                    propose(&cursor, &mut random, &mut change);
                    attempt(&mut cursor, &mut change, temperature * libm::log(1.0 - random.random::<f64>()));
                }
            }
            best = better(best, cursor.solution());
        }
        Ok(better(best, local_optimum(problem, &cursor.solution(), monitor)?))
    };
    let found: Vec<Bits> =
        (1..=rayon::current_num_threads()).into_par_iter().map(chain).collect::<Result<_>>()?;
    Ok(found.into_iter().fold(optimum.clone(), better))
}
