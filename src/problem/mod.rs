//! The problems: objective, domain, moves, windows and decoding.

mod bits;
mod moves;
mod polynomial;
mod space;

use serde::{Deserialize, Serialize};

pub use bits::Bits;
pub use moves::Move;
pub use polynomial::Polynomial;
#[allow(unused_imports)]
pub(crate) use {polynomial::Term, space::*};

/// The kinds of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Cut the most edge weight.
    MaxCut,
    /// Cut the most edge weight, with equal sides.
    MaxBisection,
    /// Satisfy the most clause weight.
    MaxSat,
    /// Choose the heaviest set of vertices with no edge inside.
    IndependentSet,
    /// Choose the lightest set of vertices that touches every edge.
    VertexCover,
    /// Choose long and short positions that balance risk and return.
    Portfolio,
    /// Find the shortest closed tour.
    Tsp,
    /// Pack the most value within a capacity.
    Knapsack,
    /// Optimise a polynomial over bits.
    #[cfg_attr(feature = "cli", value(alias = "qubo"))]
    #[serde(alias = "qubo")]
    Polynomial,
    /// Optimise a polynomial over bits under linear constraints.
    BinaryProgram,
}

/// The direction in which an objective gets better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    /// Lower is better.
    Min,
    /// Higher is better.
    Max,
}

/// A combinatorial problem.
#[derive(Clone, Debug)]
pub struct Problem {}
