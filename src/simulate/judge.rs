//! What is asked about each state: its cost, its phase, and whether it beats the seed.
//!
//! All values are differences from the start's, and the polynomials' constants are never added in. So a constant in
//! the cost changes no bit of any result.

use pulp::Simd;

use super::kernel::gain::{Input, Summands};
use super::kernel::simd::{LANES, Lane, Vector, dispatch};
use crate::problem::{Bits, Polynomial, Space};

/// Values closer than this share of the summed coefficients differ by rounding only.
const ROUNDING: f64 = 1e-13;

/// The states that [`Function::sliced`] takes at once.
pub(super) const SLICE: usize = 64;

/// A polynomial without its constant.
pub(super) struct Function {
    /// The bits of all terms in a row.
    bits: Vec<usize>,
    /// For each term: where its bits end, its coefficient, and whether it is 1 at the start.
    terms: Vec<(usize, f64, bool)>,
    pub(super) at_start: f64,
    pub(super) tolerance: f64,
}

impl Function {
    fn new<'a>(terms: impl Iterator<Item = (&'a [usize], f64)>, start: &[bool]) -> Self {
        let mut function = Self { bits: Vec::new(), terms: Vec::new(), at_start: 0.0, tolerance: 0.0 };
        for (bits, coefficient) in terms.filter(|(bits, _)| !bits.is_empty()) {
            let on = bits.iter().all(|&bit| start[bit]);
            function.bits.extend(bits);
            function.terms.push((function.bits.len(), coefficient, on));
            function.at_start += if on { coefficient } else { 0.0 };
            function.tolerance += ROUNDING * coefficient.abs();
        }
        function
    }

    fn of(polynomial: &Polynomial, start: &[bool]) -> Self {
        Self::new(polynomial.terms().iter().map(|term| (term.bits.as_slice(), term.coefficient)), start)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (&[usize], f64)> {
        let begins = std::iter::once(0).chain(self.terms.iter().map(|term| term.0));
        begins.zip(&self.terms).map(|(begin, &(end, coefficient, _))| (&self.bits[begin..end], coefficient))
    }

    /// The values of 64 states, where bit j of `columns[i]` is bit i of state j.
    pub(super) fn sliced(&self, columns: &[u64], values: &mut [Lane]) {
        dispatch!(sliced_with(self, columns, values));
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

#[inline(always)]
fn sliced_with<S: Simd>(simd: S, function: &Function, columns: &[u64], values: &mut [Lane]) {
    let (mut sums, mut begin) = ([simd.all(0.0); SLICE / LANES], 0);
    for &(end, coefficient, on) in &function.terms {
        let product = function.bits[begin..end].iter().fold(u64::MAX, |product, &bit| product & columns[bit]);
        let (changed, change) = if on { (!product, -coefficient) } else { (product, coefficient) };
        if changed != 0 {
            for (sum, byte) in sums.iter_mut().zip(changed.to_le_bytes()) {
                *sum = *sum + simd.load(DIGITS[usize::from(byte)]) * simd.all(change);
            }
        }
        begin = end;
    }
    for (value, sum) in values.iter_mut().zip(sums) {
        *value = sum.lane;
    }
}

/// Some states in lanes. A lane that is left over repeats a true state, with no mass.
#[derive(Default)]
pub(super) struct Block {
    /// The probability after the walk.
    pub(super) mass: Vec<Lane>,
    pub(super) cost: Vec<Lane>,
    phase: Vec<Lane>,
    score: Vec<Lane>,
    pub(super) summands: Summands,
    /// Working room for whoever fills the block.
    pub(super) scratch: Vec<Lane>,
    condition: Vec<Lane>,
}

impl Block {
    /// The value whose phase the circuit applies.
    pub(super) fn phase(&self) -> &[Lane] {
        if self.phase.is_empty() { &self.cost } else { &self.phase }
    }

    pub(super) fn input(&self) -> Input<'_> {
        Input { mass: &self.mass, phase: self.phase(), summands: &self.summands }
    }

    /// The cost without its penalty, and infinity for an infeasible state.
    pub(super) fn score(&self) -> &[Lane] {
        if self.score.is_empty() { &self.cost } else { &self.score }
    }
}

pub(super) struct Judge {
    pub(super) start: Bits,
    /// The cost first, then those of the phase, the objective and the conditions that exist.
    pub(super) functions: Vec<Function>,
    phase: Option<usize>,
    objective: Option<usize>,
    /// A function and the limits on it.
    conditions: Vec<(usize, f64, f64)>,
    /// The start's cost and score, with their constants.
    pub(super) origin: (f64, f64),
    /// Scores below this beat the seed. Every feasible state beats an infeasible seed.
    pub(super) to_beat: f64,
}

impl Judge {
    /// For the distribution alone, which depends on nothing but the phase.
    pub(super) fn of_phase(start: &Bits, phase: &Polynomial) -> Self {
        let (function, origin) = (Function::of(phase, start), phase.value(start));
        Self {
            start: start.clone(),
            to_beat: -function.tolerance,
            functions: vec![function],
            phase: None,
            objective: None,
            conditions: Vec::new(),
            origin: (origin, origin),
        }
    }

    pub(super) fn new(space: &Space, phase: &Polynomial) -> Self {
        let (start, mut judge) = (&space.start, Self::of_phase(&space.start, &space.cost));
        if *phase != space.cost {
            judge.phase = Some(judge.add(Function::of(phase, start)));
        }
        let Some(penalised) = &space.penalised else { return judge };
        judge.objective = Some(judge.add(Function::of(&penalised.objective, start)));
        judge.origin.1 = penalised.objective.value(start);
        let feasible = penalised.conditions.iter().all(|condition| condition.holds(start));
        judge.to_beat = if feasible { -judge.score_tolerance() } else { f64::INFINITY };
        for condition in &penalised.conditions {
            let terms = condition.coefficients.iter().map(|(bit, value)| (std::slice::from_ref(bit), *value));
            let function = Function::new(terms, start);
            let (low, high) = (condition.low - function.at_start, condition.high - function.at_start);
            let number = judge.add(function);
            judge.conditions.push((number, low, high));
        }
        judge
    }

    fn add(&mut self, function: Function) -> usize {
        self.functions.push(function);
        self.functions.len() - 1
    }

    pub(super) fn tolerance(&self) -> f64 {
        self.functions[0].tolerance
    }

    pub(super) fn score_tolerance(&self) -> f64 {
        self.functions[self.objective.unwrap_or(0)].tolerance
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
        block: &mut Block,
        mut evaluate: impl FnMut(usize, &mut [Lane], &mut Vec<Lane>),
    ) {
        let Block { mass, cost, phase, score, scratch, condition, .. } = block;
        let mut fill = |number: usize, values: &mut Vec<Lane>| {
            values.resize(mass.len(), Lane::ZERO);
            evaluate(number, values, scratch);
        };
        for (number, values) in [(Some(0), cost), (self.phase, phase), (self.objective, &mut *score)] {
            if let Some(number) = number {
                fill(number, values);
            }
        }
        for &(number, low, high) in &self.conditions {
            fill(number, condition);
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

    /// [`Judge::fill`] for states given as one set of columns per slice of 64.
    pub(super) fn fill_sliced(&self, block: &mut Block, columns: &[u64]) {
        let bits = self.start.len();
        self.fill(block, |number, values, _| {
            for (slice, values) in values.chunks_mut(SLICE / LANES).enumerate() {
                self.functions[number].sliced(&columns[slice * bits..][..bits], values);
            }
        });
    }
}
