//! GM-QAOA: all feasible strings at once, and Grover's reflection about that state as the mixer.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Mixer, Program};

pub(super) const DEFINITION: AlgorithmDefinition =
    AlgorithmDefinition { title: "GM-QAOA", arxiv: "2006.00354", options: &[], program };

fn program(ingredients: Ingredients) -> Program {
    let uniform = ingredients.uniform();
    ingredients.into_program(uniform, Mixer::Reflection)
}
