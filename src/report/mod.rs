//! What a compilation and its shots mean, as JSON and for people.

mod assemble;
#[cfg(feature = "cli")]
pub(crate) mod counts;
#[cfg(feature = "cli")]
pub(crate) mod decode;
mod document;
#[cfg(feature = "cli")]
pub(crate) mod html;
mod layout;
#[cfg(feature = "cli")]
pub(crate) mod plot;
pub(crate) mod summary;

pub(crate) use document::{Outline, Report, digest};
