//! What is asked about each state: its cost, its phase, and whether it beats the seed.
//!
//! All values are differences from the start's, and the polynomials' constants are never added in. So a constant in
//! the cost changes no bit of any result.

use std::ops::{Range, RangeInclusive};

use pulp::Simd;

use super::kernel::gain::{GainInput, Summands};
use super::kernel::simd::{LANES, Lane, Vector, dispatch};
use crate::problem::{Bits, Polynomial, Rounding, Space};

/// The states that are evaluated at once, one in each bit of a word.
pub(super) const SLICE: usize = 64;

/// A polynomial without its constant, laid out to be evaluated.
pub(super) struct FlatPolynomial {
    /// The bits of all terms in a row.
    bits: Vec<usize>,
    terms: Vec<FlatTerm>,
    pub(super) at_start: f64,
}

struct FlatTerm {
    /// Where its bits are.
    bits: Range<usize>,
    coefficient: f64,
    holds_at_start: bool,
}

impl FlatPolynomial {
    fn new<'a>(terms: impl Iterator<Item = (&'a [usize], f64)>, start: &[bool]) -> Self {
        let mut flat = Self { bits: Vec::new(), terms: Vec::new(), at_start: 0.0 };
        for (bits, coefficient) in terms.filter(|(bits, _)| !bits.is_empty()) {
            let (first, holds_at_start) = (flat.bits.len(), bits.iter().all(|&bit| start[bit]));
            flat.bits.extend(bits);
            flat.terms.push(FlatTerm { bits: first..flat.bits.len(), coefficient, holds_at_start });
            flat.at_start += if holds_at_start { coefficient } else { 0.0 };
        }
        flat
    }

    fn of(polynomial: &Polynomial, start: &[bool]) -> Self {
        Self::new(polynomial.terms().iter().map(|term| (term.bits.as_slice(), term.coefficient)), start)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (&[usize], f64)> {
        self.terms.iter().map(|term| (&self.bits[term.bits.clone()], term.coefficient))
    }
}

/// The bits of each byte as numbers.
pub(super) static DIGITS: [Lane; 256] = {
    let mut table = [Lane::ZERO; 256];
    let mut i = 0;
    while i < 256 * LANES {
        table[i / LANES].0[i % LANES] = ((i / LANES) >> (i % LANES) & 1) as f64;
        i += 1;
    }
    table
};

/// The values of 64 states, where bit j of `columns[i]` is bit i of state j.
#[inline(always)]
fn evaluate_slice<S: Simd>(simd: S, function: &FlatPolynomial, columns: &[u64], values: &mut [Lane]) {
    let mut sums = [simd.all(0.0); SLICE / LANES];
    for term in &function.terms {
        let product =
            function.bits[term.bits.clone()].iter().fold(u64::MAX, |product, &bit| product & columns[bit]);
        let (changed, change) =
            if term.holds_at_start { (!product, -term.coefficient) } else { (product, term.coefficient) };
        if changed != 0 {
            for (sum, byte) in sums.iter_mut().zip(changed.to_le_bytes()) {
                *sum = *sum + simd.load(DIGITS[usize::from(byte)]) * simd.all(change);
            }
        }
    }
    for (value, sum) in values.iter_mut().zip(sums) {
        *value = sum.lane;
    }
}

/// Some states in lanes. A lane that is left over repeats a true state, with no mass.
#[derive(Default)]
pub(crate) struct StateBlock {
    /// The probability before the layers that are still to be applied.
    pub(super) mass: Vec<Lane>,
    /// The probability before all layers, if the masses are past some.
    pub(super) prepared: Vec<Lane>,
    pub(super) cost: Vec<Lane>,
    phase: Vec<Lane>,
    score: Vec<Lane>,
    pub(super) summands: Summands,
    /// Working room for whoever fills the block.
    pub(super) scratch: Vec<Lane>,
    condition: Vec<Lane>,
}

impl StateBlock {
    pub(super) fn prepared(&self) -> &[Lane] {
        if self.prepared.is_empty() { &self.mass } else { &self.prepared }
    }

    /// The value whose phase the circuit applies.
    pub(super) fn phase(&self) -> &[Lane] {
        if self.phase.is_empty() { &self.cost } else { &self.phase }
    }

    pub(super) fn input(&self) -> GainInput<'_> {
        GainInput { mass: &self.mass, phase: self.phase(), summands: &self.summands }
    }

    /// The cost without its penalty, and infinity for an infeasible state.
    pub(super) fn score(&self) -> &[Lane] {
        if self.score.is_empty() { &self.cost } else { &self.score }
    }
}

/// Gives the states of a block their values.
pub(crate) struct CostEvaluator {
    pub(super) start: Bits,
    /// The cost first, then those of the phase, the objective and the conditions that exist.
    pub(super) functions: Vec<FlatPolynomial>,
    phase: Option<usize>,
    objective: Option<usize>,
    /// A function and the limits on it.
    conditions: Vec<(usize, RangeInclusive<f64>)>,
    cost_rounding: Rounding,
    score_rounding: Rounding,
    /// The start's cost and score, with their constants.
    pub(super) start_cost: f64,
    pub(super) start_score: f64,
    /// Scores below this beat the seed. Every feasible state beats an infeasible seed.
    pub(super) to_beat: f64,
}

impl CostEvaluator {
    /// For a cost that has no penalty, and is also the phase.
    pub(super) fn of_cost(start: &Bits, cost: &Polynomial) -> Self {
        let (rounding, start_cost) = (Rounding::of(cost), cost.value(start));
        Self {
            start: start.clone(),
            functions: vec![FlatPolynomial::of(cost, start)],
            phase: None,
            objective: None,
            conditions: Vec::new(),
            cost_rounding: rounding,
            score_rounding: rounding,
            start_cost,
            start_score: start_cost,
            to_beat: -rounding.tolerance(),
        }
    }

    pub(super) fn new(space: &Space, phase: &Polynomial) -> Self {
        let (start, mut evaluator) = (&space.start, Self::of_cost(&space.start, &space.cost));
        if *phase != space.cost {
            evaluator.phase = Some(evaluator.add(FlatPolynomial::of(phase, start)));
        }
        let Some(penalised) = &space.penalised else { return evaluator };
        evaluator.objective = Some(evaluator.add(FlatPolynomial::of(&penalised.objective, start)));
        evaluator.score_rounding = Rounding::of(&penalised.objective);
        evaluator.start_score = penalised.objective.value(start);
        let is_feasible = penalised.conditions.iter().all(|condition| condition.holds(start));
        evaluator.to_beat = if is_feasible { -evaluator.score_tolerance() } else { f64::INFINITY };
        for condition in &penalised.conditions {
            let terms = condition.coefficients.iter().map(|(bit, value)| (std::slice::from_ref(bit), *value));
            let sum = FlatPolynomial::new(terms, start);
            let limits = condition.low - sum.at_start..=condition.high - sum.at_start;
            let number = evaluator.add(sum);
            evaluator.conditions.push((number, limits));
        }
        evaluator
    }

    fn add(&mut self, function: FlatPolynomial) -> usize {
        self.functions.push(function);
        self.functions.len() - 1
    }

    /// Costs that are closer than this differ by rounding only.
    pub(super) fn tolerance(&self) -> f64 {
        self.cost_rounding.tolerance()
    }

    pub(super) fn score_tolerance(&self) -> f64 {
        self.score_rounding.tolerance()
    }

    /// Scores below this are as good as `score`, up to rounding.
    pub(super) fn as_good_as(&self, score: f64) -> f64 {
        (score + self.score_tolerance()).next_up()
    }

    /// The number of the function whose phase the circuit applies.
    pub(super) fn phase(&self) -> usize {
        self.phase.unwrap_or(0)
    }

    pub(super) fn is_pruned(&self) -> bool {
        self.phase.is_some()
    }

    pub(super) fn is_penalised(&self) -> bool {
        self.objective.is_some()
    }

    /// The terms of all functions.
    pub(super) fn terms(&self) -> usize {
        self.functions.iter().map(|function| function.terms.len()).sum()
    }

    /// Fills in the values of a block that has its masses. `evaluate` takes a function's number, the room for its
    /// values and the block's working room.
    pub(super) fn fill(
        &self,
        block: &mut StateBlock,
        mut evaluate: impl FnMut(usize, &mut [Lane], &mut Vec<Lane>),
    ) {
        let StateBlock { mass, cost, phase, score, scratch, condition, .. } = block;
        let mut fill = |number: usize, values: &mut Vec<Lane>| {
            values.resize(mass.len(), Lane::ZERO);
            evaluate(number, values, scratch);
        };
        for (number, values) in [(Some(0), cost), (self.phase, phase), (self.objective, &mut *score)] {
            if let Some(number) = number {
                fill(number, values);
            }
        }
        for (number, limits) in &self.conditions {
            fill(*number, condition);
            // Both limits are tested, so that no branch depends on the state.
            let (low, high) = (*limits.start(), *limits.end());
            for (score, sum) in score.iter_mut().zip(&*condition) {
                for (score, sum) in score.0.iter_mut().zip(sum.0) {
                    *score = if (low <= sum) & (sum <= high) { *score } else { f64::INFINITY };
                }
            }
        }
    }

    /// The columns of `slices` slices that hold the start 64 times each.
    pub(super) fn start_columns(&self, slices: usize) -> Vec<u64> {
        self.start.iter().map(|&bit| if bit { u64::MAX } else { 0 }).collect::<Vec<_>>().repeat(slices)
    }

    /// [`CostEvaluator::fill`] for states given as one set of columns per slice of 64.
    pub(super) fn fill_sliced(&self, block: &mut StateBlock, columns: &[u64]) {
        let bits = self.start.len();
        self.fill(block, |number, values, _| {
            for (slice, values) in values.chunks_mut(SLICE / LANES).enumerate() {
                dispatch!(evaluate_slice(&self.functions[number], &columns[slice * bits..][..bits], values));
            }
        });
    }
}
