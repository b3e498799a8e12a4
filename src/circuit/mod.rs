//! Circuits as flat lists of gates: the table of gates, the passes, and a gate-level simulator.

mod angle;
mod basis;
mod clocks;
mod error;
mod gate_list;
mod gates;
pub(crate) mod matrix;
pub(crate) mod passes;
mod qubit;
mod rotation;
#[cfg_attr(not(feature = "verify"), allow(dead_code, reason = "only verification needs the sparse state"))]
pub(crate) mod simulator;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod text;
mod verifier;

pub(crate) use {angle::*, basis::*, clocks::*, error::*, gate_list::*, gates::*, qubit::*, rotation::*};
