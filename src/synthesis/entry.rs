//! From a program to its circuits.

use super::error::{NoCircuit, SynthesisError};
use super::plan::{Built, Estimate};
use super::{Blueprint, leftover, move_order, place};
use crate::ansatz::*;
use crate::base::{Effort, Monitor, Result};
use crate::circuit::Circuit;
use crate::device::{Optimize, Request, Target};
use crate::problem::Space;

/// A circuit that its target runs as it is.
pub(crate) type Synthesised = Built;

/// What the caller asks of a circuit.
#[derive(Clone, Debug, Default)]
pub(crate) struct SynthesisSettings {
    pub(crate) target: Target,
    /// A cap on all qubits beyond the circuit bits, those for routing included.
    pub(crate) ancillas: Option<usize>,
    pub(crate) optimize: Optimize,
    /// Use IBM's `rx` and `rzz`.
    pub(crate) fractional: bool,
    /// Leave β and γ open.
    pub(crate) parametric: bool,
    /// Keep the moves of a step in the program's order.
    pub(crate) fixed_order: bool,
    pub(crate) monitor: Monitor,
}

/// Every decision about a circuit that does not depend on its angles.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    program: Program,
    order: Vec<usize>,
    estimate: Estimate,
    target: Target,
    request: Request,
    structured: Option<leftover::Plan>,
}

fn record(program: &Program, angles: &Angles) -> Ansatz {
    Ansatz::new(Algorithm::Cbqoa, program, &Parameters::default(), angles)
}

/// The reason, if some block of the program has no construction.
pub(crate) fn why_no_circuit(program: &Program) -> Option<NoCircuit> {
    let ansatz = record(program, &program.stand_in_angles());
    Blueprint::new(&ansatz, ansatz.rival.as_ref()?).err()
}

/// The program in its own gates.
pub(crate) fn logical(program: &Program, angles: &Angles, parametric: bool) -> Result<Circuit> {
    let ansatz = record(program, angles);
    let Some(rival) = &ansatz.rival else { return Ok(leftover::logical(&ansatz, parametric)) };
    Ok(Blueprint::new(&ansatz, rival).map_err(SynthesisError::from)?.circuit(parametric, None))
}

/// Decides how the program's circuits are built for the target.
pub(crate) fn plan(program: &Program, settings: &SynthesisSettings, effort: Effort) -> Result<Plan> {
    settings.monitor.check()?;
    let &SynthesisSettings { ancillas, optimize, fractional, parametric, fixed_order, .. } = settings;
    let request = Request { ancillas, optimize, fractional, parametric, effort, fixed_order };
    let moves = program.walk().map_or(Vec::new(), |walk| walk.moves.clone());
    let (start, cost) = (program.start.clone(), program.cost.polynomial.clone());
    let space = Space { start, cost, gains: vec![0.0; moves.len()], moves, penalised: None };
    let mut order = if fixed_order { (0..space.moves.len()).collect() } else { move_order(&space) };
    let mut structured = None;
    if let Preparation::Walk(Walk { trotter_steps, .. }) = program.preparation {
        let shape = Shape { space, pruned_cost: None, trotter_steps, layers: program.layers };
        order = structured.insert(leftover::plan(&shape, &settings.target, &request)?).order().to_vec();
    }
    let (program, target) = (program.clone().reordered(&order), settings.target.clone());
    let estimate = Estimate { metrics: Default::default(), noise: None };
    let mut plan = Plan { program, order, estimate, target, request, structured };
    plan.estimate = match &plan.structured {
        Some(structured) => structured.estimate().clone(),
        None => {
            let Built { metrics, noise, .. } = plan.build(&plan.program.stand_in_angles())?;
            Estimate { metrics, noise }
        }
    };
    Ok(plan)
}

impl Plan {
    /// The order of the moves of a step, for [`Program::reordered`].
    pub(crate) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(crate) fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The circuit at these angles of the reordered program.
    pub(crate) fn build(&self, angles: &Angles) -> Result<Synthesised> {
        let ansatz = record(&self.program, angles);
        if let Some(structured) = &self.structured {
            return structured.build(&ansatz);
        }
        let rival = ansatz.rival.as_ref().expect("only a walk with a reflection has no record of its mixer");
        let blueprint = Blueprint::new(&ansatz, rival).map_err(SynthesisError::from)?;
        let lowered = |options: Option<&_>| blueprint.circuit(self.request.parametric, options);
        place(ansatz.start.len(), &lowered, &self.target, &self.request)
    }
}
