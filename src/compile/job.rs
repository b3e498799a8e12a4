//! A problem, its options and its seed: what every later stage starts from.

use std::f64::consts::FRAC_PI_4;

use super::options::{Options, USUAL_LAYERS};
use crate::ansatz::Shape;
use crate::base::Result;
use crate::device::{Effort, Request};
use crate::problem::{Bits, Move, Problem, Space};
use crate::simulate::{Limits, Settings};
use crate::synthesis::leftover::Plan;
use crate::tune::{Given, Method, Tuner};

#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) seed: Bits,
    /// The user's parameters, and θ once pruning has relied on it.
    pub(crate) given: Given,
    pub(crate) method: Method,
    pub(crate) settings: Settings,
}

/// No ranking is followed further than this.
const MOST_RANKED: usize = 256;

impl<'a> Job<'a> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, seed: Bits) -> Self {
        let limits = Limits::new(options.max_memory);
        let settings = Settings { bins: options.bins, limits, rng_seed: options.rng_seed };
        Self { problem, options, seed, given: options.given(), method: options.method(problem), settings }
    }

    /// This job, for walks whose moves the compiler picks.
    ///
    /// At an angle of π/2 a move is made for certain, and such a walk would only replay the moves that were picked.
    /// So none may be more likely made than not.
    pub(super) fn picking_moves(&self) -> Self {
        Self { method: Method { longest_turn: FRAC_PI_4, ..self.method }, ..self.clone() }
    }

    /// The most promising moves, best first.
    pub(crate) fn ranked(&self) -> Vec<Move> {
        self.problem.rank(&self.seed, self.options.moves, MOST_RANKED)
    }

    /// By how much each move lowers the cost at the seed.
    pub(super) fn gains(&self, moves: &[Move]) -> Vec<f64> {
        let origin = self.problem.cost(&self.seed);
        let gain = |tau: &Move| {
            let mut moved = self.seed.clone();
            tau.apply(&mut moved);
            origin - self.problem.cost(&moved)
        };
        moves.iter().map(gain).collect()
    }

    /// `space` with the user's N and p, or else the usual ones.
    pub(crate) fn shape(&self, space: Space) -> Shape {
        let usual_steps = if self.options.paper && !commute(&space) { 3 } else { 1 };
        Shape {
            space,
            pruned_cost: None,
            trotter_steps: self.options.trotter_steps.unwrap_or(usual_steps),
            layers: self.options.fixed_layers().unwrap_or(USUAL_LAYERS),
        }
    }

    pub(crate) fn plan(&self, shape: &Shape, effort: Effort) -> Result<Plan> {
        let request =
            Request { effort, fixed_order: self.options.fixes_order(self.problem), ..self.options.request() };
        crate::synthesis::leftover::plan(shape, &self.options.target, &request)
    }

    /// A tuner that has no layer yet.
    pub(crate) fn tuner<'s>(&self, shape: &'s Shape, effort: Effort) -> Result<Tuner<'s>> {
        let method = Method { quick: effort == Effort::Quick, ..self.method };
        Tuner::new(shape, &self.given, &method, &self.settings)
    }

    /// A tuner that has all the layers of `shape`, after a rough search.
    pub(crate) fn pilot<'s>(&self, shape: &'s Shape) -> Result<Tuner<'s>> {
        let mut tuner = self.tuner(shape, Effort::Quick)?;
        (0..shape.layers).for_each(|_| tuner.grow());
        Ok(tuner)
    }
}

/// Whether the moves act on separate bits, so that one Trotter step is the exact walk.
pub(super) fn commute(space: &Space) -> bool {
    let mut used = vec![false; space.start.len()];
    let bits = space.moves.iter().flat_map(|tau| [tau.targets().as_slice(), tau.controls()].concat());
    bits.into_iter().all(|bit| !std::mem::replace(&mut used[bit], true))
}
