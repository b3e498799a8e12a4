//! Which part of a problem a circuit holds, and the way back to the problem's bits.

use serde::{Deserialize, Serialize};

use super::domain::{is_permutation, read_segments, segment_width, write_segments};
use super::error::ProblemError;
use super::{Bits, Problem};
use crate::base::Result;

/// The part of a problem that a circuit holds. Everything else keeps the seed's value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct Window {
    /// The problem bit of each circuit bit. A tour's window has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bits: Vec<usize>,
    /// The tour position of each segment of the circuit. The fixed first city is at position 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub positions: Vec<usize>,
    /// The city, by index from 0, that each value of a segment stands for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cities: Vec<usize>,
}

impl Window {
    /// The number of circuit bits.
    pub(crate) fn width(&self) -> usize {
        self.bits.len() + self.positions.len() * segment_width(self.positions.len())
    }
}

impl Problem {
    /// The problem's bits for a measured string. Segments that are no permutation give an infeasible tour.
    pub(crate) fn problem_bits(&self, window: Option<&Window>, seed: &Bits, circuit_bits: &[bool]) -> Bits {
        let Some(window) = window else { return circuit_bits.iter().copied().collect() };
        if window.positions.is_empty() {
            let mut x = seed.clone();
            for (&bit, &value) in window.bits.iter().zip(circuit_bits) {
                x[bit] = value;
            }
            return x;
        }
        let mut values = read_segments(seed, self.variables() - 1);
        let order = read_segments(circuit_bits, window.positions.len());
        let valid = is_permutation(&order);
        for (&position, value) in window.positions.iter().zip(order) {
            values[position - 1] = window.cities[if valid { value } else { 0 }] - 1;
        }
        write_segments(&values)
    }

    /// Refuses a window, a seed and a circuit width from a file, unless [`Problem::problem_bits`] can use them.
    pub(crate) fn check_window(&self, window: Option<&Window>, seed: &Bits, width: usize) -> Result<()> {
        let distinct = |items: &[usize], range: std::ops::Range<usize>| {
            let mut seen = rustc_hash::FxHashSet::default();
            items.iter().all(|item| range.contains(item) && seen.insert(item))
        };
        let fits = |window: &Window| match self.as_tsp() {
            None => window.positions.is_empty() && distinct(&window.bits, 0..self.bits()),
            Some(_) => {
                window.bits.is_empty()
                    && window.positions.len() >= 2
                    && window.positions.len() == window.cities.len()
                    && [&window.positions, &window.cities]
                        .iter()
                        .all(|items| distinct(items, 1..self.variables()))
            }
        };
        if seed.len() == self.bits()
            && window.is_none_or(fits)
            && window.map_or(self.bits(), Window::width) == width
        {
            return Ok(());
        }
        Err(ProblemError::ForeignWindow.into())
    }
}
