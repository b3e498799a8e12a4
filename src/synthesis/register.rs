//! The wires that a program needs, and the moves that act on them.
//!
//! Where only walks change the state, it can do with fewer. A move that is blocked when its turn comes is dropped,
//! and a bit that never changes needs no wire. Two segments that only swap with each other have two states, so one
//! wire stands for them and the swap is a flip. The wires so freed are clean ancillas until the end, when they
//! receive their values.

use super::invariants::Invariants;
use super::prepare;
use crate::ansatz::{Block, BlockKind, Program};
use crate::circuit::{Angle, CircuitBit, Gate, Parameter, Wire};
use crate::problem::{Bits, Move, Reach};

/// exp(i·`angle`·H) for one move.
#[derive(Clone, Debug)]
pub(crate) struct WalkStep {
    pub(crate) tau: Move,
    pub(crate) angle: Angle,
    /// The layer whose mixer it belongs to, unless it belongs to W.
    pub(crate) layer: Option<usize>,
}

/// Circuit bit i has wire i, whether or not that holds it.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    /// The string that the preparation starts from.
    pub(crate) start: Bits,
    /// The steps of W, and then those of each layer's mixer.
    steps: Vec<WalkStep>,
    /// Moves that connect whatever strings the other blocks reach.
    spreading: Vec<Move>,
    /// The bit that each bit changes together with: itself, another, or none if it is constant.
    pub(crate) leaders: Vec<Option<usize>>,
    /// Whether the steps, each taken once and in their order, reach every string of every state.
    pub(crate) is_walked: bool,
    pub(crate) invariants: Invariants,
}

/// The value of a bit: that of its leader, or 0 without one, perhaps negated.
pub(crate) struct BitSource {
    pub(crate) leader: Option<usize>,
    pub(crate) is_negated: bool,
}

impl Register {
    /// Every bit on its wire, and every move.
    pub(crate) fn whole(program: &Program) -> Self {
        let start = prepare::input(program);
        let (mut steps, mut spreading, mut is_walked) = (Vec::new(), Vec::new(), true);
        for Block { kind, layer, .. } in program.blocks() {
            match kind {
                BlockKind::Walk(walk) if layer.is_none() => {
                    for (tau, place) in walk.unrolled().cloned().zip(0..) {
                        steps.push(WalkStep { tau, angle: Parameter::Move(place).into(), layer });
                    }
                }
                BlockKind::MixerWalk(walk) => {
                    let angle = Angle::from(Parameter::Beta(0)) * (-1.0 / walk.trotter_steps as f64);
                    steps.extend(walk.unrolled().cloned().map(|tau| WalkStep { tau, angle, layer }));
                }
                BlockKind::Uniform(moves) => (spreading, is_walked) = (moves.to_vec(), false),
                BlockKind::Product(_) | BlockKind::Rotations(_) => {
                    (spreading, is_walked) = ((0..start.len()).map(Move::flip).collect(), false);
                }
                // It stays among the strings that the preparation's moves connect.
                BlockKind::Cycle => is_walked = false,
                // A reflection only adds a multiple of W|start⟩ to the state.
                BlockKind::Seed | BlockKind::Walk(_) | BlockKind::Phase => {}
                BlockKind::Cost(_) | BlockKind::Threshold(_) => {}
            }
        }
        let invariants = Invariants::new(&start, steps.iter().map(|step| &step.tau).chain(&spreading));
        Self { leaders: (0..start.len()).map(Some).collect(), start, steps, spreading, is_walked, invariants }
    }

    /// Without dead moves and dependent bits, as far as those can be told.
    pub(crate) fn compact(program: &Program) -> Self {
        let mut register = Self::whole(program);
        if register.is_walked {
            register.drop_dead_moves();
            register.encode_lone_swaps();
            register.invariants = Invariants::new(&register.start, register.moves());
        }
        register
    }

    pub(crate) fn moves(&self) -> impl Iterator<Item = &Move> {
        self.steps.iter().map(|step| &step.tau)
    }

    pub(crate) fn reach(&self) -> Reach<'_> {
        Reach::new(&self.start, self.moves().chain(&self.spreading))
    }

    /// The steps of W.
    pub(crate) fn first_walk(&self) -> &[WalkStep] {
        self.steps_in(None)
    }

    /// The steps of a block that is a walk.
    pub(crate) fn steps_of(&self, block: &Block<'_>) -> &[WalkStep] {
        self.steps_in(if matches!(block.kind, BlockKind::MixerWalk(_)) { block.layer } else { None })
    }

    fn steps_in(&self, layer: Option<usize>) -> &[WalkStep] {
        let first = self.steps.partition_point(|step| step.layer < layer);
        &self.steps[first..self.steps.partition_point(|step| step.layer <= layer)]
    }

    /// The bits that are on their own wires throughout.
    pub(crate) fn wired_bits(&self) -> impl Iterator<Item = usize> {
        (0..self.start.len()).filter(|&bit| self.leaders[bit] == Some(bit))
    }

    /// The wires that hold no bit before [`Register::write_idle`].
    pub(crate) fn idle(&self) -> Vec<Wire> {
        (0..self.start.len()).filter(|&bit| self.leaders[bit] != Some(bit)).map(wire_of).collect()
    }

    /// Writes the start into the wires that are not idle.
    pub(crate) fn write_start(&self) -> Vec<Gate> {
        self.wired_bits().filter(|&bit| self.start[bit]).map(|bit| Gate::X(wire_of(bit))).collect()
    }

    /// Gives the idle wires their bits.
    pub(crate) fn write_idle(&self) -> Vec<Gate> {
        let mut gates = Vec::new();
        for wire in self.idle() {
            let BitSource { leader, is_negated } = self.source(wire.index());
            gates.extend(leader.map(|leader| Gate::Cx(wire_of(leader), wire)));
            if is_negated {
                gates.push(Gate::X(wire));
            }
        }
        gates
    }

    pub(crate) fn source(&self, bit: usize) -> BitSource {
        let leader = self.leaders[bit];
        BitSource { leader, is_negated: self.start[bit] != leader.is_some_and(|leader| self.start[leader]) }
    }

    fn drop_dead_moves(&mut self) {
        let Self { start, steps, leaders, .. } = self;
        leaders.fill(None);
        for step in std::mem::take(steps) {
            if !is_blocked(&step.tau, |bit| leaders[bit].is_none().then_some(start[bit])) {
                for bit in step.tau.targets() {
                    leaders[bit] = Some(bit);
                }
                steps.push(step);
            }
        }
        for step in steps {
            if let Move::Flip { controls, .. } = &mut step.tau {
                controls.retain(|&control| leaders[control].is_some());
            }
        }
    }

    fn encode_lone_swaps(&mut self) {
        let mut is_read = vec![false; self.start.len()];
        for &bit in self.moves().flat_map(Move::controls) {
            is_read[bit] = true;
        }
        let mut flipped_for = vec![None; self.start.len()];
        for group in self.reach().groups() {
            let [a, b] = group.segments.as_slice() else { continue };
            if a.iter().chain(b).any(|&bit| is_read[bit]) {
                continue;
            }
            let differs = |place: usize| self.start[a[place]] != self.start[b[place]];
            let leader = (0..a.len()).find(|&place| differs(place)).map(|place| a[place]);
            for place in 0..a.len() {
                for bit in [a[place], b[place]] {
                    self.leaders[bit] = if differs(place) { leader } else { None };
                    flipped_for[bit] = leader;
                }
            }
        }
        for step in &mut self.steps {
            if let Some(leader) = step.tau.targets().first().and_then(|&bit| flipped_for[bit]) {
                step.tau = Move::flip(leader);
            }
        }
    }
}

fn wire_of(bit: usize) -> Wire {
    CircuitBit::new(bit).wire()
}

/// Whether the bits that are `known` show that the move changes nothing.
pub(crate) fn is_blocked(tau: &Move, known: impl Fn(usize) -> Option<bool>) -> bool {
    match tau {
        Move::Flip { controls, when, .. } => controls.iter().any(|&bit| known(bit) == Some(*when == 0)),
        Move::Swap { a, b } => a.iter().zip(b).all(|(&a, &b)| known(a).is_some() && known(a) == known(b)),
    }
}
