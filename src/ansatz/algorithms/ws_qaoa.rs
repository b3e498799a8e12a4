//! Warm-started QAOA: each qubit starts near its bit of the seed, and turns about that axis.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Axes, Mixer, Preparation, Program};
use crate::base::Setting;

pub(super) const DEFINITION: AlgorithmDefinition = AlgorithmDefinition {
    title: "WS-QAOA",
    arxiv: "2009.10095",
    options: &[Setting::Start, Setting::Epsilon],
    program,
};

/// The ε that its authors use on a rounded seed. It stands where no other is given and none can be tried.
pub(crate) const AUTHORS_EPSILON: f64 = 0.25;

fn program(ingredients: Ingredients) -> Program {
    let axes = Axes::Warm { epsilon: ingredients.epsilon };
    ingredients.into_program(Preparation::Product(axes), Mixer::Rotations(axes))
}
