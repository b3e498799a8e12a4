//! A distribution as a stream of blocks, so that no figure needs all states in memory at once.

mod draws;
mod list;
mod product;
mod split;
mod whole;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::evaluator::StateBlock;
use crate::base::{Monitor, Result};
use crate::problem::Bits;

pub(super) use draws::{Draws, Purpose};
pub(super) use list::List;
pub(super) use product::{Factor, Product};
pub(super) use whole::{AllStrings, RowMasses};

/// The most parts into which a pass is cut. It is fixed, so that sums do not depend on the number of threads.
const PARTS: usize = 64;

/// A part has at least this many blocks, to be worth a thread's while.
const LEAST_BLOCKS: usize = 16;

/// What a source knows of the state before all layers without a pass over its blocks.
pub(crate) struct FirstState {
    pub(super) p_start: f64,
    /// The chance that each bit differs from the start.
    pub(super) changes: Vec<f64>,
}

pub(crate) trait StateSource: Sync {
    fn states(&self) -> usize;

    fn blocks(&self) -> usize;

    fn fill(&self, number: usize, block: &mut StateBlock);

    /// The string in a place of a block, counted along the lanes.
    fn string(&self, number: usize, place: usize) -> Bits;

    /// The mass of the start.
    fn start_mass(&self) -> f64;

    /// The state before all layers.
    fn first_state(&self) -> FirstState;

    /// For each row pattern, the part of the phase that a block's summands leave out.
    fn row_phases(&self) -> &[f64] {
        &[]
    }
}

/// Some blocks of a source, to make passes over.
pub(super) struct Scan<'a> {
    pub(super) source: &'a dyn StateSource,
    pub(super) blocks: Range<usize>,
    pub(super) monitor: &'a Monitor,
}

impl<'a> Scan<'a> {
    pub(super) fn whole(source: &'a dyn StateSource, monitor: &'a Monitor) -> Self {
        Self { source, blocks: 0..source.blocks(), monitor }
    }

    /// Folds the blocks, each with its number, in fixed parts. Returns the parts' results in order.
    pub(super) fn fold<T: Send>(
        &self,
        begin: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, usize, &StateBlock) + Sync,
    ) -> Result<Vec<T>> {
        self.fold_with(begin, |result, (), number, block| add(result, number, block))
    }

    /// [`Scan::fold`] with working room that the parts hand on.
    pub(super) fn fold_with<T: Send, Room: Default>(
        &self,
        begin: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &mut Room, usize, &StateBlock) + Sync,
    ) -> Result<Vec<T>> {
        let Self { source, blocks, monitor } = self;
        let size = blocks.len().div_ceil(PARTS).max(LEAST_BLOCKS);
        let (parts, done) = (blocks.len().div_ceil(size), AtomicUsize::new(0));
        let part = |(block, room): &mut (StateBlock, Room), part: usize| {
            let (mut result, first) = (begin(), blocks.start + part * size);
            for number in first..blocks.end.min(first + size) {
                monitor.check()?;
                source.fill(number, block);
                add(&mut result, room, number, block);
            }
            // A short pass is over before anyone could read its progress.
            if size > 4 * LEAST_BLOCKS {
                monitor.report("predicting", done.fetch_add(1, Ordering::Relaxed) + 1, parts)?;
            }
            Ok(result)
        };
        match parts {
            0 | 1 => Ok(vec![part(&mut Default::default(), 0)?]),
            _ => (0..parts).into_par_iter().map_init(Default::default, part).collect(),
        }
    }
}
