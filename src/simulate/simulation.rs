//! Which engine takes a program.
//!
//! A walk with the reflection about it is streamed: the walk is simulated once, and the layers are a function of the
//! cost. Every other program is evolved as a whole state on the strings that it reaches.

use std::ops::Range;

use super::error::{Oversize, SimulationError};
use super::evaluator::CostEvaluator;
use super::exact::{Exact, ExactPlan, SimulationSize};
use super::final_state::FinalState;
use super::source::{Scan, StateSource};
use super::sparse::SparseWalk;
use super::strings::StringSet;
use super::vector::evolve;
use super::walk::BoundWalk;
use super::{SimulationSettings, strings};
use crate::ansatz::{Angles, Program, Walk};
use crate::base::Result;
use crate::problem::{Polynomial, Space};

/// A sparse walk makes about this many moves on states, which takes some seconds, and gets at most this memory.
const SPARSE_WORK: f64 = 2.5e8;
const SPARSE_BYTES: f64 = 5e8;

/// The bounds on the states that a sparse walk keeps. With less memory it keeps fewer, down to a last resort.
const USUAL_SPARSE_STATES: [f64; 2] = [4096.0, 1_048_576.0];
const LEAST_SPARSE_STATES: usize = 256;

/// The walk of a program whose layers are a function of the cost alone.
pub(super) fn streamed_walk(program: &Program) -> Option<&Walk> {
    program.walk().filter(|_| program.reflects_about_walk())
}

/// What an exact simulation takes, found without allocating any of it. For a program that is evolved as a whole, the
/// work is that of one layer.
pub(crate) fn size(program: &Program) -> SimulationSize {
    let Some(walk) = streamed_walk(program) else { return strings::size(program) };
    let walk = BoundWalk::new(&program.start, walk.unrolled().map(|tau| (tau, 0.0)));
    ExactPlan::new(&walk, program.cost.polynomial.terms().len(), program.layers).size()
}

/// A program at its angles, and what is asked about each of its states.
pub(super) struct Simulation<'a> {
    pub(super) program: &'a Program,
    pub(super) angles: &'a Angles,
    pub(super) settings: &'a SimulationSettings,
    pub(super) evaluator: CostEvaluator,
    /// Present if the program is streamed.
    pub(super) walk: Option<BoundWalk<'a>>,
}

impl<'a> Simulation<'a> {
    /// Without a `space` it gives probabilities only, and nothing about costs.
    pub(super) fn new(
        program: &'a Program,
        angles: &'a Angles,
        space: Option<&Space>,
        settings: &'a SimulationSettings,
    ) -> Self {
        let (start, phase) = (&program.start, &program.cost.polynomial);
        let walk = streamed_walk(program)
            .map(|walk| BoundWalk::new(start, walk.unrolled().zip(angles.walk.iter().copied())));
        let evaluator = match space {
            Some(space) => CostEvaluator::new(space, phase),
            None if walk.is_some() => CostEvaluator::of_cost(start, phase),
            None => CostEvaluator::of_cost(start, &Polynomial::default()),
        };
        Self { program, angles, settings, evaluator, walk }
    }

    /// Every state of the program, unless that takes too much memory or work.
    pub(super) fn exact(&self) -> Result<Option<Exact<'_>>> {
        let Self { program, angles, settings, evaluator, .. } = self;
        let exact = if let Some(walk) = &self.walk {
            ExactPlan::new(walk, evaluator.terms(), angles.gamma.len()).run(walk, evaluator, settings)
        } else if let Ok(strings) = StringSet::of(program, None, settings) {
            let source = evolve(program, angles, strings, evaluator, &settings.monitor)?;
            Some(Exact { source, exhaustive: true })
        } else {
            None
        };
        // An engine that is cancelled gives up like one that has run out of room.
        settings.monitor.check()?;
        Ok(exact)
    }

    /// Applies the layers to some blocks of `source`, unless its states are past them.
    pub(super) fn final_state<'s>(
        &'s self,
        source: &'s dyn StateSource,
        blocks: Range<usize>,
    ) -> Result<FinalState<'s>> {
        let scan = Scan { source, blocks, monitor: &self.settings.monitor };
        match self.walk {
            Some(_) => FinalState::new(scan, &self.angles.beta, &self.angles.gamma),
            None => FinalState::new(scan, &[], &[]),
        }
    }

    /// The states that a sparse run of `walk` can keep, if they are enough to try.
    pub(super) fn sparse_capacity(&self, walk: &BoundWalk) -> Option<usize> {
        let by_work =
            (SPARSE_WORK / walk.steps.len() as f64).clamp(USUAL_SPARSE_STATES[0], USUAL_SPARSE_STATES[1]);
        let by_memory = self.settings.limits.grant(SPARSE_BYTES) / SparseWalk::bytes_each(walk.start.len());
        Some(by_work.min(by_memory) as usize).filter(|&states| states >= LEAST_SPARSE_STATES)
    }

    pub(super) fn oversize(&self) -> Oversize {
        Oversize::new(size(self.program), &self.settings.limits)
    }

    pub(super) fn too_large(&self) -> SimulationError {
        SimulationError::TooLarge { oversize: self.oversize(), can_prune: self.walk.is_some() }
    }
}
