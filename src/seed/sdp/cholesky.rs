//! A proof that a sparse matrix is positive definite: its Cholesky factorisation runs to the end.
//!
//! Rows of low degree are eliminated first, which adds few entries. What is left is factorised densely.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::matrix::SparseMatrix;
use crate::base::{Monitor, Result};

/// The largest dense core: 100 MB, and 2·10¹⁰ multiplications.
const MOST_CORE_ROWS: usize = 5000;
/// The most updates of sparse entries.
const MOST_SPARSE_WORK: usize = 40_000_000;
/// A sparse update costs as much as about this many dense ones, squared.
const DENSE_ADVANTAGE: usize = 16;
/// The columns that are eliminated together.
const PANEL: usize = 64;
/// The entries of a row that stay in registers while a panel is applied.
const STRIP: usize = 16;
/// A core of up to this many rows is factorised too quickly for progress to be worth showing.
const QUIET_CORE_ROWS: usize = 1000;

/// What a factorisation says about a matrix.
#[derive(Debug, PartialEq)]
pub(super) enum Definiteness {
    Positive,
    NotPositive,
    TooLargeToTell,
}

/// Whether M + Diag(`diagonal`) + `mu`·11ᵀ is positive definite.
pub(super) fn definiteness(
    matrix: &SparseMatrix,
    diagonal: &[f64],
    mu: f64,
    monitor: &Monitor,
) -> Result<Definiteness> {
    let size = matrix.size();
    let mut core = SchurComplement {
        diagonal: diagonal.to_vec(),
        border: vec![f64::from(mu > 0.0); size],
        corner: if mu > 0.0 { 1.0 / mu } else { 1.0 },
        left: vec![true; size],
    };
    let dense = if size <= 4 * PANEL {
        core.dense(|row| matrix.row(row).iter().copied())
    } else {
        let mut rows: Vec<SparseRow> =
            (0..size).map(|row| matrix.row(row).iter().copied().collect()).collect();
        if !core.eliminate_sparse(&mut rows) {
            return Ok(Definiteness::NotPositive);
        }
        core.dense(|row| std::mem::take(&mut rows[row]).into_iter())
    };
    dense.map_or(Ok(Definiteness::TooLargeToTell), |rows| factorise(rows, monitor))
}

type SparseRow = FxHashMap<usize, f64>;

/// The Schur complement so far. Its rank-one part is kept apart, as border·borderᵀ/corner.
struct SchurComplement {
    diagonal: Vec<f64>,
    border: Vec<f64>,
    corner: f64,
    left: Vec<bool>,
}

impl SchurComplement {
    /// Eliminates by minimum degree while that is cheaper than dense work. Returns false at a bad pivot.
    fn eliminate_sparse(&mut self, rows: &mut [SparseRow]) -> bool {
        let mut queue: BinaryHeap<_> =
            rows.iter().enumerate().map(|(i, row)| Reverse((row.len(), i))).collect();
        let (mut remaining, mut work) = (rows.len(), 0);
        while let Some(Reverse((degree, index))) = queue.pop() {
            let pivot = self.diagonal[index];
            // The rank-one part may yet mend a bad pivot, so such a row waits for the dense core.
            if !self.left[index] || degree != rows[index].len() || (pivot <= 0.0 && self.border[index] != 0.0)
            {
                continue;
            }
            if degree * DENSE_ADVANTAGE > remaining || work > MOST_SPARSE_WORK {
                break;
            }
            if pivot <= 0.0 {
                return false;
            }
            let entries: Vec<(usize, f64)> = std::mem::take(&mut rows[index]).into_iter().collect();
            for &(a, first) in &entries {
                rows[a].remove(&index);
                self.diagonal[a] -= first * first / pivot;
                self.border[a] -= first * self.border[index] / pivot;
                for &(b, second) in entries.iter().filter(|entry| entry.0 != a) {
                    *rows[a].entry(b).or_insert(0.0) -= first * second / pivot;
                }
                queue.push(Reverse((rows[a].len(), a)));
            }
            self.corner += self.border[index] * self.border[index] / pivot;
            self.left[index] = false;
            (remaining, work) = (remaining - 1, work + degree * degree);
        }
        true
    }

    /// The lower triangle of what is left, its rows padded to whole strips.
    fn dense<I: Iterator<Item = (usize, f64)>>(
        &self,
        mut entries: impl FnMut(usize) -> I,
    ) -> Option<Vec<Vec<f64>>> {
        let kept: Vec<usize> = (0..self.left.len()).filter(|&index| self.left[index]).collect();
        let mut places = vec![0; self.left.len()];
        for (place, &index) in kept.iter().enumerate() {
            places[index] = place;
        }
        let row = |(place, &index): (usize, &usize)| {
            let factor = self.border[index] / self.corner;
            let mut row = vec![0.0; (place + 1).next_multiple_of(STRIP)];
            for (entry, &other) in row.iter_mut().zip(&kept[..=place]) {
                *entry = factor * self.border[other];
            }
            for (other, value) in entries(index).filter(|entry| entry.0 < index) {
                row[places[other]] += value;
            }
            row[place] += self.diagonal[index];
            row
        };
        (kept.len() <= MOST_CORE_ROWS).then(|| kept.iter().enumerate().map(row).collect())
    }
}

/// Finishes the entries of `row` that lie under the factorised rows `head`, whose panel starts at `first`.
fn substitute(row: &mut [f64], head: &[Vec<f64>], first: usize) {
    for (k, pivot_row) in head.iter().enumerate() {
        let (ours, theirs) = (&row[first..first + k], &pivot_row[first..first + k]);
        let mut sums = [0.0; 4];
        let mut add = |ours: &[f64], theirs: &[f64]| {
            for (sum, (a, b)) in sums.iter_mut().zip(ours.iter().zip(theirs)) {
                *sum += a * b;
            }
        };
        let (ours, theirs) = (ours.as_chunks::<4>(), theirs.as_chunks::<4>());
        for (ours, theirs) in ours.0.iter().zip(theirs.0) {
            add(ours, theirs);
        }
        add(ours.1, theirs.1);
        row[first + k] = (row[first + k] - sums.iter().sum::<f64>()) / pivot_row[first + k];
    }
}

/// Subtracts a panel's outer product from one row. `strips` is the panel, transposed strip by strip.
fn update(row: &mut [f64], first: usize, strips: &[[[f64; STRIP]; PANEL]]) {
    let (factors, rest) = row[first..].split_at_mut(PANEL);
    for (entries, strip) in rest.as_chunks_mut::<STRIP>().0.iter_mut().zip(strips) {
        let mut sums = *entries;
        for (factor, column) in factors.iter().zip(strip) {
            for lane in 0..STRIP {
                sums[lane] -= factor * column[lane];
            }
        }
        *entries = sums;
    }
}

/// A blocked, right-looking factorisation. Each row's sums have one order, whatever the threads do.
fn factorise(mut rows: Vec<Vec<f64>>, monitor: &Monitor) -> Result<Definiteness> {
    let size = rows.len();
    let monitor = if size > QUIET_CORE_ROWS { monitor.clone() } else { monitor.muted() };
    for first in (0..size).step_by(PANEL) {
        let (head, tail) = rows[first..].split_at_mut(PANEL.min(size - first));
        for k in 0..head.len() {
            let (done, rest) = head.split_at_mut(k);
            let row = &mut rest[0];
            substitute(row, done, first);
            let pivot = row[first + k] - row[first..first + k].iter().map(|entry| entry * entry).sum::<f64>();
            if pivot.is_nan() || pivot <= 0.0 {
                return Ok(Definiteness::NotPositive);
            }
            row[first + k] = pivot.sqrt();
        }
        tail.par_iter_mut().with_min_len(2 * PANEL).for_each(|row| substitute(row, head, first));
        let transposed = |rows: &[Vec<f64>]| {
            std::array::from_fn(|k| {
                std::array::from_fn(|lane| rows.get(lane).map_or(0.0, |row| row[first + k]))
            })
        };
        let strips: Vec<_> = tail.chunks(STRIP).map(transposed).collect();
        tail.par_iter_mut().with_min_len(2 * PANEL).for_each(|row| update(row, first, &strips));
        monitor.report("certifying the bound", first + head.len(), size)?;
    }
    Ok(Definiteness::Positive)
}
