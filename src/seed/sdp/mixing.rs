//! Minimises ½ Σ M_ij v_i·v_j over unit vectors by the mixing method (arXiv 1706.00476).
//!
//! Each vector in turn moves to its best direction, and a little beyond it. Where the vectors must add up to
//! zero, an augmented Lagrangian pulls them there.

use super::dual::{Bound, Dual};
use super::matrix::{LaneBlock, SparseMatrix, Vectors, blend, dot, normalise};
use crate::base::random::Random;
use crate::base::{Monitor, Result};

/// The most multiplications spent on sweeps.
const SWEEP_WORK: usize = 8_000_000_000;
/// The limits on the number of sweeps, whatever that work allows.
const FEWEST_SWEEPS: usize = 24;
const MOST_SWEEPS: usize = 20_000;
/// The sweeps before the first look at the dual, and the fewest between two looks, each of which costs about as much.
const FIRST_SWEEPS: usize = 32;
const LATER_SWEEPS: usize = 16;
/// Up to this many vectors are solved too quickly for progress to be worth showing.
const QUIET_MIXING_VECTORS: usize = 1000;
/// The gap is measured against at least this share of the total weight, since the bound itself may be zero.
const LEAST_SCALE: f64 = 1e-4;
/// Rank √(2n) always suffices, but solutions of sparse problems have far less.
const LARGEST_MIXING_RANK: usize = 32;

/// The duality gap at which to stop, as a share of the bound, or of its distance from the mean cost. A small problem
/// can afford a closer one, which may prove its best solution optimal.
fn tolerance(size: usize) -> f64 {
    if size <= 32 { 2e-5 } else { 3e-4 }
}

/// The terms 2·pull·s + stiffness·|s|² on the sum s of the vectors.
struct Balance {
    sum: Vec<LaneBlock>,
    pull: Vec<LaneBlock>,
    stiffness: f64,
}

impl Balance {
    fn new(matrix: &SparseMatrix, vectors: &Vectors) -> Self {
        let size = matrix.size();
        let mut sum = vectors.zero();
        for i in 0..size {
            blend(&mut sum, 1.0, 1.0, vectors.get(i));
        }
        let mean_radius = (0..size).map(|i| matrix.radius(i)).sum::<f64>() / size as f64;
        Self { sum, pull: vectors.zero(), stiffness: 4.0 * mean_radius.max(1e-9) / size as f64 }
    }

    fn imbalance(&self) -> f64 {
        dot(&self.sum, &self.sum).sqrt()
    }
}

fn sweep(matrix: &SparseMatrix, vectors: &mut Vectors, mut balance: Option<&mut Balance>, momentum: f64) {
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
pub(super) fn solve(
    matrix: &SparseMatrix,
    balanced: bool,
    offset: f64,
    random: &mut Random,
    monitor: &Monitor,
) -> Result<(Vectors, Bound)> {
    let size = matrix.size();
    let monitor = &if size > QUIET_MIXING_VECTORS { monitor.clone() } else { monitor.muted() };
    let mut vectors = Vectors::random(size, ((2 * size).isqrt() + 1).min(LARGEST_MIXING_RANK), random);
    let mut balance = balanced.then(|| Balance::new(matrix, &vectors));
    let most = (SWEEP_WORK / (matrix.work() * vectors.rank())).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
    let floor = LEAST_SCALE * (0..size).map(|i| matrix.radius(i)).sum::<f64>();
    let (mut done, mut imbalance) = (0, f64::INFINITY);
    loop {
        // The slower the convergence has proved, the more momentum pays. Too much makes the pull oscillate.
        let momentum = (1.0 - 12.0 / (done as f64 + 30.0)).min(if balanced { 0.5 } else { 0.95 });
        let sweeps = (done / 2).max(if done == 0 { FIRST_SWEEPS } else { LATER_SWEEPS }).min(most - done);
        for _ in 0..sweeps {
            sweep(matrix, &mut vectors, balance.as_mut(), momentum);
            done += 1;
            monitor.report("solving the relaxation", done, most)?;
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
            monitor.report("solving the relaxation", most, most)?;
            return Ok((vectors, dual.certify(allowed, random, monitor)?));
        }
    }
}
