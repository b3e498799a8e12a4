//! The walk's distribution as a stream of blocks, so that no figure needs all states in memory at once.

mod draws;
mod list;
mod product;
mod split;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::judge::Block;
use crate::base::progress;
use crate::problem::Bits;

pub(super) use draws::{Draws, Purpose};
pub(super) use list::List;
pub(super) use product::{Factor, Product};

/// The most parts into which a pass is cut. It is fixed, so that sums do not depend on the number of threads.
const PARTS: usize = 64;

/// A part has at least this many blocks, to be worth a thread's while.
const LEAST_BLOCKS: usize = 16;

pub(super) trait Source: Sync {
    fn states(&self) -> usize;

    fn blocks(&self) -> usize;

    fn fill(&self, number: usize, block: &mut Block);

    /// The string in a place of a block, counted along the lanes.
    fn string(&self, number: usize, place: usize) -> Bits;

    /// The probability of the start after the walk.
    fn start_mass(&self) -> f64;

    /// For each row pattern, the part of the phase that a block's summands leave out.
    fn row_phases(&self) -> &[f64] {
        &[]
    }
}

/// Folds `blocks` in fixed parts, and returns the parts' results in order.
pub(super) fn scan<T: Send>(
    source: &dyn Source,
    blocks: Range<usize>,
    begin: impl Fn() -> T + Sync,
    add: impl Fn(&mut T, usize, &Block) + Sync,
) -> Vec<T> {
    scan_with(source, blocks, begin, |result, (), number, block| add(result, number, block))
}

/// [`scan`] with working room that the parts hand on.
pub(super) fn scan_with<T: Send, Room: Default>(
    source: &dyn Source,
    blocks: Range<usize>,
    begin: impl Fn() -> T + Sync,
    add: impl Fn(&mut T, &mut Room, usize, &Block) + Sync,
) -> Vec<T> {
    let size = blocks.len().div_ceil(PARTS).max(LEAST_BLOCKS);
    let (parts, done) = (blocks.len().div_ceil(size), AtomicUsize::new(0));
    let part = |(block, room): &mut (Block, Room), part: usize| {
        let (mut result, first) = (begin(), blocks.start + part * size);
        for number in first..blocks.end.min(first + size) {
            source.fill(number, block);
            add(&mut result, room, number, block);
        }
        if size > 4 * LEAST_BLOCKS {
            progress::report("predicting", done.fetch_add(1, Ordering::Relaxed) + 1, parts);
        }
        result
    };
    match parts {
        0 | 1 => vec![part(&mut Default::default(), 0)],
        _ => (0..parts).into_par_iter().map_init(Default::default, part).collect(),
    }
}
