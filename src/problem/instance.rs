//! A checked problem of any kind.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::constraint::PenaltyRows;
use super::domain::{Cardinality, Domain};
use super::error::ProblemError;
use super::graph::Graph;
use super::indexed_cost::IndexedCost;
use super::kinds::{Clause, Formulation, ProblemData, Tsp};
use super::names::Names;
use super::notice::ProblemNotice;
use super::{Bits, Condition, Kind, Sense, Solution};
use crate::base::{Notice, Result};

/// The largest weight of a penalty. Times the square of a row's sum it stays finite.
const MAX_PENALTY: f64 = 1e150;

/// A combinatorial problem. Clones share their data.
///
/// Through serde it reads and writes the JSON problem format.
#[derive(Clone, Debug)]
pub struct Problem(Arc<CheckedProblem>);

/// What may be set on top of a definition.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Overrides {
    pub(super) ones: Option<(usize, usize)>,
    pub(super) penalty: Option<f64>,
}

#[derive(Debug)]
struct CheckedProblem {
    definition: ProblemData,
    overrides: Overrides,
    domain: Domain,
    conditions: Vec<Condition>,
    rows: PenaltyRows,
    notices: Vec<ProblemNotice>,
    cost: OnceLock<IndexedCost>,
}

fn domain_of(kind: Kind, formulation: &dyn Formulation, ones: Option<(usize, usize)>) -> Result<Domain> {
    match (formulation.domain(), ones) {
        (domain, None) => Ok(domain),
        (Domain::Free, _) if !formulation.has_plain_bits() => Err(ProblemError::OnesOfEncoding.into()),
        (Domain::Free, Some((least, most))) if least <= most && most <= formulation.bits() => {
            Ok(Domain::Counts(Cardinality::between(formulation.bits(), least, most)))
        }
        (Domain::Free, Some((least, most))) => {
            Err(ProblemError::OnesOutOfRange { least, most, bits: formulation.bits() }.into())
        }
        _ => Err(ProblemError::OnesBesideMoves { kind }.into()),
    }
}

impl Problem {
    /// Checks a definition. It takes time linear in the data.
    pub(crate) fn new(definition: ProblemData) -> Result<Self> {
        Self::with_overrides(definition, Overrides::default())
    }

    pub(super) fn with_overrides(definition: ProblemData, overrides: Overrides) -> Result<Self> {
        let (kind, formulation) = definition.parts();
        formulation.check()?;
        let mut notices = formulation.notices();
        let domain = domain_of(kind, formulation, overrides.ones)?;
        let constraints = formulation.constraints();
        let mut rows = PenaltyRows { bits: formulation.bits(), ..PenaltyRows::default() };
        for (i, constraint) in constraints.iter().enumerate() {
            if !rows.add(constraint) {
                return Err(ProblemError::NeverHolds { constraint: constraint.label(i) }.into());
            }
        }
        if rows.rounded > 0 {
            notices.push(ProblemNotice::RoundedConstraints { constraints: rows.rounded });
        }
        if rows.swamp_objective() && overrides.penalty.is_none() {
            notices.push(ProblemNotice::HiddenObjective);
        }
        if let Some(penalty) = overrides.penalty {
            if !(penalty > 0.0 && penalty <= MAX_PENALTY) {
                return Err(ProblemError::PenaltyOutOfRange { penalty }.into());
            }
            if rows.rows.is_empty() && formulation.hard_clauses().is_empty() {
                notices.push(match domain {
                    Domain::Free => ProblemNotice::NothingToPenalise,
                    _ => ProblemNotice::ConstraintsKept,
                });
            }
        }
        let conditions = constraints.iter().map(|constraint| constraint.condition()).collect();
        let cost = OnceLock::new();
        Ok(Self(Arc::new(CheckedProblem { definition, overrides, domain, conditions, rows, notices, cost })))
    }

    pub(super) fn into_definition(self) -> ProblemData {
        Arc::try_unwrap(self.0).map_or_else(|shared| shared.definition.clone(), |own| own.definition)
    }

    /// The same problem with this weight on each broken constraint, in place of the provably safe one.
    ///
    /// # Errors
    /// If the weight is not positive and finite.
    pub fn with_penalty(self, penalty: f64) -> Result<Self> {
        let overrides = Overrides { penalty: Some(penalty), ..self.overrides() };
        Self::with_overrides(self.into_definition(), overrides)
    }

    /// The same problem on the strings with so many ones, which the walk explores by swaps.
    ///
    /// # Errors
    /// If no string has so many ones, or the problem has moves other than plain flips.
    pub fn with_ones(self, ones: RangeInclusive<usize>) -> Result<Self> {
        let overrides = Overrides { ones: Some(ones.into_inner()), ..self.overrides() };
        Self::with_overrides(self.into_definition(), overrides)
    }

    /// The kind of problem.
    pub fn kind(&self) -> Kind {
        self.0.definition.parts().0
    }

    /// The direction in which the objective gets better.
    pub fn sense(&self) -> Sense {
        self.formulation().sense()
    }

    /// The number of vertices, variables, assets, cities or items.
    pub fn variables(&self) -> usize {
        self.names().len()
    }

    /// The number of bits that encode a solution, slack bits included.
    pub fn bits(&self) -> usize {
        self.0.rows.bits
    }

    /// Scores a solution. It is a bit string, the names of the variables that are 1 (`Oslo,Riga`), the values of
    /// those that are not 0 (`a=3,b=2`), or for a tour the cities in order. Commas or line ends separate the parts.
    ///
    /// # Errors
    /// If the text is none of these, has the wrong length, or names something that the problem lacks.
    pub fn evaluate(&self, solution: &str) -> Result<Solution> {
        Ok(self.decode(&self.parse_solution(solution)?))
    }

    /// The bits before the slack bits.
    pub fn variable_bits(&self) -> usize {
        self.formulation().bits()
    }

    /// The distinct edges, clauses or coefficients.
    pub fn terms(&self) -> usize {
        self.formulation().terms()
    }

    /// The name of a vertex, variable, asset, city or item, by its index from 0.
    pub fn name(&self, index: usize) -> Option<String> {
        (index < self.variables()).then(|| self.names().name(index))
    }

    pub(crate) fn names(&self) -> &Names {
        self.formulation().names()
    }

    /// What the user should know about how the problem was taken.
    pub fn notices(&self) -> Vec<Notice> {
        self.0.notices.iter().cloned().map(Notice::from).collect()
    }

    pub(crate) fn definition(&self) -> &ProblemData {
        &self.0.definition
    }

    pub(crate) fn domain(&self) -> &Domain {
        &self.0.domain
    }

    pub(crate) fn graph(&self) -> Option<&Graph> {
        self.formulation().graph()
    }

    pub(crate) fn as_tsp(&self) -> Option<&Tsp> {
        if let ProblemData::Tsp(tsp) = self.definition() { Some(tsp) } else { None }
    }

    /// The numbers of the components, the sets of feasible strings that moves connect.
    pub fn components(&self) -> RangeInclusive<usize> {
        if let Domain::Counts(counts) = self.domain() { counts.components.clone() } else { 0..=0 }
    }

    /// Whether a component holds more than one string, so that a circuit has something to search.
    pub fn has_moves(&self, component: usize) -> bool {
        if !self.components().contains(&component) {
            return false;
        }
        let Domain::Counts(counts) = self.domain() else { return true };
        let surplus = component - counts.components.start();
        counts.groups.iter().any(|group| (1..group.bits.len()).contains(&(group.least + surplus)))
            || !counts.ungrouped(self.bits()).is_empty()
    }

    /// The number of the component that holds `x`, which must be in the domain.
    pub(crate) fn component_of(&self, x: &[bool]) -> usize {
        let surplus = if let Domain::Counts(counts) = self.domain() { counts.surplus(x) } else { None };
        (self.components().start() + surplus.unwrap_or(0)).min(*self.components().end())
    }

    /// Whether the moves reach infeasible strings.
    pub(crate) fn is_penalised(&self) -> bool {
        !self.0.rows.rows.is_empty() || !self.formulation().hard_clauses().is_empty()
    }

    /// The weight that the user gave, whether or not the problem's own cost needs one.
    pub(crate) fn given_penalty(&self) -> Option<f64> {
        self.overrides().penalty
    }

    /// The weight of the penalty, if there is one.
    pub fn penalty(&self) -> Option<f64> {
        self.is_penalised().then(|| self.indexed_cost().penalty)
    }

    /// The objective in the user's units. It ignores constraints and slack bits.
    pub(crate) fn objective(&self, x: &[bool]) -> f64 {
        // Adding 0 turns -0 into 0.
        self.formulation().objective(x) + 0.0
    }

    /// The cost f: the objective, negated where it is maximised, plus any penalty.
    pub(crate) fn cost(&self, x: &[bool]) -> f64 {
        self.sense().sign() * self.objective(x)
            + if self.is_penalised() { self.indexed_cost().penalty_at(x) } else { 0.0 }
    }

    /// Whether every constraint holds. Slack bits play no part.
    pub(crate) fn is_feasible(&self, x: &[bool]) -> bool {
        self.domain().contains(x)
            && self.0.conditions.iter().all(|condition| condition.holds(x))
            && self.formulation().hard_clauses().iter().all(|clause| Clause::holds(clause, x))
    }

    /// The variables' bits of `x`, followed by the slack bits that suit them best.
    pub(crate) fn with_slack(&self, x: &[bool]) -> Bits {
        let slack =
            self.0.rows.rows.iter().flat_map(|row| row.best_slack(row.sum(x))).map(|(_, value)| value);
        x[..self.variable_bits()].iter().copied().chain(slack).collect()
    }

    /// `x` in the user's terms.
    pub(crate) fn decode(&self, x: &[bool]) -> Solution {
        Solution {
            bits: x[..self.variable_bits()].iter().copied().collect(),
            objective: self.objective(x),
            feasible: self.is_feasible(x),
            violation: self.violation(x),
            answer: self.formulation().answer(x),
        }
    }

    /// The cost as products and rows, built on first use. It is empty for tours.
    pub(crate) fn indexed_cost(&self) -> &IndexedCost {
        let CheckedProblem { cost, rows, overrides, .. } = &*self.0;
        cost.get_or_init(|| IndexedCost::new(self.formulation(), &rows.rows, rows.bits, overrides.penalty))
    }

    /// The linear constraints that need a penalty.
    pub(crate) fn conditions(&self) -> &[Condition] {
        &self.0.conditions
    }

    pub(super) fn overrides(&self) -> Overrides {
        self.0.overrides
    }

    pub(super) fn formulation(&self) -> &dyn Formulation {
        self.0.definition.parts().1
    }
}
