//! Probabilities in equal bins of cost.

use super::kernel::simd::ROUNDER;

/// The bins of one pass: they fit the first cache.
pub(super) const BINS: usize = 1024;

/// The most bins of a [`Histogram`].
const COARSE_BINS: usize = 64;

/// Probabilities by cost. Bin i begins at `low + i * width`, and the two outer bins also hold the thin tails.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Histogram {
    pub(crate) low: f64,
    pub(crate) width: f64,
    /// After the walk.
    pub(crate) walk: Vec<f64>,
    /// After the layers.
    pub(crate) layers: Vec<f64>,
}

/// Equal bins between two costs.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) low: f64,
    /// Bins per unit of cost.
    pub(super) scale: f64,
}

impl Grid {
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
}

/// Merges the bins over the costs that hold all but a ten-thousandth at each end.
pub(super) fn coarsen(grid: Grid, bins: &[[f64; 4]], mass: f64, origin: f64) -> Histogram {
    let beyond_tail = |sum: &mut f64, bin: &[f64; 4]| {
        *sum += bin[0].max(bin[1]);
        Some(*sum > 1e-4 * mass)
    };
    let first = bins.iter().scan(0.0, beyond_tail).position(|beyond| beyond).unwrap_or(0);
    let last = BINS - 1 - bins.iter().rev().scan(0.0, beyond_tail).position(|beyond| beyond).unwrap_or(0);
    let merged = (last - first) / COARSE_BINS + 1;
    let mut sums = [0, 1].map(|_| vec![0.0; (last - first) / merged + 1]);
    for (bin, parts) in bins.iter().enumerate() {
        for (sums, part) in sums.iter_mut().zip(parts) {
            sums[(bin.clamp(first, last) - first) / merged] += part / mass;
        }
    }
    let [walk, layers] = sums;
    let width = if grid.scale == 0.0 { 1.0 } else { merged as f64 / grid.scale };
    Histogram { low: origin + grid.centre(first as f64 - 0.5), width, walk, layers }
}
