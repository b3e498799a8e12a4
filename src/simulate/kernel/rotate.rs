//! The swaps of one pass on one tile of a [`Sector`](super::sector::Sector).
//!
//! A swap takes two loads and two stores for six operations, so its speed is that of the cache which holds its rows.
//! A tile fills the second cache. So a pass is cut once more, into groups of swaps on a few *core* bits. The rows
//! that agree on all other bits form a block that fits the first cache, and goes through the whole group at once.

use pulp::Simd;

use super::patterns::{patterns, spread};
use super::schedule::{Swap, SwapPass, schedule};
use super::simd::{Lane, Vector, dispatch, ones};

/// Ten bits have at most 252 patterns of one weight. Their rows take 16 KiB, and a byte can number them.
const MOST_CORE_BITS: usize = 10;
const BLOCK_ROWS: usize = 1 << u8::BITS;

/// For each weight of the core bits, the pairs of a block's rows that one swap rotates.
type PairsByWeight = Vec<Vec<[u8; 2]>>;

/// What all passes of a walk share.
pub(super) struct CoreTables {
    inner: usize,
    core: usize,
    /// The patterns of the core bits by their weight, and each pattern's place among those of its weight.
    patterns: Vec<Vec<u32>>,
    ranks: Vec<u8>,
    /// By the two core bits of a swap. An entry is empty until a swap needs it.
    pairs: [[PairsByWeight; MOST_CORE_BITS]; MOST_CORE_BITS],
}

/// Swaps that touch only its core bits.
pub(super) struct CoreGroup {
    /// Their ends count among the core bits.
    swaps: Vec<Swap>,
    /// Each pattern of the core bits, and of the other inner bits, with its bits in their places among the inner ones.
    core_patterns: Vec<u32>,
    other_patterns: Vec<u32>,
}

/// The rows of a tile that a group's swaps mix with each other. They are the same in all tiles of one weight.
pub(super) struct RowBlock<'a> {
    swaps: &'a [Swap],
    core_weight: usize,
    rows: Vec<u16>,
}

impl CoreTables {
    /// For tiles with so many `inner` bits.
    pub(super) fn new(inner: usize) -> Self {
        let core = inner.min(MOST_CORE_BITS);
        let (patterns, mut ranks) = (patterns(core), vec![0; 1 << core]);
        for alike in &patterns {
            for (rank, &pattern) in alike.iter().enumerate() {
                ranks[pattern as usize] = rank as u8;
            }
        }
        Self { inner, core, patterns, ranks, pairs: Default::default() }
    }

    /// Cuts `swaps` into groups, in time order. Their ends count among the inner bits.
    pub(super) fn groups(&mut self, swaps: &[Swap]) -> Vec<CoreGroup> {
        let mut groups = Vec::new();
        for SwapPass { bits, mut swaps } in schedule(swaps, self.core) {
            let untouched = !bits & ((1 << self.inner) - 1);
            let places: Vec<usize> = ones(bits).chain(ones(untouched)).collect();
            let among_core = |bit: usize| (bits & ((1 << bit) - 1)).count_ones() as usize;
            for swap in &mut swaps {
                (swap.from, swap.to) = (among_core(swap.from), among_core(swap.to));
                if self.pairs[swap.from][swap.to].is_empty() {
                    self.pairs[swap.from][swap.to] = self.pairs_of(swap);
                }
            }
            let all_patterns =
                |places: &[usize]| (0..1 << places.len()).map(|x| spread(x, places) as u32).collect();
            let (core, others) = places.split_at(self.core);
            groups.push(CoreGroup {
                swaps,
                core_patterns: all_patterns(core),
                other_patterns: all_patterns(others),
            });
        }
        groups
    }

    fn pairs_of(&self, swap: &Swap) -> PairsByWeight {
        let (from, to) = (1 << swap.from, 1 << swap.to);
        let mut by_weight = vec![Vec::new(); self.core + 1];
        for rest in (0..self.ranks.len()).filter(|rest| rest & (from | to) == 0) {
            by_weight[rest.count_ones() as usize + 1].push([self.ranks[rest | from], self.ranks[rest | to]]);
        }
        by_weight
    }

    /// The blocks of all `groups` in time order, for the tiles whose rows have this `weight`. `row_of` gives the row
    /// of an inner pattern.
    pub(super) fn blocks<'a>(
        &self,
        groups: &'a [CoreGroup],
        weight: usize,
        row_of: impl Fn(u32) -> u16,
    ) -> Vec<RowBlock<'a>> {
        let mut blocks = Vec::new();
        for group in groups {
            for &others in &group.other_patterns {
                let core_weight = weight.saturating_sub(others.count_ones() as usize);
                // A swap needs both a 1 and a 0 among the core bits.
                if !(1..self.core).contains(&core_weight) {
                    continue;
                }
                let row = |&pattern: &u32| row_of(group.core_patterns[pattern as usize] | others);
                let rows = self.patterns[core_weight].iter().map(row).collect();
                blocks.push(RowBlock { swaps: &group.swaps, core_weight, rows });
            }
        }
        blocks
    }

    /// Applies the swaps of `blocks` to a tile.
    pub(super) fn rotate(&self, blocks: &[RowBlock], tile: &mut [Lane]) {
        dispatch!(rotate_blocks(self, blocks, tile));
    }
}

#[inline(always)]
fn rotate_blocks<S: Simd>(simd: S, tables: &CoreTables, blocks: &[RowBlock], tile: &mut [Lane]) {
    let mut near = [Lane::ZERO; BLOCK_ROWS];
    for block in blocks {
        for (copy, &row) in near.iter_mut().zip(&block.rows) {
            *copy = tile[usize::from(row)];
        }
        for swap in block.swaps {
            let (sin, cos) = (simd.all(swap.sin), simd.all(swap.cos));
            for &[from, to] in &tables.pairs[swap.from][swap.to][block.core_weight] {
                let (x, y) = (simd.load(near[usize::from(from)]), simd.load(near[usize::from(to)]));
                near[usize::from(from)] = (cos * x - sin * y).lane;
                near[usize::from(to)] = (cos * y + sin * x).lane;
            }
        }
        for (copy, &row) in near.iter().zip(&block.rows) {
            tile[usize::from(row)] = *copy;
        }
    }
}
