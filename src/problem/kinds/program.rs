//! Binary programs: a polynomial under linear constraints.
//!
//! Both are over bits. An integer variable takes several, and a product in a constraint takes one of its own.

use serde::{Deserialize, Serialize};

use super::polynomial::{check_objective, count_terms, expand_objective};
use super::{Answer, Bits, Constraint, Domain, Formulation, IntegerRange, Names, Products, Sense};
use crate::base::Result;
use crate::problem::Polynomial;
use crate::problem::domain::{Cardinality, Group};
use crate::problem::error::ProblemError;

/// A count of ones may miss a whole number by this much for each term, as 0.3 / 0.1 does.
const COUNT_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BinaryProgram {
    pub(crate) variables: Names,
    pub(crate) sense: Sense,
    pub(crate) objective: Polynomial,
    pub(crate) constraints: Vec<Constraint>,
    /// The least and the greatest value of each variable, if some are not binary.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) ranges: Vec<IntegerRange>,
    /// For each bit after those of the variables, the bits whose product it must equal.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) products: Vec<Vec<usize>>,
}

/// The group of a constraint that fixes how many of some variables are 1.
fn as_group(constraint: &Constraint) -> Option<Group> {
    let terms = constraint.merged();
    let unit = terms.first()?.1;
    let ones = constraint.max.filter(|&max| Some(max) == constraint.min)? / unit;
    let counts = terms.iter().all(|term| term.1 == unit)
        && (ones - ones.round()).abs() < COUNT_TOLERANCE * terms.len() as f64;
    (counts && (0.0..=terms.len() as f64).contains(&ones.round()))
        .then(|| Group { bits: terms.iter().map(|term| term.0).collect(), least: ones.round() as usize })
}

impl BinaryProgram {
    /// A program whose variables are its bits.
    pub(crate) fn new(
        variables: Names,
        sense: Sense,
        objective: Polynomial,
        constraints: Vec<Constraint>,
    ) -> Self {
        Self { variables, sense, objective, constraints, ranges: Vec::new(), products: Vec::new() }
    }

    /// Whether the program is no more than its objective over one bit for each variable.
    pub(crate) fn is_polynomial(&self) -> bool {
        self.constraints.is_empty() && self.has_plain_bits()
    }

    /// The bits before those of the products.
    fn digits(&self) -> usize {
        if self.ranges.is_empty() {
            return self.variables.len();
        }
        self.ranges.iter().map(|range| range.width()).sum()
    }

    fn check_encoding(&self) -> Result<()> {
        self.variables.check("variables")?;
        if !self.ranges.is_empty() {
            self.variables.check_length("the list of ranges", self.ranges.len(), "entries")?;
        }
        if let Some(index) = self.ranges.iter().position(|range| !range.is_usable()) {
            let (name, range) = (self.variables.name(index), self.ranges[index]);
            return Err(ProblemError::UnusableRange { name, range }.into());
        }
        let digits = Names::Count(self.digits());
        for (number, factors) in (1..).zip(&self.products) {
            if factors.len() < 2 || !factors.is_sorted_by(|a, b| a < b) {
                return Err(ProblemError::UnusableProduct { number }.into());
            }
            digits.check_index(factors[factors.len() - 1], || format!("product {number}"))?;
        }
        Ok(())
    }

    /// y is the product of k bits just if 0 ≤ Σx - k·y ≤ k - 1. For two bits that needs no slack.
    fn product_constraints(&self) -> impl Iterator<Item = Constraint> {
        (self.digits()..).zip(&self.products).map(|(bit, factors)| {
            let k = factors.len() as f64;
            let terms = factors.iter().map(|&factor| (factor, 1.0)).chain([(bit, -k)]);
            Constraint::between(terms, 0.0..=k - 1.0).named(format!("product in bit {bit}"))
        })
    }

    /// The groups for swaps, if all that the constraints do is fix the ones in disjoint sets of variables.
    fn groups(&self) -> Option<Vec<Group>> {
        if !self.products.is_empty() {
            return None;
        }
        let groups: Vec<Group> = self.constraints.iter().map(as_group).collect::<Option<_>>()?;
        let mut taken = vec![false; self.bits()];
        let disjoint =
            groups.iter().flat_map(|group| &group.bits).all(|&bit| !std::mem::replace(&mut taken[bit], true));
        (disjoint && !groups.is_empty()).then_some(groups)
    }
}

impl Formulation for BinaryProgram {
    fn check(&self) -> Result<()> {
        self.check_encoding()?;
        let bits = Names::Count(self.bits());
        check_objective(&self.objective, &bits)?;
        for (i, constraint) in self.constraints.iter().enumerate() {
            constraint.check(i, &bits)?;
        }
        Ok(())
    }

    fn names(&self) -> &Names {
        &self.variables
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn terms(&self) -> usize {
        count_terms(&self.objective)
    }

    fn bits(&self) -> usize {
        self.digits() + self.products.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        self.objective.value(x)
    }

    fn expand(&self, products: &mut Products) {
        expand_objective(&self.objective, products);
    }

    fn domain(&self) -> Domain {
        self.groups().map_or(Domain::Free, |groups| {
            Domain::Counts(Cardinality { groups, spare: 0, components: 0..=0 })
        })
    }

    fn constraints(&self) -> Vec<Constraint> {
        if self.groups().is_some() {
            return Vec::new();
        }
        self.constraints.iter().cloned().chain(self.product_constraints()).collect()
    }

    fn answer(&self, x: &[bool]) -> Answer {
        if self.ranges.is_empty() {
            return Answer::Ones(self.variables.select(|i| x[i]));
        }
        Answer::Values(self.variables.select(|_| true).into_iter().zip(self.values(x)).collect())
    }

    fn has_plain_bits(&self) -> bool {
        self.ranges.is_empty() && self.products.is_empty()
    }

    fn range(&self, variable: usize) -> IntegerRange {
        self.ranges.get(variable).copied().unwrap_or(IntegerRange::BIT)
    }

    fn values(&self, mut x: &[bool]) -> Vec<i64> {
        let mut values = Vec::new();
        for range in (0..self.variables.len()).map(|variable| self.range(variable)) {
            values.push(range.value(x));
            x = &x[range.width()..];
        }
        values
    }

    fn encode_values(&self, values: &[i64]) -> Result<Bits> {
        let digits =
            values.iter().enumerate().flat_map(|(variable, &value)| self.range(variable).encode(value));
        Ok(self.with_products(&digits.collect::<Bits>()).expect("each variable has given all its bits"))
    }

    fn with_products(&self, x: &[bool]) -> Option<Bits> {
        let products = self.products.iter().map(|factors| factors.iter().all(|&bit| x[bit]));
        (x.len() == self.digits()).then(|| x.iter().copied().chain(products).collect())
    }
}
