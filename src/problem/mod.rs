//! The problems: objective, domain, moves, windows and decoding.

mod bits;
mod build;
mod constraint;
mod cursor;
mod domain;
mod error;
mod fold;
mod graph;
mod indexed_cost;
mod infeasibility;
mod instance;
mod integer;
mod json;
mod kinds;
mod moves;
mod names;
mod notice;
mod parse;
mod penalty;
mod polynomial;
mod products;
mod rank;
mod reach;
mod rounding;
mod simplify;
mod solution;
mod space;
#[cfg(test)]
pub(crate) mod strategies;
mod subproblem;
#[cfg(test)]
mod tests;
mod tour;
mod window;
mod windowed;

use serde::{Deserialize, Serialize};

pub use bits::Bits;
pub use instance::Problem;
pub use moves::Move;
pub use polynomial::Polynomial;
pub use {constraint::Constraint, domain::MoveGraph, kinds::Metric, solution::Solution, window::Window};
pub(crate) use {
    cursor::{Cursor, MoveKey},
    domain::{Cardinality, Domain, segment_width},
    graph::{Adjacency, Edge, EqualRepeats, Graph, make_simple},
    indexed_cost::IndexedCost,
    infeasibility::Infeasibility,
    integer::{IntegerRange, MAX_INTEGER},
    kinds::*,
    names::Names,
    notice::ProblemNotice,
    penalty::PenaltyForm,
    polynomial::{RESIDUE, Term, count_couplings, largest_coefficient, merge_z_terms, z_product},
    products::Literal,
    rank::{Partners, exchanges, improving_pairs},
    reach::{ConservedSum, ProductSet, Reach, StateCount, SwapGroup},
    rounding::Rounding,
    simplify::{ZForms, z_forms},
    space::*,
    subproblem::Subproblem,
    windowed::WindowedProblem,
};

/// The kinds of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Cut the most edge weight.
    #[cfg_attr(feature = "cli", value(aliases = ["maxcut", "max_cut"]))]
    MaxCut,
    /// Cut the most edge weight, with equal sides.
    #[cfg_attr(feature = "cli", value(aliases = ["bisection", "max_bisection"]))]
    MaxBisection,
    /// Satisfy the most clause weight.
    #[cfg_attr(feature = "cli", value(aliases = ["maxsat", "max_sat", "sat"]))]
    MaxSat,
    /// Choose the heaviest set of vertices with no edge inside.
    #[cfg_attr(feature = "cli", value(aliases = ["mis", "mwis", "max-independent-set", "independent_set"]))]
    IndependentSet,
    /// Choose the lightest set of vertices that touches every edge.
    #[cfg_attr(feature = "cli", value(aliases = ["mvc", "min-vertex-cover", "vertex_cover"]))]
    VertexCover,
    /// Choose long and short positions that balance risk and return.
    Portfolio,
    /// Find the shortest closed tour.
    #[cfg_attr(feature = "cli", value(aliases = ["traveling-salesman", "travelling-salesman"]))]
    Tsp,
    /// Pack the most value within a capacity.
    Knapsack,
    /// Optimise a polynomial over bits.
    #[cfg_attr(feature = "cli", value(aliases = ["qubo", "hubo", "pubo"]))]
    #[serde(alias = "qubo")]
    Polynomial,
    /// Optimise a polynomial over bits under linear constraints.
    #[cfg_attr(feature = "cli", value(aliases = ["binary_program"]))]
    BinaryProgram,
}

/// The direction in which an objective gets better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    /// Lower is better.
    #[cfg_attr(feature = "cli", value(aliases = ["minimize", "minimise"]))]
    Min,
    /// Higher is better.
    #[cfg_attr(feature = "cli", value(aliases = ["maximize", "maximise"]))]
    Max,
}

impl Sense {
    /// The factor that turns an objective into a cost, and back.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Min { 1.0 } else { -1.0 }
    }

    /// The objective that has this cost, for a report.
    pub(crate) fn objective_of(self, cost: f64) -> f64 {
        // Adding 0 turns -0 into 0.
        self.sign() * cost + 0.0
    }
}
