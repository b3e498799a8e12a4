//! Removes the Z terms that, on a list of states, are sums of cheaper ones.

use super::form::parity_sign;
use crate::problem::{Bits, Term, largest_coefficient, merge_z_terms};

/// A column of ±1 whose entries all fall below this in the elimination depends on the earlier ones.
const DEPENDENT: f64 = 1e-7;

/// The largest error of a fit, relative to the largest value.
const FIT_ACCURACY: f64 = 1e-12;

/// A fitted coefficient below this share of the largest is an error of the elimination.
const FIT_NOISE: f64 = 1e-10;

/// A true coefficient must be this many times the noise, or it might be taken for such an error.
const NOISE_MARGIN: f64 = 1e3;

/// Terms with the same values on `states` up to a constant: single Z on any bit, and of the others the shortest.
///
/// `None` if that takes more than `work`, which is charged, or would lose precision.
pub(super) fn fit(terms: &[Term], states: &[Bits], work: &mut usize) -> Option<Vec<Term>> {
    let varies = |&bit: &usize| states.iter().any(|state| state[bit] != states[0][bit]);
    let singles =
        (0..states.first()?.len()).filter(varies).map(|bit| Term { bits: vec![bit], coefficient: 0.0 });
    let mut offered: Vec<Term> = singles.chain(terms.iter().cloned()).collect();
    offered.sort_by_key(|term| term.bits.len());
    fit_in_order(&offered, states, work)
}

/// As [`fit`], from these terms alone, of which earlier ones are preferred.
pub(super) fn fit_in_order(terms: &[Term], states: &[Bits], work: &mut usize) -> Option<Vec<Term>> {
    let noise = FIT_NOISE * largest_coefficient(terms);
    if terms.iter().any(|term| term.coefficient != 0.0 && term.coefficient.abs() < NOISE_MARGIN * noise) {
        return None;
    }
    *work = work.checked_sub(states.len() * terms.len() * terms.len().min(states.len()))?;
    let column = |bits: &[usize]| -> Vec<f64> {
        states.iter().map(|state| parity_sign(bits.iter().filter(|&&bit| state[bit]).count())).collect()
    };
    let mut values = vec![0.0; states.len()];
    let mut basis = Echelon::default();
    let mut kept: Vec<&[usize]> = Vec::new();
    for (bits, coefficient) in
        [(&[][..], 0.0)].into_iter().chain(terms.iter().map(|t| (&t.bits[..], t.coefficient)))
    {
        let column = column(bits);
        add(&mut values, coefficient, &column);
        if basis.extend(column) {
            kept.push(bits);
        }
    }
    let coefficients = basis.solve(values.clone());
    let scale = terms.iter().map(|term| term.coefficient.abs()).sum::<f64>();
    for (bits, &coefficient) in kept.iter().zip(&coefficients) {
        add(&mut values, -coefficient, &column(bits));
    }
    if !values.iter().all(|error| error.abs() <= FIT_ACCURACY * scale) {
        return None;
    }
    let fitted = kept.iter().zip(coefficients).filter(|(_, coefficient)| coefficient.abs() > noise);
    Some(merge_z_terms(fitted.map(|(bits, coefficient)| Term { bits: bits.to_vec(), coefficient }).collect()))
}

fn add(sum: &mut [f64], factor: f64, column: &[f64]) {
    for (sum, entry) in sum.iter_mut().zip(column) {
        *sum += factor * entry;
    }
}

/// An LU factorisation with partial pivoting that grows by columns.
#[derive(Default)]
struct Echelon {
    /// Each independent column less the earlier ones, and the row of its largest entry.
    reduced: Vec<(Vec<f64>, usize)>,
    /// How much of each earlier reduced column it had.
    shares: Vec<Vec<f64>>,
}

impl Echelon {
    fn reduce(&self, column: &mut [f64]) -> Vec<f64> {
        let share = |(earlier, pivot): &(Vec<f64>, usize)| {
            let share = column[*pivot] / earlier[*pivot];
            if share != 0.0 {
                add(column, -share, earlier);
            }
            share
        };
        self.reduced.iter().map(share).collect()
    }

    /// Adds the column if it is independent of the others, and tells whether it was.
    fn extend(&mut self, mut column: Vec<f64>) -> bool {
        let shares = self.reduce(&mut column);
        let pivot = (0..column.len()).max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
        let Some(pivot) = pivot.filter(|&pivot| column[pivot].abs() > DEPENDENT) else { return false };
        self.reduced.push((column, pivot));
        self.shares.push(shares);
        true
    }

    /// The coefficients of the independent columns that sum to `values`.
    fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut coefficients = self.reduce(&mut values);
        for (index, shares) in self.shares.iter().enumerate().rev() {
            let own = coefficients[index];
            add(&mut coefficients[..index], -own, shares);
        }
        coefficients
    }
}
