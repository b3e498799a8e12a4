//! What the tuner is told.

use super::{Objective, Optimizer};
use crate::ansatz::{Parameters, Preparation, Program};
use crate::simulate::SimulationSettings;

#[derive(Clone, Debug)]
pub(crate) struct TuningSettings {
    pub(crate) given: Given,
    pub(crate) objective: Objective,
    pub(crate) alpha: f64,
    pub(crate) optimizer: Optimizer,
    /// Whether to go on from the paper's two stages, and tune the walk and the layers together.
    pub(crate) joint: bool,
    /// The largest angle t·w that tuning may give a move.
    pub(crate) longest_turn: f64,
    pub(crate) simulation: SimulationSettings,
}

/// The parameters that the user fixed. A list has an entry for each layer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    pub(crate) t: Option<f64>,
    pub(crate) theta: Option<f64>,
    pub(crate) beta: Option<Vec<f64>>,
    pub(crate) gamma: Option<Vec<f64>>,
}

impl Given {
    /// These, with t = θ = 0 if the preparation of `program` is no walk.
    pub(super) fn for_program(&self, program: &Program) -> Self {
        match program.preparation {
            Preparation::Walk(_) => self.clone(),
            _ => Self { t: Some(0.0), theta: Some(0.0), ..self.clone() },
        }
    }

    /// All parameters of `program`, if nothing is left to tune. A threshold is always tuned.
    pub(crate) fn complete_for(&self, program: &Program) -> Option<Parameters> {
        if program.cost.threshold.is_some() {
            return None;
        }
        let Self { t, theta, beta, gamma } = self.for_program(program);
        let list = |given: Option<Vec<f64>>| given.or((program.layers == 0).then(Vec::new));
        Some(Parameters { t: t?, theta: theta?, beta: list(beta)?, gamma: list(gamma)? })
    }

    pub(super) fn fixes_walk(&self) -> bool {
        self.t.is_some() && self.theta.is_some()
    }

    pub(super) fn leaves_layers_open(&self) -> bool {
        self.beta.is_none() && self.gamma.is_none()
    }
}
