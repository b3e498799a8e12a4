//! The flip move under controls.
//!
//! | Controls                             | 1 | 2 | 3 | 4  | 5  | each further one, with an ancilla |
//! |--------------------------------------|---|---|---|----|----|-----------------------------------|
//! | CX in general                        | 2 | 4 | 8 | 14 | 20 | 6                                 |
//! | CX if the bit rests while blocked    | 1 | 3 | 7 | 12 | 18 | 6                                 |
//! | CX up to a diagonal gate             | 1 | 3 | 6 | 10 | 14 | 6                                 |
//!
//! A vertex with a neighbour in an independent set is outside it. So a blocked flip may apply any Z, and one
//! controlled reflection does the work of a controlled rotation, which takes two.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::circuit::{Angle, Basis, Control, Gate, Wire, conjugate};
use crate::device::Optimize;
use crate::synthesis::invariants::Invariants;
use crate::synthesis::phase::all_to_all::bare_phase;
use crate::synthesis::phase::and_tree::{and_tree, plain_literals, zeros};
use crate::synthesis::phase::controlled::{
    controlled_rz, controlled_z, loose_rx, rotation_count, tilt_count, tilted,
};
use crate::synthesis::settings::Lowering;

/// Beyond this many controls an AND tree is cheaper than the direct forms.
const MOST_DIRECT_CONTROLS: usize = 5;

/// How many cliques a control tries to join. The limit keeps the time linear in the degree.
const CLIQUE_TRIES: usize = 32;

/// exp(i·angle·X) on `bit`, where the controls hold and each clique has an even number of bits off `when`.
#[derive(Clone, Debug)]
pub(super) struct ControlledFlip {
    pub(super) bit: usize,
    pub(super) controls: Vec<Control>,
    /// Controls of which at most one fails at a time, so that their AND is a parity. Largest last.
    cliques: Vec<Vec<Wire>>,
    when: bool,
    /// Whether the target holds `when` wherever a control fails.
    rests: bool,
    /// Whether a diagonal gate on the target and the controls may follow.
    pub(super) loose: bool,
    angle: Angle,
}

impl ControlledFlip {
    pub(super) fn new(
        bit: usize,
        controls: &[usize],
        when: bool,
        angle: Angle,
        invariants: &Invariants,
    ) -> Self {
        let rests = controls.iter().all(|&control| invariants.exclusive(bit, control));
        let mut cliques: Vec<Vec<Wire>> = Vec::new();
        for &control in controls {
            let fits = |clique: &&mut Vec<Wire>| {
                rests && clique.iter().all(|member| invariants.exclusive(member.index(), control))
            };
            match cliques.iter_mut().rev().take(CLIQUE_TRIES).find(fits) {
                Some(clique) => clique.push(Wire::new(control)),
                None => cliques.push(vec![Wire::new(control)]),
            }
        }
        cliques.sort_by_key(Vec::len);
        let lone = cliques.partition_point(|clique| clique.len() == 1);
        let controls = cliques.drain(..lone).map(|clique| (clique[0], when)).collect();
        Self { bit, controls, cliques, when, rests, loose: false, angle }
    }

    fn target(&self) -> Wire {
        Wire::new(self.bit)
    }

    pub(super) fn wires(&self) -> impl Iterator<Item = Wire> {
        let controls =
            self.controls.iter().map(|&(wire, _)| wire).chain(self.cliques.iter().flatten().copied());
        controls.chain([self.target()])
    }

    /// The number of literals left once each clique is one.
    pub(super) fn width(&self) -> usize {
        self.controls.len() + self.cliques.len()
    }

    /// The CX that one control less would save.
    pub(super) fn marginal_count(&self) -> usize {
        let count = |width| match (self.loose, self.rests) {
            (true, _) => tilt_count(width),
            (false, true) => RestingSplit::best(width).count,
            (false, false) => rotation_count(width),
        };
        match self.width() {
            0 => 0,
            width => count(width) - count(width - 1),
        }
    }

    pub(super) fn gates(&self, clean: &[Wire], lowering: &Lowering) -> Vec<Gate> {
        let (sums, controls) = self.summed(&self.cliques);
        let (literals, slots) = (plain_literals(&controls), zeros(clean));
        let tops: &[usize] = if lowering.optimize == Optimize::Depth {
            &[MOST_DIRECT_CONTROLS, 4, 3]
        } else {
            &[MOST_DIRECT_CONTROLS]
        };
        let trees = tops.iter().filter_map(|&roots| and_tree(&literals, &slots, roots));
        let mut forms: Vec<_> =
            trees.map(|tree| conjugate(tree.gates, self.direct(&tree.roots, lowering.basis))).collect();
        if forms.is_empty() {
            forms.push(self.direct(&controls, lowering.basis));
        }
        lowering.best(
            forms.into_iter().map(|form| conjugate(sums.clone(), form)).chain(self.by_clique()).collect(),
        )
    }

    /// The gates that sum each of `cliques` into its first bit, and the literals to test after them.
    fn summed(&self, cliques: &[Vec<Wire>]) -> (Vec<Gate>, Vec<Control>) {
        let sums =
            cliques.iter().flat_map(|clique| clique[1..].iter().map(|&member| Gate::Cx(member, clique[0])));
        let summed = cliques.iter().map(|clique| (clique[0], self.when && clique.len() % 2 == 1));
        (sums.collect(), self.controls.iter().copied().chain(summed).collect())
    }

    /// The form in which the largest clique is read just once, and so need not be summed.
    fn by_clique(&self) -> Option<Vec<Gate>> {
        let (largest, others) = self.cliques.split_last().filter(|_| self.width() <= MOST_DIRECT_CONTROLS)?;
        let (sums, outer) = self.summed(others);
        let failing = largest.iter().flat_map(|&member| controlled_z((member, !self.when), self.target()));
        let reflection = failing.chain([Gate::Rz(self.target(), PI.into())]).collect();
        Some(conjugate(sums, self.by_reflection(&outer, reflection)))
    }

    fn direct(&self, literals: &[Control], basis: Basis) -> Vec<Gate> {
        let turn = self.angle * -2.0;
        let RestingSplit { count, inner } = RestingSplit::best(literals.len());
        if literals.is_empty() {
            vec![Gate::Rx(self.target(), turn)]
        } else if self.loose {
            loose_rx(literals, self.target(), turn)
        } else if self.rests && count < rotation_count(literals.len()) {
            let (outer, inner) = literals.split_at(literals.len() - inner);
            let reflection = match *inner {
                [only] => controlled_z(only, self.target()),
                _ => bare_phase(&[inner, &[(self.target(), true)]].concat(), PI.into(), basis),
            };
            self.by_reflection(outer, reflection)
        } else {
            conjugate(vec![Gate::H(self.target())], controlled_rz(literals, self.target(), turn))
        }
    }

    /// The move, from an exact Z on the target under the controls other than `outer`.
    fn by_reflection(&self, outer: &[Control], reflection: Vec<Gate>) -> Vec<Gate> {
        let mut frame = if self.when { vec![Gate::X(self.target())] } else { Vec::new() };
        frame.push(Gate::Rz(self.target(), FRAC_PI_2.into()));
        let turn = tilted(outer, self.target(), self.angle * -2.0, reflection);
        conjugate(frame, [Gate::Rz(self.target(), PI.into())].into_iter().chain(turn))
    }
}

/// The CX count of a resting flip, and how many of its controls go to the exact Z.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct RestingSplit {
    count: usize,
    inner: usize,
}

impl RestingSplit {
    /// The CX count of an exact Z under one, two and three controls.
    const EXACT_Z_COUNTS: [usize; 3] = [1, 6, 14];

    fn best(controls: usize) -> Self {
        let split = |(inner, z)| Self { count: z + 2 * tilt_count(controls - inner), inner };
        let best = (1..=controls).zip(Self::EXACT_Z_COUNTS).map(split).min().unwrap_or_default();
        Self { count: best.count.min(rotation_count(controls)), ..best }
    }
}
