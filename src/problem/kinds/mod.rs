//! The kinds of problem, one in each file. A new kind is a [`Model`] and a line in [`Definition`].

mod bisection;
mod cover;
mod cut;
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
pub(crate) use knapsack::Knapsack;
pub(crate) use polynomial::PolynomialProblem;
pub(crate) use portfolio::Portfolio;
pub(crate) use program::BinaryProgram;
pub(crate) use sat::{Clause, MaxSat};
pub(crate) use tsp::{Metric, Tsp};

use super::constraint::Constraint;
use super::domain::Domain;
use super::graph::Graph;
use super::names::Names;
use super::products::Products;
use super::solution::Answer;
use super::{Kind, Sense};
use crate::base::Result;

/// A problem as plain data, which [`super::Problem::new`] checks.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Definition {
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

impl Definition {
    pub(super) fn parts(&self) -> (Kind, &dyn Model) {
        match self {
            Self::MaxCut(model) => (Kind::MaxCut, model),
            Self::MaxBisection(model) => (Kind::MaxBisection, model),
            Self::MaxSat(model) => (Kind::MaxSat, model),
            Self::IndependentSet(model) => (Kind::IndependentSet, model),
            Self::VertexCover(model) => (Kind::VertexCover, model),
            Self::Portfolio(model) => (Kind::Portfolio, model),
            Self::Tsp(model) => (Kind::Tsp, model),
            Self::Knapsack(model) => (Kind::Knapsack, model),
            Self::Polynomial(model) => (Kind::Polynomial, model),
            Self::BinaryProgram(model) => (Kind::BinaryProgram, model),
        }
    }
}

/// What the rest of the crate needs to know of a kind. Only `check` may meet unchecked data.
pub(super) trait Model {
    /// Refuses unusable data, and returns what the user should know about the rest.
    fn check(&self) -> Result<Vec<String>>;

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

    fn graph(&self) -> Option<&Graph> {
        None
    }
}
