//! The rival algorithms, exactly, on the strings that each can reach.
//!
//! A [`Spectrum`] lists those strings with their costs. An [`Engine`] runs the layers for the tuner, with their
//! gradient, and [`forecast`] gives the figures of a finished ansatz.

mod engine;
mod forecast;
mod mixer;
mod product;
mod spectrum;
mod strings;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use engine::Engine;
pub(super) use forecast::{distribution, predict, sample};
pub(crate) use spectrum::Spectrum;
pub(crate) use strings::size;
