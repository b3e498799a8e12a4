//! The strings that a program reaches, as numbers whose bit i is circuit bit i, and a polynomial's values on them.

use super::SimulationSettings;
use super::error::{Oversize, SimulationError};
use super::exact::SimulationSize;
use crate::ansatz::{Mixer, Program};
use crate::base::Result;
use crate::problem::{Bits, Polynomial, Reach};

/// The most strings that are listed, and the most work for one layer on them.
const MOST_LISTED_STRINGS: f64 = (1 << 26) as f64;
const MOST_LAYER_WORK: f64 = 2e10;

/// The memory that tuning takes for each string, and the work of the cost's phase on it.
const STRING_BYTES: f64 = 280.0;
const PHASE_WORK: f64 = 3.0;

/// What it takes to evolve the whole state. The work is that of one layer, in rough nanoseconds.
pub(super) fn size(program: &Program) -> SimulationSize {
    let bits = program.start.len();
    let states = match program.moves() {
        Some(moves) => Reach::new(&program.start, moves).count_by_listing(),
        None => libm::exp2(bits as f64).min(f64::MAX),
    };
    let (mixer_bytes, mixer_work) = match &program.mixer {
        Mixer::Reflection => (0.0, 0.0),
        Mixer::Rotations(_) => (0.0, 0.4 * bits as f64),
        Mixer::Walk(walk) => (4.0 * walk.moves.len() as f64, (walk.trotter_steps * walk.moves.len()) as f64),
        Mixer::Cycle => (0.0, 30.0),
    };
    // Strings beyond 64 bits cannot be listed at any price.
    let work = if bits > 64 { f64::MAX } else { states * (PHASE_WORK + mixer_work) };
    SimulationSize { states, bytes: states * (STRING_BYTES + mixer_bytes), work }
}

/// The ascending strings that a program reaches.
pub(super) fn list(program: &Program, settings: &SimulationSettings) -> Result<Vec<u64>> {
    let (size, start, limits) = (size(program), &program.start, &settings.limits);
    let too_large = || SimulationError::TooLarge { oversize: Oversize::new(size, limits), can_prune: false };
    if size.states > MOST_LISTED_STRINGS || size.work > MOST_LAYER_WORK || !limits.fit(size.bytes) {
        return Err(too_large().into());
    }
    let Some(moves) = program.moves() else { return Ok((0..1 << start.len()).collect()) };
    Ok(Reach::new(start, moves).strings(MOST_LISTED_STRINGS as usize).ok_or_else(too_large)?)
}

/// The value of `polynomial` on each string, less that on `start`.
///
/// The constant is never added in, so it changes no bit of any result.
pub(super) fn values(polynomial: &Polynomial, strings: &[u64], start: &Bits) -> Vec<f64> {
    let mask = |bits: &[usize]| bits.iter().fold(0, |mask, bit| mask | 1 << bit);
    let terms = polynomial.terms().iter().filter(|term| !term.bits.is_empty());
    let terms: Vec<(u64, f64)> = terms.map(|term| (mask(&term.bits), term.coefficient)).collect();
    let width = start.len();
    // A table of all strings pays where they are not many more, and it takes far fewer additions.
    if width <= 26 && 1 << width <= 8 * strings.len() && width << width < 4 * strings.len() * terms.len() {
        // The sum over subsets, one bit after the other.
        let mut table = vec![0.0; 1 << width];
        for &(mask, coefficient) in &terms {
            table[mask as usize] = coefficient;
        }
        for bit in 0..width {
            for (low, high) in table.chunks_mut(2 << bit).map(|both| both.split_at_mut(1 << bit)) {
                for (high, low) in high.iter_mut().zip(low) {
                    *high += *low;
                }
            }
        }
        let origin = table[start.to_index() as usize];
        return strings.iter().map(|&x| table[x as usize] - origin).collect();
    }
    let value = |x: u64| terms.iter().fold(0.0, |sum, &(mask, c)| sum + c * f64::from(x & mask == mask));
    let origin = value(start.to_index());
    strings.iter().map(|&x| value(x) - origin).collect()
}
