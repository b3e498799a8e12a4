//! Polynomials in 0/1 variables.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A coefficient this much smaller than the numbers that it came from is rounding residue. Any larger share would
/// lose the objective beside a large penalty.
pub(crate) const RESIDUE: f64 = 1e-14;

/// A product of more bits than this has too many Z terms to be multiplied out, unless its gates need them.
const LONGEST_SHORT_TERM: usize = 8;

/// A coefficient times a product of distinct bits, which ascend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Term {
    pub(crate) bits: Vec<usize>,
    pub(crate) coefficient: f64,
}

/// A polynomial in 0/1 variables. Equal terms are merged, and their order does not matter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(from = "Vec<Term>", into = "Vec<Term>")]
pub struct Polynomial(Vec<Term>);

impl Polynomial {
    /// The sum of `terms`, each the bits of a product and its coefficient. No bits make a constant.
    pub fn new(terms: impl IntoIterator<Item = (Vec<usize>, f64)>) -> Self {
        Self::sum_of(terms.into_iter().map(|(bits, coefficient)| Term { bits, coefficient }).collect())
    }

    /// The body of [`Polynomial::new`]. It is not generic, so that its sort is compiled once and not for each caller.
    fn sum_of(mut terms: Vec<Term>) -> Self {
        for term in &mut terms {
            term.bits.sort_unstable();
            term.bits.dedup();
        }
        // Sorting by value too makes each sum independent of the order in which its parts came.
        terms.sort_by(|a, b| a.bits.cmp(&b.bits).then(a.coefficient.total_cmp(&b.coefficient)));
        let sum = |parts: &mut [Term]| {
            let coefficient: f64 = parts.iter().map(|part| part.coefficient).sum();
            let size: f64 = parts.iter().map(|part| part.coefficient.abs()).sum();
            // What is left of 0.1 + 0.2 - 0.3 must not become a gate.
            let cancels = size.is_finite() && coefficient.abs() <= 4.0 * f64::EPSILON * size;
            (!cancels).then(|| Term { bits: std::mem::take(&mut parts[0].bits), coefficient })
        };
        Self(terms.chunk_by_mut(|a, b| a.bits == b.bits).filter_map(sum).collect())
    }

    /// The non-zero terms, in lexicographic order of their bits.
    pub(crate) fn terms(&self) -> &[Term] {
        &self.0
    }

    pub(crate) fn value(&self, x: &[bool]) -> f64 {
        self.0.iter().filter(|term| term.bits.iter().all(|&bit| x[bit])).map(|term| term.coefficient).sum()
    }

    /// The terms other than the constant.
    pub(crate) fn varying_terms(&self) -> impl Iterator<Item = &Term> + Clone {
        self.0.iter().filter(|term| !term.bits.is_empty())
    }

    /// The mean value over all strings.
    pub(crate) fn mean(&self) -> f64 {
        self.0.iter().map(|term| libm::ldexp(term.coefficient, -(term.bits.len() as i32))).sum()
    }

    /// The polynomial in the open bits, with every other bit at its value in `x`. The bits keep their numbers.
    pub(crate) fn frozen(&self, x: &[bool], is_open: impl Fn(usize) -> bool) -> Self {
        let mut terms = Vec::new();
        for term in &self.0 {
            if term.bits.iter().all(|&bit| is_open(bit) || x[bit]) {
                terms.push((
                    term.bits.iter().copied().filter(|&bit| is_open(bit)).collect(),
                    term.coefficient,
                ));
            }
        }
        Self::new(terms)
    }

    /// [`Polynomial::z_terms`], unless a term is so long that there would be very many.
    pub(crate) fn short_z_terms(&self) -> Option<Vec<Term>> {
        self.0.iter().all(|term| term.bits.len() <= LONGEST_SHORT_TERM).then(|| self.z_terms())
    }

    /// The same function as a sum of products of Z = 1 - 2x, without its constant and rounding residue.
    pub(crate) fn z_terms(&self) -> Vec<Term> {
        let expanded = self.0.iter().flat_map(|term| {
            let size = term.coefficient / (1u64 << term.bits.len()) as f64;
            (1..1u64 << term.bits.len()).map(move |subset| {
                let chosen = term.bits.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
                (
                    chosen.map(|(_, &bit)| bit).collect(),
                    if subset.count_ones() % 2 == 1 { -size } else { size },
                )
            })
        });
        let mut sums: BTreeMap<Vec<usize>, (f64, f64)> = BTreeMap::new();
        for (bits, part) in expanded {
            let (sum, size) = sums.entry(bits).or_default();
            (*sum, *size) = (*sum + part, *size + part.abs());
        }
        let largest = sums.values().fold(0.0f64, |largest, (sum, _)| largest.max(sum.abs()));
        let real = sums.into_iter().filter(|(_, (sum, size))| sum.abs() > RESIDUE * size.max(largest));
        real.map(|(bits, (coefficient, _))| Term { bits, coefficient }).collect()
    }

    /// The polynomial that equals a sum of Z products.
    pub(crate) fn from_z_terms(terms: &[Term]) -> Self {
        Self::new(terms.iter().flat_map(|term| {
            (0..1u64 << term.bits.len()).map(move |subset| {
                let chosen = term.bits.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
                let bits: Vec<usize> = chosen.map(|(_, &bit)| bit).collect();
                let coefficient = bits.iter().fold(term.coefficient, |product, _| -2.0 * product);
                (bits, coefficient)
            })
        }))
    }
}

impl From<Vec<Term>> for Polynomial {
    fn from(terms: Vec<Term>) -> Self {
        Self::sum_of(terms)
    }
}

impl From<Polynomial> for Vec<Term> {
    fn from(polynomial: Polynomial) -> Self {
        polynomial.0
    }
}

/// The size of the largest coefficient, the constant aside.
pub(crate) fn largest_coefficient(terms: &[Term]) -> f64 {
    terms.iter().filter(|term| !term.bits.is_empty()).fold(0.0, |most, term| most.max(term.coefficient.abs()))
}

/// How many terms act on more than one bit.
pub(crate) fn count_couplings(terms: &[Term]) -> usize {
    terms.iter().filter(|term| term.bits.len() > 1).count()
}

/// Z products sorted and summed, without a constant and without rounding residue.
pub(crate) fn merge_z_terms(mut terms: Vec<Term>) -> Vec<Term> {
    terms.retain(|term| !term.bits.is_empty());
    let floor = RESIDUE * largest_coefficient(&terms);
    let mut terms = Vec::from(Polynomial::from(terms));
    terms.retain(|term| term.coefficient.abs() > floor);
    terms
}

/// The bits that occur an odd number of times, ascending: Z² = 1.
pub(crate) fn z_product(mut bits: Vec<usize>) -> Vec<usize> {
    bits.sort_unstable();
    bits.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}
