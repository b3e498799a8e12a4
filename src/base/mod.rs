//! What every stage needs: errors, random numbers, progress, safe text and the level of vector instructions.

mod error;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod text;
pub(crate) mod vectors;

pub use error::{Error, ErrorKind, Result};
