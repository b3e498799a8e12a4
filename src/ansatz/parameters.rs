//! The paper's parameters, and the angles that they give a program.

use super::program::{Angles, Preparation, Program};

/// The tunable numbers. θ and γ are in units of 1/f.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parameters {
    pub(crate) t: f64,
    pub(crate) theta: f64,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
}

/// The paper's sigmoid weight w of a move that lowers the cost at the seed by `gain`.
pub(crate) fn weight(gain: f64, theta: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-theta * gain))
}

impl Parameters {
    /// The angles of `program`. A move of its walk W turns by t·w/N, where `gains` are in the order of the moves.
    pub(crate) fn angles(&self, program: &Program, gains: &[f64]) -> Angles {
        let walk = match &program.preparation {
            Preparation::Walk(walk) => {
                let angle = |&gain: &f64| self.t * weight(gain, self.theta) / walk.trotter_steps as f64;
                gains.iter().map(angle).collect::<Vec<_>>().repeat(walk.trotter_steps)
            }
            _ => Vec::new(),
        };
        Angles {
            walk,
            beta: self.beta.clone(),
            gamma: self.gamma.clone(),
            threshold: program.threshold_in_steps(),
        }
    }
}
