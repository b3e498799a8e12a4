//! Vector kernels for a whole state: the cost's phase, and a mixer that turns each qubit by itself.

use pulp::Simd;

use crate::simulate::kernel::phase::{Wave, fill_waves, times};
use crate::simulate::kernel::simd::{LANES, Lane, Pack, Vector, dispatch};

/// Rows whose phases stay in the first cache.
const STRIP: usize = 64;

/// The bits that tell the places of one row apart.
const LANE_BITS: usize = LANES.ilog2() as usize;

/// Applies exp(-iγ·phase).
pub(super) fn shift(phase: &[Lane], gamma: f64, state: &mut [Wave]) {
    dispatch!(shift_with(phase, gamma, state));
}

/// Undoes [`shift`], and gives the derivative by γ.
pub(super) fn unshift(phase: &[Lane], gamma: f64, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
    dispatch!(unshift_with(phase, gamma, psi, lambda))
}

/// Applies exp(-iβ(x·X + z·Z)) to each qubit, with its own (x, z).
pub(super) fn turn(axes: &[(f64, f64)], beta: f64, state: &mut [Wave]) {
    dispatch!(turn_with(axes, beta, state));
}

/// The derivative by the β of [`turn`].
pub(super) fn turn_slope(axes: &[(f64, f64)], psi: &[Wave], lambda: &[Wave]) -> f64 {
    dispatch!(turn_slope_with(axes, psi, lambda))
}

#[inline(always)]
fn shift_with<S: Simd>(simd: S, phase: &[Lane], gamma: f64, state: &mut [Wave]) {
    let mut waves = [Wave::default(); STRIP];
    for (phase, rows) in phase.chunks(STRIP).zip(state.chunks_mut(STRIP)) {
        fill_waves(simd, phase, gamma, &mut waves);
        for (row, wave) in rows.iter_mut().zip(&waves) {
            let (re, im) = times(simd, row, wave);
            *row = [re.lane, im.lane];
        }
    }
}

#[inline(always)]
fn unshift_with<S: Simd>(simd: S, phase: &[Lane], gamma: f64, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
    let mut sum = simd.all(0.0);
    for ((&phase, psi), lambda) in phase.iter().zip(&*psi).zip(&*lambda) {
        sum = sum + simd.load(phase) * cross(simd, lambda, [simd.load(psi[0]), simd.load(psi[1])]);
    }
    shift_with(simd, phase, -gamma, psi);
    shift_with(simd, phase, -gamma, lambda);
    2.0 * sum.lane.sum()
}

/// The imaginary part of conj(a)·b.
#[inline(always)]
fn cross<S: Simd>(simd: S, a: &Wave, b: [Pack<S>; 2]) -> Pack<S> {
    simd.load(a[0]) * b[1] - simd.load(a[1]) * b[0]
}

/// x·X + z·Z on one qubit.
struct Generator {
    bit: usize,
    x: f64,
    /// The diagonal, in the rows that lack the bit and in those that have it.
    z: [Lane; 2],
}

impl Generator {
    #[inline(always)]
    fn new(bit: usize, (x, z): (f64, f64)) -> Self {
        let diagonal =
            |row: usize| Lane(std::array::from_fn(|i| if (row | i) >> bit & 1 == 0 { z } else { -z }));
        Self { bit, x, z: [diagonal(0), diagonal(1 << bit & !(LANES - 1))] }
    }

    /// The distance between the rows that the qubit joins, which is 0 if it acts within each.
    #[inline(always)]
    fn stride(&self) -> usize {
        1 << self.bit >> LANE_BITS
    }

    /// One row of H·state.
    #[inline(always)]
    fn image<S: Simd>(&self, simd: S, state: &[Wave], row: usize) -> [Pack<S>; 2] {
        let (own, other) = (&state[row], &state[row ^ self.stride()]);
        let (x, z) = (simd.all(self.x), simd.load(self.z[usize::from(row & self.stride() != 0)]));
        [
            z * simd.load(own[0]) + x * simd.load(self.exchanged(other[0])),
            z * simd.load(own[1]) + x * simd.load(self.exchanged(other[1])),
        ]
    }

    #[inline(always)]
    fn exchanged(&self, lane: Lane) -> Lane {
        let [a, b, c, d, e, f, g, h] = lane.0;
        match self.bit {
            0 => Lane([b, a, d, c, f, e, h, g]),
            1 => Lane([c, d, a, b, g, h, e, f]),
            2 => Lane([e, f, g, h, a, b, c, d]),
            _ => lane,
        }
    }
}

/// cos·own - i·sin·image.
#[inline(always)]
fn turned<S: Simd>(simd: S, own: &Wave, image: [Pack<S>; 2], (sin, cos): (f64, f64)) -> Wave {
    let (sin, cos) = (simd.all(sin), simd.all(cos));
    [(cos * simd.load(own[0]) + sin * image[1]).lane, (cos * simd.load(own[1]) - sin * image[0]).lane]
}

#[inline(always)]
fn turn_with<S: Simd>(simd: S, axes: &[(f64, f64)], beta: f64, state: &mut [Wave]) {
    let angle = libm::sincos(beta);
    for (bit, &axis) in axes.iter().enumerate() {
        let generator = Generator::new(bit, axis);
        let stride = generator.stride();
        if stride == 0 {
            for row in 0..state.len() {
                state[row] = turned(simd, &state[row], generator.image(simd, state, row), angle);
            }
            continue;
        }
        for pair in 0..state.len() / 2 {
            let low = 2 * pair - (pair & (stride - 1));
            let images = (generator.image(simd, state, low), generator.image(simd, state, low + stride));
            state[low] = turned(simd, &state[low], images.0, angle);
            state[low + stride] = turned(simd, &state[low + stride], images.1, angle);
        }
    }
}

#[inline(always)]
fn turn_slope_with<S: Simd>(simd: S, axes: &[(f64, f64)], psi: &[Wave], lambda: &[Wave]) -> f64 {
    let mut sum = simd.all(0.0);
    for (bit, &axis) in axes.iter().enumerate() {
        let generator = Generator::new(bit, axis);
        for (row, lambda) in lambda.iter().enumerate() {
            sum = sum + cross(simd, lambda, generator.image(simd, psi, row));
        }
    }
    2.0 * sum.lane.sum()
}
