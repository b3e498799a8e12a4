//! The strings that a rival reaches, as numbers whose bit i is circuit bit i, and a polynomial's values on them.

use rustc_hash::FxHashSet;

use crate::ansatz::{Blocks, Rival, Shape};
use crate::base::{Error, Result};
use crate::problem::{Bits, Move, Polynomial, Space};
use crate::simulate::{Limits, Size, estimate};

/// The most strings that are listed, and the most work for one layer on them.
const MOST_STATES: f64 = (1 << 26) as f64;
const MOST_WORK: f64 = 2e10;

/// Up to this many strings are counted one by one, where no formula gives their number.
const MOST_COUNTED: usize = 1 << 17;

fn mask(bits: &[usize]) -> u64 {
    bits.iter().fold(0, |mask, bit| mask | 1 << bit)
}

/// τ(x).
pub(super) fn moved(tau: &Move, x: u64) -> u64 {
    match tau {
        Move::Flip { bit, controls, when } => {
            x ^ u64::from(controls.iter().all(|control| x >> control & 1 == u64::from(*when))) << bit
        }
        Move::Swap { a, b } => {
            a.iter().zip(b).fold(x, |x, (a, b)| x ^ (((x >> a ^ x >> b) & 1) * (1 << a | 1 << b)))
        }
    }
}

/// The strings that `moves` connect to `start`, unless there are more than `most`.
fn explore(start: u64, moves: &[Move], most: usize) -> Option<Vec<u64>> {
    let (mut found, mut seen, mut next) = (vec![start], FxHashSet::from_iter([start]), 0);
    while let Some(&x) = found.get(next) {
        found.extend(moves.iter().map(|tau| moved(tau, x)).filter(|&y| y != x && seen.insert(y)));
        next += 1;
        (found.len() <= most).then_some(())?;
    }
    Some(found)
}

/// Every way to set `ones` of these bits.
fn subsets(bits: &[usize], ones: usize) -> Vec<u64> {
    match bits.split_last() {
        _ if ones == 0 => vec![0],
        Some((last, rest)) if ones < bits.len() => {
            let mut found = subsets(rest, ones);
            found.extend(subsets(rest, ones - 1).into_iter().map(|x| x | 1 << last));
            found
        }
        _ => vec![mask(bits)],
    }
}

fn of_blocks(blocks: &Blocks) -> Vec<u64> {
    let free = blocks.free.iter().map(|bit| vec![0, 1 << bit]);
    let parts = free.chain(blocks.groups.iter().map(|(bits, ones)| subsets(bits, *ones)));
    parts.fold(vec![0], |all, part| {
        part.iter().flat_map(|high| all.iter().map(move |low| high | low)).collect()
    })
}

fn count(start: &Bits, moves: &[Move]) -> f64 {
    let countable = start.len() <= 64 && Blocks::of(start, moves).is_none();
    if let Some(found) = countable.then(|| explore(start.to_index(), moves, MOST_COUNTED)).flatten() {
        return found.len() as f64;
    }
    let (start, gains) = (start.clone(), vec![0.0; moves.len()]);
    let space = Space { start, cost: Polynomial::default(), moves: moves.to_vec(), gains, penalised: None };
    estimate(&Shape { space, pruned_cost: None, trotter_steps: 1, layers: 0 }).states
}

/// What a simulation takes. The work is that of one layer on every string.
pub(crate) fn size(rival: &Rival, start: &Bits) -> Size {
    let all = || libm::exp2(start.len() as f64).min(f64::MAX);
    let states = rival.moves().map_or_else(all, |moves| count(start, moves));
    let (bytes, work) = match rival {
        Rival::X | Rival::Warm { .. } => (0.0, 0.4 * start.len() as f64),
        Rival::Moves { trotter_steps, moves } => {
            (4.0 * moves.len() as f64, (trotter_steps * moves.len()) as f64)
        }
        Rival::Grover { .. } => (0.0, 0.0),
        Rival::Cycle { .. } => (0.0, 30.0),
    };
    // Strings beyond 64 bits cannot be listed at any price.
    let work = if start.len() > 64 { f64::MAX } else { states * (3.0 + work) };
    Size { states, bytes: states * (280.0 + bytes), work }
}

/// The ascending strings that a rival reaches.
pub(super) fn list(rival: &Rival, start: &Bits, limits: &Limits) -> Result<Vec<u64>> {
    let size = size(rival, start);
    let too_large = || {
        Error::failure(format!(
            "the circuit cannot be simulated: {}. Compile a smaller one with --qubits",
            size.excuse(limits)
        ))
    };
    if size.states > MOST_STATES || size.work > MOST_WORK || !limits.fit(size.bytes) {
        return Err(too_large());
    }
    let Some(moves) = rival.moves() else { return Ok((0..1 << start.len()).collect()) };
    let mut strings = match Blocks::of(start, moves) {
        Some(blocks) => of_blocks(&blocks),
        None => explore(start.to_index(), moves, MOST_STATES as usize).ok_or_else(too_large)?,
    };
    strings.sort_unstable();
    Ok(strings)
}

/// The value of `polynomial` on each string, less that on `start`.
///
/// The constant is never added in, so it changes no bit of any result.
pub(super) fn values(polynomial: &Polynomial, strings: &[u64], start: &Bits) -> Vec<f64> {
    let terms = polynomial.terms().iter().filter(|term| !term.bits.is_empty());
    let terms: Vec<(u64, f64)> = terms.map(|term| (mask(&term.bits), term.coefficient)).collect();
    let width = start.len();
    if width <= 26 && 1 << width <= 8 * strings.len() && width << width < 4 * strings.len() * terms.len() {
        // The sum over subsets, one bit after the other.
        let mut table = vec![0.0; 1 << width];
        terms.iter().for_each(|&(mask, coefficient)| table[mask as usize] = coefficient);
        for bit in 0..width {
            for (low, high) in table.chunks_mut(2 << bit).map(|both| both.split_at_mut(1 << bit)) {
                high.iter_mut().zip(low).for_each(|(high, low)| *high += *low);
            }
        }
        let origin = table[start.to_index() as usize];
        return strings.iter().map(|&x| table[x as usize] - origin).collect();
    }
    let value = |x: u64| terms.iter().fold(0.0, |sum, &(mask, c)| sum + c * f64::from(x & mask == mask));
    let origin = value(start.to_index());
    strings.iter().map(|&x| value(x) - origin).collect()
}

/// Values of `polynomial` that are closer than this differ by rounding only.
pub(super) fn tolerance(polynomial: &Polynomial) -> f64 {
    let terms = polynomial.terms().iter().filter(|term| !term.bits.is_empty());
    terms.fold(0.0, |sum, term| sum + 1e-13 * term.coefficient.abs())
}
