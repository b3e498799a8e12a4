//! The ansatz on a classical computer.
//!
//! Tuning goes through a [`Walker`], [`layers::amplify`] and [`cvar()`], on classes of states. [`predict`] and
//! [`sample`] then work on the states themselves.

mod kernel;
mod limits;

mod flips;
mod judge;
mod states;
mod walk;

mod graph;
mod source;
mod sparse;

mod exact;
mod histogram;

mod cvar;
mod figures;
mod forecast;
mod shots;

mod classes;
pub(crate) mod layers;
pub(crate) mod rivals;
mod walker;

#[cfg(test)]
mod tests;

pub(crate) use classes::Classes;
pub(crate) use cvar::{Cvar, cvar};
pub(crate) use exact::{Size, estimate};
pub(crate) use figures::Best;
pub(crate) use forecast::{Forecast, Method, Uncertainty, predict};
pub(crate) use histogram::Histogram;
pub(crate) use limits::{Limits, is_probing};
pub(crate) use shots::{distribution, sample};
pub(crate) use walker::Walker;

/// What the user can set about a simulation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// About how many classes a [`Walker`] has at most.
    pub(crate) bins: usize,
    pub(crate) limits: Limits,
    pub(crate) rng_seed: u64,
}
