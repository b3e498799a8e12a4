//! States that are written out one by one.

use std::borrow::Cow;

use super::Source;
use crate::problem::Bits;
use crate::simulate::judge::{Block, Judge, SLICE};
use crate::simulate::kernel::simd::to_lanes;
use crate::simulate::states::States;

const BLOCK: usize = 1024;

pub(in crate::simulate) struct List<'a> {
    judge: &'a Judge,
    states: Cow<'a, States>,
    masses: Vec<f64>,
}

impl<'a> List<'a> {
    pub(in crate::simulate) fn owned(judge: &'a Judge, states: States, masses: Vec<f64>) -> Self {
        Self { judge, states: Cow::Owned(states), masses }
    }

    pub(in crate::simulate) fn borrowed(judge: &'a Judge, states: &'a States, masses: Vec<f64>) -> Self {
        Self { judge, states: Cow::Borrowed(states), masses }
    }
}

impl Source for List<'_> {
    fn states(&self) -> usize {
        self.masses.len()
    }

    fn blocks(&self) -> usize {
        self.masses.len().div_ceil(BLOCK)
    }

    fn fill(&self, number: usize, block: &mut Block) {
        let (first, start) = (number * BLOCK, &self.judge.start);
        let masses = &self.masses[first..self.masses.len().min(first + BLOCK)];
        block.mass = to_lanes(masses);
        let mut columns = self.judge.start_columns(masses.len().div_ceil(SLICE));
        for place in 0..masses.len() {
            let slice = &mut columns[place / SLICE * start.len()..];
            self.states.for_each_change(first + place, |bit| slice[bit] ^= 1 << (place % SLICE));
        }
        self.judge.fill_sliced(block, &columns);
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let index = number * BLOCK + place;
        self.states.string(if index < self.masses.len() { index } else { 0 }, &self.judge.start)
    }

    fn start_mass(&self) -> f64 {
        self.states.starts().map(|index| self.masses[index]).sum()
    }
}
