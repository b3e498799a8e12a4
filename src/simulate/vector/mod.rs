//! Any program, exactly, as a vector of amplitudes on the ascending strings that it reaches.
//!
//! A [`PreparedState`] is the preparation and [`VectorLayers`] are the layers. Neither knows the other, so any two
//! combine.
//!
//! A step that is undone also gives the derivative by its angle. With the adjoint λ = ψ·∂loss/∂|ψ|², a step
//! exp(-iθH) has ∂loss/∂θ = 2·Im⟨λ|H|ψ⟩, and undoing it on both ψ and λ leads to the step before.

mod first;
mod mixers;
mod moves;
mod rows;

pub(super) use self::first::PreparedState;
pub(super) use self::mixers::VectorLayers;
pub(super) use self::rows::{Adjoint, AmplitudeRows};
use super::evaluator::CostEvaluator;
use super::kernel::simd::{LANES, Lane, from_lanes, to_lanes};
use super::layers::amplify;
use super::source::{AllStrings, List, RowMasses, StateSource};
use super::strings::StringSet;
use crate::ansatz::{Angles, Program};
use crate::base::{Monitor, Result};

/// Runs `program` on the `strings` that it reaches. The source has each one's probability before and after the layers.
pub(super) fn evolve<'a>(
    program: &Program,
    angles: &Angles,
    strings: StringSet,
    evaluator: &'a CostEvaluator,
    monitor: &Monitor,
) -> Result<Box<dyn StateSource + 'a>> {
    let mut phase = strings.values(&program.cost.polynomial, &program.start);
    if let Some(threshold) = program.cost.threshold {
        mark_above(&mut phase, threshold - program.cost.polynomial.value(&program.start));
    }
    let (preparation, Angles { walk, beta, gamma, .. }) = (PreparedState::new(program, &strings), angles);
    let (stored, rows) = (strings.stored(), phase.len());
    let last: RowMasses = match VectorLayers::new(program, &strings, monitor) {
        Some(layers) => {
            let state = layers.apply(&phase, beta, gamma, preparation.at(walk));
            Box::new(move |row| state.probability_row(row))
        }
        None => {
            let amplified =
                amplify(&from_lanes(&phase, stored), &preparation.probabilities(walk), beta, gamma);
            let lanes = to_lanes(&amplified.probabilities);
            Box::new(move |row| lanes[row])
        }
    };
    monitor.check()?;
    Ok(match strings {
        StringSet::Listed(strings) => {
            let last = from_lanes(&(0..rows).map(last).collect::<Vec<_>>(), stored);
            let mut source = List::of_strings(evaluator, strings.into(), last);
            source.prepared = Some(preparation.probabilities(walk));
            Box::new(source)
        }
        StringSet::Whole { is_folded, .. } => {
            let first: RowMasses = Box::new(move |row| preparation.probability_row(row));
            let [first, last] =
                [first, last].map(|masses| if is_folded { unfolded(masses, rows) } else { masses });
            Box::new(AllStrings::evolved(evaluator, first, last))
        }
    })
}

/// Makes each value 1 if it is above `threshold`, and else 0.
pub(super) fn mark_above(values: &mut [Lane], threshold: f64) {
    for value in values.iter_mut().flat_map(|lane| &mut lane.0) {
        *value = f64::from(*value > threshold);
    }
}

/// Each string of a folded state of so many `rows` shares its probability with its opposite.
fn unfolded(stored: RowMasses<'_>, rows: usize) -> RowMasses<'_> {
    Box::new(move |row| {
        if row < rows {
            return Lane(stored(row).0.map(|mass| mass / 2.0));
        }
        let mirrored = stored(2 * rows - 1 - row);
        Lane(std::array::from_fn(|i| mirrored.0[LANES - 1 - i] / 2.0))
    })
}
