//! The vector kernels. They know numbers and bit masks only, so that the benchmark can include them alone.

pub(super) mod phase;
pub(super) mod simd;
