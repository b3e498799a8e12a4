//! exp(-iγf) on many costs at once, and what the layers make of it.
//!
//! The layers leave x with the amplitude ψ(x)·g(f(x)), where ψ is the walk's state. From g = 1, layer l makes
//! g ← g·exp(-iγ_l f) + s_l. Its shift s_l is (exp(-iβ_l) - 1) times the overlap of the state with ψ.

use std::f64::consts::{FRAC_PI_4, TAU};

use num_complex::Complex64;
use pulp::Simd;

use super::simd::{Lane, Pack, ROUNDER, Vector, dispatch};

/// Eight complex numbers: the real parts, then the imaginary ones.
pub(crate) type Wave = [Lane; 2];

/// Rows that stay in the first cache while all layers pass over them.
const STRIP: usize = 64;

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

/// cos and sin of `turns` whole turns, to 2e-15: a series for an eighth of the angle, doubled three times.
#[inline(always)]
fn cos_sin<S: Simd>(simd: S, turns: Pack<S>) -> (Pack<S>, Pack<S>) {
    let whole = turns + simd.all(ROUNDER) - simd.all(ROUNDER);
    // The clamp acts only on angles so large that they have no fraction left.
    let x = (turns - whole).min(simd.all(0.5)).max(simd.all(-0.5));
    let square = x * x;
    let (mut cos, mut sin) = (simd.all(COSINE[6]), simd.all(SINE[6]));
    for k in (0..6).rev() {
        cos = cos * square + simd.all(COSINE[k]);
        sin = sin * square + simd.all(SINE[k]);
    }
    sin = sin * x;
    for _ in 0..3 {
        let twice = sin + sin;
        (cos, sin) = (simd.all(1.0) - twice * sin, twice * cos);
    }
    (cos, sin)
}

/// Fills `waves` with exp(-iγ·phase).
#[inline(always)]
pub(crate) fn fill_waves<S: Simd>(simd: S, phase: &[Lane], gamma: f64, waves: &mut [Wave]) {
    let rate = simd.all(-gamma / TAU);
    for (wave, &phase) in waves.iter_mut().zip(phase) {
        let (cos, sin) = cos_sin(simd, simd.load(phase) * rate);
        *wave = [cos.lane, sin.lane];
    }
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

/// Adds Σ mass·exp(-i(γ_first + ... + γ_last)·phase) to `sums[last(last+1)/2 + first]`, for all first ≤ last.
///
/// The shifts follow from these sums, so one pass over the states serves all layers.
pub(crate) fn add_overlaps(mass: &[Lane], phase: &[Lane], gamma: &[f64], sums: &mut [Complex64]) {
    dispatch!(add_overlaps_with(mass, phase, gamma, sums));
}

#[inline(always)]
fn add_overlaps_with<S: Simd>(simd: S, mass: &[Lane], phase: &[Lane], gamma: &[f64], sums: &mut [Complex64]) {
    let rows = STRIP.min(mass.len());
    let mut room = vec![Wave::default(); rows * (gamma.len() + 1)];
    let (waves, products) = room.split_at_mut(rows);
    for (mass, phase) in mass.chunks(STRIP).zip(phase.chunks(STRIP)) {
        for (last, &gamma) in gamma.iter().enumerate() {
            fill_waves(simd, phase, gamma, waves);
            for (product, &mass) in products[last * rows..].iter_mut().zip(mass) {
                *product = [mass, Lane::ZERO];
            }
            for first in 0..=last {
                let (mut sum_re, mut sum_im) = (simd.all(0.0), simd.all(0.0));
                for (product, wave) in products[first * rows..].iter_mut().zip(&waves[..mass.len()]) {
                    let (re, im) = times(simd, product, wave);
                    *product = [re.lane, im.lane];
                    (sum_re, sum_im) = (sum_re + re, sum_im + im);
                }
                sums[last * (last + 1) / 2 + first] += Complex64::new(sum_re.lane.sum(), sum_im.lane.sum());
            }
        }
    }
}

/// The function |g|², by which the layers multiply a state's probability.
#[derive(Clone, Debug)]
pub(crate) struct Gain {
    gamma: Vec<f64>,
    shifts: Vec<Complex64>,
}

impl Gain {
    /// From the sums of [`add_overlaps`] over all states.
    pub(crate) fn new(beta: &[f64], gamma: &[f64], sums: &[Complex64]) -> Self {
        let mut shifts = vec![Complex64::ONE];
        for (last, &beta) in beta.iter().enumerate() {
            let overlap: Complex64 =
                shifts.iter().zip(&sums[last * (last + 1) / 2..]).map(|(s, sum)| s * sum).sum();
            shifts.push(kick(beta) * overlap);
        }
        Self { gamma: gamma.to_vec(), shifts: shifts.split_off(1) }
    }

    /// Fills `probability` with mass·|g(phase)|².
    pub(crate) fn apply(&self, mass: &[Lane], phase: &[Lane], probability: &mut Vec<Lane>) {
        probability.resize(mass.len(), Lane::ZERO);
        dispatch!(apply_gain(self, mass, phase, probability));
    }
}

#[inline(always)]
fn apply_gain<S: Simd>(simd: S, gain: &Gain, mass: &[Lane], phase: &[Lane], probability: &mut [Lane]) {
    let (mut waves, mut g) = ([Wave::default(); STRIP], [Wave::default(); STRIP]);
    for ((mass, phase), probability) in
        mass.chunks(STRIP).zip(phase.chunks(STRIP)).zip(probability.chunks_mut(STRIP))
    {
        let g = &mut g[..mass.len()];
        g.fill([simd.all(1.0).lane, Lane::ZERO]);
        for (&gamma, shift) in gain.gamma.iter().zip(&gain.shifts) {
            fill_waves(simd, phase, gamma, &mut waves);
            for (g, wave) in g.iter_mut().zip(&waves) {
                let (re, im) = times(simd, g, wave);
                *g = [(re + simd.all(shift.re)).lane, (im + simd.all(shift.im)).lane];
            }
        }
        for ((probability, &mass), g) in probability.iter_mut().zip(mass).zip(&*g) {
            let (re, im) = (simd.load(g[0]), simd.load(g[1]));
            *probability = (simd.load(mass) * (re * re + im * im)).lane;
        }
    }
}
