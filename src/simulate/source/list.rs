//! States that are written out one by one.

use std::borrow::Cow;

use super::StateSource;
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, SLICE, StateBlock};
use crate::simulate::kernel::simd::to_lanes;
use crate::simulate::sparse::SparseWalk;
use crate::simulate::states::States;

pub(super) const BLOCK_STATES: usize = 1024;

pub(in crate::simulate) struct List<'a> {
    evaluator: &'a CostEvaluator,
    states: Cow<'a, States>,
    masses: Vec<f64>,
}

impl<'a> List<'a> {
    pub(in crate::simulate) fn owned(evaluator: &'a CostEvaluator, states: States, masses: Vec<f64>) -> Self {
        Self { evaluator, states: Cow::Owned(states), masses }
    }

    pub(in crate::simulate) fn of_sparse(evaluator: &'a CostEvaluator, sparse: SparseWalk) -> Self {
        Self { evaluator, masses: sparse.masses(), states: Cow::Owned(sparse.states) }
    }

    pub(in crate::simulate) fn borrowed(
        evaluator: &'a CostEvaluator,
        states: &'a States,
        masses: Vec<f64>,
    ) -> Self {
        Self { evaluator, states: Cow::Borrowed(states), masses }
    }
}

impl StateSource for List<'_> {
    fn states(&self) -> usize {
        self.masses.len()
    }

    fn blocks(&self) -> usize {
        self.masses.len().div_ceil(BLOCK_STATES)
    }

    fn fill(&self, number: usize, block: &mut StateBlock) {
        let (first, start) = (number * BLOCK_STATES, &self.evaluator.start);
        let masses = &self.masses[first..self.masses.len().min(first + BLOCK_STATES)];
        block.mass = to_lanes(masses);
        let mut columns = self.evaluator.start_columns(masses.len().div_ceil(SLICE));
        for place in 0..masses.len() {
            let slice = &mut columns[place / SLICE * start.len()..];
            self.states.for_each_change(first + place, |bit| slice[bit] ^= 1 << (place % SLICE));
        }
        self.evaluator.fill_sliced(block, &columns);
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let index = number * BLOCK_STATES + place;
        self.states.string(if index < self.masses.len() { index } else { 0 }, &self.evaluator.start)
    }

    fn start_mass(&self) -> f64 {
        self.states.starts().map(|index| self.masses[index]).sum()
    }
}
