//! A polynomial on a tile of states, at about one vector operation per row whatever the number of terms.
//!
//! With the outer bits fixed, a term is a number for each lane times a product of inner bits. Summing those over
//! the subsets of each inner pattern (the zeta transform) gives the values.

use std::collections::BTreeMap;

use pulp::Simd;

use crate::simulate::evaluator::{DIGITS, FlatPolynomial};
use crate::simulate::kernel::simd::{LANES, Lane, Vector, dispatch, ones};

/// The terms that share a product of inner bits, each as its outer bits and its coefficient.
type TermGroup = (usize, Vec<(u64, f64)>);

pub(super) struct SplitPolynomial {
    /// The terms without outer bits, less the start's value, for each inner pattern.
    pub(super) inner_only: Vec<f64>,
    /// The inner bits are cut here into two halves, with a small table each.
    pub(super) cut: usize,
    /// Groups within one half, under their place in the two tables.
    tabled: Vec<TermGroup>,
    /// Groups with inner bits in both halves, under those bits.
    straddling: Vec<TermGroup>,
}

impl SplitPolynomial {
    /// For tiles of about `rows` patterns of the bits `inner`.
    pub(super) fn new(function: &FlatPolynomial, inner: &[usize], rows: usize) -> Self {
        let (mut inner_only, mut groups) = (vec![0.0; 1 << inner.len()], BTreeMap::<usize, Vec<_>>::new());
        inner_only[0] = -function.at_start;
        for (bits, coefficient) in function.terms() {
            let (mut inside, mut outside) = (0, 0u64);
            for bit in bits {
                match inner.iter().position(|other| other == bit) {
                    Some(place) => inside |= 1 << place,
                    None => outside |= 1 << bit,
                }
            }
            match outside {
                0 => inner_only[inside] += coefficient,
                _ => groups.entry(inside).or_default().push((outside, coefficient)),
            }
        }
        for bit in 0..inner.len() {
            for pattern in (0..inner_only.len()).filter(|pattern| pattern >> bit & 1 == 1) {
                inner_only[pattern] += inner_only[pattern ^ 1 << bit];
            }
        }
        let straddles = |pattern: usize, cut: usize| pattern >> cut != 0 && !pattern.is_multiple_of(1 << cut);
        let by_rows = rows * groups.keys().filter(|&&pattern| straddles(pattern, inner.len() / 2)).count();
        let cut = if 2 * by_rows > inner.len() << inner.len() { inner.len() } else { inner.len() / 2 };
        let (straddling, mut tabled): (Vec<TermGroup>, Vec<TermGroup>) =
            groups.into_iter().partition(|group| straddles(group.0, cut));
        for group in tabled.iter_mut().filter(|group| group.0 >> cut != 0) {
            group.0 = (1 << cut) + (group.0 >> cut);
        }
        Self { inner_only, cut, tabled, straddling }
    }

    /// Whether a value is just an entry of each table and one of `inner_only`, as it is for any quadratic.
    pub(super) fn is_tabled(&self) -> bool {
        self.straddling.is_empty()
    }

    /// The values on a tile. Bit j of `columns[i]` is the outer bit i of lane j.
    pub(super) fn evaluate(
        &self,
        rows: &[u32],
        columns: &[u8; 64],
        values: &mut [Lane],
        tables: &mut Vec<Lane>,
    ) {
        tables.clear();
        tables.resize((1 << self.cut) + (self.inner_only.len() >> self.cut), Lane::ZERO);
        dispatch!(evaluate_with(self, rows, columns, values, tables));
    }
}

/// The lanes' bits, as [`SplitPolynomial::evaluate`] takes them.
pub(super) fn columns(lanes: &[u64; LANES]) -> [u8; 64] {
    let mut columns = [0; 64];
    for (lane, &bits) in lanes.iter().enumerate() {
        for bit in ones(bits) {
            columns[bit] |= 1 << lane;
        }
    }
    columns
}

#[inline(always)]
fn evaluate_with<S: Simd>(
    simd: S,
    split: &SplitPolynomial,
    rows: &[u32],
    columns: &[u8; 64],
    values: &mut [Lane],
    tables: &mut [Lane],
) {
    for (place, terms) in &split.tabled {
        tables[*place] = sum_terms(simd, terms, columns);
    }
    let (low, high) = tables.split_at_mut(1 << split.cut);
    sum_subsets(simd, low);
    sum_subsets(simd, high);
    for (value, &row) in values.iter_mut().zip(rows) {
        let (low, high) = (low[row as usize & (low.len() - 1)], high[row as usize >> split.cut]);
        *value = (simd.load(low) + simd.load(high) + simd.all(split.inner_only[row as usize])).lane;
    }
    for (pattern, terms) in &split.straddling {
        let sum = simd.load(sum_terms(simd, terms, columns));
        for (value, &row) in values.iter_mut().zip(rows) {
            if pattern & !(row as usize) == 0 {
                *value = (simd.load(*value) + sum).lane;
            }
        }
    }
}

#[inline(always)]
fn sum_terms<S: Simd>(simd: S, terms: &[(u64, f64)], columns: &[u8; 64]) -> Lane {
    let mut sum = simd.all(0.0);
    for &(mut rest, coefficient) in terms {
        let mut product = u8::MAX;
        while rest != 0 {
            product &= columns[rest.trailing_zeros() as usize];
            rest &= rest - 1;
        }
        sum = sum + simd.load(DIGITS[usize::from(product)]) * simd.all(coefficient);
    }
    sum.lane
}

#[inline(always)]
fn sum_subsets<S: Simd>(simd: S, table: &mut [Lane]) {
    for bit in 0..table.len().trailing_zeros() {
        for pair in table.chunks_exact_mut(2 << bit) {
            let (without, with) = pair.split_at_mut(1 << bit);
            for (with, &without) in with.iter_mut().zip(&*without) {
                *with = (simd.load(*with) + simd.load(without)).lane;
            }
        }
    }
}
