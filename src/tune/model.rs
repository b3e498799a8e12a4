//! The loss of a shape as a function of its coordinates.

use super::coordinates::{Coordinates, WALK};
use super::objective::Loss;
use super::{Given, Method};
use crate::ansatz::Shape;
use crate::base::Result;
use crate::simulate::layers::{Amplified, amplify};
use crate::simulate::{self, Classes, Settings, Walker};

#[derive(Clone)]
pub(super) struct Model {
    shape: std::sync::Arc<Shape>,
    walker: Walker,
    pub(super) loss: Loss,
    pub(super) coordinates: Coordinates,
}

/// The mean distance from the median, which a rare huge penalty sways less than it does the deviation.
pub(crate) fn spread(values: &[f64], masses: &[f64]) -> f64 {
    let mut sorted: Vec<(f64, f64)> = values.iter().copied().zip(masses.iter().copied()).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0.0;
    let middle = sorted.iter().find(|(_, mass)| {
        below += mass;
        below >= 0.5
    });
    let median = middle.map_or(0.0, |&(value, _)| value);
    let spread: f64 = sorted.iter().map(|(value, mass)| mass * (value - median).abs()).sum();
    if spread > 1e-12 * median.abs() && spread.is_normal() { spread } else { median.abs().max(1.0) }
}

impl Model {
    pub(super) fn new(shape: &Shape, given: &Given, method: &Method, settings: &Settings) -> Result<Self> {
        let mut walker = Walker::new(shape, settings)?;
        let typical = Coordinates::new(&shape.space.gains, &Given::default(), method.longest_turn)
            .parameters(&[1.0, 1.0]);
        let masses = walker.masses(&shape.angles(typical.t, typical.theta));
        let mut coordinates = Coordinates::new(&shape.space.gains, given, method.longest_turn);
        coordinates.cost_unit = spread(&walker.classes().phase, &masses);
        let loss = Loss {
            objective: method.objective,
            alpha: method.alpha,
            unit: spread(&walker.classes().cost, &masses),
        };
        Ok(Self { shape: shape.clone().into(), walker, loss, coordinates })
    }

    /// Rough operations for one evaluation of the walk.
    pub(super) fn work(&self) -> f64 {
        self.walker.work()
    }

    /// The angle of each move in the walk of `x`.
    fn angles(&self, x: &[f64]) -> Vec<f64> {
        let walk = self.coordinates.parameters(&x[..WALK]);
        self.shape.angles(walk.t, walk.theta)
    }

    /// The walk's probability of each class.
    pub(super) fn masses(&mut self, x: &[f64]) -> Vec<f64> {
        self.walker.masses(&self.angles(x))
    }

    /// Picks anew the states that a truncated model keeps, for the walk of `x`. Tells whether there was any need.
    pub(super) fn refocus(&mut self, x: &[f64], settings: &Settings) -> Result<bool> {
        self.walker.refocus(&self.shape, settings, &self.angles(x))
    }

    /// Whether the walk of `x` reaches more states than can be followed.
    pub(super) fn loses(&self, x: &[f64]) -> bool {
        self.walker.loses(&self.shape, &self.angles(x))
    }

    pub(super) fn classes(&self) -> &Classes {
        self.walker.classes()
    }

    /// The layers of `x` after a walk with these masses.
    pub(super) fn amplified(&self, masses: &[f64], x: &[f64]) -> Amplified {
        let (beta, gamma) = self.coordinates.layers(x);
        amplify(&self.classes().phase, masses, &beta, &gamma)
    }

    pub(super) fn value(&self, masses: &[f64], x: &[f64]) -> f64 {
        self.loss.of(self.classes(), &self.amplified(masses, x).probabilities).0 + self.strain(x).0
    }

    /// A loss for walks that are too long for a truncated model, and its slope by the reach.
    ///
    /// Such a model reflects the walk at its edge, so a long walk can look good there and be poor in truth.
    fn strain(&self, x: &[f64]) -> (f64, f64) {
        const TRUSTED_REACH: f64 = 1.8;
        let is_truncated = self.walker.method() == simulate::Method::Truncated;
        let excess = if is_truncated { x[0] - x[0].clamp(-TRUSTED_REACH, TRUSTED_REACH) } else { 0.0 };
        (excess * excess, 2.0 * excess)
    }

    /// The loss, its gradient with the walk held still, and its gradient by the masses.
    pub(super) fn layers(&self, masses: &[f64], x: &[f64]) -> (f64, Vec<f64>, Vec<f64>) {
        let amplified = self.amplified(masses, x);
        let (loss, by_probability) = self.loss.of(self.classes(), &amplified.probabilities);
        let by = amplified.pullback(&by_probability);
        let gradient = [0.0; WALK].into_iter().chain(self.coordinates.layer_gradient(&by.beta, &by.gamma));
        (loss + self.strain(x).0, gradient.collect(), by.masses)
    }

    /// The loss and its whole gradient.
    pub(super) fn joint(&mut self, x: &[f64]) -> (f64, Vec<f64>) {
        let masses = self.masses(x);
        let (loss, mut gradient, by_mass) = self.layers(&masses, x);
        let steps = self.shape.trotter_steps as f64;
        let by_angle: Vec<f64> = self.walker.pullback(&by_mass).iter().map(|slope| slope / steps).collect();
        gradient[..WALK].copy_from_slice(&self.coordinates.walk_gradient(x, &by_angle));
        gradient[0] += self.strain(x).1;
        (loss, gradient)
    }
}
