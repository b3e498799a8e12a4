//! What the circuit searches: a problem as seen from its seed, over circuit bits.

use super::{Bits, Move, Polynomial};

/// A problem, or a window on it, in the terms that the later stages need.
#[derive(Clone, Debug)]
pub(crate) struct Space {
    /// The seed, over circuit bits.
    pub(crate) start: Bits,
    /// The cost f on every state that the moves reach, with the frozen bits folded in.
    pub(crate) cost: Polynomial,
    /// The moves of one Trotter step, in time order.
    pub(crate) moves: Vec<Move>,
    /// f(z) - f(τ(z)) at the seed z, for each move.
    pub(crate) gains: Vec<f64>,
    /// Present where the moves reach infeasible strings.
    pub(crate) penalised: Option<Penalised>,
}

/// How to judge a string of a penalised problem. Slack bits play no part.
#[derive(Clone, Debug)]
pub(crate) struct Penalised {
    /// The cost without its penalty.
    pub(crate) objective: Polynomial,
    /// A string is feasible if all of these hold.
    pub(crate) conditions: Vec<Condition>,
}

/// `low <= sum of coefficient * bit <= high`, with any tolerance already in the limits.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub(crate) coefficients: Vec<(usize, f64)>,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Condition {
    /// The condition that at least one of these bits differs from the value beside it.
    pub(crate) fn not_all(literals: impl Iterator<Item = (usize, bool)>) -> Self {
        let coefficients: Vec<_> =
            literals.map(|(bit, value)| (bit, if value { 1.0 } else { -1.0 })).collect();
        let high = extent(&coefficients).1 - 1.0;
        Self { coefficients, low: f64::NEG_INFINITY, high }
    }

    /// The least and the greatest sum that any string gives.
    pub(crate) fn extent(&self) -> (f64, f64) {
        extent(&self.coefficients)
    }

    pub(crate) fn holds(&self, x: &[bool]) -> bool {
        let sum: f64 = self.coefficients.iter().filter(|(bit, _)| x[*bit]).map(|(_, value)| value).sum();
        (self.low..=self.high).contains(&sum)
    }
}

/// The least and the greatest sum of some of the coefficients.
pub(super) fn extent(terms: &[(usize, f64)]) -> (f64, f64) {
    terms.iter().fold((0.0, 0.0), |(least, most), (_, value)| (least + value.min(0.0), most + value.max(0.0)))
}
