//! The cost's phase on a whole state, for the mixers that have no kernel with it built in.

use pulp::Simd;
use rayon::prelude::*;

use super::phase::{Wave, fill_waves, times};
use super::simd::{Lane, Pack, Vector, dispatch};

/// The rows of a state that are worth handing to another thread. Sums are cut into such parts on any number of threads.
pub(crate) const TASK_ROWS: usize = 2048;
/// Rows whose phases stay in the first cache.
const STRIP: usize = 64;

/// Applies exp(-iγ·phase).
pub(crate) fn shift(phase: &[Lane], gamma: f64, state: &mut [Wave]) {
    let tasks = state.par_chunks_mut(TASK_ROWS).zip(phase.par_chunks(TASK_ROWS));
    tasks.for_each(|(rows, phase)| {
        dispatch!(shift_with(phase, gamma, rows, &mut []));
    });
}

/// Undoes [`shift`] on a state and its adjoint, and gives the derivative by γ.
pub(crate) fn unshift(phase: &[Lane], gamma: f64, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
    let tasks =
        psi.par_chunks_mut(TASK_ROWS).zip(lambda.par_chunks_mut(TASK_ROWS)).zip(phase.par_chunks(TASK_ROWS));
    let parts: Vec<f64> =
        tasks.map(|((psi, lambda), phase)| dispatch!(shift_with(phase, -gamma, psi, lambda))).collect();
    parts.iter().sum()
}

/// `lambda` may be empty.
#[inline(always)]
fn shift_with<S: Simd>(simd: S, phase: &[Lane], gamma: f64, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
    let (mut waves, mut sum) = ([Wave::default(); STRIP], simd.all(0.0));
    let mut adjoints = lambda.chunks_mut(STRIP);
    for (phase, psi) in phase.chunks(STRIP).zip(psi.chunks_mut(STRIP)) {
        fill_waves(simd, phase, gamma, &mut waves);
        let lambda = adjoints.next().unwrap_or_default();
        for ((lambda, psi), &phase) in lambda.iter().zip(&*psi).zip(phase) {
            sum = sum + simd.load(phase) * cross(simd, lambda, [simd.load(psi[0]), simd.load(psi[1])]);
        }
        for rows in [psi, lambda] {
            for (row, wave) in rows.iter_mut().zip(&waves) {
                let (re, im) = times(simd, row, wave);
                *row = [re.lane, im.lane];
            }
        }
    }
    2.0 * sum.lane.sum()
}

/// The imaginary part of conj(a)·b.
#[inline(always)]
pub(super) fn cross<S: Simd>(simd: S, a: &Wave, b: [Pack<S>; 2]) -> Pack<S> {
    simd.load(a[0]) * b[1] - simd.load(a[1]) * b[0]
}
