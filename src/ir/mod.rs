//! The circuit IR: a flat list of gates.

mod angle;
mod circuit;
mod gate;
mod matrix;
pub(crate) mod simulator;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod text;

#[allow(unused_imports)]
pub(crate) use {angle::*, circuit::*, gate::*, matrix::*};
