//! QAOA: |+⟩ on every qubit, and the mixer exp(-iβΣX).

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Axes, Mixer, Preparation, Program};

pub(super) const DEFINITION: AlgorithmDefinition =
    AlgorithmDefinition { title: "QAOA", arxiv: "1411.4028", options: &[], program };

fn program(ingredients: Ingredients) -> Program {
    ingredients.into_program(Preparation::Product(Axes::X), Mixer::Rotations(Axes::X))
}
