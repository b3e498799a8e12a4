//! A program as the tuner sees it: from angles to the probability of each class of strings, and back for the gradient.
//!
//! A reflection treats all strings of one phase alike, so its layers run on the classes alone. After a walk the
//! classes' masses then come from a [`Walker`], which need not list every string. Any other program lists them.

mod bins;
mod classes;
mod listed;
#[cfg(test)]
mod tests;
mod walker;

use std::sync::Arc;

pub(crate) use self::classes::Classes;
use self::listed::ListedProgram;
use self::walker::{BiasedWalk, Walker};
use super::layers::{Amplified, amplify};
use super::vector::AmplitudeRows;
use super::{Limits, SimulationSettings, size};
use crate::ansatz::{Parameters, Program};
use crate::base::Result;
use crate::problem::Space;

/// The most strings, and the most work for one layer, of a list that tuning takes on without being asked to.
const MOST_QUICK_STRINGS: f64 = (1 << 22) as f64;
const MOST_QUICK_WORK: f64 = 3.6e7;

/// The operations for one class in a layer.
const WORK_PER_CLASS: f64 = 5.0;

/// Holds the first state of the last [`ClassModel::prepare`]. Clones share their tables.
#[derive(Clone)]
pub(crate) struct ClassModel {
    walk: Arc<BiasedWalk>,
    engine: ModelEngine,
    /// The probability of each class in the first state.
    masses: Vec<f64>,
}

#[derive(Clone)]
enum ModelEngine {
    Walker(Walker),
    Listed(ListedProgram),
}

/// The layers' result, and what its gradient needs.
pub(crate) struct ModelRun<'a> {
    beta: &'a [f64],
    gamma: &'a [f64],
    state: LastState,
}

enum LastState {
    Classes(Amplified),
    Strings { amplitudes: AmplitudeRows, by_class: Vec<f64> },
}

/// The derivatives that are wanted. Those by the walk take as long as the walk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WantedSlopes {
    Layers,
    WalkAndLayers,
}

#[derive(Debug, PartialEq)]
pub(crate) struct AngleGradient {
    /// By each move's total angle t·w, if it is wanted.
    pub(crate) walk: Vec<f64>,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
}

impl ModelRun<'_> {
    pub(crate) fn probabilities(&self) -> &[f64] {
        match &self.state {
            LastState::Classes(amplified) => &amplified.probabilities,
            LastState::Strings { by_class, .. } => by_class,
        }
    }
}

impl ClassModel {
    /// Whether the model of `program` is within the limits, and runs in a moment. A walker always does that.
    pub(crate) fn is_quick(program: &Program, limits: &Limits) -> bool {
        if program.reflects_about_walk() {
            return limits.fit(Walker::bytes(program));
        }
        let size = size(program);
        size.states <= MOST_QUICK_STRINGS && size.work <= MOST_QUICK_WORK && limits.fit(size.bytes)
    }

    /// It has no first state yet. `space` has its gains in the order of the program's moves.
    pub(crate) fn new(program: &Program, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        let walk = Arc::new(BiasedWalk { program: program.clone(), gains: space.gains.clone() });
        let engine = if program.reflects_about_walk() {
            ModelEngine::Walker(Walker::new(&walk, space, settings)?)
        } else {
            ModelEngine::Listed(ListedProgram::new(program, space, settings)?)
        };
        Ok(Self { walk, engine, masses: Vec::new() })
    }

    pub(crate) fn classes(&self) -> &Classes {
        match &self.engine {
            ModelEngine::Walker(walker) => walker.classes(),
            ModelEngine::Listed(listed) => listed.classes(),
        }
    }

    /// Makes the first state for the t and θ of `parameters`.
    pub(crate) fn prepare(&mut self, parameters: &Parameters) {
        self.masses = match &mut self.engine {
            ModelEngine::Walker(walker) => walker.masses(&self.walk.angles(parameters.t, parameters.theta)),
            ModelEngine::Listed(listed) => {
                listed.prepare(parameters.angles(&self.walk.program, &self.walk.gains).walk)
            }
        };
    }

    /// The probability of each class in the first state.
    pub(crate) fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// The weight of each class among the strings that the layers work on. A reflection keeps to the first state,
    /// and any other mixer may lead to every string.
    pub(crate) fn typical_masses(&self) -> Vec<f64> {
        match &self.engine {
            ModelEngine::Listed(listed) if listed.has_vector_layers() => listed.shares(),
            _ => self.masses.clone(),
        }
    }

    /// Applies the layers to the first state.
    pub(crate) fn run<'a>(&self, beta: &'a [f64], gamma: &'a [f64]) -> ModelRun<'a> {
        let on_strings = match &self.engine {
            ModelEngine::Walker(_) => None,
            ModelEngine::Listed(listed) => listed.run(beta, gamma),
        };
        let on_classes = || LastState::Classes(amplify(&self.classes().phase, &self.masses, beta, gamma));
        ModelRun { beta, gamma, state: on_strings.unwrap_or_else(on_classes) }
    }

    /// Turns derivatives by the probabilities of `run` into derivatives by the angles.
    pub(crate) fn pullback(&self, run: ModelRun, by_class: &[f64], slopes: WantedSlopes) -> AngleGradient {
        let mut gradient = match (run.state, &self.engine) {
            (LastState::Classes(amplified), engine) => {
                let by = amplified.pullback(by_class);
                let walk = match engine {
                    _ if slopes == WantedSlopes::Layers => Vec::new(),
                    ModelEngine::Walker(walker) => walker.pullback(&by.masses),
                    ModelEngine::Listed(listed) => listed.masses_pullback(&by.masses),
                };
                AngleGradient { walk, beta: by.beta, gamma: by.gamma }
            }
            (LastState::Strings { amplitudes, .. }, ModelEngine::Listed(listed)) => {
                listed.pullback(run.beta, run.gamma, amplitudes, by_class, slopes)
            }
            (LastState::Strings { .. }, ModelEngine::Walker(_)) => unreachable!("a walker runs on classes"),
        };
        for slope in &mut gradient.walk {
            *slope /= self.walk.walk().trotter_steps as f64;
        }
        gradient
    }

    /// Rough operations for [`ClassModel::prepare`] and the derivatives by the walk. One takes about a nanosecond.
    pub(crate) fn walk_work(&self) -> f64 {
        match &self.engine {
            ModelEngine::Walker(walker) => walker.work(),
            ModelEngine::Listed(listed) => listed.walk_work(),
        }
    }

    /// The same for one layer of [`ClassModel::run`].
    pub(crate) fn layer_work(&self) -> f64 {
        let on_strings = match &self.engine {
            ModelEngine::Listed(listed) if listed.has_vector_layers() => listed.work(),
            _ => 0.0,
        };
        on_strings + WORK_PER_CLASS * self.classes().cost.len() as f64
    }

    /// The list of a program whose cost has a threshold.
    pub(crate) fn listed(&mut self) -> &mut ListedProgram {
        match &mut self.engine {
            ModelEngine::Listed(listed) => listed,
            ModelEngine::Walker(_) => unreachable!("a program with a threshold is listed"),
        }
    }

    /// Whether it keeps only some of the states that the walk reaches.
    pub(crate) fn is_truncated(&self) -> bool {
        matches!(self.engine, ModelEngine::Walker(Walker::Truncated(..)))
    }

    /// Lets a truncated model choose its states anew for this walk. The classes change, and it has no first state.
    pub(crate) fn refocus(&mut self, parameters: &Parameters) -> Result<()> {
        match &mut self.engine {
            ModelEngine::Walker(walker) => {
                walker.refocus(&self.walk, &self.walk.angles(parameters.t, parameters.theta))
            }
            ModelEngine::Listed(_) => Ok(()),
        }
    }

    /// Whether it is truncated, and this walk is beyond it and beyond any prediction.
    pub(crate) fn is_unpredictable(&self, parameters: &Parameters) -> bool {
        matches!(&self.engine, ModelEngine::Walker(walker)
            if walker.is_unpredictable(&self.walk, &self.walk.angles(parameters.t, parameters.theta)))
    }
}
