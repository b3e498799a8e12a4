//! Binary programs: a polynomial under linear constraints.

use serde::{Deserialize, Serialize};

use super::polynomial::{check_objective, count_terms, expand_objective};
use super::{Constraint, Domain, Formulation, Names, Products, Sense};
use crate::base::Result;
use crate::problem::Polynomial;
use crate::problem::domain::{Cardinality, Group};

/// A count of ones may miss a whole number by this much for each term, as 0.3 / 0.1 does.
const COUNT_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BinaryProgram {
    pub(crate) variables: Names,
    pub(crate) sense: Sense,
    pub(crate) objective: Polynomial,
    pub(crate) constraints: Vec<Constraint>,
}

/// The group of a constraint that fixes how many of some variables are 1.
fn as_group(constraint: &Constraint) -> Option<Group> {
    let terms = constraint.merged();
    let unit = terms.first()?.1;
    let ones = constraint.max.filter(|&max| Some(max) == constraint.min)? / unit;
    let counts = terms.iter().all(|term| term.1 == unit)
        && (ones - ones.round()).abs() < COUNT_TOLERANCE * terms.len() as f64;
    (counts && (0.0..=terms.len() as f64).contains(&ones.round()))
        .then(|| Group { bits: terms.iter().map(|term| term.0).collect(), least: ones.round() as usize })
}

impl BinaryProgram {
    /// The groups for swaps, if all that the constraints do is fix the ones in disjoint sets of variables.
    fn groups(&self) -> Option<Vec<Group>> {
        let groups: Vec<Group> = self.constraints.iter().map(as_group).collect::<Option<_>>()?;
        let mut taken = vec![false; self.bits()];
        let disjoint =
            groups.iter().flat_map(|group| &group.bits).all(|&bit| !std::mem::replace(&mut taken[bit], true));
        (disjoint && !groups.is_empty()).then_some(groups)
    }
}

impl Formulation for BinaryProgram {
    fn check(&self) -> Result<()> {
        check_objective(&self.objective, &self.variables)?;
        for (i, constraint) in self.constraints.iter().enumerate() {
            constraint.check(i, &self.variables)?;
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

    fn domain(&self) -> Domain {
        self.groups().map_or(Domain::Free, |groups| {
            Domain::Counts(Cardinality { groups, spare: 0, components: 0..=0 })
        })
    }

    fn constraints(&self) -> Vec<Constraint> {
        if self.groups().is_some() { Vec::new() } else { self.constraints.clone() }
    }
}
