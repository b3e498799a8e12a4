//! The ansatz on a classical computer.
//!
//! Tuning goes through a [`Walker`], [`layers::amplify`] and [`cvar()`], on classes of states. [`predict`] and
//! [`sample`] then work on the states themselves.

mod kernel;
mod limits;

mod judge;
mod states;
mod walk;

mod graph;
mod source;

mod classes;
mod cvar;
pub(crate) mod layers;
mod walker;

mod figures;
mod forecast;

#[allow(unused_imports)]
pub(crate) use {
    classes::Classes,
    cvar::{Cvar, cvar},
    figures::{Best, Histogram},
    forecast::{Forecast, Method, Size, Uncertainty, distribution, estimate, predict, sample},
    limits::Limits,
    walker::Walker,
};

/// What the user can set about a simulation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// About how many classes a [`Walker`] has at most.
    pub(crate) bins: usize,
    pub(crate) limits: Limits,
    pub(crate) rng_seed: u64,
}
