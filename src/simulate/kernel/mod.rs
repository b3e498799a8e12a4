//! The vector kernels. They know numbers and bit masks only, so that the benchmark can include them alone.

pub(super) mod simd;

pub(super) mod phase;
pub(super) mod schedule;
pub(super) mod sector;
