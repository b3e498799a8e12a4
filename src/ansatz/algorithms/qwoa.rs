//! QWOA: all feasible strings at once, and a walk on a graph over their indices as the mixer.

use super::{AlgorithmDefinition, Ingredients};
use crate::ansatz::program::{Mixer, Program};
use crate::base::Setting;

pub(super) const DEFINITION: AlgorithmDefinition =
    AlgorithmDefinition { title: "QWOA", arxiv: "1912.07353", options: &[Setting::QwoaGraph], program };

/// The graph over the indexed feasible strings on which QWOA walks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum QwoaGraph {
    /// Each string is joined to the next.
    #[default]
    Cycle,
    /// Each string is joined to every other.
    Complete,
}

fn program(ingredients: Ingredients) -> Program {
    let mixer = match ingredients.qwoa_graph {
        QwoaGraph::Cycle => Mixer::Cycle,
        // The complete graph's adjacency matrix is |F|·|F⟩⟨F| - 1, so its walk is Grover's mixer.
        QwoaGraph::Complete => Mixer::Reflection,
    };
    let uniform = ingredients.uniform();
    ingredients.into_program(uniform, mixer)
}
