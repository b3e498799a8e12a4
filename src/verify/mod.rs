//! Circuit files, read back and compared with their reports.

mod compare;
#[cfg(test)]
mod end_to_end;
mod error;
mod legality;
mod noisy;
mod parse;

pub use compare::Verification;
pub use parse::{CircuitFile, CircuitFormat};
