//! GM-Th-QAOA: GM-QAOA with a phase that only tells the costs above a threshold from the others.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Mixer, Program};

pub(super) const DEFINITION: AlgorithmDefinition =
    AlgorithmDefinition { title: "GM-Th-QAOA", arxiv: "2106.13860", options: &[], program };

fn program(ingredients: Ingredients) -> Program {
    let (uniform, threshold) = (ingredients.uniform(), ingredients.threshold);
    let mut program = ingredients.into_program(uniform, Mixer::Reflection);
    program.cost.threshold = Some(threshold);
    program
}
