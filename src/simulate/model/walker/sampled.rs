//! The model of many plain flips: the same random numbers at all angles, and the score function for the gradient.

use std::sync::Arc;

use rayon::prelude::*;

use crate::simulate::SimulationSettings;
use crate::simulate::evaluator::{CostEvaluator, SLICE, StateBlock};
use crate::simulate::flips::Flips;
use crate::simulate::model::classes::{Cells, Classes, StateTable};
use crate::simulate::source::{Draws, Purpose};

/// The operations that one evaluation should take, and the fewest and most blocks of samples.
const WORK_PER_EVALUATION: f64 = 1.5e6;
const LEAST_BLOCKS: usize = 8;
const MOST_BLOCKS: usize = 64;
/// An eighth as many bins again, up to this many, lie below the best cost that a typical walk met.
const MOST_SPARE_BINS: usize = 250;
/// A flip that is all but certain either way has no variance to divide by, and no slope in its angle.
const LEAST_VARIANCE: f64 = 1e-9;

struct SampledTables {
    evaluator: CostEvaluator,
    cells: Cells,
    classes: Classes,
    /// The class of each cell.
    numbers: Vec<u32>,
    key: u64,
    blocks: usize,
}

#[derive(Clone)]
struct DrawnBlock {
    /// The class of each sample.
    classes: Vec<u32>,
    /// For each slice and flip, the samples that made it.
    made: Vec<u64>,
}

#[derive(Clone)]
pub(in crate::simulate::model) struct SampledModel {
    tables: Arc<SampledTables>,
    /// The last samples.
    drawn: Vec<DrawnBlock>,
}

/// A sample's values, then its class and its part of the gradient.
fn work_each(evaluator: &CostEvaluator) -> f64 {
    Draws::work_each(evaluator) + 20.0 + 0.1 * evaluator.start.len() as f64
}

fn blocks(evaluator: &CostEvaluator) -> usize {
    ((WORK_PER_EVALUATION / work_each(evaluator)) as usize / Draws::BLOCK).clamp(LEAST_BLOCKS, MOST_BLOCKS)
}

impl SampledModel {
    pub(super) fn bytes(evaluator: &CostEvaluator) -> f64 {
        (blocks(evaluator) * Draws::BLOCK) as f64 * (evaluator.start.len() as f64 / 4.0 + 64.0)
    }

    /// The classes cover the costs that the `typical` walks meet, and reach on below the best of those.
    pub(super) fn new(evaluator: CostEvaluator, typical: &[Flips], settings: &SimulationSettings) -> Self {
        let pilot = Purpose::Pilot.key(settings.rng_seed);
        let try_walk = |(number, flips)| {
            let mut block = StateBlock::default();
            Draws::new(&evaluator, flips, pilot, typical.len()).draw(number, &mut block);
            StateTable::of_block(&block, &evaluator)
        };
        let mut table = StateTable::default();
        for part in typical.par_iter().enumerate().map(try_walk).collect::<Vec<_>>() {
            table.append(part);
        }
        table.widen(&evaluator, (settings.bins / 8).min(MOST_SPARE_BINS) + 1);
        let cells = Cells::new(&table, &evaluator, settings.bins);
        let (classes, numbers) = cells.all_classes(&evaluator);
        let key = Purpose::Tuning.key(settings.rng_seed);
        let tables = SampledTables { blocks: blocks(&evaluator), evaluator, cells, classes, numbers, key };
        Self { tables: Arc::new(tables), drawn: Vec::new() }
    }

    pub(super) fn classes(&self) -> &Classes {
        &self.tables.classes
    }

    fn samples(&self) -> f64 {
        (self.tables.blocks * Draws::BLOCK) as f64
    }

    pub(super) fn masses(&mut self, flips: &Flips) -> Vec<f64> {
        let SampledTables { evaluator, cells, classes, numbers, key, blocks } = &*self.tables;
        let draws = Draws::new(evaluator, flips, *key, *blocks);
        let draw = |block: &mut StateBlock, number| {
            let made = draws.draw(number, block);
            let cells = cells.locate(&StateTable::of_block(block, evaluator));
            DrawnBlock { classes: cells.into_iter().map(|cell| numbers[cell]).collect(), made }
        };
        self.drawn = (0..*blocks).into_par_iter().map_init(StateBlock::default, draw).collect();
        let mut counts = vec![0.0; classes.cost.len()];
        for &class in self.drawn.iter().flat_map(|block| &block.classes) {
            counts[class as usize] += 1.0;
        }
        counts.iter().map(|count| count / self.samples()).collect()
    }

    /// The derivative by each flip's probability p: the covariance of the slope with the flip, over p(1 - p).
    pub(super) fn pullback(&self, flips: &Flips, d_masses: &[f64]) -> Vec<f64> {
        let slope = |class: &u32| d_masses[*class as usize];
        let mean =
            self.drawn.iter().flat_map(|block| &block.classes).map(slope).sum::<f64>() / self.samples();
        let sum_block = |DrawnBlock { classes, made }: &DrawnBlock| {
            let mut sums = vec![0.0; flips.bits.len()];
            for (classes, made) in classes.chunks(SLICE).zip(made.chunks(sums.len())) {
                let slopes: [f64; SLICE] = std::array::from_fn(|sample| slope(&classes[sample]) - mean);
                for (sum, &(mut rest)) in sums.iter_mut().zip(made) {
                    while rest != 0 {
                        *sum += slopes[rest.trailing_zeros() as usize];
                        rest &= rest - 1;
                    }
                }
            }
            sums
        };
        let parts: Vec<Vec<f64>> = self.drawn.par_iter().map(sum_block).collect();
        let derivative = |(flip, p): (usize, &f64)| match p * (1.0 - p) {
            ..LEAST_VARIANCE => 0.0,
            variance => parts.iter().map(|sums| sums[flip]).sum::<f64>() / (self.samples() * variance),
        };
        flips.probabilities.iter().enumerate().map(derivative).collect()
    }

    pub(super) fn work(&self) -> f64 {
        self.samples() * work_each(&self.tables.evaluator)
    }
}
