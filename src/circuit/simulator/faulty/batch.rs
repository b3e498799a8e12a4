//! The states of eight runs, side by side in the lanes of a vector register.
//!
//! Single precision is enough, since the choice of the faults makes a far larger error. Nothing is fused and no two
//! lanes meet, so every instruction set gives the same bits.

use pulp::{Arch, Simd, WithSimd};

use crate::base::vectors;
use crate::circuit::matrix::{Complex, SmallMatrix};

/// As many numbers as an AVX2 register holds.
pub(crate) const RUNS_IN_BATCH: usize = 8;

/// Anything smaller is the rounding of a zero. Products of such numbers would be subnormal, which is very slow.
const NEGLIGIBLE_PART: f64 = 1e-9;

/// A complex number for each run, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PerRun {
    re: [f32; RUNS_IN_BATCH],
    im: [f32; RUNS_IN_BATCH],
}

fn single(part: f64) -> f32 {
    if part.abs() < NEGLIGIBLE_PART { 0.0 } else { part as f32 }
}

impl PerRun {
    fn all(value: Complex) -> Self {
        Self { re: [single(value.re); RUNS_IN_BATCH], im: [single(value.im); RUNS_IN_BATCH] }
    }
}

/// A matrix on two wires for each run.
pub(super) struct BatchGate([[PerRun; 4]; 4]);

impl BatchGate {
    /// The same matrix for all runs.
    pub(super) fn new(unitary: &SmallMatrix<4>) -> Self {
        Self(unitary.map(|row| row.map(PerRun::all)))
    }

    pub(super) fn set(&mut self, run: usize, unitary: &SmallMatrix<4>) {
        for (entry, value) in self.0.iter_mut().flatten().zip(unitary.iter().flatten()) {
            (entry.re[run], entry.im[run]) = (single(value.re), single(value.im));
        }
    }
}

/// Wire i is bit i of an index.
pub(super) struct RunBatch(Vec<PerRun>);

impl RunBatch {
    /// The same state for all runs.
    pub(super) fn new(amplitudes: &[Complex]) -> Self {
        Self(amplitudes.iter().map(|&amplitude| PerRun::all(amplitude)).collect())
    }

    /// The lower of the `wires` comes first.
    pub(super) fn apply(&mut self, wires: [usize; 2], gate: &BatchGate) {
        let kernel = PairKernel { state: &mut self.0, wires, gate };
        match vectors::level() {
            // A register of AVX-512 is wider than a batch.
            #[cfg(target_arch = "x86_64")]
            Arch::V4(v4) => Arch::V3(*v4).dispatch(kernel),
            level => Arch::dispatch(level, kernel),
        }
    }

    /// For each string of the lowest `measured` wires, its chance in each run.
    pub(super) fn chances(&self, measured: usize) -> Vec<[f32; RUNS_IN_BATCH]> {
        let mut chances = vec![[0.0; RUNS_IN_BATCH]; 1 << measured];
        for strings in self.0.chunks(1 << measured) {
            for (sums, PerRun { re, im }) in chances.iter_mut().zip(strings) {
                for run in 0..RUNS_IN_BATCH {
                    sums[run] += re[run] * re[run] + im[run] * im[run];
                }
            }
        }
        chances
    }
}

struct PairKernel<'a> {
    state: &'a mut [PerRun],
    wires: [usize; 2],
    gate: &'a BatchGate,
}

impl WithSimd for PairKernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [low, high] = self.wires.map(|wire| 1usize << wire);
        let mut base = 0;
        while base < self.state.len() {
            let places = [base, base + low, base + high, base + low + high];
            let before =
                [self.state[places[0]], self.state[places[1]], self.state[places[2]], self.state[places[3]]];
            for (place, row) in places.into_iter().zip(&self.gate.0) {
                write_product(simd, row, &before, &mut self.state[place]);
            }
            // The carry jumps over the two wires.
            base = ((base | low | high) + 1) & !(low | high);
        }
    }
}

#[inline(always)]
fn write_product<S: Simd>(simd: S, row: &[PerRun; 4], column: &[PerRun; 4], product: &mut PerRun) {
    for register in 0..RUNS_IN_BATCH / S::F32_LANES {
        let [mut re, mut im] = times(simd, &row[0], &column[0], register);
        for place in 1..4 {
            let term = times(simd, &row[place], &column[place], register);
            (re, im) = (simd.add_f32s(re, term[0]), simd.add_f32s(im, term[1]));
        }
        S::as_mut_simd_f32s(&mut product.re).0[register] = re;
        S::as_mut_simd_f32s(&mut product.im).0[register] = im;
    }
}

/// The real and the imaginary part of a·b, for the runs in one register.
#[inline(always)]
fn times<S: Simd>(simd: S, a: &PerRun, b: &PerRun, register: usize) -> [S::f32s; 2] {
    let (a_re, a_im) = (S::as_simd_f32s(&a.re).0[register], S::as_simd_f32s(&a.im).0[register]);
    let (b_re, b_im) = (S::as_simd_f32s(&b.re).0[register], S::as_simd_f32s(&b.im).0[register]);
    [
        simd.sub_f32s(simd.mul_f32s(a_re, b_re), simd.mul_f32s(a_im, b_im)),
        simd.add_f32s(simd.mul_f32s(a_re, b_im), simd.mul_f32s(a_im, b_re)),
    ]
}
