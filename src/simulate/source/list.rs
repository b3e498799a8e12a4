//! States that are written out one by one.

use std::borrow::Cow;

use super::{FirstState, StateSource};
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, SLICE, StateBlock};
use crate::simulate::kernel::simd::{ones, to_lanes};
use crate::simulate::sparse::SparseWalk;
use crate::simulate::states::States;

/// The masses and values of so many states stay in the first cache.
const BLOCK_STATES: usize = 1024;

enum ListedStates<'a> {
    OfWalk(Cow<'a, States>),
    /// Ascending strings as [`Bits::to_index`] gives them, with the start among them.
    Indices {
        strings: Cow<'a, [u64]>,
        start: u64,
    },
}

pub(crate) struct List<'a> {
    evaluator: &'a CostEvaluator,
    states: ListedStates<'a>,
    masses: Vec<f64>,
    /// The probabilities before the layers, if the masses are those after them.
    pub(crate) prepared: Option<Vec<f64>>,
}

impl<'a> List<'a> {
    pub(crate) fn of_walk(evaluator: &'a CostEvaluator, states: Cow<'a, States>, masses: Vec<f64>) -> Self {
        Self { evaluator, states: ListedStates::OfWalk(states), masses, prepared: None }
    }

    pub(crate) fn of_sparse(evaluator: &'a CostEvaluator, sparse: SparseWalk) -> Self {
        let masses = sparse.masses();
        Self::of_walk(evaluator, Cow::Owned(sparse.states), masses)
    }

    pub(crate) fn of_strings(
        evaluator: &'a CostEvaluator,
        strings: Cow<'a, [u64]>,
        masses: Vec<f64>,
    ) -> Self {
        let states = ListedStates::Indices { strings, start: evaluator.start.to_index() };
        Self { evaluator, states, masses, prepared: None }
    }

    fn at_start(&self, masses: &[f64]) -> f64 {
        match &self.states {
            ListedStates::OfWalk(states) => states.starts().map(|index| masses[index]).sum(),
            ListedStates::Indices { strings, start } => {
                masses[strings.binary_search(start).expect("every program reaches its start")]
            }
        }
    }

    /// Calls `visit` with each bit in which a state differs from the start.
    #[inline]
    fn for_each_change(&self, index: usize, mut visit: impl FnMut(usize)) {
        match &self.states {
            ListedStates::OfWalk(states) => states.for_each_change(index, visit),
            ListedStates::Indices { strings, start } => {
                for bit in ones(strings[index] ^ start) {
                    visit(bit);
                }
            }
        }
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
        let indices = number * BLOCK_STATES..self.states().min((number + 1) * BLOCK_STATES);
        block.mass = to_lanes(&self.masses[indices.clone()]);
        if let Some(prepared) = &self.prepared {
            block.prepared = to_lanes(&prepared[indices.clone()]);
        }
        let mut columns = self.evaluator.start_columns(indices.len().div_ceil(SLICE));
        for (place, index) in indices.enumerate() {
            let slice = &mut columns[place / SLICE * self.evaluator.start.len()..];
            self.for_each_change(index, |bit| slice[bit] ^= 1 << (place % SLICE));
        }
        self.evaluator.fill_sliced(block, &columns);
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let (index, mut string) = (number * BLOCK_STATES + place, self.evaluator.start.clone());
        // A lane that is left over holds the start.
        if index < self.states() {
            self.for_each_change(index, |bit| string[bit] ^= true);
        }
        string
    }

    fn start_mass(&self) -> f64 {
        self.at_start(&self.masses)
    }

    fn first_state(&self) -> FirstState {
        let first = self.prepared.as_ref().unwrap_or(&self.masses);
        let p_start = self.at_start(first);
        // Where the first state is the start itself, the walk is in the mixer.
        let walked = if p_start < 1.0 { first } else { &self.masses };
        let mut changes = vec![0.0; self.evaluator.start.len()];
        for (index, mass) in walked.iter().enumerate() {
            self.for_each_change(index, |bit| changes[bit] += mass);
        }
        FirstState { p_start, changes }
    }
}
