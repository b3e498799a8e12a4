//! The cost layer exp(-iγ·cost). All gates here are in the first γ.
//!
//! The cost is written in several [`CostForm`]s that agree on every string that the program reaches. [`all_to_all`]
//! and [`coupled`] each take the Z terms of these through several constructions. With a [`threshold`], the
//! shortest is added up in a register.

pub(crate) mod all_to_all;
pub(crate) mod coupled;
mod fit;
mod form;
mod reduce;
#[cfg(test)]
mod tests;
pub(crate) mod threshold;

pub(crate) use form::CostForm;

use self::form::rotation;
use super::assemble::acting_blocks;
use super::register::Register;
use super::rounds::{BitUse, in_rounds};
use crate::ansatz::{BlockKind, Program};
use crate::circuit::Gate;
use crate::problem::{Polynomial, Term};

/// At least one form of the program's cost. It is empty if no cost layer acts.
pub(crate) fn forms(program: &Program, register: &Register) -> Vec<CostForm> {
    if acting_blocks(program).any(|block| matches!(block.kind, BlockKind::Cost(_))) {
        reduce::forms(&program.cost.polynomial, register)
    } else {
        vec![CostForm::default()]
    }
}

/// One gate for each term, in rounds.
pub(crate) fn logical(cost: &Polynomial) -> Vec<Gate> {
    let CostForm { terms, products } = CostForm::plain(cost);
    let (singles, others): (Vec<Term>, Vec<Term>) = terms.into_iter().partition(|term| term.bits.len() == 1);
    let (pairs, higher): (Vec<Term>, Vec<Term>) = others.into_iter().partition(|term| term.bits.len() == 2);
    let mut gates: Vec<Gate> = singles.iter().map(rotation).collect();
    gates.extend(all_to_all::pairs::coloured(&pairs));
    let rounds = in_rounds(higher, |term| BitUse { writes: term.bits.clone(), reads: &[] });
    gates.extend(rounds.iter().flatten().map(rotation));
    gates.extend(products.iter().map(|product| Gate::Phase(product.literals.clone(), product.angle())));
    gates
}
