//! The threshold of a cost. It marks the strings below it, and the layers then search for those as Grover's do.

use std::f64::consts::PI;

use super::loss::LossFunction;
use super::optimizer::Point;
use crate::base::{Monitor, Result};

/// All of the lowest thresholds up to this many are tried, and about as many of the others.
const MOST_TRIED: usize = 1000;

/// The threshold that does best with its [`matched`] layers after this walk.
pub(super) fn best(
    function: &mut LossFunction,
    walk: &[f64],
    layers: usize,
    monitor: &Monitor,
) -> Result<f64> {
    function.prepare(walk);
    let thresholds = function.model.listed().thresholds();
    let (mut best, mut least) = (thresholds[0], f64::INFINITY);
    for (rank, &threshold) in thresholds.iter().enumerate() {
        if rank < MOST_TRIED || rank.is_multiple_of(thresholds.len() / MOST_TRIED) {
            monitor.check()?;
            function.model.listed().set_threshold(threshold);
            let loss = matched(function, walk, layers).loss;
            if loss < least {
                (best, least) = (threshold, loss);
            }
        }
    }
    Ok(best)
}

/// The layers that give the marked strings the most probability. Both reflections have Grover's angle π, or the
/// smaller one that ends on the marked strings exactly where π would overshoot (Long, arXiv quant-ph/0106071).
pub(super) fn matched(function: &LossFunction, walk: &[f64], layers: usize) -> Point {
    let classes = function.model.classes().phase.iter().zip(function.model.masses());
    let marked: f64 = classes.map(|(phase, mass)| (1.0 - phase) * mass).sum();
    let angle = 2.0 * libm::asin((libm::sin(PI / (4 * layers + 2) as f64) / marked.sqrt()).min(1.0));
    function.scored([walk, &[-angle, angle].repeat(layers)].concat())
}
