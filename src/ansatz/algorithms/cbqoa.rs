//! CBQOA: a walk W from the seed z, and the reflection about W|z⟩ as the mixer.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Mixer, Preparation, Program};
use crate::base::Setting;

pub(super) const DEFINITION: AlgorithmDefinition = AlgorithmDefinition {
    title: "CBQOA",
    arxiv: "2203.13936",
    options: &[
        Setting::Start,
        Setting::T,
        Setting::Theta,
        Setting::Prune,
        Setting::TrotterSteps,
        Setting::Moves,
    ],
    program,
};

fn program(ingredients: Ingredients) -> Program {
    let walk = ingredients.walk();
    ingredients.into_program(Preparation::Walk(walk), Mixer::Reflection)
}
