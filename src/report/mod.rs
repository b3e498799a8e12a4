//! What a compilation and its shots mean, as JSON and for people.

mod document;

#[allow(unused_imports)]
pub(crate) use document::{CircuitFacts, Outline, Placement, Report};
