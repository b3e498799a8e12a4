//! From a [`Program`] to gates.
//!
//! [`plan`] takes every decision while the angles are still open, and [`Plan::build`] puts them in and runs the
//! passes. Every circuit comes from [`assemble`](assemble::assemble), which goes through the program's blocks and
//! asks a supplier for the gates of each:
//!
//! | Supplier | Targets | What it decides |
//! |---|---|---|
//! | [`mod@logical`] | `logical` | Nothing: each move, cost term and phase is one gate |
//! | [`all_to_all`] | `generic`, `ionq`; on a device, the general router takes its circuit | The ancillas |
//! | [`coupled`] | A device, for a walk with a reflection | The order of the moves, the region, the layouts |
//!
//! The constructions that they choose from have a folder for each kind of block: [`prepare`], [`walk`], [`cost`]
//! and [`phase`]. There the one for any two qubits, `all_to_all`, lies beside the one for a coupling graph,
//! `coupled`. A threshold on the cost, and the [`index`] of the strings for a walk on the cycle, use [`arithmetic`].
//!
//! The many small windows of `solve` have a fourth supplier, the [`WindowTemplate`], which needs no plan.
//!
//! A new kind of block takes a variant of [`BlockKind`](crate::ansatz::BlockKind), its place in [`Program::blocks`], a
//! file with its gates, and an arm each in [`register`], [`mod@logical`] and [`all_to_all`]. The general router then
//! gives it a circuit on every device.
//!
//! For example, CBQOA for a Max Bisection on `ibm_kingston` goes this way:
//!
//! 1. [`register::Register`] drops the moves that cannot act, and the bits that need no wire.
//! 2. [`walk::coupled`] proposes orders of the swaps that suit the chip, such as the ones sliding through the zeros.
//! 3. [`coupled::synthesise`] enters each with some regions and constructions of the cost into a tournament.
//! 4. Each entrant routes W once, and gets the cost from [`cost::coupled`] and the phase from [`phase::coupled`].
//!    The assembler mirrors W for W†, and numbers the layers.
//! 5. The winner is the plan's open circuit. [`Plan::build`] binds it, and the device translates it to its own gates.

mod all_to_all;
mod arithmetic;
mod assemble;
mod cost;
mod coupled;
mod error;
mod fixed;
mod index;
mod invariants;
mod logical;
mod phase;
mod prepare;
mod register;
mod rounds;
mod settings;
mod template;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::Arc;

pub(crate) use error::NoCircuit;
pub(crate) use settings::SynthesisSettings;
pub(crate) use template::WindowTemplate;

use self::coupled::RoutedProgram;
use self::error::SynthesisError;
use crate::ansatz::{Angles, Mixer, Preparation, Program, StepGrid};
use crate::base::{Effort, Result};
use crate::circuit::passes::{self, PassRecord, Pipeline};
use crate::circuit::{AnyCircuit, Circuit, Metrics, PhysicalQubit};
use crate::device::route::{NativeCircuit, PlacedCircuit, place_and_route};
use crate::device::{Device, Noise, Optimize, TargetKind};

/// Every decision about a program's circuits. None depends on an angle.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    settings: SynthesisSettings,
    order: Vec<usize>,
    open: OpenCircuit,
    estimate: Estimate,
}

/// A circuit whose angles are all still open, and what finishes it once they are known.
#[derive(Clone, Debug)]
enum OpenCircuit {
    OnWires { circuit: Circuit, pipeline: Pipeline },
    OnDevice { placed: PlacedCircuit, device: Arc<Device> },
}

/// The size of a plan's circuit at [`Program::stand_in_angles`].
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub(crate) metrics: Metrics,
    pub(crate) noise: Option<Noise>,
}

/// The physical qubit of each circuit bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub(crate) initial: Vec<PhysicalQubit>,
    pub(crate) measured: Vec<PhysicalQubit>,
}

/// A circuit that its target runs as it is.
#[derive(Clone, Debug)]
pub(crate) struct Synthesised {
    pub(crate) circuit: AnyCircuit,
    pub(crate) metrics: Metrics,
    /// Present on a calibrated target.
    pub(crate) noise: Option<Noise>,
    /// Present on a device with a coupling graph.
    pub(crate) layout: Option<Layout>,
    /// The size after each pass.
    pub(crate) passes: Vec<PassRecord>,
}

/// Decides how the program's circuits are built for the target.
pub(crate) fn plan(program: &Program, settings: &SynthesisSettings, effort: Effort) -> Result<Plan> {
    require_circuit(program)?;
    let lowering = settings.lowering(program.start.len(), effort)?;
    if let TargetKind::Device(device) = settings.target.kind()
        && program.reflects_about_walk()
    {
        let chip = settings.target.chip(device);
        return Plan::best(
            program,
            settings,
            device,
            coupled::synthesise(program, chip, settings, lowering)?,
        );
    }

    let order = walk::order(program, settings.fixed_order);
    let program = &program.clone().reordered(&order);
    let open = match settings.target.kind() {
        TargetKind::Logical => OpenCircuit::OnWires {
            circuit: logical::circuit(program, lowering.ancillas)?,
            pipeline: Pipeline::Logical,
        },
        TargetKind::Generic | TargetKind::Ionq => OpenCircuit::OnWires {
            circuit: all_to_all::by_trial(program, &lowering, settings)?,
            pipeline: Pipeline::AllToAll(lowering.basis),
        },
        TargetKind::Device(device) => {
            let mut circuit = all_to_all::by_size(program, &lowering, &settings.monitor)?;
            passes::run(Pipeline::BeforeRouting, &mut circuit)?;
            let budget = settings.router_budget(effort);
            let routed = place_and_route(&circuit, settings.target.chip(device), &budget)?;
            let routed = routed.into_iter().map(|placed| RoutedProgram { order: order.clone(), placed });
            return Plan::best(program, settings, device, routed.collect());
        }
    };
    Plan::new(program, settings, order, open)
}

/// The program in its own gates, with β and γ left open if `parametric`.
pub(crate) fn logical(program: &Program, angles: &Angles, parametric: bool) -> Result<Circuit> {
    require_circuit(program)?;
    Ok(logical::circuit(program, usize::MAX)?.with_angles(angles, parametric))
}

/// The reason, if some block of the program has no construction.
pub(crate) fn why_no_circuit(program: &Program) -> Option<NoCircuit> {
    if program.mixer == Mixer::Cycle
        && let Some(reason) = index::why_not(program)
    {
        return Some(reason);
    }
    if matches!(program.preparation, Preparation::Uniform(_)) && prepare::spread(program).is_none() {
        return Some(NoCircuit::UniformState);
    }
    (program.cost.threshold.is_some() && StepGrid::of(program).is_none()).then_some(NoCircuit::Threshold)
}

fn require_circuit(program: &Program) -> Result<()> {
    match why_no_circuit(program) {
        Some(reason) => Err(SynthesisError::NoCircuit(reason).into()),
        None => Ok(()),
    }
}

impl Plan {
    fn new(
        program: &Program,
        settings: &SynthesisSettings,
        order: Vec<usize>,
        open: OpenCircuit,
    ) -> Result<Self> {
        let Synthesised { metrics, noise, .. } = open.finish(&program.stand_in_angles(), settings)?;
        Ok(Self { settings: settings.clone(), order, open, estimate: Estimate { metrics, noise } })
    }

    /// Finishes each routing, and keeps the first of the best. The router has only estimated what the passes leave.
    fn best(
        program: &Program,
        settings: &SynthesisSettings,
        device: &Arc<Device>,
        routed: Vec<RoutedProgram>,
    ) -> Result<Self> {
        let mut best: Option<Self> = None;
        for RoutedProgram { order, placed } in routed {
            let plan = Self::new(
                program,
                settings,
                order,
                OpenCircuit::OnDevice { placed, device: device.clone() },
            )?;
            if best.as_ref().is_none_or(|best| plan.estimate.beats(&best.estimate, settings.optimize)) {
                best = Some(plan);
            }
        }
        Ok(best.expect("a tournament has a winner"))
    }

    /// The order of the moves of [`Program::walk`], for [`Program::reordered`].
    pub(crate) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(crate) fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The circuit at these angles of the reordered program. It has at most the estimate's two-qubit gates.
    pub(crate) fn build(&self, angles: &Angles) -> Result<Synthesised> {
        self.open.finish(angles, &self.settings)
    }
}

impl Estimate {
    fn beats(&self, other: &Self, optimize: Optimize) -> bool {
        match (optimize, self.noise.as_ref().zip(other.noise.as_ref())) {
            (Optimize::Faults, Some((ours, theirs))) => ours.p_no_fault() > theirs.p_no_fault(),
            (Optimize::Depth, _) => self.metrics.two_qubit_depth < other.metrics.two_qubit_depth,
            _ => self.metrics.two_qubit_gates < other.metrics.two_qubit_gates,
        }
    }
}

impl OpenCircuit {
    fn finish(&self, angles: &Angles, settings: &SynthesisSettings) -> Result<Synthesised> {
        settings.monitor.check()?;
        let (circuit, layout, passes): (AnyCircuit, _, _) = match self {
            Self::OnWires { circuit, pipeline } => {
                let mut circuit = circuit.clone().with_angles(angles, settings.parametric);
                let passes = passes::run(*pipeline, &mut circuit)?;
                (circuit.into(), None, passes)
            }
            Self::OnDevice { placed, device } => {
                let mut placed = placed.clone();
                placed.circuit = placed.circuit.with_angles(angles, settings.parametric);
                let NativeCircuit { circuit, initial, passes } =
                    placed.into_native(device, settings.optimize, settings.fractional)?;
                let layout = Layout { initial, measured: circuit.measured.clone() };
                (circuit.into(), Some(layout), passes)
            }
        };
        let (metrics, noise) = (circuit.metrics(), settings.target.noise(&circuit));
        Ok(Synthesised { circuit, metrics, noise, layout, passes })
    }
}
