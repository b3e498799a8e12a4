//! What a compilation and its shots mean, as JSON and for people.

#[cfg(feature = "cli")]
pub(crate) mod counts;
#[cfg(feature = "cli")]
pub(crate) mod decode;
mod document;

#[allow(unused_imports)]
pub(crate) use document::{CircuitFacts, Outline, Placement, Report, digest};
