//! Circuits for machines on which any two qubits interact.

#[cfg(test)]
mod tests;

use crate::ansatz::{Ansatz, Shape};
use crate::base::Result;
use crate::circuit::passes::{self, Stage};
use crate::circuit::{Basis, Circuit};
use crate::device::{Effort, Optimize, Request};
use crate::synthesis::{Goal, Options, Recipe};

/// The gate sets of such machines.
#[derive(Clone, Copy, Debug)]
pub(super) enum Machine {
    Generic,
    Logical,
    Ionq,
}

impl Machine {
    fn basis(self) -> Option<Basis> {
        match self {
            Self::Generic => Some(Basis::Cx),
            Self::Ionq => Some(Basis::Zz),
            Self::Logical => None,
        }
    }

    /// What the request asks of a lowering. `None` for the logical gates, which need none.
    pub(super) fn options(self, request: &Request) -> Option<Options> {
        Some(Options {
            basis: self.basis()?,
            goal: if request.optimize == Optimize::Depth { Goal::Depth } else { Goal::Gates },
            ancillas: request.ancillas.unwrap_or(usize::MAX),
            thorough: request.effort == Effort::Full,
        })
    }

    /// The circuit after the passes, in which classical bit i reads qubit i, and its size after each.
    pub(super) fn finish(self, mut circuit: Circuit) -> (Circuit, Vec<Stage>) {
        let stages = match self.basis() {
            Some(basis) => passes::optimise(&mut circuit, basis),
            None => passes::tidy(&mut circuit),
        };
        (circuit, stages)
    }
}

/// The order of the moves, and the constructions for them.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    machine: Machine,
    order: Vec<usize>,
    parametric: bool,
    recipe: Option<Box<Recipe>>,
}

pub(super) fn plan(shape: &Shape, machine: Machine, request: &Request) -> Result<Plan> {
    let space = &shape.space;
    let order = if request.fixed_order {
        (0..space.moves.len()).collect()
    } else {
        crate::synthesis::move_order(space)
    };
    let varying = shape.phase().terms().iter().filter(|term| !term.bits.is_empty());
    let scale = varying.map(|term| term.coefficient.abs()).reduce(f64::max).unwrap_or(1.0);
    let recipe = |options: Options| {
        let optimise = |circuit: Circuit| {
            machine
                .finish(if request.parametric { circuit } else { circuit.bound(&[0.83], &[0.61 / scale]) })
                .0
        };
        Box::new(Recipe::by_trial(&shape.clone().reordered(&order), &options, optimise))
    };
    Ok(Plan { machine, recipe: machine.options(request).map(recipe), order, parametric: request.parametric })
}

impl Plan {
    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(super) fn build(&self, ansatz: &Ansatz) -> Result<(Circuit, Vec<Stage>)> {
        Ok(self.machine.finish(match &self.recipe {
            Some(recipe) => recipe.circuit(ansatz, self.parametric),
            None => crate::synthesis::leftover::logical(ansatz, self.parametric),
        }))
    }
}
