//! Linear constraints, and their form as squared penalties with slack bits.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::error::ProblemError;
use super::names::{Names, check_number};
use super::space::{Condition, extent};
use crate::base::{Result, text::quoted};

/// Decimal coefficients are made whole by a power of ten while they stay below this.
const MAX_SCALED: f64 = 1e7;
/// Other coefficients are rounded to this many steps of the largest.
pub(super) const GRID: f64 = 65536.0;
/// A sum of fractional coefficients may miss a limit by this share of their sizes, which covers its rounding error.
const SUM_TOLERANCE: f64 = 1e-12;
/// A scaled decimal is whole if it is this close, relative to its size: some dozens of rounding errors.
const WHOLE_TOLERANCE: f64 = 1e-14;
/// A scaled limit that is this close to a whole number counts as that number.
const LIMIT_TOLERANCE: f64 = 1e-9;
/// Whole numbers below this are exact in an `f64`, with room for some sums.
const MAX_WHOLE: f64 = 1e15;
/// A row whose squares add up to more leaves the objective about four of its sixteen digits.
const MAX_ROW_SQUARES: f64 = 1e12;

/// `min <= sum of coefficient * variable <= max`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Constraint {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// Pairs of a variable's index, from 0, and its coefficient.
    pub(crate) terms: Vec<(usize, f64)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) min: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) max: Option<f64>,
}

/// A constraint as the penalty r², where r = sum + slack - `target` is whole and zero only if it holds.
///
/// Where the sum may take just the two values `target` - 1 and `target`, r(r + 1)/2 needs no slack.
#[derive(Clone, Debug)]
pub(crate) struct PenaltyRow {
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) target: f64,
    /// How far the sum may lie below the target.
    pub(crate) room: f64,
    /// Slack bits and their weights: 1, 2, 4, ... and a last one that makes the total `room`.
    pub(crate) slack: Vec<(usize, f64)>,
}

impl Constraint {
    /// The sum of `terms` lies within `limits`. Each term is a variable's index, from 0, and its coefficient.
    pub fn between(terms: impl IntoIterator<Item = (usize, f64)>, limits: RangeInclusive<f64>) -> Self {
        Self { max: Some(*limits.end()), ..Self::at_least(terms, *limits.start()) }
    }

    /// The sum of `terms` is `value`.
    pub fn equal(terms: impl IntoIterator<Item = (usize, f64)>, value: f64) -> Self {
        Self::between(terms, value..=value)
    }

    /// The sum of `terms` is `min` or more.
    pub fn at_least(terms: impl IntoIterator<Item = (usize, f64)>, min: f64) -> Self {
        Self { name: None, terms: terms.into_iter().collect(), min: Some(min), max: None }
    }

    /// The sum of `terms` is `max` or less.
    pub fn at_most(terms: impl IntoIterator<Item = (usize, f64)>, max: f64) -> Self {
        Self { name: None, terms: terms.into_iter().collect(), min: None, max: Some(max) }
    }

    /// The same constraint, with the name by which messages refer to it.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// How messages refer to the constraint at `index`.
    pub(super) fn label(&self, index: usize) -> String {
        format!("constraint {}", self.name.as_deref().map_or_else(|| (index + 1).to_string(), quoted))
    }

    pub(super) fn check(&self, index: usize, variables: &Names) -> Result<()> {
        if self.min.is_none() && self.max.is_none() {
            return Err(ProblemError::NoLimit { constraint: self.label(index) }.into());
        }
        for &(variable, coefficient) in &self.terms {
            variables.check_index(variable, || self.label(index))?;
            check_number(coefficient, || format!("a coefficient of {}", self.label(index)))?;
        }
        for limit in self.min.into_iter().chain(self.max) {
            check_number(limit, || format!("a limit of {}", self.label(index)))?;
        }
        Ok(())
    }

    /// The non-zero coefficients, one for each variable, in ascending order.
    pub(super) fn merged(&self) -> Vec<(usize, f64)> {
        let sum = super::Polynomial::new(self.terms.iter().map(|&(bit, value)| (vec![bit], value)));
        sum.terms().iter().map(|term| (term.bits[0], term.coefficient)).collect()
    }

    /// The test of feasibility, which forgives only the rounding error of the sum.
    pub(super) fn condition(&self) -> Condition {
        let coefficients = self.merged();
        let size: f64 = coefficients.iter().map(|(_, value)| value.abs()).sum();
        let whole = coefficients.iter().all(|(_, value)| value.fract() == 0.0);
        let tolerance = if whole { 0.0 } else { SUM_TOLERANCE * size };
        Condition {
            coefficients,
            low: self.min.map_or(f64::NEG_INFINITY, |min| min - tolerance),
            high: self.max.map_or(f64::INFINITY, |max| max + tolerance),
        }
    }
}

fn largest(terms: &[(usize, f64)]) -> f64 {
    terms.iter().fold(0.0, |largest, (_, value)| value.abs().max(largest))
}

fn gcd(mut a: f64, mut b: f64) -> f64 {
    while b != 0.0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The factor that turns decimal coefficients into whole numbers without a common divisor.
fn exact_scale(terms: &[(usize, f64)]) -> Option<f64> {
    let largest = largest(terms);
    let is_whole = |value: f64| (value - value.round()).abs() <= WHOLE_TOLERANCE * value.abs();
    let scale = std::iter::successors(Some(1.0), |scale| Some(scale * 10.0))
        .take_while(|&scale| scale == 1.0 || scale * largest <= MAX_SCALED)
        .find(|scale| terms.iter().all(|(_, value)| is_whole(value * scale)))?;
    let divisor = terms.iter().fold(0.0, |divisor, (_, value)| gcd(divisor, (value * scale).round().abs()));
    (largest * scale / divisor < MAX_WHOLE).then_some(scale / divisor)
}

/// The penalty rows of a set of constraints.
#[derive(Clone, Debug, Default)]
pub(super) struct PenaltyRows {
    pub(super) rows: Vec<PenaltyRow>,
    /// The variables' bits and all slack bits so far.
    pub(super) bits: usize,
    /// How many constraints had their coefficients rounded.
    pub(super) rounded: usize,
}

impl PenaltyRows {
    /// Whether squared coefficients, times a penalty above the objective's range, leave it few significant digits.
    pub(super) fn swamp_objective(&self) -> bool {
        self.rows
            .iter()
            .any(|row| largest(&row.terms) * largest(&row.terms) * row.terms.len() as f64 > MAX_ROW_SQUARES)
    }

    /// Adds the rows of one constraint. Returns false if it plainly cannot hold.
    pub(super) fn add(&mut self, constraint: &Constraint) -> bool {
        let Condition { coefficients: terms, low, high } = constraint.condition();
        let (least, most) = extent(&terms);
        if low > most || high < least || low > high {
            return false;
        }
        if low <= least && most <= high {
            return true;
        }
        let scaled = |scale: f64, round: fn(f64) -> f64| -> Vec<(usize, f64)> {
            terms
                .iter()
                .map(|&(bit, value)| (bit, round(value * scale)))
                .filter(|term| term.1 != 0.0)
                .collect()
        };
        if let Some(scale) = exact_scale(&terms) {
            let (from, to) =
                ((low * scale - LIMIT_TOLERANCE).ceil(), (high * scale + LIMIT_TOLERANCE).floor());
            if most <= high {
                self.add_whole(scaled(-scale, f64::round), f64::NEG_INFINITY, -from);
            } else {
                self.add_whole(scaled(scale, f64::round), from, to);
            }
            return from <= to;
        }
        self.rounded += 1;
        let scale = GRID / largest(&terms);
        if let Some(value) = constraint.max.filter(|&max| Some(max) == constraint.min) {
            let terms = scaled(scale, |value| value);
            self.rows.push(PenaltyRow { terms, target: value * scale, room: 0.0, slack: Vec::new() });
            return true;
        }
        // Rounding against the inequality means that a string without a penalty is feasible.
        if high < most {
            self.add_whole(scaled(scale, f64::ceil), f64::NEG_INFINITY, (high * scale).floor());
        }
        if low > least {
            self.add_whole(scaled(-scale, f64::ceil), f64::NEG_INFINITY, (-low * scale).floor());
        }
        true
    }

    fn add_whole(&mut self, terms: Vec<(usize, f64)>, low: f64, high: f64) {
        let (least, most) = extent(&terms);
        let target = high.min(most);
        let room = (target - low.max(least)).max(0.0);
        let (mut slack, mut left, mut weight) = (Vec::new(), room, 1.0f64);
        while room > 1.0 && left > 0.0 {
            slack.push((self.bits, weight.min(left)));
            (self.bits, left, weight) = (self.bits + 1, left - weight, 2.0 * weight);
        }
        self.rows.push(PenaltyRow { terms, target, room, slack });
    }
}

impl PenaltyRow {
    /// Whether the penalty is r(r + 1)/2, not r².
    pub(crate) fn is_band(&self) -> bool {
        self.room == 1.0
    }

    /// The penalty, in units of the penalty weight, at the residual `r`.
    pub(crate) fn excess(&self, r: f64) -> f64 {
        if self.is_band() { r * (r + 1.0) / 2.0 } else { r * r }
    }

    /// The least penalty that any slack gives, if the variables' terms add up to `sum`.
    pub(crate) fn least_excess(&self, sum: f64) -> f64 {
        let r = sum - self.target;
        self.excess(if self.slack.is_empty() { r } else { r + (-r).clamp(0.0, self.room) })
    }

    pub(crate) fn sum(&self, x: &[bool]) -> f64 {
        self.terms.iter().filter(|(bit, _)| x[*bit]).map(|(_, value)| value).sum()
    }

    pub(crate) fn residual(&self, x: &[bool]) -> f64 {
        self.sum(x) - self.target
            + self.slack.iter().filter(|(bit, _)| x[*bit]).map(|(_, value)| value).sum::<f64>()
    }

    /// The slack bits and the values that make the penalty least, if the terms add up to `sum`.
    pub(crate) fn best_slack(&self, sum: f64) -> Vec<(usize, bool)> {
        let Some((&(last, weight), powers)) = self.slack.split_last() else { return Vec::new() };
        let wanted = (self.target - sum).clamp(0.0, self.room);
        let top = wanted > self.room - weight;
        let rest = (if top { wanted - weight } else { wanted }) as u128;
        powers
            .iter()
            .enumerate()
            .map(|(i, &(bit, _))| (bit, rest >> i & 1 == 1))
            .chain([(last, top)])
            .collect()
    }
}
