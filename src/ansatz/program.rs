//! The compiler's IR. Each of the seven algorithms is a [`Program`], and every circuit is synthesised from one.

use crate::problem::{Bits, Move, Polynomial};

/// An algorithm on one set of circuit bits, with its angles left open. A circuit's size depends on nothing else.
///
/// The state is U|start⟩, and then for each layer the cost's phase and the mixer. [`Program::blocks`] spells that
/// out in time order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    /// The input, which is the seed over the circuit bits.
    pub(crate) start: Bits,
    /// U.
    pub(crate) preparation: Preparation,
    pub(crate) cost: Cost,
    pub(crate) mixer: Mixer,
    /// p.
    pub(crate) layers: usize,
}

/// How the first state comes from the start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Preparation {
    /// It is the start itself.
    Start,
    /// It is W|start⟩, where each move has an angle of its own in [`Angles::walk`].
    Walk(Walk),
    /// Each qubit points along its axis.
    Product(Axes),
    /// It is |F⟩, the uniform state on the strings that these moves connect to the start.
    Uniform(Vec<Move>),
}

/// What follows the cost's phase in each layer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mixer {
    /// U·exp(-iβ|start⟩⟨start|)·U†: a multi-controlled phase between the preparation's mirror image and the
    /// preparation. It is CBQOA's mixer after a walk, and Grover's after |F⟩.
    Reflection,
    /// Each qubit turns about its axis by the angle 2β.
    Rotations(Axes),
    /// The walk with the angle -β/N for each move.
    Walk(Walk),
    /// exp(-iβ(S + S†)). S takes each string that the preparation reaches to the next in the order of Σ xᵢ2ⁱ, and
    /// the last to the first.
    Cycle,
}

/// N Trotter steps. Each applies exp(i·angle·H) for its moves in turn, where H maps x to τ(x) if the move τ
/// changes x, and to 0 otherwise.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Walk {
    /// The moves of one step, in time order.
    pub(crate) moves: Vec<Move>,
    pub(crate) trotter_steps: usize,
}

/// For each qubit, an axis in the plane of X and Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axes {
    /// X for every qubit.
    X,
    /// The axis of the state that differs from the qubit's start with the chance ε.
    Warm { epsilon: f64 },
}

/// The phase exp(-iγ·cost).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cost {
    pub(crate) polynomial: Polynomial,
    /// With a threshold, the cost is 1 where the polynomial is above it, and 0 elsewhere.
    pub(crate) threshold: Option<f64>,
}

/// The numbers that a program leaves open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Angles {
    /// For each move of the preparation's walk, with all Trotter steps written out.
    pub(crate) walk: Vec<f64>,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
}

impl Axes {
    /// The x and the z of the axis of a qubit with this start.
    pub(crate) fn of(self, start: bool) -> (f64, f64) {
        match self {
            Self::X => (1.0, 0.0),
            Self::Warm { epsilon } => {
                let z = if start { 2.0 * epsilon - 1.0 } else { 1.0 - 2.0 * epsilon };
                (2.0 * (epsilon * (1.0 - epsilon)).sqrt(), z)
            }
        }
    }
}

impl Walk {
    /// The moves in time order, with all Trotter steps written out.
    pub(crate) fn unrolled(&self) -> impl Iterator<Item = &Move> + Clone {
        self.moves.iter().cycle().take(self.moves.len() * self.trotter_steps)
    }
}

impl Program {
    /// The walk of the preparation or of the mixer, if either is one.
    pub(crate) fn walk(&self) -> Option<&Walk> {
        match (&self.preparation, &self.mixer) {
            (Preparation::Walk(walk), _) | (_, Mixer::Walk(walk)) => Some(walk),
            _ => None,
        }
    }

    /// The moves that connect every string of the state to the start, unless it spreads over all strings.
    pub(crate) fn moves(&self) -> Option<&[Move]> {
        match (&self.preparation, &self.mixer) {
            (Preparation::Product(_), _) | (_, Mixer::Rotations(_)) => None,
            (Preparation::Uniform(moves), _) => Some(moves),
            _ => Some(self.walk().map_or(&[], |walk| &walk.moves)),
        }
    }

    /// The same program with move `order[i]` in place i of each step of [`Program::walk`].
    pub(crate) fn reordered(mut self, order: &[usize]) -> Self {
        if let (Preparation::Walk(walk), _) | (_, Mixer::Walk(walk)) =
            (&mut self.preparation, &mut self.mixer)
        {
            walk.moves = order.iter().map(|&place| walk.moves[place].clone()).collect();
        }
        self
    }

    /// Angles that are unrelated to each other and to π, so that no gate drops out. A circuit is measured at these
    /// before the true ones are known.
    pub(crate) fn stand_in_angles(&self) -> Angles {
        let angle = |index: usize| 0.3 + 0.4 * ((index + 2) as f64 * std::f64::consts::E).sqrt().fract();
        let varying = self.cost.polynomial.terms().iter().filter(|term| !term.bits.is_empty());
        let scale = varying.map(|term| term.coefficient.abs()).reduce(f64::max).unwrap_or(1.0);
        let step: Vec<f64> = match &self.preparation {
            Preparation::Walk(walk) => {
                (0..walk.moves.len()).map(|place| angle(2 * self.layers + place)).collect()
            }
            _ => Vec::new(),
        };
        Angles {
            walk: step.repeat(self.walk().map_or(0, |walk| walk.trotter_steps)),
            beta: (0..self.layers).map(|layer| angle(2 * layer)).collect(),
            gamma: (0..self.layers).map(|layer| angle(2 * layer + 1) / scale).collect(),
        }
    }
}
