//! Solutions as users write them, and why one is infeasible.

use super::domain::{Cardinality, Domain};
use super::kinds::{Clause, ProblemData};
use super::{Bits, Problem};
use crate::base::text::{count, quoted};
use crate::base::{Error, Result};

impl Problem {
    /// Reads a bit string, with or without its slack bits, or a tour. It need not be feasible.
    pub(crate) fn parse_solution(&self, text: &str) -> Result<Bits> {
        let text = text.trim();
        if let Some(tsp) = self.as_tsp().filter(|_| text.contains(',') || text.len() != self.bits()) {
            return tsp.parse_tour(text);
        }
        let (x, own, all) = (text.parse::<Bits>()?, self.variable_bits(), self.bits());
        match x.len() {
            length if length == all => Ok(x),
            length if length == own => Ok(self.with_slack(&x)),
            length => {
                let or_slack =
                    if all > own { format!(", or {all} with its slack bits") } else { String::new() };
                let given = format!("{} has {}", quoted(text), count(length, "bit"));
                Err(Error::input(format!("{given}, but the problem has {own}{or_slack}")))
            }
        }
    }

    /// Reads a seed for [`Options::start`](crate::Options::start), written as for [`Problem::evaluate`].
    ///
    /// # Errors
    /// If the text is no solution, or an infeasible one.
    pub fn parse_start(&self, text: &str) -> Result<Bits> {
        let x = self.parse_solution(text)?;
        match self.violation(&x) {
            Some(reason) => {
                Err(Error::input(format!("the start {} is not feasible: {reason}", quoted(text))))
            }
            None => Ok(x),
        }
    }

    /// Why `x` is infeasible, if it is.
    pub(crate) fn violation(&self, x: &[bool]) -> Option<String> {
        if !self.domain().contains(x) {
            return Some(self.domain_violation(x));
        }
        if let Some(i) = self.conditions().iter().position(|condition| !condition.holds(x)) {
            return Some(format!("it breaks {}", self.formulation().constraints()[i].label(i)));
        }
        let broken = self.formulation().hard_clauses().iter().position(|clause| !Clause::holds(clause, x));
        broken.map(|i| format!("it breaks hard clause {}", i + 1))
    }

    fn domain_violation(&self, x: &[bool]) -> String {
        let ones = |bits: &[usize]| bits.iter().filter(|&&bit| x[bit]).count();
        match (self.domain(), self.definition()) {
            (Domain::Counts(Cardinality { groups, .. }), ProblemData::Portfolio(portfolio)) => {
                let net = ones(&groups[0].bits) as i64 - ones(&groups[1].bits) as i64;
                format!("its positions add up to {net}, but the budget is {}", portfolio.budget)
            }
            (Domain::Counts(Cardinality { groups, .. }), ProblemData::BinaryProgram(program))
                if self.overrides().ones.is_none() =>
            {
                let i = groups.iter().position(|group| ones(&group.bits) != group.least).unwrap_or(0);
                format!("it breaks {}", program.constraints[i].label(i))
            }
            (Domain::Counts(Cardinality { groups, spare, .. }), _) => {
                let least = groups[0].least;
                let upper = if *spare > 0 { format!(" to {}", least + spare) } else { String::new() };
                format!("it has {}, but needs {least}{upper}", count(ones(&groups[0].bits), "one"))
            }
            (Domain::Packing { neighbours, member }, _) => {
                let mut edges =
                    neighbours.iter().enumerate().flat_map(|(a, all)| all.iter().map(move |&b| [a, b]));
                let edge = edges.find(|edge| edge.iter().all(|&end| x[end] == *member)).unwrap_or_default();
                let [a, b] = edge.map(|end| quoted(&self.names().name(end)));
                format!("the neighbours {a} and {b} are both {}", if *member { "chosen" } else { "left out" })
            }
            (Domain::Tours { .. }, _) => "it does not visit each city once".into(),
            _ => "it differs from the problem's start in a bit that no move changes".into(),
        }
    }
}
