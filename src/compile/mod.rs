//! The pipeline.

mod outcome;

#[allow(unused_imports)]
pub(crate) use outcome::*;
