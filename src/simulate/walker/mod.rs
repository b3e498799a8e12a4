//! The walk as the tuner sees it: from angles to the masses of classes, and back for the gradient.

mod listed;
mod typical;

use std::sync::Arc;

use super::classes::Classes;
use super::graph::{Budget, Graph};
use super::judge::Judge;
use super::walk::Walk;
use super::{Method, Settings};
use crate::ansatz::Shape;
use crate::base::{Error, Result};
use listed::Listed;

/// The cheapest faithful model of a shape's walk. Clones share their tables.
#[derive(Clone)]
pub(crate) struct Walker {
    classes: Arc<Classes>,
    model: Listed,
}

impl Walker {
    pub(crate) fn new(shape: &Shape, settings: &Settings) -> Result<Self> {
        let (judge, typical) = (Judge::new(&shape.space, shape.phase()), typical::pair(shape));
        let graph = Graph::explore(
            &Walk::of_shape(shape, &typical[0]),
            Budget { states: 1 << 21, pairs: 1 << 25 },
            None,
        )
        .ok_or_else(|| Error::failure("the walk reaches too many states to tune: use --qubits"))?;
        let (classes, model) = Listed::new(graph, &judge, &typical, settings.bins);
        Ok(Self { classes: Arc::new(classes), model })
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.classes
    }

    /// How the masses are found. Sampled masses are only smooth up to their noise.
    pub(crate) fn method(&self) -> Method {
        Method::Exact
    }

    /// The probability of each class after the walk, from one angle for each move of a step.
    pub(crate) fn masses(&mut self, angles: &[f64]) -> Vec<f64> {
        let mut masses = vec![0.0; self.classes.cost.len()];
        self.model.add_masses(angles, &mut masses);
        masses
    }

    /// Turns derivatives by the masses into derivatives by the angles of the last [`Walker::masses`].
    pub(crate) fn pullback(&mut self, d_masses: &[f64]) -> Vec<f64> {
        self.model.pullback(d_masses)
    }

    /// The operations in one [`Walker::masses`] and its pullback. One takes about a nanosecond.
    pub(crate) fn work(&self) -> f64 {
        self.model.work()
    }
}
