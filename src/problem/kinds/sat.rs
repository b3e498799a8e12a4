//! Weighted partial Max SAT: the most soft weight satisfied while every hard clause holds.

use serde::{Deserialize, Serialize};

use super::{Formulation, Names, Products, Sense};
use crate::base::Result;
use crate::problem::error::ProblemError;
use crate::problem::graph::one;
use crate::problem::names::check_number;

/// Literals are written as in DIMACS: k is the k-th variable, counted from 1, and -k its negation.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MaxSat {
    pub(crate) variables: Names,
    pub(crate) clauses: Vec<Clause>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) hard: Vec<Vec<i32>>,
}

/// A soft clause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clause {
    pub(crate) literals: Vec<i32>,
    #[serde(default = "one")]
    pub(crate) weight: f64,
}

impl Clause {
    /// The bits and values that together make a clause false.
    pub(crate) fn falsifiers(literals: &[i32]) -> impl Iterator<Item = (usize, bool)> + '_ {
        literals.iter().map(|&literal| (literal.unsigned_abs() as usize - 1, literal < 0))
    }

    pub(crate) fn holds(literals: &[i32], x: &[bool]) -> bool {
        Self::falsifiers(literals).any(|(bit, value)| x[bit] != value)
    }
}

impl MaxSat {
    fn check_literals(&self, literals: &[i32], sort: &'static str, clause: usize) -> Result<()> {
        let variables = self.variables.len();
        match literals.iter().find(|literal| !(1..=variables).contains(&(literal.unsigned_abs() as usize))) {
            Some(&literal) => {
                Err(ProblemError::LiteralOutOfRange { sort, clause, literal, variables }.into())
            }
            None => Ok(()),
        }
    }
}

impl Formulation for MaxSat {
    fn check(&self) -> Result<()> {
        self.variables.check("variables")?;
        for (i, clause) in self.clauses.iter().enumerate() {
            self.check_literals(&clause.literals, "clause", i + 1)?;
            check_number(clause.weight, || format!("the weight of clause {}", i + 1))?;
        }
        for (i, literals) in self.hard.iter().enumerate() {
            self.check_literals(literals, "hard clause", i + 1)?;
            if literals.is_empty() {
                return Err(ProblemError::EmptyHardClause { clause: i + 1 }.into());
            }
        }
        Ok(())
    }

    fn names(&self) -> &Names {
        &self.variables
    }

    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn terms(&self) -> usize {
        self.clauses.len() + self.hard.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        self.clauses
            .iter()
            .filter(|clause| Clause::holds(&clause.literals, x))
            .map(|clause| clause.weight)
            .sum()
    }

    fn expand(&self, products: &mut Products) {
        for clause in &self.clauses {
            products.constant += clause.weight;
            products.add(-clause.weight, Clause::falsifiers(&clause.literals));
        }
    }

    fn hard_clauses(&self) -> &[Vec<i32>] {
        &self.hard
    }
}
