//! The strings that a program reaches, as numbers whose bit i is circuit bit i, and a polynomial's values on them.

use rayon::prelude::*;

use super::SimulationSettings;
use super::error::{Oversize, SimulationError};
use super::evaluator::CostEvaluator;
use super::exact::SimulationSize;
use super::kernel::shift::TASK_ROWS;
use super::kernel::simd::{LANE_BITS, LANES, Lane, to_lanes};
use super::source::AllStrings;
use crate::ansatz::{Axes, Mixer, Preparation, Program};
use crate::base::Result;
use crate::problem::{Bits, Move, Polynomial, RESIDUE, Reach, Space};

/// The most strings that are listed, and the most work for one layer on them.
const MOST_LISTED_STRINGS: f64 = (1 << 26) as f64;
const MOST_LAYER_WORK: f64 = 2e10;

/// The memory that tuning takes for each string, and the work of the cost's phase on it.
const STRING_BYTES: f64 = 280.0;
const PHASE_WORK: f64 = 3.0;

/// From this many bits on, each half of all strings has the two rows that the kernels need.
const FEWEST_WHOLE_BITS: usize = LANE_BITS + 2;

/// The strings of a state, in ascending order.
pub(crate) enum StringSet {
    Listed(Vec<u64>),
    /// All strings of so many bits. If the state does not change when all bits flip, it is folded: only the strings
    /// with a 0 as their top bit are stored, each with the probability of its opposite added.
    Whole {
        bits: usize,
        is_folded: bool,
    },
}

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

/// The axes of a mixer that turns each qubit by itself.
pub(super) fn rotation_axes(program: &Program) -> Option<Axes> {
    match &program.mixer {
        Mixer::Rotations(axes) => Some(*axes),
        // Plain flips commute, and one of each bit is the X mixer.
        Mixer::Walk(walk) if flips_each_bit(&walk.moves, program) => Some(Axes::X),
        _ => None,
    }
}

fn flips_each_bit(moves: &[Move], program: &Program) -> bool {
    let mut sorted = moves.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().eq((0..program.start.len()).map(Move::flip))
}

/// Whether `polynomial` is known to have the same value on opposite strings.
fn is_even(polynomial: &Polynomial) -> bool {
    polynomial.short_z_terms().is_some_and(|terms| terms.iter().all(|term| term.bits.len().is_multiple_of(2)))
}

/// Whether opposite strings have the same cost and objective, and are both feasible or both not.
fn is_symmetric(space: &Space) -> bool {
    let is_penalty_even = space.penalised.as_ref().is_none_or(|penalised| {
        is_even(&penalised.objective)
            && penalised.conditions.iter().all(|condition| {
                let (least, most) = condition.extent();
                (condition.low + condition.high - (least + most)).abs() <= RESIDUE * (most - least)
            })
    });
    is_penalty_even && is_even(&space.cost)
}

impl StringSet {
    /// The strings that a program reaches. With a `space`, they are folded only if it too cannot tell opposites apart.
    pub(super) fn of(
        program: &Program,
        space: Option<&Space>,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let (size, bits, limits) = (size(program), program.start.len(), &settings.limits);
        let too_large =
            || SimulationError::TooLarge { oversize: Oversize::new(size, limits), can_prune: false };
        if size.states > MOST_LISTED_STRINGS || size.work > MOST_LAYER_WORK || !limits.fit(size.bytes) {
            return Err(too_large().into());
        }
        let axes = rotation_axes(program);
        let is_whole = match (&program.preparation, &program.mixer) {
            (Preparation::Walk(_), _) => false,
            (_, Mixer::Walk(_)) if axes.is_none() => false,
            (Preparation::Start, _) => axes.is_some(),
            (Preparation::Product(_), _) => true,
            (Preparation::Uniform(moves), _) => flips_each_bit(moves, program),
        };
        if is_whole && bits >= FEWEST_WHOLE_BITS {
            let is_folded =
                matches!(program.preparation, Preparation::Product(Axes::X) | Preparation::Uniform(_))
                    && axes.is_none_or(|axes| axes == Axes::X)
                    && is_even(&program.cost.polynomial)
                    && space.is_none_or(is_symmetric);
            return Ok(Self::Whole { bits, is_folded });
        }
        let Some(moves) = program.moves() else {
            return Ok(Self::Listed((0..1 << bits).collect()));
        };
        let strings = Reach::new(&program.start, moves).strings(MOST_LISTED_STRINGS as usize);
        Ok(Self::Listed(strings.ok_or_else(too_large)?))
    }

    pub(super) fn is_folded(&self) -> bool {
        matches!(self, Self::Whole { is_folded: true, .. })
    }

    /// The number of amplitudes.
    pub(super) fn stored(&self) -> usize {
        match *self {
            Self::Listed(ref strings) => strings.len(),
            Self::Whole { bits, is_folded } => 1 << (bits - usize::from(is_folded)),
        }
    }

    /// The value of `polynomial` on each stored string, less that on `start`.
    ///
    /// The constant is never added in, so it changes no bit of any result.
    pub(super) fn values(&self, polynomial: &Polynomial, start: &Bits) -> Vec<Lane> {
        if let Self::Listed(strings) = self {
            return to_lanes(&listed_values(polynomial, strings, start));
        }
        let evaluator = CostEvaluator::of_cost(start, polynomial);
        let source = AllStrings::uniform(&evaluator, self.stored().ilog2() as usize);
        let mut values = Vec::new();
        values.par_extend(rayon::iter::repeat_n(Lane::ZERO, self.stored() / LANES).with_min_len(TASK_ROWS));
        let blocks = values.par_chunks_mut(source.block_rows()).enumerate();
        blocks
            .with_min_len(TASK_ROWS / source.block_rows())
            .for_each_init(Vec::new, |room, (number, costs)| source.write_costs(number, costs, room));
        values
    }
}

fn listed_values(polynomial: &Polynomial, strings: &[u64], start: &Bits) -> Vec<f64> {
    let mask = |bits: &[usize]| bits.iter().fold(0, |mask, bit| mask | 1 << bit);
    let terms: Vec<(u64, f64)> =
        polynomial.varying_terms().map(|term| (mask(&term.bits), term.coefficient)).collect();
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
