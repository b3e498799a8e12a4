//! The paper's study.

pub(crate) mod generate;
