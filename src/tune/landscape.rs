//! A map of the objective, for pictures.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::coordinates::WALK;
use super::model::Model;

/// The objective over the last layer's β and γ, with every other parameter as tuned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Landscape {
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
    /// A row for each β with an entry for each γ, scaled so that 0 is the best and 1 the worst.
    pub(crate) loss: Vec<Vec<f64>>,
}

impl Landscape {
    pub(super) fn around(model: &mut Model, mut x: Vec<f64>) -> Option<Self> {
        const SIDE: usize = 21;
        if x.len() == WALK || !model.coordinates.layers_are_open() {
            return None;
        }
        let last = x.len() - 2;
        let axis =
            |limit: f64| (0..SIDE).map(|i| limit * (2.0 * i as f64 / (SIDE - 1) as f64 - 1.0)).collect();
        let (beta, gamma): (Vec<f64>, Vec<f64>) = (axis(PI), axis((2.0 * x[last + 1].abs()).max(1.0)));
        let masses = model.masses(&x);
        let mut at = |beta: f64, gamma: f64| {
            x[last..].copy_from_slice(&[beta, gamma]);
            model.value(&masses, &x)
        };
        let mut loss: Vec<Vec<f64>> =
            beta.iter().map(|&b| gamma.iter().map(|&g| at(b, g)).collect()).collect();
        let (best, worst) =
            loss.iter().flatten().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        for value in loss.iter_mut().flatten() {
            *value = (1000.0 * (*value - best) / (worst - best).max(1e-9)).round() / 1000.0;
        }
        Some(Self {
            beta,
            gamma: gamma.iter().map(|gamma| gamma / model.coordinates.cost_unit).collect(),
            loss,
        })
    }
}
