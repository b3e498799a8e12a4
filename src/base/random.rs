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
