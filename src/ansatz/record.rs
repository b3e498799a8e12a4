//! A tuned program as a report records it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::algorithms::{Algorithm, Ingredients, QwoaGraph};
use super::parameters::Parameters;
use super::program::{Angles, Axes, Mixer, Preparation, Program};
use crate::problem::{Bits, Move, Polynomial};

/// The most layers, and the most Trotter steps. More would be a slip of the keyboard, and could run for days.
pub(crate) const MOST_REPEATS: usize = 1000;
/// The largest |β| of a walk on the cycle. The work of simulating one grows with it.
pub(crate) const LONGEST_CYCLE_WALK: f64 = 1000.0;

/// exp(i·angle·H), where H maps x to τ(x) if the move τ changes x, and to 0 otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Step {
    /// The move.
    #[serde(flatten)]
    pub tau: Move,
    /// t·w/N, in radians.
    pub angle: f64,
}

/// The state W|start⟩, then for each layer exp(-iγ·cost) and W·exp(-iβ|start⟩⟨start|)·W†.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Ansatz {
    /// Any other than CBQOA has its own first state and mixer.
    pub algorithm: Algorithm,
    /// The seed, over the circuit's bits.
    pub start: Bits,
    /// The walk's time.
    pub t: f64,
    /// The walk's bias towards good moves, in units of 1/cost.
    pub theta: f64,
    /// The mixer's angle in each layer.
    pub beta: Vec<f64>,
    /// The cost's angle in each layer, in units of 1/cost.
    pub gamma: Vec<f64>,
    /// The polynomial whose phase the circuit applies.
    pub cost: Polynomial,
    /// W in time order, all Trotter steps written out.
    pub walk: Vec<Step>,
    /// The first state and the mixer of any other algorithm than CBQOA. Then the walk is empty, and t and θ are 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rival: Option<Rival>,
}

/// A first state and a mixer. Each layer applies exp(-iγ·cost), and then the mixer.
///
/// F is the set of strings that `moves` connect to the start, and |F⟩ the uniform state on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "mixer", rename_all = "lowercase")]
pub(crate) enum Rival {
    /// |+⟩ on every qubit, and exp(-iβΣX).
    X,
    /// Each qubit is RY(φ)|0⟩, which differs from the start with the chance ε, and turns by exp(-iβ(X sin φ + Z cos φ)).
    Warm { epsilon: f64 },
    /// |start⟩, and N times exp(-iβH/N) for the H of each move in turn.
    Moves { trotter_steps: usize, moves: Vec<Move> },
    /// |F⟩, and exp(-iβ|F⟩⟨F|). A threshold replaces the cost in the phase with 1 above it, and 0 elsewhere.
    Grover {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        threshold: Option<f64>,
        moves: Vec<Move>,
    },
    /// |F⟩, and exp(-iβ(S + S†)). S takes each string of F to the next in the order of Σ xᵢ2ⁱ, and the last to the first.
    Cycle { moves: Vec<Move> },
}

impl Ansatz {
    /// The record of `program`, which is of this algorithm, at the `angles` that `parameters` give it.
    pub(crate) fn new(
        algorithm: Algorithm,
        program: &Program,
        parameters: &Parameters,
        angles: &Angles,
    ) -> Self {
        let moves = program.walk().into_iter().flat_map(|walk| walk.unrolled());
        Self {
            algorithm,
            start: program.start.clone(),
            t: parameters.t,
            theta: parameters.theta,
            beta: angles.beta.clone(),
            gamma: angles.gamma.clone(),
            cost: program.cost.polynomial.clone(),
            walk: moves.zip(&angles.walk).map(|(tau, &angle)| Step { tau: tau.clone(), angle }).collect(),
            rival: mixer_record(program),
        }
    }

    /// The program that it holds the angles of. W comes as one step, since each move may have its own angle.
    pub(crate) fn program(&self) -> Program {
        let mut ingredients = Ingredients::new(&self.start, &self.cost, self.beta.len());
        ingredients.moves = self.walk.iter().map(|step| step.tau.clone()).collect();
        match self.rival.clone() {
            None | Some(Rival::X) => {}
            Some(Rival::Warm { epsilon }) => ingredients.epsilon = epsilon,
            Some(Rival::Moves { trotter_steps, moves }) => {
                ingredients = Ingredients { moves, trotter_steps, ..ingredients };
            }
            Some(Rival::Grover { threshold, moves }) => {
                ingredients = Ingredients { moves, qwoa_graph: QwoaGraph::Complete, ..ingredients };
                ingredients.threshold = threshold.unwrap_or_default();
            }
            Some(Rival::Cycle { moves }) => ingredients.moves = moves,
        }
        self.algorithm.program(ingredients)
    }

    pub(crate) fn angles(&self) -> Angles {
        let walk = self.walk.iter().map(|step| step.angle).collect();
        let has_threshold = matches!(self.rival, Some(Rival::Grover { threshold: Some(_), .. }));
        let threshold = if has_threshold { self.program().threshold_in_steps() } else { None };
        Angles { walk, beta: self.beta.clone(), gamma: self.gamma.clone(), threshold }
    }

    /// Whether a record from a file has the mixer of its algorithm, with numbers that are in range.
    pub(crate) fn has_sound_mixer(&self) -> bool {
        let is_in_range = match &self.rival {
            None | Some(Rival::X | Rival::Grover { .. }) => true,
            Some(Rival::Warm { epsilon }) => (0.0..=1.0).contains(epsilon),
            Some(Rival::Moves { trotter_steps, .. }) => (1..=MOST_REPEATS).contains(trotter_steps),
            Some(Rival::Cycle { .. }) => self.beta.iter().all(|beta| beta.abs() <= LONGEST_CYCLE_WALK),
        };
        is_in_range && mixer_record(&self.program()) == self.rival
    }
}

/// `None` for CBQOA's mixer, which the walk defines.
fn mixer_record(program: &Program) -> Option<Rival> {
    let moves = || program.moves().unwrap_or_default().to_vec();
    Some(match &program.mixer {
        Mixer::Reflection if matches!(program.preparation, Preparation::Walk(_)) => return None,
        Mixer::Reflection => Rival::Grover { threshold: program.cost.threshold, moves: moves() },
        Mixer::Rotations(Axes::X) => Rival::X,
        &Mixer::Rotations(Axes::Warm { epsilon }) => Rival::Warm { epsilon },
        Mixer::Walk(walk) => Rival::Moves { trotter_steps: walk.trotter_steps, moves: walk.moves.clone() },
        Mixer::Cycle => Rival::Cycle { moves: moves() },
    })
}
