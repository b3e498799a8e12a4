//! The state that a program's preparation makes.

use super::moves::PairedWalk;
use super::{Adjoint, AmplitudeRows};
use crate::ansatz::{Axes, Preparation, Program};
use crate::problem::Reach;
use crate::simulate::kernel::simd::{Lane, to_lanes};

/// Real amplitudes, and a walk from them if the preparation is one.
pub(crate) struct FirstState {
    /// Their squares.
    probabilities: Vec<f64>,
    walk: Option<PairedWalk>,
}

impl FirstState {
    pub(crate) fn new(program: &Program, strings: &[u64]) -> Self {
        let (bits, start) = (program.start.len(), program.start.to_index());
        let uniform = || vec![(strings.len() as f64).recip(); strings.len()];
        let probabilities = match &program.preparation {
            Preparation::Start | Preparation::Walk(_) => {
                strings.iter().map(|&x| f64::from(x == start)).collect()
            }
            Preparation::Product(Axes::X) => uniform(),
            &Preparation::Product(Axes::Warm { epsilon }) => {
                let at = |distance| {
                    (0..bits).map(|bit| if bit < distance { epsilon } else { 1.0 - epsilon }).product()
                };
                let by_distance: Vec<f64> = (0..=bits).map(at).collect();
                strings.iter().map(|x| by_distance[(x ^ start).count_ones() as usize]).collect()
            }
            Preparation::Uniform(moves) if program.moves() == Some(moves) => uniform(),
            // The mixer leaves F.
            Preparation::Uniform(moves) => {
                let set =
                    Reach::new(&program.start, moves).strings(strings.len()).expect("F is among the strings");
                strings.iter().map(|x| f64::from(set.binary_search(x).is_ok()) / set.len() as f64).collect()
            }
        };
        let walk = match &program.preparation {
            Preparation::Walk(walk) => Some(PairedWalk::new(walk, strings)),
            _ => None,
        };
        Self { probabilities, walk }
    }

    /// The state for an angle of each move, with all Trotter steps written out.
    pub(crate) fn at(&self, angles: &[f64]) -> AmplitudeRows {
        let roots = |lane: Lane| [Lane(lane.0.map(f64::sqrt)), Lane::ZERO];
        let rows = to_lanes(&self.probabilities).into_iter().map(roots).collect();
        let mut state = AmplitudeRows { rows, len: self.probabilities.len() };
        if let Some(walk) = &self.walk {
            walk.apply(|place| libm::sincos(angles[place]), &mut state);
        }
        state
    }

    pub(crate) fn probabilities(&self, angles: &[f64]) -> Vec<f64> {
        if self.walk.is_some() { self.at(angles).probabilities() } else { self.probabilities.clone() }
    }

    /// The derivative by the angle of each move of a step, where all Trotter steps share it.
    pub(crate) fn pullback(&self, angles: &[f64], mut adjoint: Adjoint) -> Vec<f64> {
        self.walk
            .as_ref()
            .map_or(Vec::new(), |walk| walk.undo(|place| libm::sincos(angles[place]), &mut adjoint))
    }
}
