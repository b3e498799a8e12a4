//! Strings of at most 64 bits, as a program that is evolved as a whole has them.

use std::borrow::Cow;

use super::StateSource;
use super::list::BLOCK_STATES;
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, SLICE, StateBlock};
use crate::simulate::kernel::simd::{ones, to_lanes};

pub(in crate::simulate) struct StringList<'a> {
    pub(in crate::simulate) evaluator: &'a CostEvaluator,
    /// Ascending, with the start among them.
    pub(in crate::simulate) strings: Cow<'a, [u64]>,
    pub(in crate::simulate) masses: Vec<f64>,
    /// The probabilities before the layers, if the masses are those after them.
    pub(in crate::simulate) prepared: Option<Vec<f64>>,
}

impl StateSource for StringList<'_> {
    fn states(&self) -> usize {
        self.strings.len()
    }

    fn blocks(&self) -> usize {
        self.strings.len().div_ceil(BLOCK_STATES)
    }

    fn fill(&self, number: usize, block: &mut StateBlock) {
        let places = number * BLOCK_STATES..self.states().min((number + 1) * BLOCK_STATES);
        if let Some(prepared) = &self.prepared {
            block.prepared = to_lanes(&prepared[places.clone()]);
        }
        block.mass = to_lanes(&self.masses[places.clone()]);
        let (start, bits) = (self.evaluator.start.to_index(), self.evaluator.start.len());
        let mut columns = self.evaluator.start_columns(places.len().div_ceil(SLICE));
        for (place, string) in self.strings[places].iter().enumerate() {
            for bit in ones(string ^ start) {
                columns[place / SLICE * bits + bit] ^= 1 << (place % SLICE);
            }
        }
        self.evaluator.fill_sliced(block, &columns);
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let start = &self.evaluator.start;
        let string = self.strings.get(number * BLOCK_STATES + place);
        string.map_or_else(|| start.clone(), |&string| Bits::from_index(string, start.len()))
    }

    fn start_mass(&self) -> f64 {
        let place = self.strings.binary_search(&self.evaluator.start.to_index());
        self.masses[place.expect("every program reaches its start")]
    }
}
