//! How many starts are followed, and how far.
//!
//! Budgets count rough operations and not seconds, so that every machine finds the same angles. None depends on the
//! final depth, so a deeper run passes through the shallower ones. The figures trade time against the objective, and
//! come from no fit: the lower limits keep a large model from going untuned, and the upper ones spare a small one.

use crate::ansatz::{Preparation, Program};
use crate::base::Effort;

/// The operations for one optimisation of a walk, and for one depth of layers on a whole state. One takes about a
/// nanosecond.
const WORK_PER_WALK: f64 = 4e8;
const WORK_PER_DEPTH: f64 = 1.5e9;
/// A quick search has this part of the latter.
const QUICK_DIVISOR: f64 = 12.0;
/// A gradient on a whole state takes as long as this many runs.
const RUNS_PER_GRADIENT: f64 = 4.0;
/// L-BFGS is given no more evaluations than this for one start.
const MOST_EVALUATIONS: usize = 60;

/// A layer with more work than this is slow: from 19 bits on under the X mixer.
pub(super) const SLOW_LAYER: f64 = 4e6;

/// What the search for a slow model's schedules leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shortcut {
    None,
    /// A finalist goes on from its heat with all that it has learnt of the curvature, and stops once little is left
    /// to gain. That lost nothing in trials on random quadratic costs.
    Race,
}

impl Shortcut {
    /// For a program of which one layer takes `work`.
    pub(super) fn of(program: &Program, work: f64) -> Self {
        // From a single string, the best optimum is often not the one that leads early.
        let has_single_string = matches!(program.preparation, Preparation::Start | Preparation::Walk(_));
        if work > SLOW_LAYER && !has_single_string { Self::Race } else { Self::None }
    }
}

/// For the optimisations that move the walk.
#[derive(Clone, Copy)]
pub(super) struct WalkBudget {
    /// Walks that are carried from one depth to the next.
    pub(super) walks: usize,
    pub(super) evaluations: usize,
}

impl WalkBudget {
    /// `work` is that of one evaluation. A further walk is followed only if each gets all its evaluations.
    pub(super) fn new(effort: Effort, work: f64) -> Self {
        let affordable = (WORK_PER_WALK / work.max(1.0)) as usize;
        match effort {
            Effort::Quick => Self { walks: 1, evaluations: affordable.clamp(10, 24) },
            Effort::Full => Self {
                walks: (affordable / MOST_EVALUATIONS).clamp(1, 4),
                evaluations: affordable.clamp(16, MOST_EVALUATIONS),
            },
        }
    }
}

/// For one depth, with the walk held still. The best starts run a short heat, and its winners a final.
pub(super) struct LayerBudget {
    /// The values of β that get fresh schedules.
    pub(super) fresh: usize,
    pub(super) heats: usize,
    /// With none, the finalists are chosen by their scores at the start.
    pub(super) heat_evaluations: usize,
    pub(super) finals: usize,
    pub(super) final_evaluations: usize,
    /// The schedules that go on to the next depth.
    pub(super) kept: usize,
}

impl LayerBudget {
    /// For reflections about a walk. They cost little beside it, and are tuned anew for each walk, so the budget is fixed.
    pub(super) fn amplifying(effort: Effort, walk: WalkBudget, depth: usize) -> Self {
        let (finals, final_evaluations) = if effort == Effort::Quick { (1, 8) } else { (3, 30) };
        let fresh = if depth == 1 { usize::MAX } else { 0 };
        Self { fresh, heats: finals, heat_evaluations: 0, finals, final_evaluations, kept: walk.walks.min(2) }
    }

    /// For any other layers, of which one takes `work`. Each count gets a fixed share of the affordable gradients.
    pub(super) fn annealing(effort: Effort, work: f64, depth: usize) -> Self {
        let budget = if effort == Effort::Quick { WORK_PER_DEPTH / QUICK_DIVISOR } else { WORK_PER_DEPTH };
        let affordable = (budget / (RUNS_PER_GRADIENT * work * depth as f64)) as usize;
        // The first depths have little to go on from, so they lean on fresh schedules.
        let fresh = if depth <= 2 { (affordable / 8).max(2) } else { affordable / 30 };
        let (heats, finals, final_evaluations) = match effort {
            Effort::Quick => ((affordable / 10).clamp(1, 4), 1, 12),
            Effort::Full => (
                (affordable / 20).clamp(2, 12),
                (affordable / 80).clamp(1, 3),
                (affordable / 2).clamp(20, MOST_EVALUATIONS),
            ),
        };
        Self {
            fresh,
            heats,
            heat_evaluations: final_evaluations / 4,
            finals,
            final_evaluations,
            kept: finals.min(2),
        }
    }
}
