//! The final state string by string: its whole distribution, or measurements of it.

use std::collections::BTreeMap;

use rand::RngExt;

use super::SimulationSettings;
use super::error::SimulationError;
use super::evaluator::StateBlock;
use super::simulation::Simulation;
use super::source::{Draws, List, Purpose, StateSource};
use super::sparse::SparseWalk;
use crate::ansatz::{Angles, Program};
use crate::base::Result;
use crate::problem::Bits;

/// Shots come from a truncated walk only if it drops at most this much of its norm.
const MOST_DROPPED_IN_SHOTS: f64 = 1e-3;

/// A pool far larger than the number of shots seldom gives one sample twice. It is sized for at least a few shots.
const POOL_PER_SHOT: f64 = 256.0;
const FEW_SHOTS: f64 = 1024.0;

/// The operations that one pass over the pool may take, unless the shots need more, and the bounds on its size.
const POOL_WORK: f64 = 3e9;
const POOL_SIZES: [f64; 2] = [16_384.0, 1e9];

pub(super) const LISTING: &str = "the list of all outcomes";

/// The exact final distribution: ascending strings as [`Bits::to_index`] gives them, and their probabilities.
#[cfg_attr(not(feature = "verify"), allow(dead_code, reason = "only verification lists the outcomes"))]
pub(crate) fn distribution(
    program: &Program,
    angles: &Angles,
    settings: &SimulationSettings,
) -> Result<Vec<(u64, f64)>> {
    let (simulation, bits) = (Simulation::new(program, angles, None, settings), program.start.len());
    if bits > 64 && simulation.walk.is_some() {
        return Err(SimulationError::TooWide { bits }.into());
    }
    let source = simulation.exact()?.ok_or_else(|| simulation.too_large())?.source;
    // Each outcome is held by its part of the pass, by the whole list, and by the sort.
    settings.limits.check(LISTING, 3.0 * size_of::<(u64, f64)>() as f64 * source.states() as f64)?;
    let state = simulation.final_state(&*source, 0..source.blocks())?;
    let mut outcomes = state
        .outcomes(|number, _, place, probability| (source.string(number, place).to_index(), probability))?;
    outcomes.sort_by_key(|&(string, _)| string);
    // The real and the imaginary part of an amplitude come as two states.
    let merged = |parts: &[(u64, f64)]| (parts[0].0, parts.iter().map(|part| part.1).sum());
    Ok(outcomes.chunk_by(|a, b| a.0 == b.0).map(merged).collect())
}

/// `shots` measurements of the noiseless circuit: ascending strings and their counts.
///
/// Beyond an exact run, a flip walk is drawn from a pool of its samples, and any other from a truncated walk.
pub(crate) fn sample(
    program: &Program,
    angles: &Angles,
    shots: u64,
    settings: &SimulationSettings,
) -> Result<Vec<(Bits, u64)>> {
    let simulation = Simulation::new(program, angles, None, settings);
    if let Some(exact) = simulation.exact()? {
        return simulation.measure(&*exact.source, shots);
    }
    let (walk, evaluator) =
        (simulation.walk.as_ref().ok_or_else(|| simulation.too_large())?, &simulation.evaluator);
    if let Some(flips) = walk.flips() {
        let affordable = (POOL_WORK / Draws::work_each(evaluator)).max(2.0 * shots as f64);
        let pool =
            (POOL_PER_SHOT * FEW_SHOTS.max(shots as f64)).min(affordable).clamp(POOL_SIZES[0], POOL_SIZES[1]);
        let (key, blocks) =
            (Purpose::Prediction.key(settings.rng_seed), (pool as usize).div_ceil(Draws::BLOCK));
        return simulation.measure(&Draws::new(evaluator, &flips, key, blocks), shots);
    }
    let capacity = simulation.sparse_capacity(walk).ok_or_else(|| simulation.too_large())?;
    let sparse = SparseWalk::new(walk, capacity, MOST_DROPPED_IN_SHOTS, &settings.monitor);
    settings.monitor.check()?;
    simulation.measure(&List::of_sparse(evaluator, sparse.ok_or_else(|| simulation.too_large())?), shots)
}

impl Simulation<'_> {
    /// Lays ascending uniform numbers along the summed probabilities, so that each block is filled once more at most.
    fn measure(&self, source: &dyn StateSource, shots: u64) -> Result<Vec<(Bits, u64)>> {
        let SimulationSettings { limits, rng_seed, monitor, .. } = self.settings;
        // A string, and its entry in the map.
        let bytes_each = self.program.start.len() + 96;
        limits.check(LISTING, (shots as f64).min(source.states() as f64) * bytes_each as f64)?;
        let state = self.final_state(source, 0..source.blocks())?;
        let totals = state.block_totals()?;
        let all = totals.iter().fold(0.0, |sum, total| sum + total);
        // The least of k uniform numbers leaves the share u^(1/k) of their interval above it.
        let (mut random, mut above) = (Purpose::Shots.stream(*rng_seed), 1.0);
        let ascending = (1..=shots).rev().take_while(|_| !monitor.is_cancelled()).map(|left| {
            above *= libm::pow(random.random(), 1.0 / left as f64);
            all * (1.0 - above)
        });
        let (mut draws, mut counts) = (ascending.peekable(), BTreeMap::new());
        let (mut block, mut before) = (StateBlock::default(), 0.0);
        for (number, total) in totals.into_iter().enumerate() {
            if draws.peek().is_some_and(|&draw| draw <= before + total) {
                source.fill(number, &mut block);
                let mut within = 0.0;
                for (place, probability) in state.possible(&block) {
                    within += probability;
                    let hits = std::iter::from_fn(|| draws.next_if(|&draw| draw <= before + within)).count();
                    if hits > 0 {
                        *counts.entry(source.string(number, place)).or_default() += hits as u64;
                    }
                }
            }
            before += total;
        }
        monitor.check()?;
        Ok(counts.into_iter().collect())
    }
}
