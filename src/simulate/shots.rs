//! The final state string by string: its whole distribution, or measurements of it.

use std::collections::BTreeMap;

use rand::RngExt;

use super::exact::Plan;
use super::figures::Final;
use super::forecast::sparse_capacity;
use super::judge::{Block, Judge};
use super::limits::Limits;
use super::source::{Draws, List, Purpose, Source, scan};
use super::sparse::Sparse;
use super::walk::Walk;
use crate::ansatz::Ansatz;
use crate::base::{Error, Result};
use crate::problem::Bits;

/// Shots come from a truncated walk only if it drops at most this much of its norm.
const MOST_DROPPED: f64 = 1e-3;

fn too_large(plan: &Plan, limits: &Limits) -> Error {
    let excuse = plan.size().excuse(limits);
    Error::failure(format!(
        "the circuit cannot be simulated: {excuse}. Compile a smaller one with --qubits or --prune"
    ))
}

/// The exact final distribution: ascending strings as [`Bits::to_index`] gives them, and their probabilities.
pub(crate) fn distribution(ansatz: &Ansatz, limits: &Limits) -> Result<Vec<(u64, f64)>> {
    if let Some(rival) = &ansatz.rival {
        return super::rivals::distribution(ansatz, rival, limits);
    }
    if ansatz.start.len() > 64 {
        return Err(Error::failure(format!(
            "a distribution over {} bits cannot be listed: the most is 64",
            ansatz.start.len()
        )));
    }
    let (judge, walk) = (Judge::of_phase(&ansatz.start, &ansatz.cost), Walk::of_ansatz(ansatz));
    let plan = Plan::new(&walk, judge.terms(), ansatz.gamma.len());
    let source = plan.run(&walk, &judge, limits).ok_or_else(|| too_large(&plan, limits))?.source;
    limits.check("the list of all outcomes", 48.0 * source.states() as f64)?;
    let state = Final::new(&*source, 0..source.blocks(), ansatz);
    let parts = scan(&*source, 0..source.blocks(), Vec::new, |outcomes, number, block| {
        let possible =
            state.probabilities(block).into_iter().enumerate().filter(|(_, probability)| *probability > 0.0);
        outcomes.extend(
            possible.map(|(place, probability)| (source.string(number, place).to_index(), probability)),
        );
    });
    let mut outcomes = parts.concat();
    outcomes.sort_by_key(|outcome| outcome.0);
    // The real and the imaginary part of an amplitude come as two states.
    outcomes.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
        next.0 == kept.0
    });
    Ok(outcomes)
}

/// `shots` measurements of the noiseless circuit: ascending strings and their counts.
///
/// Beyond an exact run, a flip walk is drawn from a pool of its samples, and any other from a truncated walk.
pub(crate) fn sample(
    ansatz: &Ansatz,
    shots: u64,
    rng_seed: u64,
    limits: &Limits,
) -> Result<Vec<(Bits, u64)>> {
    if let Some(rival) = &ansatz.rival {
        return super::rivals::sample(ansatz, rival, shots, rng_seed, limits);
    }
    let (judge, walk) = (Judge::of_phase(&ansatz.start, &ansatz.cost), Walk::of_ansatz(ansatz));
    let plan = Plan::new(&walk, judge.terms(), ansatz.gamma.len());
    let measure = |source: &dyn Source| {
        let outcomes = (shots as f64).min(source.states() as f64);
        limits.check("the list of all outcomes", outcomes * (ansatz.start.len() + 96) as f64)?;
        Ok(measure(source, ansatz, shots, rng_seed))
    };
    if let Some(exact) = plan.run(&walk, &judge, limits) {
        return measure(&*exact.source);
    }
    if let Some(flips) = walk.flips() {
        // A pool far larger than the number of shots seldom gives one sample twice.
        let affordable = (3e9 / Draws::work_each(&judge)).max(2.0 * shots as f64).min(1e9);
        let pool = (256.0 * shots as f64).max(262_144.0).min(affordable).max(16_384.0);
        let blocks = (pool as usize).div_ceil(Draws::BLOCK);
        return measure(&Draws {
            judge: &judge,
            flips: &flips,
            key: Purpose::Prediction.key(rng_seed),
            blocks,
        });
    }
    let sparse =
        sparse_capacity(&walk, limits).and_then(|capacity| Sparse::run(&walk, capacity, MOST_DROPPED));
    let sparse = sparse.ok_or_else(|| too_large(&plan, limits))?;
    let masses = sparse.masses();
    measure(&List::owned(&judge, sparse.states, masses))
}

/// Lays ascending uniform numbers along the summed probabilities, so that each block is filled once more at most.
fn measure(source: &dyn Source, ansatz: &Ansatz, shots: u64, rng_seed: u64) -> Vec<(Bits, u64)> {
    let state = Final::new(source, 0..source.blocks(), ansatz);
    let add_total =
        |totals: &mut Vec<f64>, _, block: &Block| totals.push(state.probabilities(block).iter().sum());
    let totals = scan(source, 0..source.blocks(), Vec::new, add_total).concat();
    let (all, mut random) =
        (totals.iter().fold(0.0, |sum, total| sum + total), Purpose::Shots.stream(rng_seed));
    // The least of k uniform numbers leaves the share u^(1/k) of their interval above it.
    let ascending = (1..=shots).rev().scan(1.0, |above: &mut f64, left| {
        *above *= libm::pow(random.random(), 1.0 / left as f64);
        Some(all * (1.0 - *above))
    });
    let (mut draws, mut counts) = (ascending.peekable(), BTreeMap::new());
    let (mut block, mut before) = (Block::default(), 0.0);
    for (number, total) in totals.into_iter().enumerate() {
        if draws.peek().is_some_and(|&draw| draw <= before + total) {
            source.fill(number, &mut block);
            let mut within = 0.0;
            for (place, probability) in
                state.probabilities(&block).into_iter().enumerate().filter(|entry| entry.1 > 0.0)
            {
                within += probability;
                let hits = std::iter::from_fn(|| draws.next_if(|&draw| draw <= before + within)).count();
                if hits > 0 {
                    *counts.entry(source.string(number, place)).or_default() += hits as u64;
                }
            }
        }
        before += total;
    }
    counts.into_iter().collect()
}
