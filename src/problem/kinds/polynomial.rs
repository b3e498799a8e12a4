//! Any polynomial over bits, on all strings or on those that a user's own moves reach.

use serde::{Deserialize, Serialize};

use super::{Domain, Formulation, Names, Products, Sense};
use crate::base::{Error, Result};
use crate::problem::names::check_number;
use crate::problem::{Bits, Move, Polynomial};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PolynomialProblem {
    pub(crate) variables: Names,
    pub(crate) sense: Sense,
    pub(crate) objective: Polynomial,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    walk: Option<CustomWalk>,
}

/// A user's own moves, and a feasible string to start from.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Walk")]
struct CustomWalk {
    moves: Vec<Move>,
    start: Bits,
}

impl PolynomialProblem {
    pub(crate) fn new(variables: Names, sense: Sense, objective: Polynomial) -> Self {
        Self { variables, sense, objective, walk: None }
    }

    pub(crate) fn with_moves(self, moves: Vec<Move>, start: Bits) -> Self {
        Self { walk: Some(CustomWalk { moves, start }), ..self }
    }

    /// A move must be a permutation of order two, which it is if it names each bit once.
    fn check_move(&self, index: usize, tau: &Move) -> Result<()> {
        let mut bits = [tau.targets().as_slice(), tau.controls()].concat();
        bits.iter().try_for_each(|&bit| self.variables.check_index(bit, || format!("move {}", index + 1)))?;
        bits.sort_unstable();
        let fault = match tau {
            Move::Flip { when: 2.., .. } => "has a `when` other than 0 or 1",
            Move::Swap { a, b } if a.is_empty() || a.len() != b.len() => {
                "must swap two segments of one length"
            }
            _ if bits.windows(2).any(|pair| pair[0] == pair[1]) => {
                "names a bit twice; its bits must all differ"
            }
            _ => return Ok(()),
        };
        Err(Error::input(format!("move {} {fault}", index + 1)))
    }
}

pub(super) fn check_objective(objective: &Polynomial, variables: &Names) -> Result<()> {
    variables.check("variables")?;
    objective.terms().iter().try_for_each(|term| {
        term.bits.iter().try_for_each(|&bit| variables.check_index(bit, || "the objective".into()))?;
        check_number(term.coefficient, || "a coefficient of the objective".into())
    })
}

pub(super) fn count_terms(objective: &Polynomial) -> usize {
    objective.terms().iter().filter(|term| !term.bits.is_empty()).count()
}

pub(super) fn expand_objective(objective: &Polynomial, products: &mut Products) {
    for term in objective.terms() {
        products.add(term.coefficient, term.bits.iter().map(|&bit| (bit, true)));
    }
}

impl Formulation for PolynomialProblem {
    fn check(&self) -> Result<Vec<String>> {
        check_objective(&self.objective, &self.variables)?;
        let Some(CustomWalk { moves, start }) = &self.walk else { return Ok(Vec::new()) };
        if start.len() != self.bits() {
            return Err(Error::input(format!(
                "the start has {} bits, but needs {}",
                start.len(),
                self.bits()
            )));
        }
        moves.iter().enumerate().try_for_each(|(i, tau)| self.check_move(i, tau))?;
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(i) = moves.iter().position(|tau| !seen.insert(tau)) {
            return Err(Error::input(format!("move {} repeats an earlier one; list each move once", i + 1)));
        }
        let mut x = start.clone();
        if !moves.iter().any(|tau| tau.apply(&mut x)) {
            return Err(Error::input("no move changes the start, so there is nothing to search"));
        }
        Ok(Vec::new())
    }

    fn names(&self) -> &Names {
        &self.variables
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn terms(&self) -> usize {
        count_terms(&self.objective)
    }

    fn objective(&self, x: &[bool]) -> f64 {
        self.objective.value(x)
    }

    fn expand(&self, products: &mut Products) {
        expand_objective(&self.objective, products);
    }

    fn domain(&self) -> Domain {
        self.walk.clone().map_or(Domain::Free, |CustomWalk { moves, start }| Domain::Custom { moves, start })
    }
}
