//! Angles that a tuner is likely to try. They tell the models which states deserve care.

use crate::ansatz::{Shape, weight};

/// The angles for θ = `sharpness` over the median gain, and a t at which about `hops` moves are made.
///
/// t stays short of the point where the strongest move alone would be certain.
pub(super) fn angles(shape: &Shape, sharpness: f64, hops: f64) -> Vec<f64> {
    let largest = shape.space.gains.iter().fold(0.0f64, |largest, gain| largest.max(gain.abs()));
    let mut sizes: Vec<f64> =
        shape.space.gains.iter().map(|gain| gain.abs()).filter(|&size| size > 1e-12 * largest).collect();
    sizes.sort_by(f64::total_cmp);
    let theta = sizes.get(sizes.len() / 2).map_or(0.0, |median| sharpness / median);
    let weights = || shape.space.gains.iter().map(|&gain| weight(gain, theta));
    let (squares, strongest) = (weights().map(|w| w * w).sum::<f64>(), weights().fold(0.0, f64::max));
    shape.angles((hops / squares).sqrt().min(1.3 / strongest), theta)
}

/// A broad walk and a sharp one.
pub(super) fn pair(shape: &Shape) -> [Vec<f64>; 2] {
    [angles(shape, 1.0, 1.5), angles(shape, 4.0, 2.5)]
}

/// Walks from broad to very sharp, for each number of hops.
pub(super) fn grid(shape: &Shape, hops: &[f64]) -> Vec<Vec<f64>> {
    let at = |sharpness| hops.iter().map(move |&hops| angles(shape, sharpness, hops));
    [1.0, 3.0, 8.0, 24.0].into_iter().flat_map(at).collect()
}
