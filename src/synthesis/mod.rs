//! From an ansatz to gates, for a machine on which any two qubits interact.
//!
//! [`logical`] writes the algorithm down as it stands. A [`Recipe`] builds the same distribution from as few
//! one- and two-qubit gates as it can find. The constructions that it chooses from stand on their own.

mod all_to_all;
mod and_tree;
mod compact;
mod controlled;
pub(crate) mod cost;
mod coupled;
mod entry;
mod error;
#[cfg(test)]
pub(crate) mod examples;
mod flips;
mod invariants;
mod logical;
mod mixer;
mod options;
mod phase;
mod plan;
#[cfg(test)]
mod plan_tests;
mod recipe;
mod rivals;
mod rounds;
mod settings;
mod swaps;
#[cfg(test)]
mod tests;
mod walk;

// LEFTOVER
pub(crate) mod leftover {
    pub(crate) use super::logical::logical;
    pub(crate) use super::plan::{Plan, plan};
}

pub(crate) use entry::{Plan, SynthesisSettings, Synthesised, logical, plan, why_no_circuit};
pub(crate) use error::NoCircuit;
pub(crate) use plan::{Built, Estimate, Layout, place};
pub(crate) use {
    and_tree::*, compact::*, options::*, phase::*, recipe::*, rivals::Blueprint, rounds::*, walk::*,
};
