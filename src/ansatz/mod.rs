//! The algorithm as plain data: the walk, its weights and the layers.

mod program;
mod rival;

use std::fmt;

use serde::{Deserialize, Serialize};

pub(crate) use program::*;
pub use rival::QwoaGraph;
pub(crate) use rival::{Blocks, Rival};

use crate::problem::{Bits, Move, Polynomial, Space};

/// The algorithms that can be tuned and compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// A quantum walk from a classical seed, then amplification about it.
    #[default]
    Cbqoa,
    /// All strings at once and the X mixer, with a penalty for constraints.
    Qaoa,
    /// QAOA warm-started from the seed.
    WsQaoa,
    /// The alternating operator ansatz: the problem's own moves as the mixer.
    Alternating,
    /// A quantum walk over the indexed feasible strings as the mixer.
    Qwoa,
    /// All feasible strings at once, and Grover's mixer.
    GmQaoa,
    /// GM-QAOA with a threshold on the cost as its phase.
    GmThQaoa,
}

impl Algorithm {
    /// Whether its state starts from the seed, or near it.
    pub(crate) fn is_seeded(self) -> bool {
        matches!(self, Self::Cbqoa | Self::WsQaoa | Self::Alternating)
    }

    /// Whether its mixer leaves the domain, so that every constraint needs a penalty.
    pub(crate) fn needs_penalty(self) -> bool {
        matches!(self, Self::Qaoa | Self::WsQaoa)
    }

    /// Its name in the literature, and the arXiv number of its source.
    pub(crate) fn citation(self) -> (&'static str, &'static str) {
        match self {
            Self::Cbqoa => ("CBQOA", "2203.13936"),
            Self::Qaoa => ("QAOA", "1411.4028"),
            Self::WsQaoa => ("WS-QAOA", "2009.10095"),
            Self::Alternating => ("The alternating operator ansatz", "1709.03489"),
            Self::Qwoa => ("QWOA", "1912.07353"),
            Self::GmQaoa => ("GM-QAOA", "2006.00354"),
            Self::GmThQaoa => ("GM-Th-QAOA", "2106.13860"),
        }
    }
}

/// The name that `--algorithm` takes.
impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Cbqoa => "cbqoa",
            Self::Qaoa => "qaoa",
            Self::WsQaoa => "ws-qaoa",
            Self::Alternating => "alternating",
            Self::Qwoa => "qwoa",
            Self::GmQaoa => "gm-qaoa",
            Self::GmThQaoa => "gm-th-qaoa",
        })
    }
}

/// exp(i·angle·H), where H maps x to τ(x) if the move τ changes x, and to 0 otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Step {
    #[serde(flatten)]
    pub(crate) tau: Move,
    pub(crate) angle: f64,
}

/// The tunable numbers. θ and γ are in units of 1/f.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parameters {
    pub(crate) t: f64,
    pub(crate) theta: f64,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
}

/// The state W|start⟩, then for each layer exp(-iγ·cost) and W·exp(-iβ|start⟩⟨start|)·W†.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Ansatz {
    pub(crate) algorithm: Algorithm,
    pub(crate) start: Bits,
    pub(crate) t: f64,
    pub(crate) theta: f64,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
    /// The polynomial whose phase the circuit applies.
    pub(crate) cost: Polynomial,
    /// W in time order, all Trotter steps written out.
    pub(crate) walk: Vec<Step>,
    /// The first state and the mixer of any other algorithm than CBQOA. Then the walk is empty, and t and θ are 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rival: Option<Rival>,
}

/// An ansatz before its numbers are known. The size of a circuit depends on nothing else.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) space: Space,
    /// The polynomial whose phase the circuit applies, where that is not the space's cost.
    pub(crate) pruned_cost: Option<Polynomial>,
    pub(crate) trotter_steps: usize,
    pub(crate) layers: usize,
}

/// The paper's sigmoid weight of a move with this gain.
pub(crate) fn weight(gain: f64, theta: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-theta * gain))
}

impl Shape {
    pub(crate) fn phase(&self) -> &Polynomial {
        self.pruned_cost.as_ref().unwrap_or(&self.space.cost)
    }

    /// The angle t·w/N of each move of a step.
    pub(crate) fn angles(&self, t: f64, theta: f64) -> Vec<f64> {
        self.space.gains.iter().map(|&gain| t * weight(gain, theta) / self.trotter_steps as f64).collect()
    }

    /// The same shape with move `order[i]` in place i of each step.
    pub(crate) fn reordered(mut self, order: &[usize]) -> Self {
        self.space.moves = order.iter().map(|&i| self.space.moves[i].clone()).collect();
        self.space.gains = order.iter().map(|&i| self.space.gains[i]).collect();
        self
    }

    pub(crate) fn ansatz(&self, parameters: &Parameters) -> Ansatz {
        let Parameters { t, theta, beta, gamma } = parameters.clone();
        let angles = self.angles(t, theta);
        let step = self.space.moves.iter().zip(&angles).map(|(tau, &angle)| Step { tau: tau.clone(), angle });
        let walk = step.cycle().take(angles.len() * self.trotter_steps).collect();
        Ansatz {
            algorithm: Algorithm::Cbqoa,
            start: self.space.start.clone(),
            t,
            theta,
            beta,
            gamma,
            cost: self.phase().clone(),
            walk,
            rival: None,
        }
    }
}

impl Shape {
    pub(crate) fn program(&self) -> Program {
        let walk = Walk { moves: self.space.moves.clone(), trotter_steps: self.trotter_steps };
        Program {
            start: self.space.start.clone(),
            preparation: Preparation::Walk(walk),
            cost: Cost { polynomial: self.phase().clone(), threshold: None },
            mixer: Mixer::Reflection,
            layers: self.layers,
        }
    }
}

impl Parameters {
    /// The angles of `program`, whose walk gives the angle t·w/N to the move with each of these gains.
    pub(crate) fn angles(&self, program: &Program, gains: &[f64]) -> Angles {
        let walk = match &program.preparation {
            Preparation::Walk(Walk { trotter_steps, .. }) => {
                let angle = |&gain: &f64| self.t * weight(gain, self.theta) / *trotter_steps as f64;
                gains.iter().map(angle).collect::<Vec<_>>().repeat(*trotter_steps)
            }
            _ => Vec::new(),
        };
        Angles { walk, beta: self.beta.clone(), gamma: self.gamma.clone() }
    }
}

impl Ansatz {
    /// The program that it holds the angles of. A walk comes as one step, since each move may have its own angle.
    pub(crate) fn program(&self) -> Program {
        let walk = |moves: &[Move], trotter_steps| Walk { moves: moves.to_vec(), trotter_steps };
        let (preparation, mixer) = match &self.rival {
            None => {
                let moves: Vec<Move> = self.walk.iter().map(|step| step.tau.clone()).collect();
                (Preparation::Walk(walk(&moves, 1)), Mixer::Reflection)
            }
            Some(Rival::X) => (Preparation::Product(Axes::X), Mixer::Rotations(Axes::X)),
            &Some(Rival::Warm { epsilon }) => {
                (Preparation::Product(Axes::Warm { epsilon }), Mixer::Rotations(Axes::Warm { epsilon }))
            }
            Some(Rival::Moves { trotter_steps, moves }) => {
                (Preparation::Start, Mixer::Walk(walk(moves, *trotter_steps)))
            }
            Some(Rival::Grover { moves, .. }) => (Preparation::Uniform(moves.clone()), Mixer::Reflection),
            Some(Rival::Cycle { moves }) => (Preparation::Uniform(moves.clone()), Mixer::Cycle),
        };
        let threshold = if let Some(Rival::Grover { threshold, .. }) = self.rival { threshold } else { None };
        let cost = Cost { polynomial: self.cost.clone(), threshold };
        Program { start: self.start.clone(), preparation, cost, mixer, layers: self.beta.len() }
    }

    pub(crate) fn angles(&self) -> Angles {
        let walk = self.walk.iter().map(|step| step.angle).collect();
        Angles { walk, beta: self.beta.clone(), gamma: self.gamma.clone() }
    }
}
