//! What a compilation and its shots mean, as JSON and for people.
//!
//! A [`Report`] holds all that is needed once the circuit is written: it samples it, and turns [`Counts`] into
//! [`Decoded`] solutions, without the problem's file.

mod assemble;
pub(crate) mod counts;
pub(crate) mod decode;
mod details;
mod document;
mod error;
#[cfg(feature = "html")]
pub(crate) mod html;
pub(crate) mod json;
#[cfg(feature = "html")]
pub(crate) mod plot;
mod sample;
pub(crate) mod summary;
mod verdict;

pub(crate) use assemble::worded_after;
pub use counts::Counts;
pub use decode::{
    ControlShares, ControlStanding, DecodeOptions, Decoded, RankedSolution, ShareIntervals, ShotShares,
};
pub(crate) use document::digest;
pub use document::{CircuitFacts, Outline, Placement, Report};
pub use sample::SampleOptions;

/// A predicted chance above this is 1, but for the rounding of its sum.
const CERTAIN: f64 = 1.0 - 1e-9;
