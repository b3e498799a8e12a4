//! The figures of the final state, from a few passes over a [`Source`] and with no sorting.
//!
//! The first pass finds the layers' overlaps, and the second the sums and a histogram of the cost. Later passes
//! split the one bin that holds the CVaR's quantile, until its width no longer matters.

use std::ops::Range;

use num_complex::Complex64;
use pulp::Simd;

use super::histogram::{BINS, Grid, Histogram, coarsen};
use super::judge::{Block, Judge};
use super::kernel::gain::{Gain, Input, Rates, Summands};
use super::kernel::phase::Wave;
use super::kernel::simd::{LANES, Lane, ROUNDER, Vector, dispatch, from_lanes, to_lanes};
use super::source::{Source, scan, scan_with};
use crate::ansatz::Ansatz;
use crate::problem::Bits;

/// The CVaR is refined to this share of its distance from the seed's cost.
const CVAR_PRECISION: f64 = 1e-10;

/// The best feasible state that a simulation met.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Best {
    /// Over circuit bits.
    pub(crate) bits: Bits,
    /// Its cost without any penalty.
    pub(crate) cost: f64,
    /// The chance that a shot is feasible and this good.
    pub(crate) probability: f64,
}

pub(super) struct Figures {
    pub(super) mean: f64,
    pub(super) cvar: f64,
    pub(super) p_start: f64,
    pub(super) p_better: f64,
    pub(super) p_feasible: f64,
    pub(super) best: Option<Best>,
    pub(super) histogram: Histogram,
    /// The highest cost less the lowest.
    pub(super) range: f64,
}

/// What the first pass finds.
struct Survey {
    mass: f64,
    overlaps: Vec<Complex64>,
    low: f64,
    high: f64,
    /// The least score, and the first block that holds it.
    best: (f64, usize),
}

/// Some blocks of a source with the layers applied. Their masses count as shares of their sum.
pub(super) struct Final<'a> {
    source: &'a dyn Source,
    blocks: Range<usize>,
    survey: Survey,
    rates: Rates,
    gain: Gain,
}

/// What the second pass adds up.
struct Tally {
    /// For each bin: the mass, the final probability, and that times the cost.
    bins: Vec<[f64; 4]>,
    /// The probability of a score below each of three limits.
    below: [f64; 3],
}

/// The states in one bin of a later pass.
#[derive(Clone, Copy)]
struct Cell {
    probability: f64,
    moment: f64,
    low: f64,
    high: f64,
}

impl Cell {
    const EMPTY: Self = Self { probability: 0.0, moment: 0.0, low: f64::INFINITY, high: f64::NEG_INFINITY };

    fn add(&mut self, other: &Self) {
        self.probability += other.probability;
        self.moment += other.moment;
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
    }
}

impl<'a> Final<'a> {
    pub(super) fn new(source: &'a dyn Source, blocks: Range<usize>, ansatz: &Ansatz) -> Self {
        let (layers, rates) = (ansatz.gamma.len(), Rates::new(&ansatz.gamma, source.row_phases()));
        let begin = || Survey {
            mass: 0.0,
            overlaps: vec![Complex64::ZERO; layers * (layers + 1) / 2],
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            best: (f64::INFINITY, 0),
        };
        let parts = scan_with(source, blocks.clone(), begin, |survey, room, number, block| {
            let [mass, low, high, best] = dispatch!(extremes(block));
            survey.add(&Survey { mass, overlaps: Vec::new(), low, high, best: (best, number) });
            rates.add_overlaps(block.input(), &mut survey.overlaps, room);
        });
        let mut survey = begin();
        parts.iter().for_each(|part| survey.add(part));
        let overlaps: Vec<Complex64> = survey.overlaps.iter().map(|sum| sum / survey.mass).collect();
        Self { source, blocks, rates, gain: Gain::new(&ansatz.beta, &overlaps), survey }
    }

    /// The final probability of each place of a block.
    pub(super) fn probabilities(&self, block: &Block) -> Vec<f64> {
        let mut lanes = Vec::new();
        self.gain.apply(&self.rates, block.input(), &mut lanes, &mut Vec::new());
        from_lanes(&lanes, usize::MAX).into_iter().map(|probability| probability / self.survey.mass).collect()
    }

    /// The final probabilities of single states, times the sum of all masses.
    fn amplified(&self, masses: &[f64], phases: &[f64]) -> Vec<f64> {
        let mut lanes = Vec::new();
        let input =
            Input { mass: &to_lanes(masses), phase: &to_lanes(phases), summands: &Summands::default() };
        self.gain.apply(&self.rates, input, &mut lanes, &mut Vec::new());
        from_lanes(&lanes, masses.len())
    }

    pub(super) fn figures(&self, judge: &Judge, alpha: f64) -> Figures {
        let Survey { mass, low, high, best: (least, _), .. } = self.survey;
        let grid = Grid::new(low, high);
        let Tally { bins, below, .. } =
            self.tally(grid, [judge.to_beat, f64::INFINITY, (least + judge.score_tolerance()).next_up()]);
        let share = |part: f64| (part / mass).min(1.0);
        let best = self.best_string().map(|bits| Best {
            bits,
            cost: judge.origin.1 + least,
            probability: share(below[2]),
        });
        let mean = bins.iter().map(|bin| bin[2]).sum::<f64>() / mass;
        Figures {
            mean: judge.origin.0 + mean,
            cvar: judge.origin.0 + if alpha < 1.0 { self.cvar(grid, &bins, alpha * mass) } else { mean },
            p_start: self.amplified(&[self.source.start_mass()], &[0.0])[0].min(1.0),
            p_better: share(below[0]),
            p_feasible: if judge.is_penalised() { share(below[1]) } else { 1.0 },
            best,
            histogram: coarsen(grid, &bins, mass, judge.origin.0),
            range: high - low,
        }
    }

    fn best_string(&self) -> Option<Bits> {
        let ((least, number), mut block) =
            (Some(self.survey.best).filter(|best| best.0.is_finite())?, Block::default());
        self.source.fill(number, &mut block);
        let place = block.score().iter().flat_map(|lane| lane.0).position(|score| score == least)?;
        Some(self.source.string(number, place))
    }

    fn tally(&self, grid: Grid, limits: [f64; 3]) -> Tally {
        let begin = || Tally { bins: vec![[0.0; 4]; BINS], below: [0.0; 3] };
        let add = |tally: &mut Tally, (probability, room): &mut (Vec<Lane>, Vec<Wave>), _, block: &Block| {
            self.gain.apply(&self.rates, block.input(), probability, room);
            dispatch!(tally_block(block, probability, grid, limits, tally));
        };
        let parts = scan_with(self.source, self.blocks.clone(), begin, add);
        let merge = |mut all: Tally, part: Tally| {
            let sums = all.bins.as_flattened_mut().iter_mut().chain(&mut all.below);
            sums.zip(part.bins.as_flattened().iter().chain(&part.below)).for_each(|(sum, part)| *sum += part);
            all
        };
        parts.into_iter().reduce(merge).unwrap_or_else(begin)
    }

    /// The mean cost of the cheapest states that together have the probability `wanted`.
    fn cvar(&self, mut grid: Grid, bins: &[[f64; 4]], wanted: f64) -> f64 {
        let cell = |(bin, sums): (usize, &[f64; 4])| Cell {
            probability: sums[1],
            moment: sums[2],
            low: grid.centre(bin as f64 - 0.51),
            high: grid.centre(bin as f64 + 0.51),
        };
        let mut cells: Vec<Cell> = bins.iter().enumerate().map(cell).collect();
        let (mut path, mut missing, mut moment) = (Vec::new(), wanted, 0.0);
        loop {
            let last = cells.iter().rposition(|cell| cell.probability > 0.0).unwrap_or(0);
            let mut bin = 0;
            while bin < last && cells[bin].probability < missing {
                (missing, moment) = (missing - cells[bin].probability, moment + cells[bin].moment);
                bin += 1;
            }
            let edge = cells[bin];
            let total = moment + missing * (edge.moment / edge.probability);
            let doubt = missing.min(edge.probability) * (edge.high - edge.low);
            // Six splits use up the digits of a cost.
            if doubt <= CVAR_PRECISION * total.abs() || path.len() == 6 {
                return total / wanted;
            }
            path.push((grid, bin));
            grid = Grid::new(edge.low, edge.high);
            cells = self.split(&path, edge, grid);
        }
    }

    /// Sorts the states of one cell into finer bins. `path` holds the bins that led to the cell.
    fn split(&self, path: &[(Grid, usize)], cell: Cell, grid: Grid) -> Vec<Cell> {
        let parts = scan(
            self.source,
            self.blocks.clone(),
            || vec![Cell::EMPTY; BINS],
            |cells, _, block| {
                let (mut costs, mut masses, mut phases) = (Vec::new(), Vec::new(), Vec::new());
                for row in dispatch!(rows_within(&block.cost, cell.low, cell.high)) {
                    let lane = block.cost[row];
                    for (i, &cost) in lane.0.iter().enumerate() {
                        if (cell.low..=cell.high).contains(&cost)
                            && path.iter().all(|(grid, bin)| grid.bin(cost) == *bin)
                        {
                            costs.push(cost);
                            masses.push(block.mass[row].0[i]);
                            phases.push(block.phase()[row].0[i]);
                        }
                    }
                }
                for (&cost, probability) in costs.iter().zip(self.amplified(&masses, &phases)) {
                    cells[grid.bin(cost)].add(&Cell {
                        probability,
                        moment: probability * cost,
                        low: cost,
                        high: cost,
                    });
                }
            },
        );
        let mut cells = vec![Cell::EMPTY; BINS];
        for part in parts {
            cells.iter_mut().zip(&part).for_each(|(cell, part)| cell.add(part));
        }
        cells
    }
}

impl Survey {
    fn add(&mut self, other: &Self) {
        self.mass += other.mass;
        self.overlaps.iter_mut().zip(&other.overlaps).for_each(|(sum, part)| *sum += part);
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        if other.best.0 < self.best.0 {
            self.best = other.best;
        }
    }
}

/// A block's mass, lowest cost, highest cost and lowest score.
#[inline(always)]
fn extremes<S: Simd>(simd: S, block: &Block) -> [f64; 4] {
    let (mut total, mut high) = (simd.all(0.0), simd.all(f64::NEG_INFINITY));
    let (mut low, mut best) = (simd.all(f64::INFINITY), simd.all(f64::INFINITY));
    for ((&mass, &cost), &score) in block.mass.iter().zip(&block.cost).zip(block.score()) {
        total = total + simd.load(mass);
        (low, high, best) = (low.min(simd.load(cost)), high.max(simd.load(cost)), best.min(simd.load(score)));
    }
    let least = |lane: Lane| lane.0.into_iter().fold(f64::INFINITY, f64::min);
    // Instruction sets disagree on which of 0 and -0 is less; adding 0 leaves only one of them.
    let most = high.lane.0.into_iter().fold(f64::NEG_INFINITY, f64::max);
    [total.lane.sum(), least(low.lane) + 0.0, most + 0.0, least(best.lane) + 0.0]
}

#[inline(always)]
fn tally_block<S: Simd>(
    simd: S,
    block: &Block,
    probability: &[Lane],
    grid: Grid,
    limits: [f64; 3],
    tally: &mut Tally,
) {
    let (bins, mut below) = (&mut tally.bins[..BINS], [simd.all(0.0); 3]);
    for (row, (&probability, &score)) in probability.iter().zip(block.score()).enumerate() {
        let (probability, cost) = (simd.load(probability), simd.load(block.cost[row]));
        for (sum, limit) in below.iter_mut().zip(limits) {
            *sum = *sum + probability.where_below(simd.load(score), limit);
        }
        let place = ((cost - simd.all(grid.low)) * simd.all(grid.scale) + simd.all(ROUNDER)).lane;
        let moment = (probability * cost).lane;
        for i in 0..LANES {
            let bin = &mut bins[place.0[i].to_bits() as usize % BINS];
            bin[0] += block.mass[row].0[i];
            bin[1] += probability.lane.0[i];
            bin[2] += moment.0[i];
        }
    }
    for (total, sum) in tally.below.iter_mut().zip(below) {
        *total += sum.lane.sum();
    }
}

/// The rows that have a cost between `low` and `high`.
#[inline(always)]
fn rows_within<S: Simd>(simd: S, costs: &[Lane], low: f64, high: f64) -> Vec<usize> {
    let mut rows = Vec::new();
    for (row, &cost) in costs.iter().enumerate() {
        let outside = (simd.all(low) - simd.load(cost)).max(simd.load(cost) - simd.all(high));
        if outside.any_below(f64::MIN_POSITIVE) {
            rows.push(row);
        }
    }
    rows
}
