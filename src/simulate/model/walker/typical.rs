//! Angles that a tuner is likely to try. They tell the models which states deserve care.

use super::BiasedWalk;
use crate::ansatz::weight;
use crate::simulate::flips::Flips;

/// A gain below this share of the largest is rounding.
const LEAST_GAIN_SHARE: f64 = 1e-12;
/// The strongest move's angle stays short of π/2, where that move alone would be certain.
const LONGEST_TYPICAL_TURN: f64 = 1.3;
/// From weights that differ little to weights that are nearly all 0 or 1.
const SHARPNESSES: [f64; 4] = [1.0, 3.0, 8.0, 24.0];

/// The angles for θ = `sharpness` over the median gain, and a t at which about `hops` moves are made.
pub(super) fn angles(walk: &BiasedWalk, sharpness: f64, hops: f64) -> Vec<f64> {
    let mut sizes: Vec<f64> = walk.gains.iter().map(|gain| gain.abs()).collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    sizes.retain(|&size| size > LEAST_GAIN_SHARE * largest);
    sizes.sort_by(f64::total_cmp);
    let theta = sizes.get(sizes.len() / 2).map_or(0.0, |median| sharpness / median);
    let weights = || walk.gains.iter().map(|&gain| weight(gain, theta));
    let (squares, strongest) = (weights().map(|w| w * w).sum::<f64>(), weights().fold(0.0, f64::max));
    walk.angles((hops / squares).sqrt().min(LONGEST_TYPICAL_TURN / strongest), theta)
}

/// A broad walk and a sharp one.
pub(super) fn pair(walk: &BiasedWalk) -> [Vec<f64>; 2] {
    [angles(walk, 1.0, 1.5), angles(walk, 4.0, 2.5)]
}

/// Walks from broad to very sharp, for each number of hops.
pub(super) fn grid(walk: &BiasedWalk, hops: &[f64]) -> Vec<Vec<f64>> {
    let at = |sharpness| hops.iter().map(move |&hops| angles(walk, sharpness, hops));
    SHARPNESSES.into_iter().flat_map(at).collect()
}

/// Among many plain flips a good walk may make one, a few, a share of all, or as many as it can.
pub(super) fn of_many_flips(walk: &BiasedWalk, flips: &Flips) -> Vec<Vec<f64>> {
    grid(walk, &[1.0, 4.0, flips.bits.len() as f64 / 16.0 + 8.0, f64::INFINITY])
}
