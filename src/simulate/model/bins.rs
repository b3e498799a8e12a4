//! The one way to put values into bins.

use std::hint::select_unpredictable;

use crate::simulate::kernel::simd::{LANES, Lane, to_lanes};

/// Keeps a state that the typical walks miss from having no weight at all.
pub(super) const LEAST_WEIGHT: f64 = 1e-18;

/// Three measures fill the bins, and each adds up to one. The odd rest keeps evenly spaced values off the very edge
/// of a bin, where rounding would decide.
const ALL_MEASURES: f64 = 3.000_7;

/// The states that share a value.
#[derive(Clone, Copy)]
pub(super) struct CostLevel {
    pub(super) value: f64,
    pub(super) weight: f64,
}

/// Numbers order like their bits once the size of the negative ones is inverted, and integers sort fastest. This is
/// its own inverse.
fn ordered(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// The ascending values that differ by more than `tolerance`, zero among them.
pub(super) fn levels(values: &[f64], weights: &[f64], tolerance: f64) -> Vec<CostLevel> {
    // Whole units of weight add up alike in any order.
    let units = |weight: f64| (weight / LEAST_WEIGHT) as u64 + 1;
    let mut order: Vec<(i64, u64)> = Vec::with_capacity(values.len() + 1);
    order.extend(
        values.iter().zip(weights).map(|(value, &weight)| (ordered(value.to_bits() as i64), units(weight))),
    );
    order.push((0, units(0.0)));
    order.sort_unstable_by_key(|&(key, _)| key);
    let mut levels: Vec<(f64, u64)> = Vec::new();
    for (key, units) in order {
        let value = f64::from_bits(ordered(key) as u64);
        let value = if value.abs() <= tolerance { 0.0 } else { value };
        match levels.last_mut() {
            Some((first, sum)) if value - *first <= tolerance => *sum = sum.saturating_add(units),
            _ => levels.push((value, units)),
        }
    }
    levels
        .into_iter()
        .map(|(value, units)| CostLevel { value, weight: units as f64 * LEAST_WEIGHT })
        .collect()
}

/// Bins along one value.
pub(super) struct Bins {
    /// Ascending: bin i ends just below `edges[i]`.
    edges: Vec<f64>,
    pub(super) centres: Vec<f64>,
}

impl Bins {
    /// One bin for each distinct value if there are at most `count`, and else about `count` bins.
    ///
    /// A third of the bins go by the value, so that none is wide. A third go by the logarithm of the rank, so that
    /// the best states stay apart even under a huge penalty. A third go by weight, so that a likely state has a bin
    /// of its own. Zero, the seed's value, always has one.
    pub(super) fn new(values: &[f64], weights: &[f64], count: usize, tolerance: f64) -> Self {
        let levels = levels(values, weights, tolerance);
        let by_value = (levels[levels.len() - 1].value - levels[0].value).recip();
        let by_rank = (1.0 + libm::log(levels.len() as f64)).recip();
        let by_weight = levels.iter().map(|level| level.weight.sqrt()).sum::<f64>().recip();
        let side = |value: f64| i8::from(value > tolerance) - i8::from(value < -tolerance);
        let room = if levels.len() <= count { 0.0 } else { ALL_MEASURES / count as f64 };
        let (mut edges, mut sums) = (Vec::new(), vec![[0.0; 2]]);
        let (mut filled, mut previous) = (0.0, levels[0].value);
        for (rank, &CostLevel { value, weight }) in levels.iter().enumerate() {
            let size = weight.sqrt() * by_weight + by_rank / (rank + 1) as f64;
            filled += size + (value - previous) * by_value;
            if rank > 0 && (filled > room || side(value) != side(previous)) {
                edges.push(match (side(previous), side(value)) {
                    (-1, 0) => -tolerance,
                    (0, 1) => tolerance.next_up(),
                    _ => f64::midpoint(previous, value),
                });
                sums.push([0.0; 2]);
                filled = size;
            }
            let [moment, total] = &mut sums[edges.len()];
            *moment += weight * value;
            *total += weight;
            previous = value;
        }
        Self { edges, centres: sums.iter().map(|[moment, total]| moment / total).collect() }
    }

    /// The bin of each value. Eight binary searches go side by side, as each is a chain of dependent loads.
    pub(super) fn locate(&self, values: &[f64]) -> Vec<usize> {
        let search = |lane: &Lane| {
            let (mut bins, mut open) = ([0; LANES], self.edges.len() + 1);
            while open > 1 {
                for (bin, value) in bins.iter_mut().zip(lane.0) {
                    *bin =
                        select_unpredictable(self.edges[*bin + open / 2 - 1] <= value, *bin + open / 2, *bin);
                }
                open -= open / 2;
            }
            bins
        };
        let mut bins = to_lanes(values).iter().map(search).collect::<Vec<_>>().into_flattened();
        bins.truncate(values.len());
        bins
    }
}
