//! The vector kernels. They know numbers and bit masks only, so that the benchmark can include them alone.

pub(crate) mod simd;

pub(crate) mod cube;
mod first_layer;
pub(crate) mod gain;
pub(crate) mod patterns;
pub(crate) mod phase;
pub(crate) mod ring;
mod rotate;
pub(crate) mod schedule;
pub(crate) mod sector;
pub(crate) mod shift;
