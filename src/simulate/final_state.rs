//! The state after the layers and its figures, from a few passes over a source and with no sorting.
//!
//! The first pass finds the layers' overlaps, and the second the sums and a histogram of the cost. Later passes
//! split the one bin that holds the CVaR's quantile, until its width no longer matters.

use num_complex::Complex64;
use pulp::Simd;

use super::evaluator::{CostEvaluator, StateBlock};
use super::histogram::{BINS, BinSums, CostGrid};
use super::ideal::{BestString, IdealRun};
use super::kernel::gain::{GainInput, LayerGain, Rates, Summands};
use super::kernel::phase::Wave;
use super::kernel::simd::{LANES, Lane, ROUNDER, Vector, dispatch, from_lanes, to_lanes};
use super::prediction::{Method, Prediction, shots_for};
use super::source::Scan;
use crate::base::Result;
use crate::problem::Bits;

/// The CVaR is refined to this share of its distance from the seed's cost.
const CVAR_PRECISION: f64 = 1e-10;

/// This many splits of a bin use up the digits of a cost.
const MOST_SPLITS: usize = 6;

/// A little more than half a bin each way holds the costs that rounding put on its edge.
const BIN_RADIUS: f64 = 0.51;

/// Some blocks of a source with the layers applied. Their masses count as shares of their sum.
pub(super) struct FinalState<'a> {
    pub(super) scan: Scan<'a>,
    survey: Survey,
    rates: Rates,
    gain: LayerGain,
}

/// What the first pass finds.
struct Survey {
    mass: f64,
    overlaps: Vec<Complex64>,
    low: f64,
    high: f64,
    least_score: f64,
    /// The first block that holds the least score.
    best_block: usize,
}

/// What the second pass adds up.
struct CostTally {
    bins: Vec<BinSums>,
    /// The probability of a score below each of three limits.
    below: [f64; 3],
}

/// The states in one bin of a later pass.
#[derive(Clone, Copy)]
struct CostCell {
    probability: f64,
    moment: f64,
    low: f64,
    high: f64,
}

impl<'a> FinalState<'a> {
    pub(super) fn new(scan: Scan<'a>, beta: &[f64], gamma: &[f64]) -> Result<Self> {
        let (layers, rates) = (gamma.len(), Rates::new(gamma, scan.source.row_phases()));
        let begin = || Survey {
            mass: 0.0,
            overlaps: vec![Complex64::ZERO; layers * (layers + 1) / 2],
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            least_score: f64::INFINITY,
            best_block: 0,
        };
        let parts = scan.fold_with(begin, |survey, room, number, block| {
            survey.add(&dispatch!(survey_block(block, number)));
            rates.add_overlaps(block.input(), &mut survey.overlaps, room);
        })?;
        let mut survey = begin();
        for part in &parts {
            survey.add(part);
        }
        let overlaps: Vec<Complex64> = survey.overlaps.iter().map(|sum| sum / survey.mass).collect();
        Ok(Self { scan, rates, gain: LayerGain::new(beta, &overlaps), survey })
    }

    /// The places of a block that can be measured, and their probabilities.
    pub(super) fn possible(&self, block: &StateBlock) -> impl Iterator<Item = (usize, f64)> {
        let mut lanes = Vec::new();
        self.gain.apply(&self.rates, block.input(), &mut lanes, &mut Vec::new());
        let probabilities = from_lanes(&lanes, usize::MAX).into_iter().map(|part| part / self.survey.mass);
        probabilities.enumerate().filter(|&(_, probability)| probability > 0.0)
    }

    /// The probability of each block.
    pub(super) fn block_totals(&self) -> Result<Vec<f64>> {
        let total = |block: &StateBlock| self.possible(block).map(|(_, probability)| probability).sum();
        Ok(self.scan.fold(Vec::new, |totals, _, block| totals.push(total(block)))?.concat())
    }

    /// Describes each state that can be measured, from its block's number, the block, its place and its probability.
    pub(super) fn outcomes<T: Clone + Send>(
        &self,
        describe: impl Fn(usize, &StateBlock, usize, f64) -> T + Sync,
    ) -> Result<Vec<T>> {
        let parts = self.scan.fold(Vec::new, |outcomes, number, block| {
            outcomes
                .extend(self.possible(block).map(|(place, chance)| describe(number, block, place, chance)));
        })?;
        Ok(parts.concat())
    }

    /// The highest cost less the lowest.
    pub(super) fn cost_range(&self) -> f64 {
        self.survey.high - self.survey.low
    }

    /// The figures, as if the source held every state that the program reaches.
    pub(super) fn figures(&self, evaluator: &CostEvaluator, alpha: f64) -> Result<IdealRun> {
        let Survey { mass, low, high, least_score, .. } = self.survey;
        let (grid, origin) = (CostGrid::new(low, high), evaluator.start_cost);
        let as_good_as_best = evaluator.as_good_as(least_score);
        let CostTally { bins, below } =
            self.tally(grid, [evaluator.to_beat, f64::INFINITY, as_good_as_best])?;
        let [p_better, p_feasible, p_best] = below.map(|part| (part / mass).min(1.0));
        let mean = bins.iter().map(|bin| bin.moment).sum::<f64>() / mass;
        let prediction = Prediction {
            mean: Some(origin + mean),
            cvar: Some(origin + if alpha < 1.0 { self.cvar(grid, &bins, alpha * mass)? } else { mean }),
            p_start: self.amplified(&[self.scan.source.start_mass()], &[0.0])[0].min(1.0),
            p_better,
            p_feasible: if evaluator.is_penalised() { p_feasible } else { 1.0 },
            shots_to_improve: shots_for(p_better),
            histogram: grid.bars(&bins, mass, origin),
            ..Prediction::blank(Method::Exact)
        };
        let score = evaluator.start_score + least_score;
        let best = self.best_string().map(|bits| BestString {
            bits,
            score,
            limit: as_good_as_best,
            probability: p_best,
        });
        Ok(IdealRun { prediction, best, exhaustive: false, why_inexact: None })
    }

    /// The chance of a score below `limit`, which counts from the start's.
    pub(super) fn chance_below(&self, limit: f64) -> Result<f64> {
        let Survey { mass, low, high, .. } = self.survey;
        Ok((self.tally(CostGrid::new(low, high), [limit; 3])?.below[0] / mass).min(1.0))
    }

    /// The first block that holds the least score.
    pub(super) fn best_block(&self) -> usize {
        self.survey.best_block
    }

    /// The final probabilities of single states, times the sum of all masses.
    fn amplified(&self, masses: &[f64], phases: &[f64]) -> Vec<f64> {
        let mut lanes = Vec::new();
        let input =
            GainInput { mass: &to_lanes(masses), phase: &to_lanes(phases), summands: &Summands::default() };
        self.gain.apply(&self.rates, input, &mut lanes, &mut Vec::new());
        from_lanes(&lanes, masses.len())
    }

    /// The best feasible string of the source, whether or not it can be measured.
    pub(super) fn best_string(&self) -> Option<Bits> {
        let Survey { least_score, best_block, .. } = self.survey;
        if least_score == f64::INFINITY {
            return None;
        }
        let mut block = StateBlock::default();
        self.scan.source.fill(best_block, &mut block);
        let place = block.score().iter().flat_map(|lane| lane.0).position(|score| score == least_score)?;
        Some(self.scan.source.string(best_block, place))
    }

    fn tally(&self, grid: CostGrid, limits: [f64; 3]) -> Result<CostTally> {
        let begin = || CostTally { bins: vec![BinSums::default(); BINS], below: [0.0; 3] };
        let add = |tally: &mut CostTally,
                   (probability, room): &mut (Vec<Lane>, Vec<Wave>),
                   _,
                   block: &StateBlock| {
            self.gain.apply(&self.rates, block.input(), probability, room);
            dispatch!(tally_block(block, probability, grid, limits, tally));
        };
        let mut all = begin();
        for part in self.scan.fold_with(begin, add)? {
            for (sum, part) in all.bins.iter_mut().zip(part.bins) {
                sum.prepared += part.prepared;
                sum.probability += part.probability;
                sum.moment += part.moment;
            }
            all.below = std::array::from_fn(|limit| all.below[limit] + part.below[limit]);
        }
        Ok(all)
    }

    /// The mean cost of the cheapest states that together have the probability `wanted`.
    fn cvar(&self, mut grid: CostGrid, bins: &[BinSums], wanted: f64) -> Result<f64> {
        let cell = |(bin, sums): (usize, &BinSums)| CostCell {
            probability: sums.probability,
            moment: sums.moment,
            low: grid.centre(bin as f64 - BIN_RADIUS),
            high: grid.centre(bin as f64 + BIN_RADIUS),
        };
        let mut cells: Vec<CostCell> = bins.iter().enumerate().map(cell).collect();
        let (mut path, mut missing, mut moment) = (Vec::new(), wanted, 0.0);
        loop {
            let last = cells.iter().rposition(|cell| cell.probability > 0.0).unwrap_or(0);
            let mut bin = 0;
            while bin < last && cells[bin].probability < missing {
                missing -= cells[bin].probability;
                moment += cells[bin].moment;
                bin += 1;
            }
            let edge = cells[bin];
            let total = moment + missing * (edge.moment / edge.probability);
            let doubt = missing.min(edge.probability) * (edge.high - edge.low);
            if doubt <= CVAR_PRECISION * total.abs() || path.len() == MOST_SPLITS {
                return Ok(total / wanted);
            }
            path.push((grid, bin));
            grid = CostGrid::new(edge.low, edge.high);
            cells = self.split(&path, edge, grid)?;
        }
    }

    /// Sorts the states of one cell into finer bins. `path` holds the bins that led to the cell.
    fn split(&self, path: &[(CostGrid, usize)], cell: CostCell, grid: CostGrid) -> Result<Vec<CostCell>> {
        let is_inside = |cost: f64| {
            (cell.low..=cell.high).contains(&cost) && path.iter().all(|(grid, bin)| grid.bin(cost) == *bin)
        };
        let add = |cells: &mut Vec<CostCell>, _, block: &StateBlock| {
            let (mut costs, mut masses, mut phases) = (Vec::new(), Vec::new(), Vec::new());
            for row in dispatch!(rows_within(&block.cost, cell.low, cell.high)) {
                for lane in (0..LANES).filter(|&lane| is_inside(block.cost[row].0[lane])) {
                    costs.push(block.cost[row].0[lane]);
                    masses.push(block.mass[row].0[lane]);
                    phases.push(block.phase()[row].0[lane]);
                }
            }
            for (&cost, probability) in costs.iter().zip(self.amplified(&masses, &phases)) {
                cells[grid.bin(cost)].add(&CostCell {
                    probability,
                    moment: probability * cost,
                    low: cost,
                    high: cost,
                });
            }
        };
        let mut cells = vec![CostCell::EMPTY; BINS];
        for part in self.scan.fold(|| vec![CostCell::EMPTY; BINS], add)? {
            for (cell, part) in cells.iter_mut().zip(&part) {
                cell.add(part);
            }
        }
        Ok(cells)
    }
}

impl CostCell {
    const EMPTY: Self = Self { probability: 0.0, moment: 0.0, low: f64::INFINITY, high: f64::NEG_INFINITY };

    fn add(&mut self, other: &Self) {
        self.probability += other.probability;
        self.moment += other.moment;
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
    }
}

impl Survey {
    fn add(&mut self, other: &Self) {
        self.mass += other.mass;
        for (sum, part) in self.overlaps.iter_mut().zip(&other.overlaps) {
            *sum += part;
        }
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        if other.least_score < self.least_score {
            (self.least_score, self.best_block) = (other.least_score, other.best_block);
        }
    }
}

/// All of a block's survey but the overlaps.
#[inline(always)]
fn survey_block<S: Simd>(simd: S, block: &StateBlock, number: usize) -> Survey {
    let (mut total, mut high) = (simd.all(0.0), simd.all(f64::NEG_INFINITY));
    let (mut low, mut best) = (simd.all(f64::INFINITY), simd.all(f64::INFINITY));
    for ((&mass, &cost), &score) in block.mass.iter().zip(&block.cost).zip(block.score()) {
        total = total + simd.load(mass);
        (low, high, best) = (low.min(simd.load(cost)), high.max(simd.load(cost)), best.min(simd.load(score)));
    }
    // Instruction sets disagree on which of 0 and -0 is less; adding 0 leaves only one of them.
    let least = |lane: Lane| lane.0.into_iter().fold(f64::INFINITY, f64::min) + 0.0;
    Survey {
        mass: total.lane.sum(),
        overlaps: Vec::new(),
        low: least(low.lane),
        high: high.lane.0.into_iter().fold(f64::NEG_INFINITY, f64::max) + 0.0,
        least_score: least(best.lane),
        best_block: number,
    }
}

#[inline(always)]
fn tally_block<S: Simd>(
    simd: S,
    block: &StateBlock,
    probability: &[Lane],
    grid: CostGrid,
    limits: [f64; 3],
    tally: &mut CostTally,
) {
    let (bins, mut below, prepared) = (&mut tally.bins[..BINS], [simd.all(0.0); 3], block.prepared());
    for (row, (&probability, &score)) in probability.iter().zip(block.score()).enumerate() {
        let (probability, cost) = (simd.load(probability), simd.load(block.cost[row]));
        for (sum, limit) in below.iter_mut().zip(limits) {
            *sum = *sum + probability.where_below(simd.load(score), limit);
        }
        let place = ((cost - simd.all(grid.low)) * simd.all(grid.scale) + simd.all(ROUNDER)).lane;
        let moment = (probability * cost).lane;
        for i in 0..LANES {
            let bin = &mut bins[place.0[i].to_bits() as usize % BINS];
            bin.prepared += prepared[row].0[i];
            bin.probability += probability.lane.0[i];
            bin.moment += moment.0[i];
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
