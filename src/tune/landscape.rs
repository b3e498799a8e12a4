//! A map of the objective, for pictures.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::loss::LossFunction;

/// The points along each axis. An odd number has one at zero.
const SIDE: usize = 21;
/// The loss is rounded to this many levels, which is all that a picture can show.
const LEVELS: f64 = 1000.0;
/// A map whose range is below this is flat but for rounding.
const LEAST_RANGE: f64 = 1e-9;

/// The objective over the last layer's β and γ, with every other parameter as tuned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Landscape {
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
    /// A row for each β with an entry for each γ, scaled so that 0 is the best and 1 the worst.
    pub(crate) loss: Vec<Vec<f64>>,
}

impl Landscape {
    /// For coordinates with at least one layer. β covers its period, and γ twice its tuned value or one unit.
    pub(super) fn around(function: &LossFunction, mut x: Vec<f64>) -> Self {
        let last = x.len() - 2;
        let axis =
            |limit: f64| (0..SIDE).map(|i| limit * (2.0 * i as f64 / (SIDE - 1) as f64 - 1.0)).collect();
        let (beta, gamma): (Vec<f64>, Vec<f64>) = (axis(PI), axis((2.0 * x[last + 1].abs()).max(1.0)));
        let function = function.prepared(&x);
        let mut at = |beta: f64, gamma: f64| {
            x[last..].copy_from_slice(&[beta, gamma]);
            function.scored(x.clone()).loss
        };
        let mut loss: Vec<Vec<f64>> =
            beta.iter().map(|&b| gamma.iter().map(|&g| at(b, g)).collect()).collect();
        let (best, worst) =
            loss.iter().flatten().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        for value in loss.iter_mut().flatten() {
            *value = (LEVELS * (*value - best) / (worst - best).max(LEAST_RANGE)).round() / LEVELS;
        }
        Self { beta, gamma: gamma.iter().map(|gamma| gamma / function.coordinates.cost_unit).collect(), loss }
    }
}
