//! The walk exp(-iβ(S + S†)) on a cycle of any length.
//!
//! By the Jacobi-Anger expansion the walk is Σ (-i)^d·J_d(2β)·S^d. The terms vanish quickly beyond |d| = 2|β|, so
//! each amplitude is a sum over a few neighbours.

use pulp::Simd;
use rayon::prelude::*;

use super::phase::Wave;
use super::shift::{TASK_ROWS, cross};
use super::simd::{LANES, Lane, Pack, Vector, dispatch};

/// Rows that stay in the first cache with their neighbours.
const STRETCH: usize = 64;
/// A smaller term changes no amplitude.
const LEAST_TAP: f64 = 1e-16;

/// The strings of a state, in their order on the cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ring {
    pub(crate) len: usize,
    /// Whether the cycle is twice as long, and its second half is the mirror image of the first.
    pub(crate) is_folded: bool,
}

/// The real and the imaginary parts of some neighbouring amplitudes.
type Neighbourhood = [Vec<f64>; 2];

impl Ring {
    /// Writes the state after the walk to `to`.
    pub(crate) fn walk(&self, beta: f64, from: &[Wave], to: &mut [Wave]) {
        let taps = taps(beta);
        let stretches = to.par_chunks_mut(STRETCH).enumerate().with_min_len(TASK_ROWS / STRETCH);
        stretches.for_each_init(Neighbourhood::default, |around, (number, rows)| {
            self.gather(from, number * STRETCH, rows.len(), taps.len() - 1, around);
            dispatch!(convolve(&taps, around, rows));
        });
        for part in to.last_mut().into_iter().flatten() {
            part.0[(self.len - 1) % LANES + 1..].fill(0.0);
        }
    }

    /// The derivative by the β of [`Ring::walk`], from a state and its adjoint.
    pub(crate) fn slope(&self, psi: &[Wave], lambda: &[Wave]) -> f64 {
        let stretches = lambda.par_chunks(STRETCH).enumerate().with_min_len(TASK_ROWS / STRETCH);
        let parts = stretches.map_init(Neighbourhood::default, |around, (number, rows)| {
            self.gather(psi, number * STRETCH, rows.len(), 1, around);
            dispatch!(neighbour_slope(around, rows))
        });
        parts.collect::<Vec<f64>>().iter().sum()
    }

    /// The amplitudes of some rows, with `reach` more on each side.
    fn gather(
        &self,
        state: &[Wave],
        first_row: usize,
        rows: usize,
        reach: usize,
        around: &mut Neighbourhood,
    ) {
        let period = self.len << usize::from(self.is_folded);
        // Starting whole turns ahead keeps every place above zero.
        let first = first_row * LANES + period * reach.div_ceil(period);
        let whole_rows = rows.min(self.len / LANES - first_row);
        for (part, numbers) in around.iter_mut().enumerate() {
            let at = |place: usize| {
                let place = (place % period).min(2 * self.len - 1 - place % period);
                state[place / LANES][part].0[place % LANES]
            };
            numbers.clear();
            numbers.extend((first - reach..first).map(at));
            for row in &state[first_row..first_row + whole_rows] {
                numbers.extend_from_slice(&row[part].0);
            }
            numbers.extend((first + whole_rows * LANES..first + rows * LANES + reach).map(at));
        }
    }
}

/// J_d(2β) from d = 0 on, with the sign of (-i)^d. The odd ones still lack their factor -i.
fn taps(beta: f64) -> Vec<f64> {
    let mut taps = Vec::new();
    for order in 0.. {
        let tap = libm::jn(order, 2.0 * beta);
        if f64::from(order) > 2.0 * beta.abs() && tap.abs() <= LEAST_TAP {
            break;
        }
        taps.push(if order % 4 < 2 { tap } else { -tap });
    }
    taps
}

#[inline(always)]
fn row_at<S: Simd>(simd: S, numbers: &[f64], place: usize) -> Pack<S> {
    simd.load(Lane(*numbers[place..].first_chunk().expect("the neighbourhood reaches that far")))
}

#[inline(always)]
fn convolve<S: Simd>(simd: S, taps: &[f64], [re, im]: &Neighbourhood, rows: &mut [Wave]) {
    let reach = taps.len() - 1;
    for (row, to) in rows.iter_mut().enumerate() {
        let (re, im) = (&re[row * LANES..][..2 * reach + LANES], &im[row * LANES..][..2 * reach + LANES]);
        let own = simd.all(taps[0]);
        let (mut sum_re, mut sum_im) = (own * row_at(simd, re, reach), own * row_at(simd, im, reach));
        for (d, &tap) in taps.iter().enumerate().skip(1) {
            let sides_re = simd.all(tap) * (row_at(simd, re, reach - d) + row_at(simd, re, reach + d));
            let sides_im = simd.all(tap) * (row_at(simd, im, reach - d) + row_at(simd, im, reach + d));
            (sum_re, sum_im) = if d % 2 == 0 {
                (sum_re + sides_re, sum_im + sides_im)
            } else {
                (sum_re + sides_im, sum_im - sides_re)
            };
        }
        *to = [sum_re.lane, sum_im.lane];
    }
}

#[inline(always)]
fn neighbour_slope<S: Simd>(simd: S, [re, im]: &Neighbourhood, lambda: &[Wave]) -> f64 {
    let mut sum = simd.all(0.0);
    for (row, lambda) in lambda.iter().enumerate() {
        let (left, right) = (row * LANES, row * LANES + 2);
        let sides = [
            row_at(simd, re, left) + row_at(simd, re, right),
            row_at(simd, im, left) + row_at(simd, im, right),
        ];
        sum = sum + cross(simd, lambda, sides);
    }
    2.0 * sum.lane.sum()
}
