//! The model of many plain flips: the same random numbers at all angles, and the score function for the gradient.

use std::sync::Arc;

use rayon::prelude::*;

use crate::simulate::classes::{Cells, Classes, Table};
use crate::simulate::flips::Flips;
use crate::simulate::judge::{Block, Judge, SLICE};
use crate::simulate::source::{Draws, Purpose};

/// The operations that one evaluation should take, and the fewest and most blocks of samples.
const WORK: f64 = 1.5e6;
const BLOCKS: (usize, usize) = (8, 64);

struct Fixed {
    judge: Judge,
    cells: Cells,
    /// The class of each cell.
    numbers: Vec<u32>,
    key: u64,
    blocks: usize,
}

#[derive(Clone)]
pub(super) struct Sampled {
    fixed: Arc<Fixed>,
    /// For each block of the last samples: their classes, and who made which flip.
    drawn: Vec<(Vec<u32>, Vec<u64>)>,
}

/// A sample's values, then its class and its part of the gradient.
fn work_each(judge: &Judge) -> f64 {
    Draws::work_each(judge) + 20.0 + 0.1 * judge.start.len() as f64
}

fn blocks(judge: &Judge) -> usize {
    ((WORK / work_each(judge)) as usize / Draws::BLOCK).clamp(BLOCKS.0, BLOCKS.1)
}

impl Sampled {
    pub(super) fn bytes(judge: &Judge) -> f64 {
        (blocks(judge) * Draws::BLOCK) as f64 * (judge.start.len() as f64 / 4.0 + 64.0)
    }

    /// The classes cover the costs that the `typical` walks meet, and reach on below the best of those.
    pub(super) fn new(judge: Judge, typical: &[Flips], bins: usize, rng_seed: u64) -> (Classes, Self) {
        let pilot = Purpose::Pilot.key(rng_seed);
        let try_walk = |(number, flips)| {
            let mut block = Block::default();
            Draws { judge: &judge, flips, key: pilot, blocks: typical.len() }.draw(number, &mut block);
            Table::of_block(&block, &judge)
        };
        let mut table = Table::default();
        typical
            .par_iter()
            .enumerate()
            .map(try_walk)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|part| table.append(part));
        table.widen(&judge, bins.min(2000) / 8 + 1);
        let cells = Cells::new(&table, &judge, bins);
        let (classes, numbers) = cells.all_classes(&judge);
        let fixed =
            Fixed { blocks: blocks(&judge), judge, cells, numbers, key: Purpose::Tuning.key(rng_seed) };
        (classes, Self { fixed: Arc::new(fixed), drawn: Vec::new() })
    }

    fn samples(&self) -> f64 {
        (self.fixed.blocks * Draws::BLOCK) as f64
    }

    pub(super) fn add_masses(&mut self, flips: &Flips, masses: &mut [f64]) {
        let Fixed { judge, cells, numbers, key, blocks } = &*self.fixed;
        let draws = Draws { judge, flips, key: *key, blocks: *blocks };
        let draw = |block: &mut Block, number| {
            let made = draws.draw(number, block);
            (
                cells.locate(&Table::of_block(block, judge)).into_iter().map(|cell| numbers[cell]).collect(),
                made,
            )
        };
        self.drawn = (0..*blocks).into_par_iter().map_init(Block::default, draw).collect();
        self.drawn.iter().flat_map(|block| &block.0).for_each(|&class| masses[class as usize] += 1.0);
        masses.iter_mut().for_each(|count| *count /= self.samples());
    }

    /// The derivative by each flip's probability p: the covariance of the slope with the flip, over p(1 - p).
    pub(super) fn pullback(&self, flips: &Flips, d_masses: &[f64]) -> Vec<f64> {
        let slope = |class: &u32| d_masses[*class as usize];
        let mean = self.drawn.iter().flat_map(|block| &block.0).map(slope).sum::<f64>() / self.samples();
        let sum_block = |(classes, made): &(Vec<u32>, Vec<u64>)| {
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
        // A flip that is all but certain either way has no variance to divide by, and no slope in its angle.
        let derivative = |(flip, p): (usize, &f64)| match p * (1.0 - p) {
            ..1e-9 => 0.0,
            variance => parts.iter().map(|sums| sums[flip]).sum::<f64>() / (self.samples() * variance),
        };
        flips.probabilities.iter().enumerate().map(derivative).collect()
    }

    pub(super) fn work(&self) -> f64 {
        self.samples() * work_each(&self.fixed.judge)
    }
}
