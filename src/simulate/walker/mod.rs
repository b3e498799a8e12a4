//! The walk as the tuner sees it: from angles to the masses of classes, and back for the gradient.

mod cube;
mod listed;
mod sampled;
mod truncated;
mod typical;

use std::sync::Arc;

use super::Settings;
use super::classes::Classes;
use super::flips::Flips;
use super::forecast::Method;
use super::graph::{Budget, Graph};
use super::judge::Judge;
use super::walk::Walk;
use crate::ansatz::Shape;
use crate::base::{Error, Result};
use cube::Cube;
use listed::Listed;
use sampled::Sampled;

/// Beyond this many flips, samples are cheaper than all states.
const MOST_FLIPS: usize = 20;

/// The most states of an exact list, and the most plane rotations in one walk on them.
const MOST_STATES: usize = 1 << 17;
const MOST_ROTATIONS: usize = 3_200_000;

const TASK: &str = "tuning this walk";

/// The cheapest faithful model of a shape's walk. Clones share their tables.
///
/// The choice depends on the shape alone. A model that does not fit the memory is refused and not replaced, since
/// another model would tune to other angles.
#[derive(Clone)]
pub(crate) struct Walker {
    classes: Arc<Classes>,
    model: Model,
}

#[derive(Clone)]
enum Model {
    Cube(Flips, Cube),
    Sampled(Flips, Sampled),
    Listed(Listed),
    Truncated(Listed),
}

fn listed_bytes(walk: &Walk, bits: usize) -> f64 {
    // A string has two states where the move graph has an odd cycle.
    let states = (2.0 * walk.count().states).min(MOST_STATES as f64);
    Budget::bytes(bits, states, (states * walk.moves.len() as f64 / 2.0).min(MOST_ROTATIONS as f64))
}

impl Walker {
    /// About the most memory that [`Self::new`] asks for. Samples take little, and count as none.
    pub(crate) fn bytes(shape: &Shape) -> f64 {
        let walk = Walk::of_shape(shape, &typical::pair(shape)[0]);
        match walk.flips() {
            Some(flips) if flips.bits.len() > MOST_FLIPS => 0.0,
            Some(flips) => Cube::bytes(flips.bits.len()),
            None if 2.0 * walk.count().states < MOST_STATES as f64 => {
                listed_bytes(&walk, shape.space.start.len())
            }
            None => listed_bytes(&walk, shape.space.start.len()).max(truncated::bytes(shape)),
        }
    }

    pub(crate) fn new(shape: &Shape, settings: &Settings) -> Result<Self> {
        let (judge, typical) = (Judge::new(&shape.space, shape.phase()), typical::pair(shape));
        let (walk, bits) = (Walk::of_shape(shape, &typical[0]), shape.space.start.len());
        match walk.flips() {
            Some(flips) if flips.bits.len() > MOST_FLIPS => {
                return Self::sampled(shape, flips, judge, settings);
            }
            Some(flips) if bits <= 64 => {
                settings.limits.check(TASK, Cube::bytes(flips.bits.len()))?;
                let (classes, cube) =
                    Cube::new(&judge, &typical.map(|angles| flips.at(&angles)), settings.bins);
                return Ok(Self { classes: Arc::new(classes), model: Model::Cube(flips, cube) });
            }
            _ => {}
        }
        settings.limits.check(TASK, listed_bytes(&walk, bits))?;
        let budget = Budget { states: MOST_STATES, pairs: MOST_ROTATIONS };
        match Graph::explore(&walk, budget, None).filter(|graph| graph.rotations() <= MOST_ROTATIONS) {
            Some(graph) => {
                let (classes, listed) = Listed::new(graph, &judge, &typical, settings.bins);
                Ok(Self { classes: Arc::new(classes), model: Model::Listed(listed) })
            }
            None => {
                settings.limits.check(TASK, truncated::bytes(shape))?;
                Self::truncated(shape, &judge, &truncated::promising(shape, &judge), settings)
            }
        }
    }

    fn sampled(shape: &Shape, flips: Flips, judge: Judge, settings: &Settings) -> Result<Self> {
        settings.limits.check(TASK, Sampled::bytes(&judge))?;
        let grid = typical::grid(shape, &[1.0, 4.0, flips.bits.len() as f64 / 16.0 + 8.0, f64::INFINITY]);
        let typical: Vec<Flips> = grid.iter().map(|angles| flips.at(angles)).collect();
        let (classes, sampled) = Sampled::new(judge, &typical, settings.bins, settings.rng_seed);
        Ok(Self { classes: Arc::new(classes), model: Model::Sampled(flips, sampled) })
    }

    fn truncated(shape: &Shape, judge: &Judge, walks: &[Vec<f64>], settings: &Settings) -> Result<Self> {
        let graph = truncated::graph(shape, walks).ok_or_else(|| {
            Error::failure("the walk reaches too many states to tune: make it smaller with --qubits")
        })?;
        let (classes, listed) = Listed::new(graph, judge, walks, settings.bins);
        Ok(Self { classes: Arc::new(classes), model: Model::Truncated(listed) })
    }

    /// Chooses the states of a truncated model anew, to suit `angles`, and tells whether the model is of that kind.
    /// The classes change with it.
    pub(crate) fn refocus(&mut self, shape: &Shape, settings: &Settings, angles: &[f64]) -> Result<bool> {
        if self.method() != Method::Truncated {
            return Ok(false);
        }
        *self = Self::truncated(
            shape,
            &Judge::new(&shape.space, shape.phase()),
            &truncated::around(angles),
            settings,
        )?;
        Ok(true)
    }

    /// Whether the model is a truncated one, and the walk with these angles is beyond it and beyond any prediction.
    pub(crate) fn loses(&self, shape: &Shape, angles: &[f64]) -> bool {
        self.method() == Method::Truncated && truncated::escapes(shape, angles)
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.classes
    }

    /// How the masses are found. Sampled masses are only smooth up to their noise.
    pub(crate) fn method(&self) -> Method {
        match self.model {
            Model::Cube(..) | Model::Listed(_) => Method::Exact,
            Model::Sampled(..) => Method::Sampled,
            Model::Truncated(_) => Method::Truncated,
        }
    }

    /// The probability of each class after the walk, from one angle for each move of a step.
    pub(crate) fn masses(&mut self, angles: &[f64]) -> Vec<f64> {
        let mut masses = vec![0.0; self.classes.cost.len()];
        match &mut self.model {
            Model::Cube(flips, cube) => {
                *flips = flips.at(angles);
                cube.add_masses(flips, &mut masses);
            }
            Model::Sampled(flips, sampled) => {
                *flips = flips.at(angles);
                sampled.add_masses(flips, &mut masses);
            }
            Model::Listed(listed) | Model::Truncated(listed) => listed.add_masses(angles, &mut masses),
        }
        masses
    }

    /// Turns derivatives by the masses into derivatives by the angles of the last [`Walker::masses`].
    pub(crate) fn pullback(&mut self, d_masses: &[f64]) -> Vec<f64> {
        match &self.model {
            Model::Cube(flips, cube) => flips.pull_back(&cube.pullback(flips, d_masses)),
            Model::Sampled(flips, sampled) => flips.pull_back(&sampled.pullback(flips, d_masses)),
            Model::Listed(listed) | Model::Truncated(listed) => listed.pullback(d_masses),
        }
    }

    /// The operations in one [`Walker::masses`] and its pullback. One takes about a nanosecond.
    pub(crate) fn work(&self) -> f64 {
        match &self.model {
            Model::Cube(_, cube) => cube.work(),
            Model::Sampled(_, sampled) => sampled.work(),
            Model::Listed(listed) | Model::Truncated(listed) => listed.work(),
        }
    }
}
