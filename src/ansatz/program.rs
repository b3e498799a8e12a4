//! The compiler's IR. Each of the seven algorithms is a [`Program`], and every circuit is synthesised from one.

use std::fmt;

use super::grid::StepGrid;
use crate::base::text::count;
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
    /// The cost's threshold, in steps of its [`StepGrid`].
    pub(crate) threshold: Option<f64>,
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

    /// Whether it is CBQOA's kind of program, whose layers reflect about W|start⟩.
    pub(crate) fn reflects_about_walk(&self) -> bool {
        matches!((&self.preparation, &self.mixer), (Preparation::Walk(_), Mixer::Reflection))
            && self.cost.threshold.is_none()
    }

    /// The unit to which `cost` was rounded for the threshold, if it was.
    pub(crate) fn rounding_of(&self, cost: &Polynomial) -> Option<f64> {
        if self.cost.threshold.is_none() || self.cost.polynomial == *cost {
            return None;
        }
        StepGrid::of(self).map(|grid| grid.unit)
    }

    /// For [`Angles::threshold`].
    pub(crate) fn threshold_in_steps(&self) -> Option<f64> {
        let threshold = self.cost.threshold?;
        Some(StepGrid::of(self)?.steps_up_to(threshold, self))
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
        let largest =
            self.cost.polynomial.varying_terms().map(|term| term.coefficient.abs()).reduce(f64::max);
        let scale = largest.filter(|_| self.cost.threshold.is_none()).unwrap_or(1.0);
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
            threshold: self.cost.threshold.map(|_| angle(2 * self.layers)),
        }
    }
}

/// One stretch of a program, with what a flat list of gates would forget about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Block<'a> {
    pub(crate) kind: BlockKind<'a>,
    /// The layer whose β and γ it takes, counted from 0. The first state has none.
    pub(crate) layer: Option<usize>,
    /// Whether it is U†, the mirror image of the preparation U that comes two blocks later.
    pub(crate) is_mirrored: bool,
    /// Whether it meets the seed alone, and no superposition.
    pub(crate) input_is_seed: bool,
    /// Whether only the measurements follow.
    pub(crate) is_last: bool,
}

/// What a [`Block`] does. [`Preparation`] and [`Mixer`] define each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockKind<'a> {
    /// Takes |0…0⟩ to the string that the preparation starts from.
    Seed,
    Product(Axes),
    Uniform(&'a [Move]),
    /// W, with an angle of its own for each move.
    Walk(&'a Walk),
    /// exp(-iγ·cost).
    Cost(&'a Cost),
    /// exp(-iγ) where the cost is above its threshold.
    Threshold(&'a Cost),
    /// The multi-controlled phase exp(-iβ) on the string that [`BlockKind::Seed`] wrote.
    Phase,
    Rotations(Axes),
    /// A walk with the angle -β/N for each move.
    MixerWalk(&'a Walk),
    Cycle,
}

impl BlockKind<'_> {
    /// Whether it changes phases only.
    pub(crate) fn is_diagonal(self) -> bool {
        matches!(self, Self::Cost(_) | Self::Threshold(_) | Self::Phase)
    }
}

impl Program {
    /// The whole program in time order.
    pub(crate) fn blocks(&self) -> Vec<Block<'_>> {
        let block =
            |kind| Block { kind, layer: None, is_mirrored: false, input_is_seed: false, is_last: false };
        let preparation = match &self.preparation {
            Preparation::Start => None,
            Preparation::Walk(walk) => Some(block(BlockKind::Walk(walk))),
            Preparation::Product(axes) => Some(block(BlockKind::Product(*axes))),
            Preparation::Uniform(moves) => Some(block(BlockKind::Uniform(moves))),
        };
        let mut one_layer = vec![block(match self.cost.threshold {
            Some(_) => BlockKind::Threshold(&self.cost),
            None => BlockKind::Cost(&self.cost),
        })];
        match &self.mixer {
            Mixer::Reflection => {
                one_layer.extend(preparation.map(|block| Block { is_mirrored: true, ..block }));
                one_layer.push(block(BlockKind::Phase));
                one_layer.extend(preparation);
            }
            Mixer::Rotations(axes) => one_layer.push(block(BlockKind::Rotations(*axes))),
            Mixer::Walk(walk) => one_layer.push(block(BlockKind::MixerWalk(walk))),
            Mixer::Cycle => one_layer.push(block(BlockKind::Cycle)),
        }

        let mut blocks = vec![block(BlockKind::Seed)];
        blocks.extend(preparation);
        for layer in 0..self.layers {
            blocks.extend(one_layer.iter().map(|&block| Block { layer: Some(layer), ..block }));
        }
        for block in &mut blocks[1..] {
            block.input_is_seed = true;
            if !block.kind.is_diagonal() {
                break;
            }
        }
        blocks.last_mut().expect("every program writes its seed").is_last = true;
        blocks
    }
}

/// One line for each block, after its layer. A walk is spelled out where it first comes.
///
/// ```text
/// seed 0011
/// walk 2 × [xy 0 2, xy 1 3 | xy 0 3, xy 1 2]
/// 0: cost of 4 terms
/// 0: walk†
/// 0: phase
/// 0: walk
/// ```
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for block in self.blocks() {
            if let Some(layer) = block.layer {
                write!(f, "{layer}: ")?;
            }
            match block.kind {
                BlockKind::Seed => write!(f, "seed {}", self.start),
                BlockKind::Product(_) => write!(f, "product"),
                BlockKind::Uniform(_) => write!(f, "uniform"),
                BlockKind::Walk(walk) if block.layer.is_none() => write!(f, "walk {walk}"),
                BlockKind::MixerWalk(walk) if block.layer == Some(0) => write!(f, "walk {walk}"),
                BlockKind::Walk(_) | BlockKind::MixerWalk(_) => write!(f, "walk"),
                BlockKind::Cost(cost) => {
                    write!(f, "cost of {}", count(cost.polynomial.terms().len(), "term"))
                }
                BlockKind::Threshold(cost) => {
                    write!(f, "threshold on {}", count(cost.polynomial.terms().len(), "term"))
                }
                BlockKind::Phase => write!(f, "phase"),
                BlockKind::Rotations(_) => write!(f, "rotations"),
                BlockKind::Cycle => write!(f, "cycle"),
            }?;
            writeln!(f, "{}", if block.is_mirrored { "†" } else { "" })?;
        }
        Ok(())
    }
}

/// N, and the moves of a step. A bar ends each round R_k, whose moves share no bit and so run side by side.
impl fmt::Display for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × [", self.trotter_steps)?;
        let mut busy = Vec::new();
        for tau in &self.moves {
            let bits = [&tau.targets(), tau.controls()].concat();
            if bits.iter().any(|bit| busy.contains(bit)) {
                busy.clear();
                write!(f, " | ")?;
            } else if !busy.is_empty() {
                write!(f, ", ")?;
            }
            busy.extend(bits);
            match tau {
                Move::Flip { bit, controls, .. } if controls.is_empty() => write!(f, "rx {bit}"),
                Move::Flip { bit, controls, when } => write!(f, "rx {bit} if {controls:?} = {when}"),
                Move::Swap { a, b } if a.len() == 1 => write!(f, "xy {} {}", a[0], b[0]),
                Move::Swap { a, b } => write!(f, "swap {a:?} {b:?}"),
            }?;
        }
        write!(f, "]")
    }
}
