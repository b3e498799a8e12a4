//! A checked problem of any kind.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::constraint::Rows;
use super::domain::{Counts, Domain};
use super::energy::Energy;
use super::graph::Graph;
use super::kinds::{Clause, Definition, Model, Tsp};
use super::names::Names;
use super::{Bits, Condition, Kind, Sense, Solution};
use crate::base::text::{count, number};
use crate::base::{Error, Result};

/// A combinatorial problem. Clones share their data.
///
/// Through serde it reads and writes the JSON problem format.
#[derive(Clone, Debug)]
pub struct Problem(Arc<Checked>);

/// What may be set on top of a definition.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub(super) ones: Option<(usize, usize)>,
    pub(super) penalty: Option<f64>,
}

#[derive(Debug)]
struct Checked {
    definition: Definition,
    settings: Settings,
    domain: Domain,
    conditions: Vec<Condition>,
    rows: Rows,
    notices: Vec<String>,
    energy: OnceLock<Energy>,
}

fn domain_of(kind: Kind, model: &dyn Model, ones: Option<(usize, usize)>) -> Result<Domain> {
    match (model.domain(), ones) {
        (domain, None) => Ok(domain),
        (Domain::Free, Some((least, most))) if least <= most && most <= model.bits() => {
            Ok(Domain::Counts(Counts::between(model.bits(), least, most)))
        }
        (Domain::Free, Some((least, most))) => Err(Error::input(format!(
            "cannot ask for {} ones; give a number or a rising range within 0..{}",
            if least == most { least.to_string() } else { format!("{least}..{most}") },
            model.bits()
        ))),
        _ => Err(Error::input(format!(
            "this {kind} problem has moves of its own; leave out the number of ones"
        ))),
    }
}

impl Problem {
    /// Checks a definition. It takes time linear in the data.
    pub(crate) fn new(definition: Definition) -> Result<Self> {
        Self::with_settings(definition, Settings::default())
    }

    pub(super) fn with_settings(definition: Definition, settings: Settings) -> Result<Self> {
        let (kind, model) = definition.parts();
        let mut notices = model.check()?;
        let domain = domain_of(kind, model, settings.ones)?;
        let constraints = model.constraints();
        let mut rows = Rows { bits: model.bits(), ..Rows::default() };
        if let Some(i) = constraints.iter().position(|constraint| !rows.add(constraint)) {
            let label = constraints[i].label(i);
            return Err(Error::input(format!(
                "no solution is feasible: {label} can never hold; check its limit"
            )));
        }
        if rows.rounded > 0 {
            notices.push(format!(
                "the penalty resolves {} only to 1/65536 of the largest coefficient; feasibility is judged exactly",
                count(rows.rounded, "constraint")
            ));
        }
        if rows.swamp_objective() && settings.penalty.is_none() {
            notices.push(
                "the constraints' coefficients are so fine that the penalty hides the objective from the phase; \
                 round them to fewer digits, or lower --penalty"
                    .into(),
            );
        }
        if let Some(penalty) = settings.penalty {
            if !(penalty > 0.0 && penalty <= 1e150) {
                return Err(Error::input(format!(
                    "the penalty is {}; use a positive number",
                    number(penalty)
                )));
            }
            if rows.rows.is_empty() && model.hard_clauses().is_empty() {
                notices.push(match domain {
                    Domain::Free => "the penalty is not used, since there is no constraint".into(),
                    _ => "the moves keep every constraint, so only qaoa and ws-qaoa use the penalty".into(),
                });
            }
        }
        let conditions = constraints.iter().map(|constraint| constraint.condition()).collect();
        let energy = OnceLock::new();
        Ok(Self(Arc::new(Checked { definition, settings, domain, conditions, rows, notices, energy })))
    }

    fn changed(self, settings: Settings) -> Result<Self> {
        let definition =
            Arc::try_unwrap(self.0).map_or_else(|shared| shared.definition.clone(), |own| own.definition);
        Self::with_settings(definition, settings)
    }

    /// The same problem with this weight on each broken constraint, in place of the provably safe one.
    ///
    /// # Errors
    /// If the weight is not positive and finite.
    pub fn with_penalty(self, penalty: f64) -> Result<Self> {
        let settings = Settings { penalty: Some(penalty), ..self.settings() };
        self.changed(settings)
    }

    /// The same problem on the strings with so many ones, which the walk explores by swaps.
    ///
    /// # Errors
    /// If no string has so many ones, or the problem has moves other than plain flips.
    pub fn with_ones(self, ones: RangeInclusive<usize>) -> Result<Self> {
        let settings = Settings { ones: Some(ones.into_inner()), ..self.settings() };
        self.changed(settings)
    }

    /// The kind of problem.
    pub fn kind(&self) -> Kind {
        self.0.definition.parts().0
    }

    /// The direction in which the objective gets better.
    pub fn sense(&self) -> Sense {
        self.model().sense()
    }

    /// The number of vertices, variables, assets, cities or items.
    pub fn variables(&self) -> usize {
        self.names().len()
    }

    /// The number of bits that encode a solution, slack bits included.
    pub fn bits(&self) -> usize {
        self.0.rows.bits
    }

    /// Scores a bit string, or for a tour the cities in order, separated by commas.
    ///
    /// # Errors
    /// If the text is neither, or has the wrong length.
    pub fn evaluate(&self, solution: &str) -> Result<Solution> {
        Ok(self.decode(&self.parse_solution(solution)?))
    }

    /// The bits before the slack bits.
    pub(crate) fn variable_bits(&self) -> usize {
        self.model().bits()
    }

    /// The distinct edges, clauses or coefficients.
    pub(crate) fn terms(&self) -> usize {
        self.model().terms()
    }

    pub(crate) fn names(&self) -> &Names {
        self.model().names()
    }

    /// What the user should know about how the problem was taken.
    pub(crate) fn notices(&self) -> Vec<crate::base::Notice> {
        self.0.notices.iter().map(crate::base::Notice::untyped).collect()
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.0.definition
    }

    pub(crate) fn domain(&self) -> &Domain {
        &self.0.domain
    }

    pub(crate) fn graph(&self) -> Option<&Graph> {
        self.model().graph()
    }

    pub(crate) fn tsp(&self) -> Option<&Tsp> {
        if let Definition::Tsp(tsp) = self.definition() { Some(tsp) } else { None }
    }

    /// The numbers of the components, the sets of feasible strings that moves connect.
    pub(crate) fn components(&self) -> RangeInclusive<usize> {
        if let Domain::Counts(counts) = self.domain() { counts.components.clone() } else { 0..=0 }
    }

    /// The number of the component that holds `x`, which must be in the domain.
    pub(crate) fn component_of(&self, x: &[bool]) -> usize {
        let surplus = if let Domain::Counts(counts) = self.domain() { counts.surplus(x) } else { None };
        (self.components().start() + surplus.unwrap_or(0)).min(*self.components().end())
    }

    /// Whether the moves reach infeasible strings.
    pub(crate) fn is_penalised(&self) -> bool {
        !self.0.rows.rows.is_empty() || !self.model().hard_clauses().is_empty()
    }

    /// The rounding error of objectives near `objective`, for a circuit with this `cost`.
    ///
    /// The terms can cancel, so their size counts too, unless a penalty swells it.
    pub(crate) fn rounding(&self, cost: &super::Polynomial, objective: f64) -> f64 {
        let terms: f64 = cost.terms().iter().map(|term| term.coefficient.abs()).sum();
        1e-13 * if self.is_penalised() { objective.abs() } else { objective.abs().max(terms) }
    }

    /// The weight that the user gave, whether or not the problem's own cost needs one.
    pub(crate) fn given_penalty(&self) -> Option<f64> {
        self.settings().penalty
    }

    /// The weight of the penalty, if there is one.
    pub(crate) fn penalty(&self) -> Option<f64> {
        self.is_penalised().then(|| self.energy().penalty)
    }

    /// The objective in the user's units. It ignores constraints and slack bits.
    pub(crate) fn objective(&self, x: &[bool]) -> f64 {
        self.model().objective(x) + 0.0
    }

    /// The cost f: the objective, negated where it is maximised, plus any penalty.
    pub(crate) fn cost(&self, x: &[bool]) -> f64 {
        self.sense().sign() * self.objective(x)
            + if self.is_penalised() { self.energy().penalty_at(x) } else { 0.0 }
    }

    /// Whether every constraint holds. Slack bits play no part.
    pub(crate) fn is_feasible(&self, x: &[bool]) -> bool {
        self.domain().contains(x)
            && self.0.conditions.iter().all(|condition| condition.holds(x))
            && self.model().hard_clauses().iter().all(|clause| Clause::holds(clause, x))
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
            answer: self.model().answer(x),
        }
    }

    /// The cost as products and rows, built on first use. It is empty for tours.
    pub(crate) fn energy(&self) -> &Energy {
        let Checked { energy, rows, settings, .. } = &*self.0;
        energy.get_or_init(|| Energy::new(self.model(), &rows.rows, rows.bits, settings.penalty))
    }

    /// The linear constraints that need a penalty.
    pub(crate) fn conditions(&self) -> &[Condition] {
        &self.0.conditions
    }

    pub(super) fn settings(&self) -> Settings {
        self.0.settings
    }

    pub(super) fn model(&self) -> &dyn Model {
        self.0.definition.parts().1
    }
}
