//! Objectives and optimisers: from the shape of an ansatz to its parameters.

mod coordinates;
mod landscape;
mod model;
mod objective;
mod optimizer;
pub(crate) mod rivals;
mod schedule;
#[cfg(test)]
mod tests;
pub(crate) mod tuner;

pub(crate) use landscape::Landscape;
pub use objective::Objective;
pub use optimizer::Optimizer;

pub(crate) use tuner::{Tuner, TuningSettings, best_epsilon, best_penalty, is_quick_to_tune};

use crate::ansatz::Parameters;

/// The parameters that the user fixed. A list has an entry for each layer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    pub(crate) t: Option<f64>,
    pub(crate) theta: Option<f64>,
    pub(crate) beta: Option<Vec<f64>>,
    pub(crate) gamma: Option<Vec<f64>>,
}

impl Given {
    /// All parameters, if nothing is left to tune.
    pub(crate) fn complete(&self, layers: usize) -> Option<Parameters> {
        let list = |given: &Option<Vec<f64>>| given.clone().or((layers == 0).then(Vec::new));
        Some(Parameters {
            t: self.t?,
            theta: self.theta?,
            beta: list(&self.beta)?,
            gamma: list(&self.gamma)?,
        })
    }
}

/// How to tune.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Method {
    pub(crate) objective: Objective,
    pub(crate) alpha: f64,
    pub(crate) optimizer: Optimizer,
    /// Whether to go on from the paper's two stages, and tune the walk and the layers together.
    pub(crate) joint: bool,
    /// Whether a rough result will do, as for one of many candidates.
    pub(crate) quick: bool,
    /// The largest angle t·w that tuning may give a move.
    pub(crate) longest_turn: f64,
}
