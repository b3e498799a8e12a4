//! The state that a program's preparation makes.

use super::moves::PairedWalk;
use super::rows::SpareStates;
use super::{Adjoint, AmplitudeRows};
use crate::ansatz::{Axes, Preparation, Program};
use crate::problem::Reach;
use crate::simulate::kernel::simd::{LANE_BITS, LANES, Lane, from_lanes, to_lanes};
use crate::simulate::strings::StringSet;

/// Real amplitudes, and a walk from them if the preparation is one.
pub(crate) struct PreparedState {
    /// Each row has one of these, and their squares.
    amplitudes: Vec<Lane>,
    probabilities: Vec<Lane>,
    /// Among all strings, the rows at one Hamming distance from this one are alike, and so share their entry.
    start_row: Option<usize>,
    len: usize,
    walk: Option<PairedWalk>,
    spares: SpareStates,
}

impl PreparedState {
    pub(crate) fn new(program: &Program, strings: &StringSet) -> Self {
        let (bits, start, len) = (program.start.len(), program.start.to_index(), strings.stored());
        let at_distance = |distance: usize| match program.preparation {
            Preparation::Start | Preparation::Walk(_) => f64::from(distance == 0),
            Preparation::Product(Axes::Warm { epsilon }) => {
                (0..bits).map(|bit| if bit < distance { epsilon } else { 1.0 - epsilon }).product()
            }
            Preparation::Product(Axes::X) | Preparation::Uniform(_) => (len as f64).recip(),
        };
        let by_distance: Vec<f64> = (0..=bits).map(at_distance).collect();
        let of_string = |x: u64| by_distance[(x ^ start).count_ones() as usize];
        let (mut start_row, mut walk) = (None, None);
        let probabilities = match (strings, &program.preparation) {
            (StringSet::Whole { .. }, _) => {
                start_row = Some(start as usize / LANES);
                // The start with the lowest bits of its row's number flipped stands for all at that distance.
                let row = |distance: usize| start >> LANE_BITS ^ ((1 << distance) - 1);
                let lane = |row: u64| Lane(std::array::from_fn(|i| of_string(row << LANE_BITS | i as u64)));
                (0..=bits - LANE_BITS).map(row).map(lane).collect()
            }
            // The mixer leaves F.
            (StringSet::Listed(strings), Preparation::Uniform(moves)) if program.moves() != Some(moves) => {
                let set = Reach::new(&program.start, moves).strings(len).expect("F is among the strings");
                let share = |x: &u64| f64::from(set.binary_search(x).is_ok()) / set.len() as f64;
                to_lanes(&strings.iter().map(share).collect::<Vec<_>>())
            }
            (StringSet::Listed(strings), preparation) => {
                if let Preparation::Walk(own) = preparation {
                    walk = Some(PairedWalk::new(own, strings));
                }
                to_lanes(&strings.iter().copied().map(of_string).collect::<Vec<_>>())
            }
        };
        let amplitudes = probabilities.iter().map(|lane: &Lane| Lane(lane.0.map(f64::sqrt))).collect();
        Self { amplitudes, probabilities, start_row, len, walk, spares: SpareStates::default() }
    }

    fn entry(&self, row: usize) -> usize {
        self.start_row.map_or(row, |start_row| (row ^ start_row).count_ones() as usize)
    }

    /// The state for an angle of each move, with all Trotter steps written out.
    pub(crate) fn at(&self, angles: &[f64]) -> AmplitudeRows {
        let mut state = self.spares.state(self.len, |row| [self.amplitudes[self.entry(row)], Lane::ZERO]);
        if let Some(walk) = &self.walk {
            walk.apply(|place| libm::sincos(angles[place]), &mut state);
        }
        state
    }

    /// The probabilities of one row, before any walk.
    pub(super) fn probability_row(&self, row: usize) -> Lane {
        self.probabilities[self.entry(row)]
    }

    pub(crate) fn probabilities(&self, angles: &[f64]) -> Vec<f64> {
        if self.walk.is_some() {
            return self.at(angles).probabilities();
        }
        let rows = (0..self.len.div_ceil(LANES)).map(|row| self.probability_row(row));
        from_lanes(&rows.collect::<Vec<_>>(), self.len)
    }

    /// The derivative by the angle of each move of a step, where all Trotter steps share it.
    pub(crate) fn pullback(&self, angles: &[f64], mut adjoint: Adjoint) -> Vec<f64> {
        self.walk
            .as_ref()
            .map_or(Vec::new(), |walk| walk.undo(|place| libm::sincos(angles[place]), &mut adjoint))
    }
}
