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

pub(crate) use plan::{Built, Estimate, Plan, place, plan};
pub(crate) use {
    and_tree::*, compact::*, logical::*, options::*, phase::*, recipe::*, rivals::Blueprint, rounds::*,
    walk::*,
};
