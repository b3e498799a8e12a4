//! Circuits for machines on which any two qubits interact.

use super::Request;
use crate::ansatz::{Ansatz, Shape};
use crate::base::{Error, Result};
use crate::ir::Circuit;

#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    pub(crate) two_qubit_gates: usize,
    pub(crate) two_qubit_depth: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Machine {
    Generic,
    Logical,
    Ionq,
}

#[derive(Clone, Debug)]
pub(super) struct Plan(Vec<usize>);

pub(super) fn plan(shape: &Shape, _: Machine, _: &Request) -> Result<Plan> {
    Ok(Plan((0..shape.space.moves.len()).collect()))
}

impl Plan {
    pub(super) fn order(&self) -> &[usize] {
        &self.0
    }

    pub(super) fn build(&self, _: &Ansatz) -> Result<(Circuit, Vec<Stage>)> {
        Err(Error::failure("this build cannot lower yet"))
    }
}
