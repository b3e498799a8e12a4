//! Circuits for machines on which any two qubits interact.

use super::request::{Effort, Optimize, Request};
use crate::ansatz::{Ansatz, Shape};
use crate::base::Result;
use crate::ir::{Basis, Circuit};
use crate::lower::{self, Goal, Options, Recipe};
use crate::passes;
pub(crate) use crate::passes::Stage;

/// The gate sets of such machines.
#[derive(Clone, Copy, Debug)]
pub(super) enum Machine {
    Generic,
    Logical,
    Ionq,
}

/// The order of the moves, and the constructions for them.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    order: Vec<usize>,
    parametric: bool,
    /// `None` for the logical gates.
    lowering: Option<(Basis, Box<Recipe>)>,
}

pub(super) fn plan(shape: &Shape, machine: Machine, request: &Request) -> Result<Plan> {
    let order = if request.fixed_order {
        (0..shape.space.moves.len()).collect()
    } else {
        lower::move_order(&shape.space)
    };
    let basis = match machine {
        Machine::Generic => Some(Basis::Cx),
        Machine::Ionq => Some(Basis::Zz),
        Machine::Logical => None,
    };
    let lowering = basis.map(|basis| {
        let options = Options {
            basis,
            goal: if request.optimize == Optimize::Depth { Goal::Depth } else { Goal::Gates },
            ancillas: request.ancillas.unwrap_or(usize::MAX),
            thorough: request.effort == Effort::Full,
        };
        (basis, Box::new(Recipe::new(&shape.clone().reordered(&order), &options)))
    });
    Ok(Plan { order, parametric: request.parametric, lowering })
}

impl Plan {
    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    /// The circuit, in which classical bit i reads qubit i, and its size after each pass.
    pub(super) fn build(&self, ansatz: &Ansatz) -> Result<(Circuit, Vec<Stage>)> {
        let Some((basis, recipe)) = &self.lowering else { return Ok(self.build_logical(ansatz)) };
        let mut circuit = recipe.circuit(ansatz, self.parametric);
        let stages = passes::optimise(&mut circuit, *basis);
        Ok((circuit, stages))
    }

    /// The other passes would hide the algorithm's gates and rounds, which this target is there to show.
    fn build_logical(&self, ansatz: &Ansatz) -> (Circuit, Vec<Stage>) {
        let stage = |name, circuit: &Circuit| {
            debug_assert_eq!(circuit.verify(), Ok(()), "after the pass \"{name}\"");
            let metrics = circuit.metrics();
            Stage { name, two_qubit_gates: metrics.two_qubit_gates, two_qubit_depth: metrics.two_qubit_depth }
        };
        let mut circuit = lower::logical(ansatz, self.parametric);
        let lowered = stage("lower", &circuit);
        passes::cancel(&mut circuit);
        let stages = vec![lowered, stage("cancel and merge", &circuit)];
        (circuit, stages)
    }
}
