//! What a compilation found out. These are also sections of the report.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::problem::Bits;
use crate::tune::{Landscape, Objective, Optimizer};

/// The classical solution that the walk starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Seed {
    /// The algorithm that found it, or `given`.
    pub method: String,
    /// The seed over the problem's bits.
    pub bits: Bits,
    /// Its objective, in the user's units and sense.
    pub objective: f64,
    /// A relaxation's certified bound on the objective of every solution.
    pub bound: Option<f64>,
    /// The component of the domain that holds it, where there are several.
    pub component: Option<usize>,
}

/// What is known without a quantum computer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Classical {
    /// The objective that plain local search reaches from the seed, if it ends on a feasible solution.
    pub local_search: Option<f64>,
    /// The best objective met by the seeder, local search or the simulator, if any met a feasible solution.
    pub best_known: Option<f64>,
    /// A solution with that objective, over the problem's bits.
    pub best_known_bits: Option<Bits>,
    /// Whether enumeration or a bound shows that nothing is better.
    pub proven_optimal: bool,
}

/// How the parameters were chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Tuning {
    pub(crate) protocol: Protocol,
    pub(crate) objective: Objective,
    pub(crate) alpha: f64,
    pub(crate) optimizer: Optimizer,
    /// The moves in one Trotter step.
    pub(crate) moves: usize,
    pub(crate) trotter_steps: usize,
    /// Whether the phase uses fewer terms than the cost has.
    pub(crate) terms_pruned: bool,
    /// The objective around the last layer's parameters, if they were tuned.
    pub(crate) landscape: Option<Landscape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Protocol {
    /// The user gave every parameter.
    Given,
    /// First t and θ, then β and γ, as in the paper.
    TwoStage,
    /// All open parameters together.
    Joint,
}

/// A circuit that was considered. Its figures are those of tuning. On a calibrated target they include the noise, and
/// are estimates unless it was chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Candidate {
    pub(crate) bits: usize,
    pub(crate) moves: usize,
    /// The products of two or more Z in the phase.
    pub(crate) cost_terms: usize,
    pub(crate) trotter_steps: usize,
    pub(crate) layers: usize,
    pub(crate) two_qubit_gates: usize,
    pub(crate) estimated_fidelity: Option<f64>,
    /// Its lift over its controls, where the search sought an experiment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) lift: Option<f64>,
    /// The chance of beating the seed.
    pub(crate) p_better: f64,
    /// The mean amount by which the best of 8 shots beats the seed, or 0 if it does not.
    pub(crate) gain: f64,
    /// Whether this is the emitted circuit.
    pub(crate) chosen: bool,
}
