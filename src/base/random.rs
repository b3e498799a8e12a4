//! Seeded random numbers that are the same on every machine.

use rand::{RngExt, SeedableRng};

/// The named, portable generator behind every random choice.
pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// One of the independent streams of `seed`. Parallel work takes a stream per item, not per thread.
pub(crate) fn stream(seed: u64, stream: u64) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(stream);
    random
}

/// A standard normal number, by the Box-Muller transform.
pub(crate) fn normal(random: &mut Random) -> f64 {
    let (u, v): (f64, f64) = (random.random(), random.random());
    (-2.0 * libm::log(1.0 - u)).sqrt() * libm::cos(std::f64::consts::TAU * v)
}

/// 2⁶⁴ over the golden ratio: the step from one state of SplitMix64 to the next.
pub(crate) const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// The output of SplitMix64 (Steele, Lea and Flood, 2014) in this state. It serves as a hash, and as a random
/// number that can be had in any order.
#[inline(always)]
pub(crate) fn split_mix(state: u64) -> u64 {
    let x = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
