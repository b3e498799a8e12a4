//! The circuit IR: a flat list of gates.

mod angle;
mod basis;
mod gate;
mod gate_list;
mod matrix;
pub(crate) mod passes;
#[cfg(any(test, feature = "cli"))]
pub(crate) mod simulator;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod text;

pub(crate) use {angle::*, basis::*, gate::*, gate_list::*, matrix::*};
