//! A program of one size, before it is planned or tuned.

use std::f64::consts::FRAC_PI_4;

use super::prune::{fewer_terms, gain_range, noticeable, on_moving_bits, with_moves};
use crate::ansatz::{Parameters, Preparation, Program, weight};
use crate::base::{Effort, Result, Setting};
use crate::compile::context::Context;
use crate::compile::settings::{SearchSettings, moves_commute};
use crate::problem::{PenaltyForm, Space, Subproblem, Window, count_couplings};
use crate::simulate;
use crate::synthesis::{self, Plan, SynthesisSettings};
use crate::tune::{Tuner, best_epsilon, best_penalty, is_quick_to_tune};

/// At π/2 a move is made for certain, and a walk on picked moves would only replay them. At π/4 none is more likely
/// made than not, and the layers have to do the rest.
const LONGEST_PICKED_TURN: f64 = FRAC_PI_4;
/// The most states of a walk that is tuned over and over. It admits 16 flips, and a bisection of 18 vertices.
const MOST_EXPLORED_STATES: f64 = 70_000.0;
/// The shares of the cost's Z products that the phase may keep where gates have a price.
const TERM_SHARES: [f64; 5] = [1.0, 0.6, 0.35, 0.15, 0.0];
/// A search for an experiment tunes each phase with two walks, and should end within a second. So it tries fewer
/// phases, and tunes them on fewer classes of states.
const FEW_TERM_SHARES: [f64; 3] = [1.0, 0.35, 0.0];
const ROUGH_BINS: usize = 200;

/// How freely a walk is tuned. Left free, θ silences all moves but those of the best string, and the walk alone finds
/// that string as often as the circuit does. An experiment therefore holds it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WalkFreedom {
    /// t and θ are tuned.
    Free,
    /// t is tuned, and θ is 1 over the range of the gains. No move then has less than 1/e of another's weight.
    Gentle,
    /// θ is 0, and every move turns by π/4.
    Even,
}

impl WalkFreedom {
    pub(super) const HELD_BACK: [Self; 2] = [Self::Gentle, Self::Even];
}

/// A program, and the part of the problem that it searches.
#[derive(Clone)]
pub(in crate::compile) struct Sketch {
    pub(in crate::compile) program: Program,
    /// The true cost, and the moves in the program's order with their gains.
    pub(in crate::compile) space: Space,
    pub(in crate::compile) window: Option<Window>,
    /// The weight of the penalty in `space`, for an algorithm that leaves the feasible set.
    pub(in crate::compile) penalty: Option<f64>,
    penalty_form: Option<PenaltyForm>,
    /// Whether the compiler picked the moves or the bits, rather than taking all.
    is_picked: bool,
    freedom: WalkFreedom,
    /// The search adds layers to the program up to this number.
    pub(super) most_layers: usize,
}

impl Sketch {
    /// The algorithm on `subproblem`, with the user's penalty or else one that is sure to be large enough.
    pub(super) fn new(context: &Context, subproblem: Subproblem, is_picked: bool) -> Result<Self> {
        let search = &context.settings.search;
        let (mut space, mut penalty, mut penalty_form) = (subproblem.space.clone(), None, None);
        if search.algorithm.needs_penalty() {
            let form = PenaltyForm::new(context.problem, &context.seed, &subproblem)?;
            penalty = form.safe_weight().map(|safe| context.problem.given_penalty().unwrap_or(safe));
            space = form.weighted(penalty.unwrap_or(0.0));
            penalty_form = Some(form);
        }
        let program = search.program(&space);
        let most_layers = program.layers;
        Ok(Self {
            program,
            space,
            window: subproblem.window,
            penalty,
            penalty_form,
            is_picked,
            freedom: WalkFreedom::Free,
            most_layers,
        })
    }

    /// The number of circuit bits.
    pub(super) fn width(&self) -> usize {
        self.space.start.len()
    }

    /// The products of two or more Z in the phase.
    pub(super) fn products(&self) -> usize {
        count_couplings(&self.program.cost.polynomial.z_terms())
    }

    pub(super) fn with_freedom(self, freedom: WalkFreedom) -> Self {
        Self { freedom, ..self }
    }

    pub(super) fn with_layers(mut self, layers: usize) -> Self {
        self.program.layers = layers;
        self
    }

    /// The same sketch with a second Trotter step, unless N is settled or one step is already the exact walk.
    pub(super) fn with_finer_walk(&self, search: &SearchSettings) -> Option<Self> {
        let mut finer = self.clone();
        let Preparation::Walk(walk) = &mut finer.program.preparation else { return None };
        walk.trotter_steps = 2;
        (search.trotter_steps.is_none() && !search.paper && !moves_commute(&self.space)).then_some(finer)
    }

    /// This sketch with each phase that is worth trying, the one with the fewest terms last.
    pub(super) fn with_each_phase(&self, context: &Context) -> Vec<Self> {
        let search = &context.settings.search;
        let may_drop_terms =
            context.settings.weighs_size() && search.can_pick_moves() && !search.keeps_everything();
        if !may_drop_terms || self.program.layers == 0 {
            return vec![self.clone()];
        }
        let shares: &[f64] =
            if context.settings.seeks_experiment() { &FEW_TERM_SHARES } else { &TERM_SHARES };
        let mut phases: Vec<_> = shares.iter().map(|&share| fewer_terms(&self.space, share)).collect();
        phases.dedup();
        let with_phase = |phase| {
            let mut sketch = self.clone();
            sketch.program.cost.polynomial = phase;
            sketch
        };
        phases.into_iter().map(with_phase).collect()
    }

    /// The same sketch with move `order[i]` in place i of each step, as a [`Plan`] asks.
    pub(super) fn reordered(mut self, order: &[usize]) -> Self {
        if self.program.walk().is_some() {
            self.program = self.program.reordered(order);
            self.space.moves = order.iter().map(|&place| self.space.moves[place].clone()).collect();
            self.space.gains = order.iter().map(|&place| self.space.gains[place]).collect();
        }
        self
    }

    /// The sketch without the moves to which `parameters` give next to no angle, if there are any.
    pub(super) fn without_negligible_moves(&self, parameters: &Parameters) -> Option<Self> {
        let mut shorter = self.clone();
        let Preparation::Walk(walk) = &mut shorter.program.preparation else { return None };
        let angles = parameters.angles(&self.program, &self.space.gains).walk;
        let turns = angles.iter().take(walk.moves.len()).map(|angle| angle * walk.trotter_steps as f64);
        let kept = noticeable(&turns.collect::<Vec<_>>());
        if !kept.contains(&false) {
            return None;
        }
        shorter.space = with_moves(shorter.space, &kept);
        walk.moves.clone_from(&shorter.space.moves);
        shorter.program.cost.polynomial = on_moving_bits(&self.program.cost.polynomial, &shorter.space);
        Some(shorter)
    }

    /// The sketch with the penalty and the ε that do best in short trials, unless the user gave them.
    ///
    /// The trials ignore given angles, so that angles which were tuned give the same circuit when they are given.
    pub(super) fn with_tuned_constants(mut self, context: &Context) -> Result<Self> {
        let (mut search, tuning) = (context.settings.search, &context.settings.tuning);
        let is_epsilon_open = search.algorithm.takes(Setting::Epsilon) && search.epsilon.is_none();
        let open_penalty = self.penalty.filter(|_| context.problem.given_penalty().is_none());
        if !(is_epsilon_open || open_penalty.is_some()) || !is_quick_to_tune(&self.program, tuning) {
            return Ok(self);
        }
        if let (Some(form), Some(safe)) = (&self.penalty_form, open_penalty) {
            let with_weight = |weight| {
                let space = form.weighted(weight);
                (search.program(&space), space)
            };
            let weight = best_penalty(safe, &with_weight, tuning)?;
            (self.space, self.penalty) = (form.weighted(weight), Some(weight));
        }
        if is_epsilon_open {
            let with_epsilon =
                |epsilon| SearchSettings { epsilon: Some(epsilon), ..search }.program(&self.space);
            search.epsilon = Some(best_epsilon(&with_epsilon, &self.space, tuning)?);
        }
        self.program = Program { layers: self.program.layers, ..search.program(&self.space) };
        Ok(self)
    }

    /// Whether it can be tuned over and over.
    pub(super) fn is_small(&self, context: &Context) -> bool {
        if !context.settings.search.can_pick_moves() {
            return is_quick_to_tune(&self.program, &context.settings.tuning);
        }
        let size = simulate::size(&self.program);
        size.states <= MOST_EXPLORED_STATES && size.bytes <= context.simulation().limits.memory as f64
    }

    pub(super) fn plan(&self, context: &Context, effort: Effort) -> Result<Plan> {
        synthesis::plan(&self.program, &context.settings.synthesis, effort)
    }

    /// A plan that leaves the moves in their order, for a walk that is tuned already.
    pub(super) fn plan_in_order(&self, context: &Context) -> Result<Plan> {
        let settings = SynthesisSettings { fixed_order: true, ..context.settings.synthesis.clone() };
        synthesis::plan(&self.program, &settings, Effort::Full)
    }

    /// A tuner that has all the layers of the program.
    pub(super) fn tuner(&self, context: &Context, effort: Effort) -> Result<Tuner> {
        let mut settings = context.settings.tuning.clone();
        if self.is_picked {
            settings.longest_turn = LONGEST_PICKED_TURN;
        }
        let given = &mut settings.given;
        match self.freedom {
            WalkFreedom::Free => {}
            WalkFreedom::Gentle => {
                let range = gain_range(&self.space.gains);
                given.theta = given.theta.or(Some(if range.is_normal() { range.recip() } else { 0.0 }));
            }
            WalkFreedom::Even => {
                let theta = *given.theta.get_or_insert(0.0);
                let heaviest = self
                    .space
                    .gains
                    .iter()
                    .map(|&gain| weight(gain, theta))
                    .fold(f64::MIN_POSITIVE, f64::max);
                given.t = given.t.or(Some(LONGEST_PICKED_TURN / heaviest));
            }
        }
        if effort == Effort::Quick && context.settings.seeks_experiment() {
            settings.simulation.bins = settings.simulation.bins.min(ROUGH_BINS);
        }
        let mut tuner = Tuner::new(&self.program, &self.space, &settings, effort)?;
        tuner.grow_to(self.program.layers)?;
        Ok(tuner)
    }
}
