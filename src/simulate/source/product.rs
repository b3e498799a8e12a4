//! A tensor product of walks on separate bits, on circuits of at most 64 bits. It is never stored whole.

use pulp::Simd;

use super::split::{SplitPolynomial, columns};
use super::{FirstState, StateSource};
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, StateBlock};
use crate::simulate::kernel::patterns::spread;
use crate::simulate::kernel::sector::Sector;
use crate::simulate::kernel::simd::{LANES, Lane, Vector, dispatch, ones};

/// Small factors are merged up to this many rows, which keeps a block near the first cache.
const ROWS: usize = 512;

/// The limits on a factor that makes the rows alone.
const MOST_ROWS: usize = 1 << 16;
const MOST_ROW_BITS: usize = 20;

/// The distribution of one walk.
pub(crate) struct Factor {
    pub(crate) bits: Vec<usize>,
    /// The mask of the bits that differ from the start, and a mass. One mask can come twice.
    pub(crate) states: Vec<(u64, f64)>,
}

impl Factor {
    /// A bit that flips with this probability.
    pub(crate) fn flip(bit: usize, probability: f64) -> Self {
        Self { bits: vec![bit], states: vec![(0, 1.0 - probability), (1 << bit, probability)] }
    }

    /// Whether a factor of this size can make the rows. A product with no such factor has tiny blocks.
    pub(crate) fn makes_rows(bits: usize, states: f64) -> bool {
        bits <= MOST_ROW_BITS && states <= MOST_ROWS as f64
    }

    fn times(&self, other: &Self) -> Self {
        let with = |&(changes, mass): &(u64, f64)| {
            self.states.iter().map(move |own| (own.0 | changes, own.1 * mass))
        };
        Self {
            bits: [self.bits.as_slice(), &other.bits].concat(),
            states: other.states.iter().flat_map(with).collect(),
        }
    }

    fn start_mass(&self) -> f64 {
        self.states.iter().filter(|state| state.0 == 0).map(|state| state.1).sum()
    }
}

/// The factor that varies along a block's rows.
enum RowFactor {
    /// Patterns and masses. The lanes are eight states of the other factors.
    Rows(Vec<u32>, Vec<f64>),
    /// Its tiles come with lanes, so a block has one state of the other factors.
    Sector(Sector),
}

pub(crate) struct Product<'a> {
    evaluator: &'a CostEvaluator,
    core: RowFactor,
    inner: Vec<usize>,
    /// The start, without the core's bits.
    base: u64,
    others: Vec<Factor>,
    /// The states of the other factors together.
    combinations: usize,
    splits: Vec<SplitPolynomial>,
    start_mass: f64,
}

impl<'a> Product<'a> {
    /// If all factors are single flips, bit i of a state's place in the stream tells whether flip i was made.
    pub(crate) fn new(evaluator: &'a CostEvaluator, factors: Vec<Factor>) -> Self {
        let (mut rows, mut others, mut lanes) =
            (Factor { bits: Vec::new(), states: vec![(0, 1.0)] }, Vec::new(), 1);
        for factor in factors {
            let (bits, states) =
                (rows.bits.len() + factor.bits.len(), rows.states.len() * factor.states.len());
            if lanes * factor.states.len() <= LANES {
                lanes *= factor.states.len();
                others.push(factor);
            } else if Factor::makes_rows(bits, states as f64)
                && (states <= ROWS || rows.states.len() < ROWS / 16)
            {
                rows = rows.times(&factor);
            } else {
                others.push(factor);
            }
        }
        let start = evaluator.start.to_index();
        let pattern = |string: u64| {
            rows.bits.iter().rev().fold(0, |pattern, bit| pattern << 1 | (string >> bit & 1) as u32)
        };
        let (patterns, masses) =
            rows.states.iter().map(|&(changes, mass)| (pattern(start ^ changes), mass)).unzip();
        Self::assemble(evaluator, RowFactor::Rows(patterns, masses), &rows.bits, rows.start_mass(), others)
    }

    /// The product of `others` and a sector on `bits`.
    pub(crate) fn with_sector(
        evaluator: &'a CostEvaluator,
        sector: Sector,
        bits: &[usize],
        others: Vec<Factor>,
    ) -> Self {
        let amplitude = sector.amplitude(evaluator.start.to_index());
        Self::assemble(evaluator, RowFactor::Sector(sector), bits, amplitude * amplitude, others)
    }

    fn assemble(
        evaluator: &'a CostEvaluator,
        core: RowFactor,
        bits: &[usize],
        start_mass: f64,
        others: Vec<Factor>,
    ) -> Self {
        let (inner, rows) = match &core {
            RowFactor::Rows(patterns, _) => (bits.to_vec(), patterns.len()),
            RowFactor::Sector(sector) => {
                (sector.inner_bits().to_vec(), sector.tile(sector.tiles() / 2).rows.len())
            }
        };
        Self {
            evaluator,
            core,
            base: evaluator.start.to_index() & !spread(u64::MAX, bits),
            combinations: others.iter().map(|factor| factor.states.len()).product(),
            splits: evaluator
                .functions
                .iter()
                .map(|function| SplitPolynomial::new(function, &inner, rows))
                .collect(),
            start_mass: others.iter().map(Factor::start_mass).product::<f64>() * start_mass,
            inner,
            others,
        }
    }

    /// The bits and mass of a state of the other factors. Past the last one it is the start, with no mass.
    fn combination(&self, mut number: usize) -> (u64, f64) {
        if number >= self.combinations {
            return (self.base, 0.0);
        }
        self.others.iter().fold((self.base, 1.0), |(string, mass), factor| {
            let state = factor.states[number % factor.states.len()];
            number /= factor.states.len();
            (string ^ state.0, mass * state.1)
        })
    }

    /// A block's rows, and the bits and mass of its lanes.
    fn tile(&self, number: usize) -> (&[u32], [(u64, f64); LANES]) {
        match &self.core {
            RowFactor::Rows(patterns, _) => {
                (patterns, std::array::from_fn(|lane| self.combination(number * LANES + lane)))
            }
            RowFactor::Sector(sector) => {
                let (tile, (string, mass)) =
                    (sector.tile(number % sector.tiles()), self.combination(number / sector.tiles()));
                (tile.rows, tile.lanes.map(|lane| (lane | string, mass)))
            }
        }
    }
}

impl StateSource for Product<'_> {
    fn states(&self) -> usize {
        match &self.core {
            RowFactor::Rows(patterns, _) => self.combinations * patterns.len(),
            RowFactor::Sector(sector) => self.combinations * sector.states(),
        }
    }

    fn blocks(&self) -> usize {
        match &self.core {
            RowFactor::Rows(..) => self.combinations.div_ceil(LANES),
            RowFactor::Sector(sector) => self.combinations * sector.tiles(),
        }
    }

    fn fill(&self, number: usize, block: &mut StateBlock) {
        let (rows, lanes) = self.tile(number);
        block.mass.resize(rows.len(), Lane::ZERO);
        dispatch!(fill_masses(&self.core, number, Lane(lanes.map(|lane| lane.1)), &mut block.mass));
        let columns = columns(&lanes.map(|lane| lane.0));
        let (mut summands, phase) = (std::mem::take(&mut block.summands), self.evaluator.phase());
        self.evaluator.fill(block, |function, values, room| {
            let tables = if function == phase { &mut summands.tables } else { room };
            self.splits[function].evaluate(rows, &columns, values, tables);
        });
        if self.splits[phase].is_tabled() {
            rows.clone_into(&mut summands.rows);
            summands.cut = self.splits[phase].cut;
        }
        block.summands = summands;
    }

    fn row_phases(&self) -> &[f64] {
        &self.splits[self.evaluator.phase()].inner_only
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let (rows, lanes) = self.tile(number);
        Bits::from_index(
            spread(rows[place / LANES].into(), &self.inner) | lanes[place % LANES].0,
            self.evaluator.start.len(),
        )
    }

    fn start_mass(&self) -> f64 {
        self.start_mass
    }

    fn first_state(&self) -> FirstState {
        let (start, mut changes) = (self.evaluator.start.to_index(), vec![0.0; self.evaluator.start.len()]);
        let mut add = |changed: u64, mass: f64| {
            for bit in ones(changed) {
                changes[bit] += mass;
            }
        };
        for &(changed, mass) in self.others.iter().flat_map(|factor| &factor.states) {
            add(changed, mass);
        }
        let inner = spread(u64::MAX, &self.inner);
        let mut row_masses = vec![0.0; 1 << self.inner.len()];
        match &self.core {
            RowFactor::Rows(patterns, masses) => {
                for (&pattern, mass) in patterns.iter().zip(masses) {
                    row_masses[pattern as usize] += mass;
                }
            }
            RowFactor::Sector(sector) => {
                for tile in (0..sector.tiles()).map(|number| sector.tile(number)) {
                    let mut lane_masses = [0.0; LANES];
                    for (&pattern, amplitudes) in tile.rows.iter().zip(tile.amplitudes) {
                        let masses = Lane(amplitudes.0.map(|amplitude| amplitude * amplitude));
                        row_masses[pattern as usize] += masses.sum();
                        lane_masses = std::array::from_fn(|lane| lane_masses[lane] + masses.0[lane]);
                    }
                    for (outer, mass) in tile.lanes.into_iter().zip(lane_masses) {
                        add((outer | self.base) ^ (start & !inner), mass);
                    }
                }
            }
        }
        for (pattern, &mass) in row_masses.iter().enumerate().filter(|&(_, &mass)| mass > 0.0) {
            add(spread(pattern as u64, &self.inner) ^ (start & inner), mass);
        }
        FirstState { p_start: self.start_mass, changes }
    }
}

#[inline(always)]
fn fill_masses<S: Simd>(simd: S, core: &RowFactor, number: usize, lanes: Lane, masses: &mut [Lane]) {
    match core {
        RowFactor::Rows(_, rows) => {
            for (mass, &row) in masses.iter_mut().zip(rows) {
                *mass = (simd.all(row) * simd.load(lanes)).lane;
            }
        }
        RowFactor::Sector(sector) => {
            for (mass, &amplitude) in masses.iter_mut().zip(sector.tile(number % sector.tiles()).amplitudes) {
                *mass = (simd.load(amplitude) * simd.load(amplitude) * simd.load(lanes)).lane;
            }
        }
    }
}
