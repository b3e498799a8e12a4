//! A cost as a whole number of steps, which is what a circuit can compare with a threshold.

use rand::seq::SliceRandom;

use super::program::Program;
use crate::base::random::stream;
use crate::problem::{Polynomial, Reach, Rounding, Term};

/// The most steps that a grid may span. Beyond them an angle in double precision no longer tells each from the next.
const MOST_STEPS: f64 = (1u64 << 34) as f64;
/// A typical weight is rounded to between this many steps and twice as many. Each doubling takes one more qubit.
const STEPS_PER_WEIGHT: f64 = 256.0;
/// Weights with up to this many decimals are recognised as such.
const MOST_DECIMALS: i32 = 6;
/// A value this close to a step leaves the register right but for a chance of about its square.
const LARGEST_MISS: f64 = 1e-6;
/// The random tours that a unit is read from. Each holds a given leg with a chance of one in the number of cities.
const SAMPLED_TOURS: usize = 1024;

/// On each string of a program, the cost differs from the start's by a whole number of steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StepGrid {
    /// The size of a step.
    pub(crate) unit: f64,
    /// Bounds on that number.
    pub(crate) lowest: f64,
    pub(crate) highest: f64,
}

impl StepGrid {
    /// The coarsest grid that is found, unless it has too many steps.
    pub(crate) fn of(program: &Program) -> Option<Self> {
        let cost = &program.cost.polynomial;
        let tolerance = Rounding::of(cost).tolerance();
        let coefficients: Vec<f64> = cost.varying_terms().map(|term| term.coefficient).collect();
        let unit = common_unit(&tour_differences(program).unwrap_or(coefficients), tolerance);
        let [low, high] = bounds(cost).map(|bound| (bound - varying_value(cost, &program.start)) / unit);
        // Both bounds hold for a whole number, up to rounding.
        let (lowest, highest) = ((low - 0.25).ceil(), (high + 0.25).floor());
        (highest - lowest <= MOST_STEPS).then_some(Self { unit, lowest, highest })
    }

    /// The most steps that a cost can have without being above `threshold`.
    pub(super) fn steps_up_to(&self, threshold: f64, program: &Program) -> f64 {
        let steps = (threshold - program.cost.polynomial.value(&program.start)) / self.unit;
        (steps + LARGEST_MISS).floor().clamp(self.lowest - 1.0, self.highest)
    }
}

/// The cost of `program` with its weights rounded, or `None` if they are whole or rounding would save no qubit.
///
/// The unit is a power of two, so sums of rounded weights are exact. The start keeps its cost.
pub(super) fn rounded(program: &Program, typical_weight: f64) -> Option<Polynomial> {
    let cost = &program.cost.polynomial;
    let [low, high] = bounds(cost);
    let finest = 4.0 * (high - low) / MOST_STEPS;
    let unit = libm::ldexp(1.0, libm::ilogb((typical_weight / STEPS_PER_WEIGHT).max(finest)));
    if StepGrid::of(program).is_some_and(|grid| grid.unit >= unit || grid.unit.fract() == 0.0) {
        return None;
    }
    let to_multiple = |term: &Term, of: f64| Term {
        bits: term.bits.clone(),
        coefficient: (term.coefficient / of).round() * of,
    };
    // Rounding the Z terms makes no new ones. Each is ±1, so it changes the cost by twice its coefficient.
    let rounded = match cost.short_z_terms() {
        Some(terms) => {
            let halves: Vec<Term> = terms.iter().map(|term| to_multiple(term, unit / 2.0)).collect();
            Polynomial::from_z_terms(&halves)
        }
        None => cost.varying_terms().map(|term| to_multiple(term, unit)).collect::<Vec<_>>().into(),
    };
    let constant = cost.value(&program.start) - varying_value(&rounded, &program.start);
    let terms = rounded.varying_terms().map(|term| (term.bits.clone(), term.coefficient));
    Some(Polynomial::new(terms.chain([(Vec::new(), constant)])))
}

/// The mean size of a coefficient, the constant aside.
pub(super) fn typical_weight(objective: &Polynomial) -> f64 {
    let total: f64 = objective.varying_terms().map(|term| term.coefficient.abs()).sum();
    total / objective.varying_terms().count().max(1) as f64
}

/// The value without the constant, which could be large enough to hide a step.
fn varying_value(cost: &Polynomial, x: &[bool]) -> f64 {
    cost.varying_terms().filter(|term| term.bits.iter().all(|&bit| x[bit])).map(|term| term.coefficient).sum()
}

/// Bounds on [`varying_value`]: from the signs of the terms, and from the sizes of the Z terms about the mean.
fn bounds(cost: &Polynomial) -> [f64; 2] {
    let (mut low, mut high, mut mean) = (0.0, 0.0, 0.0);
    for term in cost.varying_terms() {
        low += term.coefficient.min(0.0);
        high += term.coefficient.max(0.0);
        mean += libm::ldexp(term.coefficient, -(term.bits.len() as i32));
    }
    let swing =
        cost.short_z_terms().map_or(f64::INFINITY, |terms| terms.iter().map(|z| z.coefficient.abs()).sum());
    [low.max(mean - swing), high.min(mean + swing)]
}

/// By how much random tours differ from the start, if the program's strings are tours.
///
/// A tour's polynomial is free on the strings that are no tours, so whole distances do not give whole coefficients.
fn tour_differences(program: &Program) -> Option<Vec<f64>> {
    let (cost, start) = (&program.cost.polynomial, &program.start);
    let segments = Reach::new(start, program.moves()?).permuted_segments()?;
    let (mut sources, mut tour, mut random) = (segments.clone(), start.clone(), stream(0, 0));
    let (mut differences, origin) = (Vec::new(), varying_value(cost, start));
    for _ in 0..SAMPLED_TOURS {
        sources.shuffle(&mut random);
        for (&to, &from) in segments.iter().flatten().zip(sources.iter().flatten()) {
            tour[to] = start[from];
        }
        differences.push(varying_value(cost, &tour) - origin);
    }
    Some(differences)
}

/// The largest number of which all `values` are multiples: as decimals, up to `tolerance`, or else exactly.
fn common_unit(values: &[f64], tolerance: f64) -> f64 {
    let mut unit = greatest_divisor(values.iter().copied());
    for decimals in 0..=MOST_DECIMALS {
        let scale = libm::exp10(decimals.into()).round();
        let is_whole = |value: f64| (value - value.round()).abs() <= LARGEST_MISS.min(tolerance * scale);
        if values.iter().all(|value| is_whole(value * scale)) {
            let divisor = greatest_divisor(values.iter().map(|value| (value * scale).round()));
            // Without a divisor the values are nothing but rounding.
            unit = unit.max(divisor.max(1.0) / scale);
            break;
        }
    }
    unit
}

/// Euclid's algorithm, in which no step rounds.
fn greatest_divisor(values: impl Iterator<Item = f64>) -> f64 {
    let mut divisor = 0.0;
    for value in values {
        let mut rest = value.abs();
        while rest > 0.0 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    divisor
}
