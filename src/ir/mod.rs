//! The circuit IR: a flat list of gates.

mod angle;
mod basis;
mod circuit;
mod gate;
mod matrix;
#[cfg(any(test, feature = "cli"))]
pub(crate) mod simulator;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod text;

pub(crate) use {angle::*, basis::*, circuit::*, gate::*, matrix::*};
