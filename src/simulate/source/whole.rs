//! All strings of some bits in ascending order. Their costs come from small tables, as those of a product do.

use super::split::{SplitPolynomial, columns};
use super::{FirstState, StateSource};
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, StateBlock};
use crate::simulate::kernel::simd::{LANE_BITS, LANES, Lane};

/// The bits that tell the rows of a block apart. It then stays near the first cache.
const MOST_ROW_BITS: usize = 9;

/// The probabilities of the strings in a row, by its number.
pub(crate) type RowMasses<'a> = Box<dyn Fn(usize) -> Lane + Sync + 'a>;

pub(crate) struct AllStrings<'a> {
    evaluator: &'a CostEvaluator,
    /// The lowest bits vary, and any others are 0.
    bits: usize,
    rows: Vec<u32>,
    splits: Vec<SplitPolynomial>,
    masses: RowMasses<'a>,
    /// The probabilities before the layers, if the masses are those after them.
    prepared: Option<RowMasses<'a>>,
}

impl<'a> AllStrings<'a> {
    /// With equal masses, on at least one row.
    pub(crate) fn uniform(evaluator: &'a CostEvaluator, bits: usize) -> Self {
        let inner: Vec<usize> = (LANE_BITS..bits).take(MOST_ROW_BITS).collect();
        let rows: Vec<u32> = (0..1 << inner.len()).collect();
        let split = |function| SplitPolynomial::new(function, &inner, rows.len());
        let mass = Lane([libm::ldexp(1.0, -(bits as i32)); LANES]);
        let splits = evaluator.functions.iter().map(split).collect();
        Self { evaluator, bits, rows, splits, masses: Box::new(move |_| mass), prepared: None }
    }

    /// Over all circuit bits, with the probabilities before and after the layers.
    pub(crate) fn evolved(evaluator: &'a CostEvaluator, first: RowMasses<'a>, last: RowMasses<'a>) -> Self {
        Self { masses: last, prepared: Some(first), ..Self::uniform(evaluator, evaluator.start.len()) }
    }

    pub(crate) fn block_rows(&self) -> usize {
        self.rows.len()
    }

    /// The cost of each string of a block, less the start's.
    pub(crate) fn write_costs(&self, number: usize, costs: &mut [Lane], room: &mut Vec<Lane>) {
        self.splits[0].evaluate(&self.rows, &self.columns(number), costs, room);
    }

    fn columns(&self, number: usize) -> [u8; 64] {
        columns(&std::array::from_fn(|lane| (number * self.rows.len() * LANES + lane) as u64))
    }

    fn at_start(&self, masses: &RowMasses) -> f64 {
        let start = self.evaluator.start.to_index() as usize;
        masses(start / LANES).0[start % LANES]
    }
}

impl StateSource for AllStrings<'_> {
    fn states(&self) -> usize {
        1 << self.bits
    }

    fn blocks(&self) -> usize {
        self.states() / LANES / self.rows.len()
    }

    fn fill(&self, number: usize, block: &mut StateBlock) {
        let (rows, columns) =
            (number * self.rows.len()..(number + 1) * self.rows.len(), self.columns(number));
        block.mass.clear();
        block.mass.extend(rows.clone().map(&self.masses));
        if let Some(prepared) = &self.prepared {
            block.prepared.clear();
            block.prepared.extend(rows.map(prepared));
        }
        self.evaluator.fill(block, |function, values, room| {
            self.splits[function].evaluate(&self.rows, &columns, values, room);
        });
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        Bits::from_index((number * self.rows.len() * LANES + place) as u64, self.evaluator.start.len())
    }

    fn start_mass(&self) -> f64 {
        self.at_start(&self.masses)
    }

    fn first_state(&self) -> FirstState {
        let first = self.prepared.as_ref().unwrap_or(&self.masses);
        let p_start = self.at_start(first);
        // Where the first state is the start itself, the walk is in the mixer.
        let walked = if p_start < 1.0 { first } else { &self.masses };
        // A bit's chance is a sum over the places of a block, or over the blocks.
        let mut by_place = vec![0.0; self.rows.len() * LANES];
        let mut by_block = vec![0.0; self.blocks()];
        for (number, total) in by_block.iter_mut().enumerate() {
            for (row, sums) in by_place.chunks_mut(LANES).enumerate() {
                let lane = walked(number * self.rows.len() + row);
                *total += lane.sum();
                for (sum, mass) in sums.iter_mut().zip(lane.0) {
                    *sum += mass;
                }
            }
        }
        let block_bits = by_place.len().ilog2() as usize;
        let changed = |bit: usize| -> f64 {
            let (sums, place) =
                if bit < block_bits { (&by_place, bit) } else { (&by_block, bit - block_bits) };
            let differs = |index: &usize| (index >> place & 1 == 1) != self.evaluator.start[bit];
            (0..sums.len()).filter(differs).map(|index| sums[index]).sum()
        };
        FirstState { p_start, changes: (0..self.bits).map(changed).collect() }
    }
}
