//! Arithmetic on eight numbers at a time, on the best instructions that the processor has.
//!
//! Every kernel is written once, for eight lanes. AVX-512 takes them in one register, AVX2 in two, NEON in four and
//! the plain twin one by one. Nothing is fused and lanes meet in a fixed order, so all of them give the same bits.

use std::ops::{Add, Mul, Sub};

use pulp::Simd;

pub(crate) use crate::base::mask::ones;
pub(crate) use crate::base::vectors::level;

pub(crate) const LANES: usize = 8;
/// The bits that tell the places of one row apart.
pub(crate) const LANE_BITS: usize = LANES.ilog2() as usize;

/// Eight numbers in one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lane(pub(crate) [f64; LANES]);

impl Lane {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// `values` in lanes, with zeros to fill the last.
pub(crate) fn to_lanes(values: &[f64]) -> Vec<Lane> {
    let (whole, rest) = values.as_chunks();
    let mut lanes = Vec::with_capacity(values.len().div_ceil(LANES));
    lanes.extend(whole.iter().map(|&lane| Lane(lane)));
    if !rest.is_empty() {
        let mut last = Lane::ZERO;
        last.0[..rest.len()].copy_from_slice(rest);
        lanes.push(last);
    }
    lanes
}

/// The first `count` numbers of `lanes`.
pub(crate) fn from_lanes(lanes: &[Lane], count: usize) -> Vec<f64> {
    let mut values = lanes.iter().map(|lane| lane.0).collect::<Vec<_>>().into_flattened();
    values.truncate(count);
    values
}

/// Makes a closure `FnOnce` itself. Any other is called through a shim, which need not be inlined, and the kernel
/// would then be compiled without the vector instructions.
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(closure: F) -> F {
    closure
}

/// Calls an `#[inline(always)]` kernel with the instruction set as its first argument.
macro_rules! dispatch {
    ($kernel:ident($($argument:expr),* $(,)?)) => {{
        use $crate::simulate::kernel::simd;
        match simd::level() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(v4) => v4.vectorize(simd::once(#[inline(always)] || $kernel(v4, $($argument),*))),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(v3) => v3.vectorize(simd::once(#[inline(always)] || $kernel(v3, $($argument),*))),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(neon) => neon.vectorize(simd::once(#[inline(always)] || $kernel(neon, $($argument),*))),
            _ => simd::once(|| $kernel(pulp::Scalar, $($argument),*))(),
        }
    }};
}
pub(crate) use dispatch;

/// A [`Lane`] with the instructions that work on it.
#[derive(Clone, Copy)]
pub(crate) struct Pack<S> {
    simd: S,
    pub(crate) lane: Lane,
}

/// Makes [`Pack`]s.
pub(crate) trait Vector: Simd {
    #[inline(always)]
    fn load(self, lane: Lane) -> Pack<Self> {
        Pack { simd: self, lane }
    }

    #[inline(always)]
    fn all(self, value: f64) -> Pack<Self> {
        self.load(Lane([value; LANES]))
    }
}

impl<S: Simd> Vector for S {}

macro_rules! lanewise {
    ($name:ident, $instruction:ident) => {
        #[inline(always)]
        fn $name(mut self, other: Self) -> Self {
            let (left, right) = (S::as_mut_simd_f64s(&mut self.lane.0).0, S::as_simd_f64s(&other.lane.0).0);
            for i in 0..Self::REGISTERS {
                left[i] = self.simd.$instruction(left[i], right[i]);
            }
            self
        }
    };
}

/// The lesser or the greater number of each lane. Where `self` is NaN, it is the number of `other`.
macro_rules! extreme {
    ($name:ident, $instruction:ident, $is_beyond:ident) => {
        #[inline(always)]
        pub(crate) fn $name(mut self, other: Self) -> Self {
            let simd = self.simd;
            let (left, right) = (S::as_mut_simd_f64s(&mut self.lane.0).0, S::as_simd_f64s(&other.lane.0).0);
            for i in 0..Self::REGISTERS {
                // NEON's own instruction would keep the NaN.
                left[i] = if cfg!(target_arch = "aarch64") {
                    simd.select_f64s(simd.$is_beyond(left[i], right[i]), left[i], right[i])
                } else {
                    simd.$instruction(left[i], right[i])
                };
            }
            self
        }
    };
}

impl<S: Simd> Add for Pack<S> {
    type Output = Self;
    lanewise!(add, add_f64s);
}

impl<S: Simd> Sub for Pack<S> {
    type Output = Self;
    lanewise!(sub, sub_f64s);
}

impl<S: Simd> Mul for Pack<S> {
    type Output = Self;
    lanewise!(mul, mul_f64s);
}

impl<S: Simd> Pack<S> {
    const REGISTERS: usize = LANES / S::F64_LANES;

    extreme!(min, min_f64s, less_than_f64s);
    extreme!(max, max_f64s, greater_than_f64s);

    #[inline(always)]
    pub(crate) fn any_below(self, limit: f64) -> bool {
        let (simd, parts) = (self.simd, S::as_simd_f64s(&self.lane.0).0);
        let mut least = parts[0];
        for &part in &parts[1..] {
            least = simd.min_f64s(least, part);
        }
        simd.first_true_m64s(simd.less_than_f64s(least, simd.splat_f64s(limit))) < S::F64_LANES
    }

    /// This in the lanes where `value < limit`, and zero in the others.
    #[inline(always)]
    pub(crate) fn where_below(mut self, value: Self, limit: f64) -> Self {
        let simd = self.simd;
        let (kept, value) = (S::as_mut_simd_f64s(&mut self.lane.0).0, S::as_simd_f64s(&value.lane.0).0);
        for i in 0..Self::REGISTERS {
            let below = simd.less_than_f64s(value[i], simd.splat_f64s(limit));
            kept[i] = simd.select_f64s(below, kept[i], simd.splat_f64s(0.0));
        }
        self
    }
}

/// Adding this to a number below 2^51 rounds it to an integer, which then stands in the sum's low bits.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;
