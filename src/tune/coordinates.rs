//! The coordinates that the optimisers move in: [reach, bias, β₁, γ₁, β₂, γ₂, ...].
//!
//! They have no units, so tuning does not depend on the scale of the weights. The reach is t·‖w‖, whose
//! square is about the number of moves that a short walk makes; unlike t, it need not follow when θ changes.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Given;
use crate::ansatz::{Parameters, weight};

/// The coordinates before those of the layers.
pub(super) const WALK: usize = 2;

#[derive(Clone, Debug)]
pub(super) struct Coordinates {
    given: Given,
    gains: Vec<f64>,
    /// The typical difference between the gains of good moves.
    gain_unit: f64,
    /// Beyond this reach angles would wrap around, and act as free parameters that can encode an answer.
    longest_reach: f64,
    /// Beyond this bias all weights would be 0 or 1.
    largest_bias: f64,
    /// The spread of the cost under a typical walk.
    pub(super) cost_unit: f64,
}

/// A smooth clamp to ±limit, and its slope.
fn soft_clamp(x: f64, limit: f64) -> (f64, f64) {
    let share = libm::tanh(x / limit);
    (limit * share, 1.0 - share * share)
}

fn unclamp(value: f64, limit: f64) -> f64 {
    limit * libm::atanh((value / limit).clamp(-0.999_999, 0.999_999))
}

/// The median distance of the gains from the best, so that a few huge penalties do not set the scale.
fn gain_unit(gains: &[f64]) -> f64 {
    let best = gains.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let largest = gains.iter().fold(0.0f64, |largest, gain| largest.max(gain.abs()));
    let mut gaps: Vec<f64> =
        gains.iter().map(|gain| best - gain).filter(|&gap| gap > 1e-9 * largest).collect();
    gaps.sort_by(f64::total_cmp);
    let fallback = if largest > 0.0 { largest } else { 1.0 };
    gaps.get(gaps.len().saturating_sub(1) / 2).copied().unwrap_or(fallback)
}

impl Coordinates {
    pub(super) fn new(gains: &[f64], given: &Given) -> Self {
        let gain_unit = gain_unit(gains);
        // Where all gains have one sign, all weights shrink together and t grows to make up for it.
        let (best, worst) =
            gains.iter().fold((f64::MIN, f64::MAX), |(best, worst), &g| (best.max(g), worst.min(g)));
        let common = (-best).max(worst).max(0.0) / gain_unit;
        Self {
            given: given.clone(),
            gains: gains.to_vec(),
            gain_unit,
            longest_reach: PI.max(FRAC_PI_2 * (gains.len() as f64).sqrt()),
            largest_bias: 12.0 / common.max(0.1),
            cost_unit: 1.0,
        }
    }

    pub(super) fn walk_is_given(&self) -> bool {
        self.given.t.is_some() && self.given.theta.is_some()
    }

    pub(super) fn layers_are_open(&self) -> bool {
        self.given.beta.is_none() && self.given.gamma.is_none()
    }

    fn weights(&self, theta: f64) -> (Vec<f64>, f64) {
        let weights: Vec<f64> = self.gains.iter().map(|&gain| weight(gain, theta)).collect();
        let norm = weights.iter().map(|w| w * w).sum::<f64>().sqrt();
        (weights, norm.max(1e-100))
    }

    /// θ grows exponentially with its coordinate, since the useful values span orders of magnitude.
    fn theta(&self, x: &[f64]) -> (f64, f64) {
        let (bias, slope) = soft_clamp(libm::sinh(x[1].clamp(-20.0, 20.0)), self.largest_bias);
        let open = (bias / self.gain_unit, slope * libm::cosh(x[1].clamp(-20.0, 20.0)) / self.gain_unit);
        self.given.theta.map_or(open, |theta| (theta, 0.0))
    }

    pub(super) fn parameters(&self, x: &[f64]) -> Parameters {
        let theta = self.theta(x).0;
        let t =
            self.given.t.unwrap_or_else(|| soft_clamp(x[0], self.longest_reach).0 / self.weights(theta).1);
        let (beta, gamma) = self.layers(x);
        Parameters { t, theta, beta, gamma }
    }

    /// β and γ.
    pub(super) fn layers(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let pick =
            |given: &Option<Vec<f64>>, layer: usize, open: f64| given.as_ref().map_or(open, |all| all[layer]);
        let pairs = x[WALK..].chunks_exact(2).enumerate();
        pairs
            .map(|(j, x)| {
                (pick(&self.given.beta, j, x[0]), pick(&self.given.gamma, j, x[1] / self.cost_unit))
            })
            .unzip()
    }

    /// The inverse of [`Self::parameters`].
    pub(super) fn locate(&self, parameters: &Parameters) -> Vec<f64> {
        let reach = unclamp(parameters.t * self.weights(parameters.theta).1, self.longest_reach);
        let bias = libm::asinh(unclamp(parameters.theta * self.gain_unit, self.largest_bias));
        let layers =
            parameters.beta.iter().zip(&parameters.gamma).flat_map(|(&b, &g)| [b, g * self.cost_unit]);
        [reach, bias].into_iter().chain(layers).collect()
    }

    /// The gradient by reach and bias, from that by each move's total angle t·w.
    pub(super) fn walk_gradient(&self, x: &[f64], by_angle: &[f64]) -> [f64; WALK] {
        let (theta, theta_slope) = self.theta(x);
        let (weights, norm) = self.weights(theta);
        let (reach, reach_slope) = soft_clamp(x[0], self.longest_reach);
        let (mut by_t, mut by_weights, mut norm_slope) = (0.0, 0.0, 0.0);
        for ((w, gain), by_angle) in weights.iter().zip(&self.gains).zip(by_angle) {
            let w_slope = w * (1.0 - w) * gain;
            by_t += by_angle * w;
            by_weights += by_angle * w_slope;
            norm_slope += w * w_slope / norm;
        }
        match self.given.t {
            Some(t) => [0.0, t * by_weights * theta_slope],
            None => [
                by_t * reach_slope / norm,
                reach / norm * (by_weights - by_t * norm_slope / norm) * theta_slope,
            ],
        }
    }

    /// The gradient by the layers' coordinates, from those by β and γ.
    pub(super) fn layer_gradient(&self, by_beta: &[f64], by_gamma: &[f64]) -> impl Iterator<Item = f64> {
        let open = |given: &Option<Vec<f64>>, slope: f64| if given.is_some() { 0.0 } else { slope };
        let pairs = by_beta.iter().zip(by_gamma);
        pairs.flat_map(move |(&b, &g)| {
            [open(&self.given.beta, b), open(&self.given.gamma, g / self.cost_unit)]
        })
    }
}
