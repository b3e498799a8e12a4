//! Lower bounds from the dual.
//!
//! For any multipliers y and any feasible X, ⟨M, X⟩ = Σy + ⟨S, X⟩ ≥ Σy + n·λ, where λ is the least eigenvalue
//! of S = M - Diag(y). If the vectors must add up to zero, only directions orthogonal to 1 count for λ.
//! Lanczos finds λ from above, which proves nothing, so a factorisation then checks a value just below it.

use super::cholesky::{Definiteness, definiteness};
use super::matrix::{LaneBlock, SparseMatrix, Vectors, dot, fill_normal};
use crate::base::random::Random;
use crate::base::{Monitor, Result};

/// The chance that a bound is false, where the matrix is too large to factorise.
pub(super) const DOUBT: f64 = 1e-12;
/// The operations spent on such a bound.
const LANCZOS_WORK: usize = 1_500_000_000;
/// The limits on its steps, whatever that work allows. With fewer, the error bound of Lanczos says nothing.
const FEWEST_LANCZOS_STEPS: usize = 50;
const MOST_LANCZOS_STEPS: usize = 20_000;
/// The first eigenvalue that is put to the proof lies this share below the estimate, which Lanczos gives from above.
const ESTIMATE_SLACK: f64 = 0.05;
/// After a failed proof, the distance from the estimate grows by this factor.
const RETREAT: f64 = 4.0;
/// Relative to the matrix's entries, anything smaller is rounding error.
const ROUNDING_ERROR: f64 = 1e-12;
/// Halvings of an eigenvalue's interval. They leave 10⁻¹¹ of it.
const BISECTIONS: usize = 36;

/// A lower bound on ½ Σ M_ij v_i·v_j.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) value: f64,
    /// Whether it was proved outright. Otherwise it fails with a chance below [`DOUBT`].
    pub(super) proved: bool,
}

/// The multipliers that belong to a set of vectors.
pub(super) struct Dual<'a> {
    matrix: &'a SparseMatrix,
    multipliers: Vec<f64>,
    balanced: bool,
    /// The least eigenvalue, from above.
    least: f64,
}

impl<'a> Dual<'a> {
    /// `pull` is the multiplier of the constraint that the vectors add up to zero, if there is one.
    pub(super) fn new(
        matrix: &'a SparseMatrix,
        vectors: &Vectors,
        pull: Option<&[LaneBlock]>,
        random: &mut Random,
    ) -> Self {
        let mut field = vectors.zero();
        let multiplier = |i: usize| {
            vectors.field(matrix.row(i), &mut field);
            dot(&field, vectors.get(i)) + pull.map_or(0.0, |pull| dot(pull, vectors.get(i)))
        };
        let size = matrix.size();
        let multipliers = (0..size).map(multiplier).collect();
        let mut dual = Self { matrix, multipliers, balanced: pull.is_some(), least: 0.0 };
        // An estimate needs some √n steps, and may take an eighth of the work of a bound.
        dual.least =
            dual.lanczos((size.min(6 * size.isqrt()) + 4).min(30 + LANCZOS_WORK / 8 / matrix.work()), random);
        dual
    }

    /// The Lagrangian at the vectors, which is their cost if they are feasible.
    pub(super) fn value(&self) -> f64 {
        self.bound_at(0.0)
    }

    /// About the bound that [`Dual::certify`] will give.
    pub(super) fn estimate(&self) -> f64 {
        self.bound_at(self.least)
    }

    fn bound_at(&self, eigenvalue: f64) -> f64 {
        (self.multipliers.iter().sum::<f64>() + self.matrix.size() as f64 * eigenvalue) / 2.0
    }

    /// A bound that holds. It aims to lie below the estimate by a third of the duality gap that is `allowed`.
    pub(super) fn certify(&self, allowed: f64, random: &mut Random, monitor: &Monitor) -> Result<Bound> {
        let size = self.matrix.size() as f64;
        let radii: f64 = (0..self.matrix.size()).map(|i| self.matrix.radius(i)).sum();
        let trivial = Bound { value: -radii / 2.0, proved: true };
        // A large multiple of 11ᵀ costs nothing on balanced vectors, and lifts the one direction that they lack.
        let mu = if self.balanced { 1e6 * radii / (size * size) } else { 0.0 };
        let mut gap =
            2.0 * (allowed / 3.0) / size + ESTIMATE_SLACK * self.least.abs() + ROUNDING_ERROR * radii / size;
        let found = loop {
            let eigenvalue = self.least - gap;
            if self.bound_at(eigenvalue) <= trivial.value || gap <= 0.0 {
                break trivial;
            }
            let diagonal: Vec<f64> = self.multipliers.iter().map(|y| -y - eigenvalue).collect();
            match definiteness(self.matrix, &diagonal, mu, monitor)? {
                Definiteness::Positive => {
                    // The factor is exact for a matrix within about n·ε·trace of ours.
                    let trace = diagonal.iter().map(|entry| entry.abs() + mu).sum::<f64>();
                    let rounding = (size + 2.0) * f64::EPSILON * trace;
                    break Bound { value: self.bound_at(eigenvalue - rounding), proved: true };
                }
                Definiteness::NotPositive => gap *= RETREAT,
                Definiteness::TooLargeToTell => break self.bound_by_chance(random),
            }
        };
        Ok(if found.value > trivial.value { found } else { trivial })
    }

    /// From a random start, k Lanczos steps miss the top of a semidefinite matrix by a share ε with a chance
    /// of at most 1.648·√n·exp(-√ε·(2k - 1)) (Kuczyński and Woźniakowski, 1992).
    pub(super) fn bound_by_chance(&self, random: &mut Random) -> Bound {
        let size = self.matrix.size();
        let steps = (LANCZOS_WORK / self.matrix.work()).clamp(FEWEST_LANCZOS_STEPS, MOST_LANCZOS_STEPS);
        let root = libm::log(1.648 * (size as f64).sqrt() / DOUBT) / (2 * steps - 1) as f64;
        let top = (0..size).map(|i| self.matrix.radius(i) - self.multipliers[i]).fold(0.0, f64::max);
        let eigenvalue = top - (top - self.lanczos(steps, random)) / (1.0 - root * root);
        Bound { value: self.bound_at(eigenvalue), proved: false }
    }

    fn project(&self, vector: &mut [f64]) {
        if self.balanced {
            let mean = vector.iter().sum::<f64>() / vector.len() as f64;
            for entry in vector {
                *entry -= mean;
            }
        }
    }

    /// The least Ritz value of S after so many steps from a random start.
    fn lanczos(&self, steps: usize, random: &mut Random) -> f64 {
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut current, mut other) = (vec![0.0; self.matrix.size()], vec![0.0; self.matrix.size()]);
        fill_normal(&mut current, random);
        self.project(&mut current);
        let (mut length, mut largest) = (inner(&current, &current).sqrt(), 0.0f64);
        let mut tridiagonal = Vec::new();
        while tridiagonal.len() < steps && length > ROUNDING_ERROR * largest {
            for entry in &mut current {
                *entry /= length;
            }
            for (i, entry) in other.iter_mut().enumerate() {
                *entry = row_times(self.matrix.row(i), &current)
                    - self.multipliers[i] * current[i]
                    - length * *entry;
            }
            let alpha = inner(&other, &current);
            for (entry, along) in other.iter_mut().zip(&current) {
                *entry -= alpha * along;
            }
            self.project(&mut other);
            tridiagonal.push((if tridiagonal.is_empty() { 0.0 } else { length }, alpha));
            length = inner(&other, &other).sqrt();
            largest = largest.max(length).max(alpha.abs());
            std::mem::swap(&mut current, &mut other);
        }
        least_eigenvalue(&tridiagonal, 3.0 * largest)
    }
}

/// Four partial sums, since one would wait on its own additions.
fn row_times(row: &[(usize, f64)], vector: &[f64]) -> f64 {
    let (quads, rest) = row.as_chunks::<4>();
    let mut sums = [rest.iter().map(|&(column, value)| value * vector[column]).sum(), 0.0, 0.0, 0.0];
    for quad in quads {
        for lane in 0..4 {
            sums[lane] += quad[lane].1 * vector[quad[lane].0];
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// By bisection on definiteness, for rows of (entry left of the diagonal, diagonal) and a norm below `radius`.
fn least_eigenvalue(tridiagonal: &[(f64, f64)], radius: f64) -> f64 {
    let (mut low, mut high) = (-radius, radius);
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        let next = |pivot: f64, &(side, diagonal): &(f64, f64)| {
            Some(diagonal - middle - side * side / pivot).filter(|&pivot| pivot > 0.0)
        };
        if tridiagonal.iter().try_fold(1.0, next).is_some() { low = middle } else { high = middle }
    }
    low
}
