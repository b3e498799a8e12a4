//! Minimises ½ Σ M_ij v_i·v_j over unit vectors by the mixing method (arXiv 1706.00476).
//!
//! Each vector in turn moves to its best direction, and a little beyond it. Where the vectors must add up to
//! zero, an augmented Lagrangian pulls them there.

use super::dual::{Bound, Dual};
use super::matrix::{Block, Matrix, Vectors, blend, dot, normalise};
use crate::base::progress;
use crate::base::random::Random;

/// The most multiplications spent on sweeps.
const WORK: usize = 8_000_000_000;
const MAX_SWEEPS: usize = 20_000;
/// Rank √(2n) always suffices, but solutions of sparse problems have far less.
const MAX_RANK: usize = 32;

/// The duality gap at which to stop, as a share of the bound, or of its distance from the mean cost.
pub(super) fn tolerance(size: usize) -> f64 {
    if size <= 32 { 2e-5 } else { 3e-4 }
}

/// The terms 2·pull·s + stiffness·|s|² on the sum s of the vectors.
struct Balance {
    sum: Vec<Block>,
    pull: Vec<Block>,
    stiffness: f64,
}

impl Balance {
    fn new(matrix: &Matrix, vectors: &Vectors) -> Self {
        let size = matrix.size();
        let mut sum = vectors.zero();
        (0..size).for_each(|i| blend(&mut sum, 1.0, 1.0, vectors.get(i)));
        let mean_radius = (0..size).map(|i| matrix.radius(i)).sum::<f64>() / size as f64;
        Self { sum, pull: vectors.zero(), stiffness: 4.0 * mean_radius.max(1e-9) / size as f64 }
    }

    fn imbalance(&self) -> f64 {
        dot(&self.sum, &self.sum).sqrt()
    }
}

fn sweep(matrix: &Matrix, vectors: &mut Vectors, mut balance: Option<&mut Balance>, momentum: f64) {
    let mut field = vectors.zero();
    for i in 0..matrix.size() {
        vectors.field(matrix.row(i), &mut field);
        let vector = vectors.get_mut(i);
        if let Some(Balance { sum, pull, stiffness }) = balance.as_deref_mut() {
            blend(sum, 1.0, -1.0, vector);
            blend(&mut field, 1.0, *stiffness, sum);
            blend(&mut field, 1.0, 1.0, pull);
        }
        let strength = dot(&field, &field).sqrt();
        if strength > 0.0 {
            blend(vector, -momentum, -(1.0 + momentum) / strength, &field);
            normalise(vector);
        }
        if let Some(balance) = balance.as_deref_mut() {
            blend(&mut balance.sum, 1.0, 1.0, vector);
        }
    }
    if let Some(Balance { sum, pull, stiffness }) = balance {
        blend(pull, 1.0, 0.5 * *stiffness, sum);
    }
}

/// Nearly optimal vectors, and a bound on the optimum. Users see it with `offset` added.
pub(super) fn solve(matrix: &Matrix, balanced: bool, offset: f64, random: &mut Random) -> (Vectors, Bound) {
    let size = matrix.size();
    let mut vectors = Vectors::random(size, ((2 * size).isqrt() + 1).min(MAX_RANK), random);
    let mut balance = balanced.then(|| Balance::new(matrix, &vectors));
    let most = (WORK / (matrix.work() * vectors.rank())).clamp(24, MAX_SWEEPS);
    let floor = 1e-4 * (0..size).map(|i| matrix.radius(i)).sum::<f64>();
    let (mut done, mut imbalance) = (0, f64::INFINITY);
    loop {
        // The slower the convergence has proved, the more momentum pays. Too much makes the pull oscillate.
        let momentum = (1.0 - 12.0 / (done as f64 + 30.0)).min(if balanced { 0.5 } else { 0.95 });
        let sweeps = (done / 2).max(if done == 0 { 32 } else { 16 }).min(most - done);
        for _ in 0..sweeps {
            sweep(matrix, &mut vectors, balance.as_mut(), momentum);
            done += 1;
            if size > 1000 {
                progress::report("solving the relaxation", done, most);
            }
        }
        let dual =
            Dual::new(matrix, &vectors, balance.as_ref().map(|balance| balance.pull.as_slice()), random);
        let allowed = tolerance(size) * dual.value().abs().min((dual.value() + offset).abs()).max(floor);
        let mut settled = true;
        if let Some(balance) = &mut balance {
            settled = balance.imbalance() <= tolerance(size) * size as f64;
            if !settled && balance.imbalance() > imbalance / 2.0 {
                balance.stiffness *= 2.0;
            }
            imbalance = balance.imbalance();
        }
        if (settled && (dual.value() - dual.estimate()).abs() <= allowed) || done == most {
            if size > 1000 {
                progress::report("solving the relaxation", most, most);
            }
            let bound = dual.certify(allowed / 3.0, random);
            return (vectors, bound);
        }
    }
}
