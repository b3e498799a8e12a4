//! The mixer's phase exp(-iβ|z⟩⟨z|) on the seed z, in the first β.

use super::and_tree::Clue;
use super::invariants::Invariants;
use super::options::Options;
use super::phase::phase;
use crate::circuit::{Angle, Gate, Literal, Parameter, Qubit, conjugate};

/// The phase on states that obey `facts`.
pub(super) fn seed_phase(facts: &Invariants, clean: &[Qubit], options: &Options) -> Vec<Gate> {
    let mut clues = facts.seed_test();
    let direct = phase(&clues, &zeros(clean), angle(), options);
    let Some((sum, slot)) = fixed_parity(facts, &clues).filter(|_| clean.is_empty()) else { return direct };
    clues.iter_mut().for_each(|clue| clue.frees.retain(|&(qubit, _)| qubit != slot.0));
    options.best([direct, conjugate(sum, phase(&clues, &[slot], angle(), options))])
}

/// The phase on any state of the bits that move.
pub(super) fn full_phase(facts: &Invariants, clean: &[Qubit], options: &Options) -> Vec<Gate> {
    phase(&facts.full_test(), &zeros(clean), angle(), options)
}

fn angle() -> Angle {
    -Angle::from(Parameter::Beta(0))
}

fn zeros(clean: &[Qubit]) -> Vec<Literal> {
    clean.iter().map(|&qubit| (qubit, false)).collect()
}

/// Swaps keep the parity of a group. Summed into an untested bit, it is as good as a clean ancilla.
fn fixed_parity(facts: &Invariants, clues: &[Clue]) -> Option<(Vec<Gate>, Literal)> {
    let untested = clues.iter().flat_map(|clue| &clue.frees).map(|(qubit, _)| qubit.index());
    let in_groups = untested.filter_map(|bit| Some((bit, facts.group_of(bit)?)));
    let (slot, group) = in_groups.min_by_key(|(_, group)| group.segments.len())?;
    let place = group.segments.iter().find_map(|segment| segment.iter().position(|&bit| bit == slot))?;
    let column = || group.segments.iter().map(|segment| facts.seed_literal(segment[place]));
    let slot = Qubit::new(slot);
    let sum = column().filter(|&(qubit, _)| qubit != slot).map(|(qubit, _)| Gate::Cx(qubit, slot));
    Some((sum.collect(), (slot, column().fold(false, |parity, (_, value)| parity ^ value))))
}
