//! Probabilities in equal bins of cost.

use super::kernel::simd::ROUNDER;
use super::prediction::Bar;

/// The bins of one pass: they fit the first cache.
pub(super) const BINS: usize = 1024;

/// The most bars of a report's histogram.
const MOST_BARS: usize = 64;

/// The probability at each end that gets no bars of its own, as a picture would not show it.
const THIN_TAIL: f64 = 1e-4;

/// The sums over the states in one bin. It is padded, so that no bin straddles two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct BinSums {
    /// The probability before the layers, and after them.
    pub(super) prepared: f64,
    pub(super) probability: f64,
    /// The latter times the cost.
    pub(super) moment: f64,
}

/// Equal bins between two costs.
#[derive(Clone, Copy)]
pub(super) struct CostGrid {
    pub(super) low: f64,
    /// Bins per unit of cost.
    pub(super) scale: f64,
}

impl CostGrid {
    pub(super) fn new(low: f64, high: f64) -> Self {
        let scale = (BINS - 1) as f64 / (high - low);
        Self { low, scale: if scale.is_finite() { scale } else { 0.0 } }
    }

    /// The bin whose centre is nearest.
    pub(super) fn bin(&self, cost: f64) -> usize {
        ((cost - self.low) * self.scale + ROUNDER).to_bits() as usize % BINS
    }

    pub(super) fn centre(&self, bin: f64) -> f64 {
        if self.scale == 0.0 { self.low } else { self.low + bin / self.scale }
    }

    /// Merges `bins`, whose probabilities sum to `mass` and whose costs count from `origin`. The two outer bars also
    /// hold the thin tails.
    pub(super) fn bars(&self, bins: &[BinSums], mass: f64, origin: f64) -> Vec<Bar> {
        let first = thin_bins(bins.iter(), mass);
        let last = BINS - 1 - thin_bins(bins.iter().rev(), mass);
        let merged = (last - first) / MOST_BARS + 1;
        let width = if self.scale == 0.0 { 1.0 } else { merged as f64 / self.scale };
        let edge = |bar: usize| origin + self.centre(first as f64 - 0.5) + bar as f64 * width;
        let empty = |bar| Bar { low: edge(bar), high: edge(bar + 1), walk: 0.0, circuit: 0.0 };
        let mut bars: Vec<Bar> = (0..=(last - first) / merged).map(empty).collect();
        for (bin, sums) in bins.iter().enumerate() {
            let bar = &mut bars[(bin.clamp(first, last) - first) / merged];
            bar.walk += sums.prepared / mass;
            bar.circuit += sums.probability / mass;
        }
        bars
    }
}

/// How many of the first bins together stay within a thin tail.
fn thin_bins<'a>(bins: impl Iterator<Item = &'a BinSums>, mass: f64) -> usize {
    let mut sum = 0.0;
    for (count, bin) in bins.enumerate() {
        sum += bin.prepared.max(bin.probability);
        if sum > THIN_TAIL * mass {
            return count;
        }
    }
    0
}
