//! The alternating operator ansatz: the seed itself, and a walk on the problem's moves as the mixer.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Mixer, Preparation, Program};
use crate::base::Setting;

pub(super) const DEFINITION: AlgorithmDefinition = AlgorithmDefinition {
    title: "The alternating operator ansatz",
    arxiv: "1709.03489",
    options: &[Setting::Start, Setting::TrotterSteps, Setting::Moves],
    program,
};

fn program(ingredients: Ingredients) -> Program {
    let walk = ingredients.walk();
    ingredients.into_program(Preparation::Start, Mixer::Walk(walk))
}
