//! Why a string is infeasible, in the problem's own terms.

use super::Problem;
use super::domain::{Cardinality, Domain};
use super::kinds::{Clause, ProblemData};
use crate::base::Diagnostic;
use crate::base::text::{count, quoted};

/// The first constraint that a string breaks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Infeasibility {
    #[error("it breaks {constraint}")]
    Constraint { constraint: String },
    #[error("it breaks hard clause {clause}")]
    HardClause { clause: usize },
    #[error("its positions add up to {net}, but the budget is {budget}")]
    Budget { net: i64, budget: i64 },
    #[error(
        "it has {}, but needs {least}{}", count(*.ones, "one"),
        if .most > .least { format!(" to {most}") } else { String::new() }
    )]
    Ones { ones: usize, least: usize, most: usize },
    #[error("the neighbours {} and {} are both {}", quoted(&.ends[0]), quoted(&.ends[1]), if *.chosen { "chosen" } else { "left out" })]
    Edge { ends: [String; 2], chosen: bool },
    #[error("it does not visit each city once")]
    Tour,
    #[error("it differs from the problem's start in a bit that no move changes")]
    FrozenBit,
}

impl Diagnostic for Infeasibility {}

impl Problem {
    /// Why `x` is infeasible, if it is.
    pub(crate) fn violation(&self, x: &[bool]) -> Option<Infeasibility> {
        if !self.domain().contains(x) {
            return Some(self.domain_violation(x));
        }
        if let Some(i) = self.conditions().iter().position(|condition| !condition.holds(x)) {
            let constraint = self.formulation().constraints()[i].label(i);
            return Some(Infeasibility::Constraint { constraint });
        }
        let broken = self.formulation().hard_clauses().iter().position(|clause| !Clause::holds(clause, x));
        broken.map(|i| Infeasibility::HardClause { clause: i + 1 })
    }

    /// `x` must lie outside the domain.
    fn domain_violation(&self, x: &[bool]) -> Infeasibility {
        match (self.domain(), self.definition()) {
            (Domain::Counts(Cardinality { groups, .. }), ProblemData::Portfolio(portfolio)) => {
                let net = groups[0].ones(x) as i64 - groups[1].ones(x) as i64;
                Infeasibility::Budget { net, budget: portfolio.budget }
            }
            (Domain::Counts(Cardinality { groups, .. }), ProblemData::BinaryProgram(program))
                if self.overrides().ones.is_none() =>
            {
                let i = groups.iter().position(|group| group.ones(x) != group.least).expect("a count is off");
                Infeasibility::Constraint { constraint: program.constraints[i].label(i) }
            }
            (Domain::Counts(Cardinality { groups, spare, .. }), _) => {
                let least = groups[0].least;
                Infeasibility::Ones { ones: groups[0].ones(x), least, most: least + spare }
            }
            (Domain::Packing { member, .. }, _) => {
                let edges = &self.graph().expect("a packing is on a graph").edges;
                let mut all_ends = edges.iter().map(|edge| [edge.0, edge.1]);
                let ends = all_ends.find(|ends| ends.iter().all(|&end| x[end] == *member));
                let ends = ends.expect("two members are neighbours").map(|end| self.names().name(end));
                Infeasibility::Edge { ends, chosen: *member }
            }
            (Domain::Tours { .. }, _) => Infeasibility::Tour,
            (Domain::Custom { .. } | Domain::Free, _) => Infeasibility::FrozenBit,
        }
    }
}
