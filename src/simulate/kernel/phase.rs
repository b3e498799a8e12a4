//! exp(-iγf) on many costs at once, from additions and multiplications alone.

use std::f64::consts::{FRAC_PI_4, TAU};

use num_complex::Complex64;
use pulp::Simd;

use super::simd::{Lane, Pack, ROUNDER, Vector};

/// Eight complex numbers: the real parts, then the imaginary ones.
pub(crate) type Wave = [Lane; 2];

const SINE: [f64; 7] = taylor(1);
const COSINE: [f64; 7] = taylor(0);

/// The coefficients of x^first, x^(first+2), ... in sin(πx/4) or cos(πx/4).
const fn taylor(first: usize) -> [f64; 7] {
    let mut terms = [if first == 0 { 1.0 } else { FRAC_PI_4 }; 7];
    let mut k = 1;
    while k < terms.len() {
        let power = (first + 2 * k) as f64;
        terms[k] = -terms[k - 1] * FRAC_PI_4 * FRAC_PI_4 / (power * (power - 1.0));
        k += 1;
    }
    terms
}

/// Fills `waves` with exp(-iγ·phase).
#[inline(always)]
pub(crate) fn fill_waves<S: Simd>(simd: S, phase: &[Lane], gamma: f64, waves: &mut [Wave]) {
    // Each row is one long chain of dependent operations, so as many rows as the registers hold go together.
    let done = match S::F64_LANES {
        8 => fill_groups::<S, 6>(simd, phase, gamma, waves),
        4 => fill_groups::<S, 2>(simd, phase, gamma, waves),
        _ => 0,
    };
    fill_groups::<S, 1>(simd, &phase[done..], gamma, &mut waves[done..]);
}

/// Fills whole groups of `N` rows to 2e-15, and returns the rows done: a series for an eighth of the angle, and
/// three doublings.
#[inline(always)]
fn fill_groups<S: Simd, const N: usize>(simd: S, phase: &[Lane], gamma: f64, waves: &mut [Wave]) -> usize {
    let (rate, rounder) = (simd.all(-gamma / TAU), simd.all(ROUNDER));
    for (waves, phase) in waves.as_chunks_mut::<N>().0.iter_mut().zip(phase.as_chunks::<N>().0) {
        let (mut x, mut square) = ([rate; N], [rate; N]);
        for i in 0..N {
            let turns = simd.load(phase[i]) * rate;
            // The clamp acts only on angles so large that they have no fraction left.
            x[i] = (turns - (turns + rounder - rounder)).min(simd.all(0.5)).max(simd.all(-0.5));
            square[i] = x[i] * x[i];
        }
        let (mut cos, mut sin) = ([simd.all(COSINE[6]); N], [simd.all(SINE[6]); N]);
        for k in (0..6).rev() {
            for i in 0..N {
                cos[i] = cos[i] * square[i] + simd.all(COSINE[k]);
                sin[i] = sin[i] * square[i] + simd.all(SINE[k]);
            }
        }
        for i in 0..N {
            sin[i] = sin[i] * x[i];
        }
        for _ in 0..3 {
            for i in 0..N {
                let twice = sin[i] + sin[i];
                (cos[i], sin[i]) = (simd.all(1.0) - twice * sin[i], twice * cos[i]);
            }
        }
        for i in 0..N {
            waves[i] = [cos[i].lane, sin[i].lane];
        }
    }
    phase.len() / N * N
}

#[inline(always)]
pub(crate) fn times<S: Simd>(simd: S, a: &Wave, b: &Wave) -> (Pack<S>, Pack<S>) {
    let (a_re, a_im, b_re, b_im) = (simd.load(a[0]), simd.load(a[1]), simd.load(b[0]), simd.load(b[1]));
    (a_re * b_re - a_im * b_im, a_re * b_im + a_im * b_re)
}

/// exp(-iβ) - 1.
pub(crate) fn kick(beta: f64) -> Complex64 {
    Complex64::new(libm::cos(beta) - 1.0, -libm::sin(beta))
}
