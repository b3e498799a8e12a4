//! Turns each string that a preparation reaches into its index among them, in the order of Σ xᵢ2ⁱ.
//!
//! The string is consumed, and the index takes its wires. It comes in mixed radix, with radices that multiply to the
//! number of strings and that are at most the number of bits. So the Fourier transform of exactly that order is small.

mod tours;
mod weights;

use super::arithmetic::fourier::Digit;
use super::error::NoCircuit;
use super::prepare::{Spread, spread};
use super::settings::GateLevel;
use crate::ansatz::Program;
use crate::circuit::Gate;

/// After `gates`, the index is on `digits`, lowest first. Every other wire is the same for all strings.
pub(super) struct Indexing {
    pub(super) gates: Vec<Gate>,
    pub(super) digits: Vec<Digit>,
}

/// The reason, if the program's strings cannot be indexed.
pub(super) fn why_not(program: &Program) -> Option<NoCircuit> {
    match spread(program) {
        None => Some(NoCircuit::CycleIndex),
        Some(Spread::Product(set)) => weights::why_not(&set),
        Some(Spread::Permutations(_)) => None,
    }
}

/// The ancillas follow the circuit bits.
pub(super) fn indexing(program: &Program, level: GateLevel) -> Indexing {
    let bits = program.start.len();
    match spread(program).expect("a program without a circuit was refused") {
        Spread::Product(set) => weights::indexing(&set, bits, level),
        Spread::Permutations(segments) => tours::indexing(&segments, bits, level),
    }
}
