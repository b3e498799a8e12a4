//! A sketch with its parameters, its size and its merit.

use std::cmp::Ordering;

use super::merit::Merit;
use super::size::CircuitSize;
use super::sketch::Sketch;
use crate::ansatz::{Angles, Parameters};
use crate::base::{Effort, Result};
use crate::compile::context::Context;
use crate::compile::experiment::Evidence;
use crate::compile::outcome::{Candidate, Protocol, Tuning};
use crate::synthesis::Plan;
use crate::tune::{Landscape, Tuner};

/// Where gates have a price, twice as many must bring about half a percent more.
const PRICE_OF_GATES: f64 = 0.008;
/// Where they have none, a longer walk is the better experiment, since it owes less to the classical ranking. Half
/// the moves must then bring about 1.7% more.
const BONUS_FOR_MOVES: f64 = 0.025;
/// Among experiments, half the lift must bring about a fifth more, since it takes about four times the shots to show.
/// Above the ample lift a few dozen shots do, and more lift counts for nothing.
const WEIGHT_OF_LIFT: f64 = 0.25;
const AMPLE_LIFT: f64 = 6.0;

/// Any experiment is worth more than any other design. Between equals in that, the score decides.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Worth {
    is_experiment: bool,
    score: f64,
}

impl Worth {
    /// Whether it is above `other` by more than the share `margin`.
    pub(super) fn exceeds(self, other: Self, margin: f64) -> bool {
        self.compare(Self { score: other.score + margin * other.score.abs(), ..other }).is_gt()
    }

    fn compare(self, other: Self) -> Ordering {
        self.is_experiment.cmp(&other.is_experiment).then(self.score.total_cmp(&other.score))
    }
}

/// The order in which the best design comes first.
pub(super) fn best_first(context: &Context, a: &Design, b: &Design) -> Ordering {
    b.worth(context).compare(a.worth(context))
}

#[derive(Clone)]
pub(in crate::compile) struct Design {
    /// With the moves in the order that they were tuned in.
    pub(in crate::compile) sketch: Sketch,
    pub(in crate::compile) parameters: Parameters,
    pub(super) size: CircuitSize,
    /// Known unless nothing was tuned.
    pub(super) merit: Option<Merit>,
    pub(super) landscape: Option<Landscape>,
}

impl Design {
    /// With the best parameters that `tuner` has found, and a merit that is estimated from `size`.
    pub(super) fn assess(
        context: &Context,
        sketch: Sketch,
        tuner: &Tuner,
        size: CircuitSize,
    ) -> Result<Self> {
        let merit = Some(Merit::estimate(context, &sketch, tuner, size.fidelity)?);
        Ok(Self { sketch, parameters: tuner.parameters(), size, merit, landscape: None })
    }

    /// Tunes with care whatever is open, in the plan's order of moves. `hint` is one more start.
    pub(super) fn tune(
        context: &Context,
        mut sketch: Sketch,
        plan: Option<&Plan>,
        hint: Option<&Parameters>,
    ) -> Result<Self> {
        let size = plan.map(CircuitSize::of).unwrap_or_default();
        if let Some(plan) = plan {
            sketch = sketch.reordered(plan.order());
        }
        if let (Some(given), None) = (context.settings.tuning.given.complete_for(&sketch.program), hint) {
            return Ok(Self { sketch, parameters: given, size, merit: None, landscape: None });
        }
        let mut tuner = sketch.tuner(context, Effort::Full)?;
        if let Some(hint) = hint {
            tuner.consider(hint);
        }
        tuner.polish()?;
        sketch.program.cost.threshold = tuner.threshold();
        let merit = match plan {
            Some(plan) => Merit::simulate(context, &sketch, &tuner, plan)?,
            None => Merit::estimate(context, &sketch, &tuner, None)?,
        };
        Ok(Self {
            sketch,
            parameters: tuner.parameters(),
            size,
            merit: Some(merit),
            landscape: tuner.landscape(),
        })
    }

    pub(in crate::compile) fn angles(&self) -> Angles {
        self.parameters.angles(&self.sketch.program, &self.sketch.space.gains)
    }

    pub(super) fn is_experiment(&self) -> bool {
        self.merit.and_then(|merit| merit.evidence).is_some_and(Evidence::is_enough)
    }

    pub(super) fn worth(&self, context: &Context) -> Worth {
        let Some(Merit { mut score, evidence, .. }) = self.merit else { return Worth::default() };
        if !context.settings.search.can_pick_moves() {
            return Worth { is_experiment: false, score };
        }
        // The size decides also where no design beats the seed, and every score is 0.
        score += f64::MIN_POSITIVE.sqrt();
        if context.settings.weighs_size() {
            score /= 1.0 + PRICE_OF_GATES * libm::log1p(self.size.two_qubit_gates as f64);
        } else {
            score *= 1.0 + BONUS_FOR_MOVES * libm::log(self.sketch.space.moves.len() as f64);
        }
        let evidence = evidence.filter(|evidence| evidence.is_enough());
        if let Some(Evidence { lift, .. }) = evidence {
            score *= libm::pow(lift.min(AMPLE_LIFT), WEIGHT_OF_LIFT);
        }
        Worth { is_experiment: evidence.is_some(), score }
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
            cost_terms: self.sketch.products(),
            trotter_steps: program.walk().map_or(1, |walk| walk.trotter_steps),
            layers: program.layers,
            two_qubit_gates: self.size.two_qubit_gates,
            estimated_fidelity: self.size.fidelity,
            lift: self.merit?.evidence.map(|evidence| evidence.lift),
            p_better: improvement.p_better,
            gain: improvement.best_gain,
            chosen: false,
        })
    }
}
