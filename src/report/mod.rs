//! What a compilation and its shots mean, as JSON and for people.

mod assemble;
#[cfg(feature = "cli")]
pub(crate) mod counts;
#[cfg(feature = "cli")]
pub(crate) mod decode;
mod document;
mod layout;
#[cfg(feature = "cli")]
pub(crate) mod plot;
pub(crate) mod summary;

#[allow(unused_imports)]
pub(crate) use document::{CircuitFacts, Outline, Placement, Report, digest};
