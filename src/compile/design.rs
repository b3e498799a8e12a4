//! From a shape to a tuned ansatz and the plan for its circuit.

use super::job::Job;
use super::noisy::Shots;
use super::outcome::{Candidate, Protocol, Tuning};
use super::success::Success;
use crate::ansatz::{Parameters, Shape};
use crate::base::{Result, progress};
use crate::device::Effort;
use crate::problem::Window;
use crate::synthesis::{Estimate, leftover::Plan};
use crate::tune::{Landscape, Method, Tuner};

/// A shape with a size and a worth.
#[derive(Clone)]
pub(super) struct Trial {
    pub(super) window: Option<Window>,
    pub(super) shape: Shape,
    pub(super) parameters: Parameters,
    pub(super) size: Estimate,
    pub(super) success: Success,
}

/// Everything that was decided about a circuit.
pub(super) struct Design {
    pub(super) window: Option<Window>,
    /// With the moves in the plan's order.
    pub(super) shape: Shape,
    pub(super) parameters: Parameters,
    pub(super) plan: Plan,
    pub(super) landscape: Option<Landscape>,
    /// Known unless nothing was tuned.
    pub(super) success: Option<Success>,
    /// What tuning minimised, without noise.
    pub(super) figure: f64,
}

/// Enough noisy shots to tell candidates apart by about a percent.
const TRIAL_SHOTS: usize = 3000;

/// The worth of the tuner's best parameters, under the target's noise if that is known.
pub(super) fn assess(
    job: &Job,
    window: Option<&Window>,
    shape: &Shape,
    size: &Estimate,
    tuner: &mut Tuner,
) -> Result<Success> {
    let Some(noise) = &size.noise else { return Ok(Success::ideal(tuner)) };
    let ansatz = shape.ansatz(&tuner.parameters());
    Ok(Shots::sample(job, (&shape.space, window), &ansatz, noise, TRIAL_SHOTS)?.success())
}

impl Design {
    /// Tunes with care whatever is open, in the plan's order of moves. `hint` is one more start.
    pub(super) fn tune(
        job: &Job,
        window: Option<Window>,
        shape: Shape,
        plan: Plan,
        hint: Option<&Parameters>,
    ) -> Result<Self> {
        let shape = shape.reordered(plan.order());
        if let Some(parameters) = job.given.complete(shape.layers).filter(|_| hint.is_none()) {
            return Ok(Self { window, shape, parameters, plan, landscape: None, success: None, figure: 0.0 });
        }
        let mut tuner = job.tuner(&shape, Effort::Full)?;
        for layer in 0..shape.layers {
            progress::report("tuning", layer + 1, shape.layers + 1);
            tuner.grow();
        }
        hint.inspect(|hint| tuner.consider(hint));
        tuner.polish(&job.settings)?;
        let success = Some(assess(job, window.as_ref(), &shape, plan.estimate(), &mut tuner)?);
        let (parameters, landscape, figure) = (tuner.parameters(), tuner.landscape(), tuner.figure());
        Ok(Self { window, shape, parameters, plan, landscape, success, figure })
    }

    pub(super) fn tuning(&self, job: &Job) -> Tuning {
        let Method { objective, alpha, optimizer, joint, .. } = job.method;
        let tuned = if joint { Protocol::Joint } else { Protocol::TwoStage };
        Tuning {
            protocol: job.options.given().complete(self.shape.layers).map_or(tuned, |_| Protocol::Given),
            objective,
            alpha,
            optimizer,
            moves: self.shape.space.moves.len(),
            trotter_steps: self.shape.trotter_steps,
            terms_pruned: self.shape.pruned_cost.is_some(),
            landscape: self.landscape.clone(),
        }
    }

    pub(super) fn candidate(&self) -> Option<Candidate> {
        Some(Candidate { chosen: true, ..candidate(&self.shape, self.plan.estimate(), &self.success?) })
    }
}

pub(super) fn candidate(shape: &Shape, size: &Estimate, success: &Success) -> Candidate {
    Candidate {
        bits: shape.space.start.len(),
        moves: shape.space.moves.len(),
        cost_terms: shape.phase().z_terms().iter().filter(|term| term.bits.len() > 1).count(),
        trotter_steps: shape.trotter_steps,
        layers: shape.layers,
        two_qubit_gates: size.metrics.two_qubit_gates,
        estimated_fidelity: size.noise.as_ref().map(|noise| noise.fidelity()),
        p_better: success.p_better,
        gain: success.gain,
        chosen: false,
    }
}
