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

use super::and_tree::{Clue, and_tree};
use super::controlled::{controlled_rz, controlled_z, loose_rx, rotation_count, tilt_count, tilted};
use super::invariants::Invariants;
use super::options::{Goal, Options};
use super::phase::bare_phase;
use crate::circuit::{Angle, Basis, Gate, Literal, Qubit, conjugate};

/// Beyond this many controls an AND tree is cheaper than the direct forms.
const DIRECT: usize = 5;

/// How many cliques a control tries to join.
const CLIQUE_TRIES: usize = 32;

/// exp(i·angle·X) on `target`, where the controls hold and each clique has an even number of bits off `when`.
#[derive(Clone, Debug)]
pub(super) struct Flip {
    pub(super) target: Qubit,
    pub(super) controls: Vec<Literal>,
    /// Controls of which at most one fails at a time, so that their AND is a parity. Largest last.
    cliques: Vec<Vec<Qubit>>,
    when: bool,
    /// Whether the target holds `when` wherever a control fails.
    rests: bool,
    /// Whether a diagonal gate on the target and the controls may follow.
    pub(super) loose: bool,
    angle: Angle,
}

impl Flip {
    pub(super) fn new(bit: usize, controls: &[usize], when: bool, angle: Angle, facts: &Invariants) -> Self {
        let rests = controls.iter().all(|&control| facts.exclusive(bit, control));
        let mut cliques: Vec<Vec<Qubit>> = Vec::new();
        for &control in controls {
            let fits = |clique: &&mut Vec<Qubit>| {
                rests && clique.iter().all(|member| facts.exclusive(member.index(), control))
            };
            match cliques.iter_mut().rev().take(CLIQUE_TRIES).find(fits) {
                Some(clique) => clique.push(Qubit::new(control)),
                None => cliques.push(vec![Qubit::new(control)]),
            }
        }
        cliques.sort_by_key(Vec::len);
        let lone = cliques.partition_point(|clique| clique.len() == 1);
        let controls = cliques.drain(..lone).map(|clique| (clique[0], when)).collect();
        Self { target: Qubit::new(bit), controls, cliques, when, rests, loose: false, angle }
    }

    pub(super) fn qubits(&self) -> impl Iterator<Item = Qubit> {
        let controls =
            self.controls.iter().map(|&(qubit, _)| qubit).chain(self.cliques.iter().flatten().copied());
        controls.chain([self.target])
    }

    /// The number of literals left once each clique is one.
    pub(super) fn width(&self) -> usize {
        self.controls.len() + self.cliques.len()
    }

    /// The CX that one control less would save.
    pub(super) fn marginal_count(&self) -> usize {
        let count = |width| match (self.loose, self.rests) {
            (true, _) => tilt_count(width),
            (false, true) => resting_split(width).0,
            (false, false) => rotation_count(width),
        };
        match self.width() {
            0 => 0,
            width => count(width) - count(width - 1),
        }
    }

    pub(super) fn gates(&self, clean: &[Qubit], options: &Options) -> Vec<Gate> {
        let (sums, literals) = self.literals(&self.cliques);
        let clues: Vec<Clue> = literals.iter().map(|&literal| literal.into()).collect();
        let slots: Vec<Literal> = clean.iter().map(|&qubit| (qubit, false)).collect();
        let tops: &[usize] = if options.goal == Goal::Depth { &[DIRECT, 4, 3] } else { &[DIRECT] };
        let trees = tops.iter().filter_map(|&roots| and_tree(&clues, &slots, roots));
        let mut forms: Vec<_> =
            trees.map(|tree| conjugate(tree.gates, self.direct(&tree.roots, options.basis))).collect();
        if forms.is_empty() {
            forms.push(self.direct(&literals, options.basis));
        }
        options.best(forms.into_iter().map(|form| conjugate(sums.clone(), form)).chain(self.by_clique()))
    }

    /// The gates that sum each of `cliques` into its first bit, and the literals to test after them.
    fn literals(&self, cliques: &[Vec<Qubit>]) -> (Vec<Gate>, Vec<Literal>) {
        let sums =
            cliques.iter().flat_map(|clique| clique[1..].iter().map(|&member| Gate::Cx(member, clique[0])));
        let summed = cliques.iter().map(|clique| (clique[0], self.when && clique.len() % 2 == 1));
        (sums.collect(), self.controls.iter().copied().chain(summed).collect())
    }

    /// The form in which the largest clique is read just once, and so need not be summed.
    fn by_clique(&self) -> Option<Vec<Gate>> {
        let (largest, others) = self.cliques.split_last().filter(|_| self.width() <= DIRECT)?;
        let (sums, outer) = self.literals(others);
        let failing = largest.iter().flat_map(|&member| controlled_z((member, !self.when), self.target));
        let reflection = failing.chain([Gate::Rz(self.target, PI.into())]).collect();
        Some(conjugate(sums, self.by_reflection(&outer, reflection)))
    }

    fn direct(&self, literals: &[Literal], basis: Basis) -> Vec<Gate> {
        let turn = self.angle * -2.0;
        let (count, inner) = resting_split(literals.len());
        if literals.is_empty() {
            vec![Gate::Rx(self.target, turn)]
        } else if self.loose {
            loose_rx(literals, self.target, turn)
        } else if self.rests && count < rotation_count(literals.len()) {
            let (outer, inner) = literals.split_at(literals.len() - inner);
            let reflection = match *inner {
                [only] => controlled_z(only, self.target),
                _ => bare_phase(&[inner, &[(self.target, true)]].concat(), PI.into(), basis),
            };
            self.by_reflection(outer, reflection)
        } else {
            conjugate(vec![Gate::H(self.target)], controlled_rz(literals, self.target, turn))
        }
    }

    /// The move, from an exact Z on the target under the controls other than `outer`.
    fn by_reflection(&self, outer: &[Literal], reflection: Vec<Gate>) -> Vec<Gate> {
        let mut frame: Vec<Gate> = self.when.then_some(Gate::X(self.target)).into_iter().collect();
        frame.push(Gate::Rz(self.target, FRAC_PI_2.into()));
        let turn = tilted(outer, self.target, self.angle * -2.0, reflection);
        conjugate(frame, [Gate::Rz(self.target, PI.into())].into_iter().chain(turn))
    }
}

/// The CX count of a resting flip, and how many of its controls go to the exact Z.
fn resting_split(controls: usize) -> (usize, usize) {
    let exact = [(1, 1), (6, 2), (14, 3)].into_iter().filter(|&(_, inner)| inner <= controls);
    let splits = exact.map(|(count, inner)| (count + 2 * tilt_count(controls - inner), inner));
    splits.min().map_or((0, 0), |(count, inner)| (count.min(rotation_count(controls)), inner))
}
