//! The vector kernels. They know numbers and bit masks only, so that the benchmark can include them alone.

pub(crate) mod simd;

pub(crate) mod cube;
pub(crate) mod gain;
pub(crate) mod phase;
pub(crate) mod ring;
pub(crate) mod schedule;
pub(crate) mod sector;
pub(crate) mod shift;
