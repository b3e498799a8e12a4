//! GM-Th-QAOA: GM-QAOA with a phase that only tells the costs above a threshold from the others.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::grid::rounded;
use crate::ansatz::program::{Mixer, Program};

pub(super) const DEFINITION: AlgorithmDefinition =
    AlgorithmDefinition { title: "GM-Th-QAOA", arxiv: "2106.13860", options: &[], program };

fn program(ingredients: Ingredients) -> Program {
    let (uniform, threshold) = (ingredients.uniform(), ingredients.threshold);
    let typical_weight = ingredients.typical_weight;
    let mut program = ingredients.into_program(uniform, Mixer::Reflection);
    program.cost.threshold = Some(threshold);
    // A circuit compares whole numbers. The program holds what it does, so the prediction is of that too.
    if let Some(polynomial) = typical_weight.and_then(|weight| rounded(&program, weight)) {
        program.cost.polynomial = polynomial;
    }
    program
}
