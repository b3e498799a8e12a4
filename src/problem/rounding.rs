//! The one rule for "equal up to rounding".
//!
//! Two costs are equal if they differ by at most [`ROUNDING_SHARE`] of the summed sizes of the objective's terms that can
//! change. A constant is no such term, and neither is a penalty, so neither can hide a small gain.

use super::products::Products;
use super::{Polynomial, Problem, Window};

/// About 450 times the error of one addition, which covers sums of any length that occurs.
const ROUNDING_SHARE: f64 = 1e-13;

/// How far apart two values of one objective can be by rounding alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rounding(f64);

impl Rounding {
    pub(crate) fn of(objective: &Polynomial) -> Self {
        Self::of_terms(objective.varying_terms().map(|term| term.coefficient))
    }

    pub(super) fn of_terms(coefficients: impl IntoIterator<Item = f64>) -> Self {
        Self(coefficients.into_iter().fold(0.0, |sum, coefficient| sum + ROUNDING_SHARE * coefficient.abs()))
    }

    pub(crate) fn tolerance(self) -> f64 {
        self.0
    }

    /// Whether two whole objectives are equal. These hold the constant, so where the strings are at hand
    /// [`Problem::gain`] is sharper.
    pub(crate) fn ties(self, a: f64, b: f64) -> bool {
        a == b || (a - b).is_finite() && (a - b).abs() <= self.0.max(ROUNDING_SHARE * a.abs().max(b.abs()))
    }

    /// By how much the sum of the first `counted` products falls between two strings, and exactly 0 if that is
    /// rounding. Only the products that change are summed.
    pub(super) fn fall(
        self,
        products: &Products,
        counted: usize,
        in_products: &[Vec<(u32, bool)>],
        from: &[bool],
        to: &[bool],
    ) -> f64 {
        let (mut fall, mut size) = (0.0, 0.0);
        for bit in (0..in_products.len()).filter(|&bit| from[bit] != to[bit]) {
            for &(number, value) in &in_products[bit] {
                let (coefficient, literals) = products.get(number as usize);
                // Since this bit changes, the product can hold on one side only. It counts at its first such bit.
                let (side, sign) = if from[bit] == value { (from, 1.0) } else { (to, -1.0) };
                let mut earlier = literals.iter().map(|literal| literal.bit()).filter(|&other| other < bit);
                if (number as usize) < counted
                    && literals.iter().all(|literal| literal.holds(side))
                    && earlier.all(|other| from[other] == to[other])
                {
                    fall += sign * coefficient;
                    size += coefficient.abs();
                }
            }
        }
        // Strings that differ outside the window change terms that this rounding has not counted.
        if fall.abs() <= self.0.max(ROUNDING_SHARE * size) { 0.0 } else { fall }
    }
}

impl Problem {
    /// The rounding of the objective on strings that differ within `window`, or anywhere without one.
    pub(crate) fn rounding_in(&self, window: Option<&Window>) -> Rounding {
        let mut can_change = vec![window.is_none(); self.bits()];
        for &bit in window.iter().flat_map(|window| &window.bits) {
            can_change[bit] = true;
        }
        let cost = self.indexed_cost();
        let terms = cost.products.iter().take(cost.soft);
        let varying = terms.filter(|(_, literals)| literals.iter().any(|literal| can_change[literal.bit()]));
        Rounding::of_terms(varying.map(|(coefficient, _)| coefficient))
    }

    /// By how much the objective of `to` is better than that of `from`, and exactly 0 if that is rounding.
    ///
    /// Only the terms that change are summed.
    pub(crate) fn gain(&self, from: &[bool], to: &[bool], rounding: Rounding) -> f64 {
        if self.as_tsp().is_some() {
            // A tour's length is no sum of products, and has no constant.
            let (before, after) = (self.objective(from), self.objective(to));
            return if rounding.ties(before, after) { 0.0 } else { before - after };
        }
        let cost = self.indexed_cost();
        rounding.fall(&cost.products, cost.soft, &cost.in_products[..self.variable_bits()], from, to)
    }
}
