//! The kinds of problem, one in each file. A new kind is a [`Formulation`], or on a graph a
//! [`graph_kind::GraphKind`], and a line in [`ProblemData`].

mod bisection;
mod cover;
mod cut;
mod graph_kind;
mod independent;
mod knapsack;
mod polynomial;
mod portfolio;
mod program;
mod sat;
mod tsp;

use serde::{Deserialize, Serialize};

pub(crate) use bisection::MaxBisection;
pub(crate) use cover::VertexCover;
pub(crate) use cut::MaxCut;
pub(crate) use independent::IndependentSet;
pub(crate) use knapsack::{Capacity, Knapsack};
pub(crate) use polynomial::PolynomialProblem;
pub(crate) use portfolio::Portfolio;
pub(crate) use program::BinaryProgram;
pub(crate) use sat::{Clause, MaxSat};
pub use tsp::Metric;
pub(crate) use tsp::Tsp;

use super::constraint::Constraint;
use super::domain::Domain;
use super::graph::Graph;
use super::integer::IntegerRange;
use super::names::Names;
use super::notice::ProblemNotice;
use super::products::Products;
use super::solution::Answer;
use super::{Bits, Kind, Sense};
use crate::base::Result;

/// A problem as plain data, which [`super::Problem::new`] checks.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum ProblemData {
    MaxCut(MaxCut),
    MaxBisection(MaxBisection),
    MaxSat(MaxSat),
    IndependentSet(IndependentSet),
    VertexCover(VertexCover),
    Portfolio(Portfolio),
    Tsp(Tsp),
    Knapsack(Knapsack),
    #[serde(alias = "qubo")]
    Polynomial(PolynomialProblem),
    BinaryProgram(BinaryProgram),
}

impl ProblemData {
    pub(super) fn names_mut(&mut self) -> &mut Names {
        match self {
            Self::MaxCut(MaxCut(graph))
            | Self::MaxBisection(MaxBisection(graph))
            | Self::IndependentSet(IndependentSet(graph))
            | Self::VertexCover(VertexCover(graph)) => &mut graph.vertices,
            Self::MaxSat(MaxSat { variables: names, .. })
            | Self::Portfolio(Portfolio { assets: names, .. })
            | Self::Tsp(Tsp { cities: names, .. })
            | Self::Knapsack(Knapsack { items: names, .. })
            | Self::Polynomial(PolynomialProblem { variables: names, .. })
            | Self::BinaryProgram(BinaryProgram { variables: names, .. }) => names,
        }
    }

    pub(super) fn parts(&self) -> (Kind, &dyn Formulation) {
        match self {
            Self::MaxCut(formulation) => (Kind::MaxCut, formulation),
            Self::MaxBisection(formulation) => (Kind::MaxBisection, formulation),
            Self::MaxSat(formulation) => (Kind::MaxSat, formulation),
            Self::IndependentSet(formulation) => (Kind::IndependentSet, formulation),
            Self::VertexCover(formulation) => (Kind::VertexCover, formulation),
            Self::Portfolio(formulation) => (Kind::Portfolio, formulation),
            Self::Tsp(formulation) => (Kind::Tsp, formulation),
            Self::Knapsack(formulation) => (Kind::Knapsack, formulation),
            Self::Polynomial(formulation) => (Kind::Polynomial, formulation),
            Self::BinaryProgram(formulation) => (Kind::BinaryProgram, formulation),
        }
    }
}

/// What the rest of the crate needs to know of a kind. Only `check` may meet unchecked data.
pub(super) trait Formulation {
    /// Refuses unusable data. A [`Graph`] has checked itself.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// What the user should know about how the data was taken.
    fn notices(&self) -> Vec<ProblemNotice> {
        Vec::new()
    }

    fn names(&self) -> &Names;

    fn sense(&self) -> Sense;

    /// The distinct edges, clauses or coefficients.
    fn terms(&self) -> usize;

    /// The bits that encode the variables.
    fn bits(&self) -> usize {
        self.names().len()
    }

    /// The objective in the user's units, ignoring constraints.
    fn objective(&self, x: &[bool]) -> f64;

    /// Writes the objective as products of literals.
    fn expand(&self, products: &mut Products);

    /// The constraints that the moves keep.
    fn domain(&self) -> Domain {
        Domain::Free
    }

    /// The linear constraints that need a penalty.
    fn constraints(&self) -> Vec<Constraint> {
        Vec::new()
    }

    /// The clauses that need a penalty.
    fn hard_clauses(&self) -> &[Vec<i32>] {
        &[]
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Ones(self.names().select(|i| x[i]))
    }

    /// Whether a number of ones has a meaning to the user, which it lacks among the digits of an integer.
    fn has_plain_bits(&self) -> bool {
        true
    }

    /// The spin that bit 1 stands for, if the variables are spins.
    fn spin(&self) -> Option<i64> {
        None
    }

    /// The values that a bit stands for where it is 0, and where it is 1.
    fn bit_values(&self) -> [i64; 2] {
        self.spin().map_or([0, 1], |one| [-one, one])
    }

    /// The least and the greatest value of a variable.
    fn range(&self, _variable: usize) -> IntegerRange {
        if self.spin().is_some() { IntegerRange(-1, 1) } else { IntegerRange::BIT }
    }

    /// The value of each variable.
    fn values(&self, x: &[bool]) -> Vec<i64> {
        let [zero, one] = self.bit_values();
        x[..self.bits()].iter().map(|&bit| if bit { one } else { zero }).collect()
    }

    /// The bits of values that lie in their ranges.
    fn encode_values(&self, values: &[i64]) -> Result<Bits> {
        let [_, one] = self.bit_values();
        Ok(values.iter().map(|&value| value == one).collect())
    }

    /// `x` followed by the bits that hold products of its bits, if those are all that it lacks.
    fn with_products(&self, _x: &[bool]) -> Option<Bits> {
        None
    }

    fn graph(&self) -> Option<&Graph> {
        None
    }
}
