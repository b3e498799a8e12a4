//! The loss of a program as a function of its coordinates.

use super::TuningSettings;
use super::coordinates::{Coordinates, WALK};
use super::objective::ClassLoss;
use super::optimizer::{Evaluation, Point};
use crate::ansatz::{Parameters, Program};
use crate::base::Result;
use crate::problem::Space;
use crate::simulate::{ClassModel, WantedSlopes};

/// Spreads are measured under this walk, which makes about one move and leans to the good ones.
const TYPICAL_WALK: [f64; WALK] = [1.0, 1.0];

/// The reach up to which a truncated model is trusted. That is about three moves, as in the walks that chose its states.
const TRUSTED_REACH: f64 = 1.8;

/// A spread below this share of the median is rounding.
const LEAST_SPREAD: f64 = 1e-12;

/// Holds the walk of the last [`LossFunction::prepare`]. Clones share their tables.
#[derive(Clone)]
pub(super) struct LossFunction {
    pub(super) model: ClassModel,
    pub(super) loss: ClassLoss,
    pub(super) coordinates: Coordinates,
}

/// The mean distance from the median, which a rare huge penalty sways less than it does the deviation.
fn spread(values: &[f64], masses: &[f64]) -> f64 {
    let mut sorted: Vec<(f64, f64)> = values.iter().copied().zip(masses.iter().copied()).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut median, mut below) = (0.0, 0.0);
    for &(value, mass) in &sorted {
        below += mass;
        if below >= 0.5 {
            median = value;
            break;
        }
    }
    let spread: f64 = sorted.iter().map(|(value, mass)| mass * (value - median).abs()).sum();
    if spread > LEAST_SPREAD * median.abs() && spread.is_normal() { spread } else { median.abs().max(1.0) }
}

impl LossFunction {
    pub(super) fn new(program: &Program, space: &Space, settings: &TuningSettings) -> Result<Self> {
        let mut model = ClassModel::new(program, space, &settings.simulation)?;
        // The units are measured before anything is given, so that they do not depend on it.
        let mut coordinates = Coordinates::new(program, &space.gains, settings.longest_turn);
        model.prepare(&coordinates.parameters(&TYPICAL_WALK));
        let (classes, masses) = (model.classes(), model.typical_masses());
        coordinates.given = settings.given.for_program(program);
        if program.cost.threshold.is_none() {
            coordinates.cost_unit = spread(&classes.phase, &masses);
        }
        let unit = spread(&classes.cost, &masses);
        let loss = ClassLoss { objective: settings.objective, alpha: settings.alpha, unit };
        Ok(Self { model, loss, coordinates })
    }

    fn walk(&self, x: &[f64]) -> Parameters {
        self.coordinates.parameters(&x[..WALK])
    }

    /// Runs the walk of `x`.
    pub(super) fn prepare(&mut self, x: &[f64]) {
        self.model.prepare(&self.walk(x));
    }

    /// A copy that holds the walk of `x`.
    pub(super) fn prepared(&self, x: &[f64]) -> Self {
        let mut copy = self.clone();
        copy.prepare(x);
        copy
    }

    /// Picks anew the states that a truncated model keeps, for the walk of `x`.
    pub(super) fn refocus(&mut self, x: &[f64]) -> Result<()> {
        self.model.refocus(&self.walk(x))
    }

    /// Whether the walk of `x` reaches more states than any prediction can follow.
    pub(super) fn is_unpredictable(&self, x: &[f64]) -> bool {
        self.model.is_unpredictable(&self.walk(x))
    }

    /// The probability of each class after the layers of `x`.
    pub(super) fn probabilities(&self, x: &[f64]) -> Vec<f64> {
        let (beta, gamma) = self.coordinates.layers(x);
        self.model.run(&beta, &gamma).probabilities().to_vec()
    }

    /// `x` with its loss. Its walk must be the one that is held.
    pub(super) fn scored(&self, x: Vec<f64>) -> Point {
        let excess = self.excess_reach(&x);
        Point { loss: self.loss.of(self.model.classes(), &self.probabilities(&x)).loss + excess * excess, x }
    }

    /// By how much the walk is too long for a truncated model. The square of this is added to the loss.
    ///
    /// Such a model reflects the walk at its edge, so a long walk can look good there and be poor in truth.
    fn excess_reach(&self, x: &[f64]) -> f64 {
        if self.model.is_truncated() { x[0] - x[0].clamp(-TRUSTED_REACH, TRUSTED_REACH) } else { 0.0 }
    }

    /// The loss, and its gradient with the walk held still.
    pub(super) fn with_layer_gradient(&self, x: &[f64]) -> Evaluation {
        self.evaluate(x, WantedSlopes::Layers)
    }

    /// Runs the walk of `x`, and gives the loss with its whole gradient.
    pub(super) fn with_whole_gradient(&mut self, x: &[f64]) -> Evaluation {
        self.prepare(x);
        self.evaluate(x, WantedSlopes::WalkAndLayers)
    }

    fn evaluate(&self, x: &[f64], slopes: WantedSlopes) -> Evaluation {
        let ((beta, gamma), excess) = (self.coordinates.layers(x), self.excess_reach(x));
        let run = self.model.run(&beta, &gamma);
        let by_class = self.loss.of(self.model.classes(), run.probabilities());
        let by = self.model.pullback(run, &by_class.gradient, slopes);
        let mut gradient = vec![0.0; WALK];
        if slopes == WantedSlopes::WalkAndLayers {
            gradient.copy_from_slice(&self.coordinates.walk_gradient(x, &by.walk));
            gradient[0] += 2.0 * excess;
        }
        gradient.extend(self.coordinates.layer_gradient(&by.beta, &by.gamma));
        Evaluation { loss: by_class.loss + excess * excess, gradient }
    }
}
