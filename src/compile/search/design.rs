//! A sketch with its parameters, its size and its merit.

use super::merit::Merit;
use super::sketch::Sketch;
use crate::ansatz::{Angles, Parameters};
use crate::base::{Effort, Result};
use crate::compile::context::Context;
use crate::compile::outcome::{Candidate, Protocol, Tuning};
use crate::device::Noise;
use crate::synthesis::{Estimate, Plan};
use crate::tune::{Landscape, Tuner};

/// Where gates have a price, twice as many must bring about half a percent more.
const PRICE_OF_GATES: f64 = 0.008;
/// Where they have none, a longer walk is the better experiment, since it owes less to the classical ranking. Half
/// the moves must then bring about 1.7% more.
const BONUS_FOR_MOVES: f64 = 0.025;

#[derive(Clone)]
pub(in crate::compile) struct Design {
    /// With the moves in the order that they were tuned in.
    pub(in crate::compile) sketch: Sketch,
    pub(in crate::compile) parameters: Parameters,
    /// The two-qubit gates of its plan, and the fidelity on a calibrated target.
    pub(super) gates: usize,
    pub(super) fidelity: Option<f64>,
    /// Known unless nothing was tuned.
    pub(super) merit: Option<Merit>,
    pub(super) landscape: Option<Landscape>,
}

impl Design {
    /// With the best parameters that `tuner` has found. `estimate` is `None` for an algorithm without a circuit.
    pub(super) fn assess(
        context: &Context,
        sketch: Sketch,
        tuner: &Tuner,
        estimate: Option<&Estimate>,
    ) -> Result<Self> {
        let merit =
            Merit::of(context, &sketch, tuner, estimate.and_then(|estimate| estimate.noise.as_ref()))?;
        Ok(Self { merit: Some(merit), ..Self::new(sketch, tuner.parameters(), estimate) })
    }

    pub(super) fn new(sketch: Sketch, parameters: Parameters, estimate: Option<&Estimate>) -> Self {
        let gates = estimate.map_or(0, |estimate| estimate.metrics.two_qubit_gates);
        let fidelity = estimate.and_then(|estimate| estimate.noise.as_ref()).map(Noise::fidelity);
        Self { sketch, parameters, gates, fidelity, merit: None, landscape: None }
    }

    /// Tunes with care whatever is open, in the plan's order of moves. `hint` is one more start.
    pub(super) fn tune(
        context: &Context,
        mut sketch: Sketch,
        plan: Option<&Plan>,
        hint: Option<&Parameters>,
    ) -> Result<Self> {
        let estimate = plan.map(Plan::estimate);
        if let Some(plan) = plan {
            sketch = sketch.reordered(plan.order());
        }
        if let (Some(given), None) = (context.settings.tuning.given.complete_for(&sketch.program), hint) {
            return Ok(Self::new(sketch, given, estimate));
        }
        let mut tuner = sketch.tuner(context, Effort::Full)?;
        if let Some(hint) = hint {
            tuner.consider(hint);
        }
        tuner.polish()?;
        sketch.program.cost.threshold = tuner.threshold();
        Ok(Self { landscape: tuner.landscape(), ..Self::assess(context, sketch, &tuner, estimate)? })
    }

    pub(in crate::compile) fn angles(&self) -> Angles {
        self.parameters.angles(&self.sketch.program, &self.sketch.space.gains)
    }

    /// The score, with the size as a tie-break.
    pub(super) fn worth(&self, context: &Context) -> f64 {
        let Some(Merit { score, .. }) = self.merit else { return 0.0 };
        if !context.settings.search.can_pick_moves() {
            return score;
        }
        // The size decides also where no design beats the seed, and every score is 0.
        let score = score + f64::MIN_POSITIVE.sqrt();
        if context.settings.weighs_size() {
            score / (1.0 + PRICE_OF_GATES * libm::log1p(self.gates as f64))
        } else {
            score * (1.0 + BONUS_FOR_MOVES * libm::log(self.sketch.space.moves.len() as f64))
        }
    }

    /// The report's section on how it was tuned.
    pub(in crate::compile) fn tuning(&self, context: &Context) -> Tuning {
        let (settings, program) = (&context.settings.tuning, &self.sketch.program);
        let protocol = if context.settings.leaves_nothing_to_tune() && !context.settings.is_theta_settled {
            Protocol::Given
        } else if context.settings.search.can_pick_moves() && !settings.joint {
            Protocol::TwoStage
        } else {
            Protocol::Joint
        };
        Tuning {
            protocol,
            objective: settings.objective,
            alpha: settings.alpha,
            optimizer: settings.optimizer,
            moves: program.moves().map_or(0, <[_]>::len),
            trotter_steps: program.walk().map_or(1, |walk| walk.trotter_steps),
            terms_pruned: program.cost.polynomial != self.sketch.space.cost,
            landscape: self.landscape.clone(),
        }
    }

    /// Its line in the report's list of candidates, unless nothing was tuned.
    pub(super) fn candidate(&self) -> Option<Candidate> {
        let (program, improvement) = (&self.sketch.program, self.merit?.improvement);
        Some(Candidate {
            bits: program.start.len(),
            moves: program.moves().map_or(0, <[_]>::len),
            cost_terms: program.cost.polynomial.z_terms().iter().filter(|term| term.bits.len() > 1).count(),
            trotter_steps: program.walk().map_or(1, |walk| walk.trotter_steps),
            layers: program.layers,
            two_qubit_gates: self.gates,
            estimated_fidelity: self.fidelity,
            p_better: improvement.p_better,
            gain: improvement.best_gain,
            chosen: false,
        })
    }
}
