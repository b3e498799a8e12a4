//! Any polynomial over bits, on all strings or on those that a user's own moves reach.

use serde::{Deserialize, Serialize};

use super::{Domain, Formulation, Names, Products, Sense};
use crate::base::Result;
use crate::problem::error::ProblemError;
use crate::problem::names::check_number;
use crate::problem::{Bits, Move, Polynomial};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PolynomialProblem {
    pub(crate) variables: Names,
    pub(crate) sense: Sense,
    pub(crate) objective: Polynomial,
    /// The spin that bit 1 stands for, 1 or -1, if the variables are spins. The objective is over the bits.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) spin: Option<i64>,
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
        Self { variables, sense, objective, spin: None, walk: None }
    }

    pub(crate) fn with_moves(self, moves: Vec<Move>, start: Bits) -> Self {
        Self { walk: Some(CustomWalk { moves, start }), ..self }
    }

    /// A move must be a permutation of order two, which it is if it names each bit once.
    fn check_move(&self, index: usize, tau: &Move) -> Result<()> {
        let mut bits = [tau.targets().as_slice(), tau.controls()].concat();
        for &bit in &bits {
            self.variables.check_index(bit, || format!("move {}", index + 1))?;
        }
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
        Err(ProblemError::UnusableMove { number: index + 1, fault }.into())
    }
}

pub(super) fn check_objective(objective: &Polynomial, variables: &Names) -> Result<()> {
    variables.check("variables")?;
    for term in objective.terms() {
        for &bit in &term.bits {
            variables.check_index(bit, || "the objective".into())?;
        }
        check_number(term.coefficient, || "a coefficient of the objective".into())?;
    }
    Ok(())
}

pub(super) fn count_terms(objective: &Polynomial) -> usize {
    objective.varying_terms().count()
}

pub(super) fn expand_objective(objective: &Polynomial, products: &mut Products) {
    for term in objective.terms() {
        products.add(term.coefficient, term.bits.iter().map(|&bit| (bit, true)));
    }
}

impl Formulation for PolynomialProblem {
    fn check(&self) -> Result<()> {
        check_objective(&self.objective, &self.variables)?;
        if let Some(spin) = self.spin.filter(|spin| !matches!(spin, 1 | -1)) {
            return Err(ProblemError::UnusableSpin { spin }.into());
        }
        let Some(CustomWalk { moves, start }) = &self.walk else { return Ok(()) };
        self.variables.check_length("the start", start.len(), "bits")?;
        let mut seen = rustc_hash::FxHashSet::default();
        for (i, tau) in moves.iter().enumerate() {
            self.check_move(i, tau)?;
            if !seen.insert(tau) {
                let fault = "repeats an earlier one; list each move once";
                return Err(ProblemError::UnusableMove { number: i + 1, fault }.into());
            }
        }
        let mut x = start.clone();
        if !moves.iter().any(|tau| tau.apply(&mut x)) {
            return Err(ProblemError::StuckStart.into());
        }
        Ok(())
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

    fn spin(&self) -> Option<i64> {
        self.spin
    }

    fn domain(&self) -> Domain {
        self.walk.clone().map_or(Domain::Free, |CustomWalk { moves, start }| Domain::Custom { moves, start })
    }
}
