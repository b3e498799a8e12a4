//! The cost layer exp(-iγ·cost).
//!
//! The cost is written in several [`Form`]s that agree on the reachable states, and the Z terms of each go through
//! several syntheses. All gates here are in the first γ.

mod copies;
mod fit;
mod form;
mod frame;
mod network;
mod pairs;
mod reduce;
mod search;
#[cfg(test)]
mod tests;
mod tours;

pub(crate) use form::Form;
pub(super) use frame::{Frame, framed};
pub(crate) use reduce::forms;

use self::form::rotation;
use self::network::{Effort, network};
use super::and_tree::Clue;
use super::compact::Compact;
use super::options::{Goal, Options};
use super::phase::phase;
use super::rounds::first_fit;
use crate::circuit::{Angle, Gate, Literal, Parameter, Qubit};
use crate::problem::{Polynomial, Term};

/// The syntheses of one cost, to choose from once the number of ancillas is known.
#[derive(Clone, Debug)]
pub(crate) struct Phaser {
    bits: usize,
    options: Options,
    candidates: Vec<Candidate>,
}

#[derive(Clone, Debug)]
struct Candidate {
    products: Vec<(Vec<Literal>, f64)>,
    /// The Z terms. Qubits from `bits` on stand for clean ancillas.
    network: Vec<Gate>,
    ancillas: usize,
}

impl Phaser {
    /// For the states that the walk reaches, and up to `ancillas` clean qubits.
    pub(crate) fn new(cost: &Polynomial, compact: &Compact, ancillas: usize, options: &Options) -> Self {
        Self::of_forms(forms(cost, compact), compact.start.len(), ancillas, options)
    }

    /// For forms over `bits` bits that are all equally right.
    pub(crate) fn of_forms(forms: Vec<Form>, bits: usize, ancillas: usize, options: &Options) -> Self {
        let candidate = |form: &Form, network: Vec<Gate>| {
            let highest = network.iter().flat_map(Gate::qubits).map(|qubit| qubit.index() + 1).max();
            Candidate {
                products: form.products.clone(),
                ancillas: highest.unwrap_or(0).saturating_sub(bits),
                network,
            }
        };
        let quick = forms.iter().map(|form| candidate(form, network(&form.terms, options, Effort::Quick)));
        let mut phaser = Self { bits, options: *options, candidates: quick.collect() };
        let one: Vec<Qubit> = (bits..bits + ancillas.min(1)).map(Qubit::new).collect();
        let mut ranked: Vec<_> =
            phaser.candidates.iter().map(|c| options.score(&phaser.placed(c, &one))).zip(0..).collect();
        ranked.sort_unstable();
        for (rank, &(score, index)) in ranked.iter().enumerate().take(2) {
            let form: &Form = &forms[index];
            // A quick synthesis is rarely a tenth off, so a form further behind cannot catch up.
            if options.thorough && 10 * score.0 <= 11 * ranked[0].0.0 {
                phaser.candidates.push(candidate(form, network(&form.terms, options, Effort::Thorough)));
            }
            if options.goal == Goal::Depth && rank == 0 {
                let spread = copies::networks(&form.terms, bits, ancillas, options);
                phaser.candidates.extend(spread.into_iter().map(|network| candidate(form, network)));
            }
        }
        phaser
    }

    /// The best gates that use no other ancillas than `clean`.
    pub(crate) fn gates(&self, clean: &[Qubit]) -> Vec<Gate> {
        let fitting = self.candidates.iter().filter(|candidate| candidate.ancillas <= clean.len());
        self.options.best(fitting.map(|candidate| self.placed(candidate, clean)))
    }

    fn placed(&self, candidate: &Candidate, clean: &[Qubit]) -> Vec<Gate> {
        let real = |qubit: Qubit| qubit.index().checked_sub(self.bits).map_or(qubit, |index| clean[index]);
        let mut gates: Vec<Gate> = candidate.network.iter().map(|gate| gate.map_qubits(real)).collect();
        let mut pool = clean.iter().map(|&qubit| (qubit, false)).cycle();
        for (literals, coefficient) in &candidate.products {
            let clues: Vec<Clue> = literals.iter().map(|&literal| literal.into()).collect();
            let slots: Vec<Literal> = pool.by_ref().take(clean.len().min(clues.len() / 3)).collect();
            gates.extend(phase(&clues, &slots, product_angle(*coefficient), &self.options));
        }
        gates
    }
}

fn product_angle(coefficient: f64) -> Angle {
    Angle::from(Parameter::Gamma(0)) * -coefficient
}

/// One gate for each term, in rounds.
pub(crate) fn logical_cost(form: &Form) -> Vec<Gate> {
    let of_degree = |wanted: fn(usize) -> bool| -> Vec<Term> {
        form.terms.iter().filter(|term| wanted(term.bits.len())).cloned().collect()
    };
    let mut gates: Vec<Gate> = of_degree(|degree| degree == 1).iter().map(rotation).collect();
    gates.extend(pairs::coloured(&of_degree(|degree| degree == 2)));
    let higher = of_degree(|degree| degree > 2);
    let rounds = first_fit(higher.iter().map(|term| (term.bits.as_slice(), &[][..])));
    let mut order: Vec<usize> = (0..higher.len()).collect();
    order.sort_by_key(|&index| rounds[index]);
    gates.extend(order.into_iter().map(|index| rotation(&higher[index])));
    gates.extend(
        form.products.iter().map(|(literals, value)| Gate::Phase(literals.clone(), product_angle(*value))),
    );
    gates
}
