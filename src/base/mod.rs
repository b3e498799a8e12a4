//! What every stage needs: errors, random numbers, progress and safe text.

mod error;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod text;

pub use error::{Error, ErrorKind, Result};
