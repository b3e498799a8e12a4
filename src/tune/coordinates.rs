//! The coordinates that the optimisers move in: [reach, bias, β₁, γ₁, β₂, γ₂, ...].
//!
//! They have no units, so tuning does not depend on the scale of the weights. The reach is t·‖w‖, whose
//! square is about the number of moves that a short walk makes; unlike t, it need not follow when θ changes.
//! A program whose preparation is no walk has the first two as well, and they stay where they are.

use super::Given;
use super::optimizer::dot;
use super::starts::beta_unit;
use crate::ansatz::{Parameters, Preparation, Program, weight};

/// The coordinates before those of the layers.
pub(super) const WALK: usize = 2;

/// At θ·gain = ±12 a weight is within 10⁻⁵ of 0 or 1, so a larger bias would change nothing.
const SATURATION: f64 = 12.0;
/// θ may go that far for gains down to this share of their unit.
const LEAST_GAIN: f64 = 0.1;
/// Gains that are closer than this share of the largest count as equal.
const SAME_GAIN: f64 = 1e-9;
/// These keep sinh, atanh and the division by the largest weight finite.
const LARGEST_COORDINATE: f64 = 20.0;
const LARGEST_SHARE: f64 = 0.999_999;
const TINY_WEIGHT: f64 = 1e-100;

#[derive(Clone, Debug)]
pub(super) struct Coordinates {
    pub(super) given: Given,
    gains: Vec<f64>,
    /// The typical difference between the gains of good moves.
    gain_unit: f64,
    longest_turn: f64,
    /// Beyond this bias all weights would be 0 or 1.
    largest_bias: f64,
    beta_unit: f64,
    /// The spread of the phase under a typical first state.
    pub(super) cost_unit: f64,
    /// Whether the first phase meets a single string, and so does nothing.
    has_idle_phase: bool,
}

/// A smooth fold into ±limit that leaves small values alone, and its slope.
fn fold(x: f64, limit: f64) -> (f64, f64) {
    let (sin, cos) = libm::sincos(x / limit);
    (limit * sin, cos)
}

fn unfold(value: f64, limit: f64) -> f64 {
    limit * libm::asin((value / limit).clamp(-1.0, 1.0))
}

/// The weights at one θ, relative to the largest.
struct MoveWeights {
    largest: f64,
    /// d ln(largest) / dθ.
    growth: f64,
    shares: Vec<f64>,
    /// d share / dθ.
    slopes: Vec<f64>,
    norm: f64,
}

/// The median distance of the gains from the best, so that a few huge penalties do not set the scale.
fn gain_unit(gains: &[f64]) -> f64 {
    let best = gains.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let largest = gains.iter().fold(0.0f64, |largest, gain| largest.max(gain.abs()));
    let mut gaps: Vec<f64> =
        gains.iter().map(|gain| best - gain).filter(|&gap| gap > SAME_GAIN * largest).collect();
    gaps.sort_by(f64::total_cmp);
    let fallback = if largest > 0.0 { largest } else { 1.0 };
    gaps.get(gaps.len().saturating_sub(1) / 2).copied().unwrap_or(fallback)
}

impl Coordinates {
    /// With nothing given, and 1 as the unit of cost.
    pub(super) fn new(program: &Program, gains: &[f64], longest_turn: f64) -> Self {
        let gain_unit = gain_unit(gains);
        // Where all gains have one sign, all weights shrink together and t grows to make up for it.
        let (best, worst) =
            gains.iter().fold((f64::MIN, f64::MAX), |(best, worst), &g| (best.max(g), worst.min(g)));
        let common = (-best).max(worst).max(0.0) / gain_unit;
        Self {
            given: Given::default(),
            gains: gains.to_vec(),
            gain_unit,
            longest_turn,
            largest_bias: SATURATION / common.max(LEAST_GAIN),
            beta_unit: beta_unit(&program.mixer),
            cost_unit: 1.0,
            has_idle_phase: program.preparation == Preparation::Start,
        }
    }

    fn weights(&self, theta: f64) -> MoveWeights {
        let with_growth = |&gain: &f64| (weight(gain, theta), gain * weight(-gain, theta));
        let weights: Vec<(f64, f64)> = self.gains.iter().map(with_growth).collect();
        let (largest, growth) =
            weights.iter().fold((TINY_WEIGHT, 0.0), |top, &next| if next.0 > top.0 { next } else { top });
        let (shares, slopes): (Vec<f64>, _) =
            weights.iter().map(|(w, own)| (w / largest, w / largest * (own - growth))).unzip();
        let norm = dot(&shares, &shares).sqrt().max(1.0);
        MoveWeights { largest, growth, shares, slopes, norm }
    }

    /// θ and its slope. It grows exponentially with its coordinate, since the useful values span orders of magnitude.
    fn theta(&self, x: &[f64]) -> (f64, f64) {
        let x = x[1].clamp(-LARGEST_COORDINATE, LARGEST_COORDINATE);
        let share = libm::tanh(libm::sinh(x) / self.largest_bias);
        let open = (
            self.largest_bias * share / self.gain_unit,
            (1.0 - share * share) * libm::cosh(x) / self.gain_unit,
        );
        self.given.theta.map_or(open, |theta| (theta, 0.0))
    }

    pub(super) fn parameters(&self, x: &[f64]) -> Parameters {
        let theta = self.theta(x).0;
        let MoveWeights { largest, norm, .. } = self.weights(theta);
        let t = self.given.t.unwrap_or_else(|| fold(x[0] / norm, self.longest_turn).0 / largest);
        let (beta, gamma) = self.layers(x);
        Parameters { t, theta, beta, gamma }
    }

    /// The walk with this bias whose strongest move turns by this share of the most that it may.
    pub(super) fn long_walk(&self, share: f64, bias: f64) -> Vec<f64> {
        let norm = self.weights(self.theta(&[0.0, bias]).0).norm;
        vec![norm * unfold(share * self.longest_turn, self.longest_turn), bias]
    }

    /// β and γ.
    pub(super) fn layers(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut beta, mut gamma): (Vec<f64>, Vec<f64>) =
            x[WALK..].chunks_exact(2).map(|x| (x[0] * self.beta_unit, x[1] / self.cost_unit)).unzip();
        if self.has_idle_phase && !gamma.is_empty() {
            gamma[0] = 0.0;
        }
        for (angles, given) in [(&mut beta, &self.given.beta), (&mut gamma, &self.given.gamma)] {
            if let Some(given) = given {
                *angles = given[..angles.len()].to_vec();
            }
        }
        (beta, gamma)
    }

    /// The inverse of [`Self::parameters`].
    pub(super) fn locate(&self, parameters: &Parameters) -> Vec<f64> {
        let MoveWeights { largest, norm, .. } = self.weights(parameters.theta);
        let reach = norm * unfold(parameters.t * largest, self.longest_turn);
        let share =
            (parameters.theta * self.gain_unit / self.largest_bias).clamp(-LARGEST_SHARE, LARGEST_SHARE);
        let bias = libm::asinh(self.largest_bias * libm::atanh(share));
        let layers = parameters
            .beta
            .iter()
            .zip(&parameters.gamma)
            .flat_map(|(&b, &g)| [b / self.beta_unit, g * self.cost_unit]);
        [reach, bias].into_iter().chain(layers).collect()
    }

    /// The gradient by reach and bias, from that by each move's total angle t·w.
    pub(super) fn walk_gradient(&self, x: &[f64], by_angle: &[f64]) -> [f64; WALK] {
        let (theta, theta_slope) = self.theta(x);
        let MoveWeights { largest, growth, shares, slopes, norm } = self.weights(theta);
        // Each angle is the strongest move's turn times the move's share.
        let (turn, by_reach, by_theta) = match self.given.t {
            Some(t) => (t * largest, 0.0, t * largest * growth),
            None => {
                let (turn, slope) = fold(x[0] / norm, self.longest_turn);
                (turn, slope / norm, -slope * x[0] * dot(&shares, &slopes) / (norm * norm * norm))
            }
        };
        let by_turn = dot(by_angle, &shares);
        [by_turn * by_reach, (by_turn * by_theta + turn * dot(by_angle, &slopes)) * theta_slope]
    }

    /// The gradient by the layers' coordinates, from those by β and γ.
    pub(super) fn layer_gradient(&self, by_beta: &[f64], by_gamma: &[f64]) -> impl Iterator<Item = f64> {
        let open = |given: &Option<Vec<f64>>, slope: f64| if given.is_some() { 0.0 } else { slope };
        let pairs = by_beta.iter().zip(by_gamma);
        pairs.flat_map(move |(&b, &g)| {
            [open(&self.given.beta, b * self.beta_unit), open(&self.given.gamma, g / self.cost_unit)]
        })
    }
}
