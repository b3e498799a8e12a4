//! The constraints that moves would keep, as a penalty for the algorithms that flip any bit.

use super::{
    Adjacency, Bits, Cardinality, Condition, Domain, Move, Penalised, Polynomial, Problem, Space, Subproblem,
};
use crate::base::{Diagnostic, Front, Result, Setting};

/// Squaring a count of more bits than this would take more terms than any circuit can hold.
const MOST_COUNTED_BITS: usize = 3000;
/// So would the rule that no city comes twice, on more positions than this.
const MOST_POSITIONS: usize = 16;
/// A safe weight is this much more than a repair can cost, so that no infeasible string even ties.
const SAFETY_FACTOR: f64 = 1.125;

#[derive(Debug, thiserror::Error)]
enum PenaltyError {
    #[error("the algorithm needs the constraints as a penalty, which would have too many terms")]
    TooManyTerms,
    #[error(
        "the algorithm needs the constraints as a penalty, and a problem with its own moves does not state them"
    )]
    UnstatedConstraints,
}

impl Diagnostic for PenaltyError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::TooManyTerms => format!("choose a smaller window with {}", front.name(Setting::Qubits)),
            Self::UnstatedConstraints => format!("use {}", front.set(Setting::Algorithm, &"alternating")),
        })
    }
}

/// A subproblem with every string of its bits allowed, and a penalty whose weight is still open.
#[derive(Clone)]
pub(crate) struct PenaltyForm {
    /// Its conditions judge the domain's constraints too, but its cost lacks their penalty.
    space: Space,
    /// 0 in the domain, and at least 1 outside it.
    violation: Polynomial,
    /// The number of neighbouring bits that must change together to mend a violation.
    segment: usize,
}

/// The terms of a violation, and the conditions that hold where a string is in the domain.
#[derive(Default)]
struct Violations {
    terms: Vec<(Vec<usize>, f64)>,
    conditions: Vec<Condition>,
}

/// Σ coefficient·bit + constant.
#[derive(Clone)]
struct LinearForm {
    coefficients: Vec<(usize, f64)>,
    constant: f64,
}

impl LinearForm {
    fn minus(&self, other: &Self) -> Self {
        let negated = other.coefficients.iter().map(|&(bit, coefficient)| (bit, -coefficient));
        let coefficients = self.coefficients.iter().copied().chain(negated).collect();
        Self { coefficients, constant: self.constant - other.constant }
    }

    /// The summands of the form less `shift`. The constant has no bit.
    fn summands(&self, shift: f64) -> impl Iterator<Item = (Option<usize>, f64)> {
        self.coefficients
            .iter()
            .map(|&(bit, coefficient)| (Some(bit), coefficient))
            .chain([(None, self.constant - shift)])
    }
}

impl Violations {
    /// A violation of 1 where all these bits hold the values beside them.
    fn forbid(&mut self, literals: &[(usize, bool)]) {
        let mut product = vec![(Vec::new(), 1.0)];
        for &(bit, value) in literals {
            // The factor is x for a 1, and 1 - x for a 0.
            let sign = if value { 1.0 } else { -1.0 };
            let mut next: Vec<_> =
                product.iter().map(|(bits, c)| ([&bits[..], &[bit]].concat(), sign * c)).collect();
            if !value {
                next.append(&mut product);
            }
            product = next;
        }
        self.terms.extend(product);
        self.conditions.push(Condition::not_all(literals.iter().copied()));
    }

    /// The condition that a form with whole values lies between 0 and `most`.
    fn require(&mut self, form: &LinearForm, most: usize) {
        let (low, high) = (-0.5 - form.constant, most as f64 + 0.5 - form.constant);
        self.conditions.push(Condition { coefficients: form.coefficients.clone(), low, high });
    }

    /// r² for a form r that must be 0, or r(r - 1)/2 if it may also be 1.
    fn square(&mut self, form: &LinearForm, may_be_one: bool) {
        let (shift, scale) = if may_be_one { (1.0, 0.5) } else { (0.0, 1.0) };
        for (a, x) in form.summands(0.0) {
            for (b, y) in form.summands(shift) {
                self.terms.push((a.into_iter().chain(b).collect(), scale * x * y));
            }
        }
    }

    /// `bits` are the ascending problem bits of the circuit.
    fn of_cardinality(cardinality: &Cardinality, seed: &[bool], bits: &[usize]) -> Self {
        // The ones of each group beyond its least.
        let mut surpluses = Vec::new();
        for group in &cardinality.groups {
            let mut surplus = LinearForm { coefficients: Vec::new(), constant: -(group.least as f64) };
            for &bit in &group.bits {
                match bits.binary_search(&bit) {
                    Ok(circuit_bit) => surplus.coefficients.push((circuit_bit, 1.0)),
                    Err(_) => surplus.constant += f64::from(seed[bit]),
                }
            }
            surpluses.push(surplus);
        }
        let mut violations = Self::default();
        for surplus in &surpluses {
            violations.require(surplus, cardinality.spare);
        }
        match (surpluses.as_slice(), cardinality.spare) {
            (_, 0) => {
                for surplus in &surpluses {
                    violations.square(surplus, false);
                }
            }
            ([only], 1) => violations.square(only, true),
            // A wider range would need slack bits, so the penalty keeps to the seed's component as the moves do.
            ([only], _) => {
                let constant = only.constant - cardinality.surplus(seed).unwrap_or(0) as f64;
                violations.square(&LinearForm { constant, ..only.clone() }, false);
            }
            _ => {
                for pair in surpluses.windows(2) {
                    let difference = pair[0].minus(&pair[1]);
                    violations.require(&difference, 0);
                    violations.square(&difference, false);
                }
            }
        }
        violations
    }

    /// A frozen neighbour is never a member, or the bit could not be in the window.
    fn of_packing(adjacency: &Adjacency, member: bool, bits: &[usize]) -> Self {
        let mut violations = Self::default();
        for (a, &vertex) in bits.iter().enumerate() {
            for b in
                adjacency.neighbors_slice(vertex).iter().filter_map(|other| bits.binary_search(other).ok())
            {
                if b > a {
                    violations.forbid(&[(a, member), (b, member)]);
                }
            }
        }
        violations
    }

    /// No segment names a city that does not exist, and no two name the same.
    fn of_tours(positions: usize, width: usize) -> Self {
        let holds = |position: usize, value: usize| -> Vec<(usize, bool)> {
            (0..width).map(|bit| (position * width + bit, value >> bit & 1 == 1)).collect()
        };
        let mut violations = Self::default();
        for position in 0..positions {
            for city in 0..positions {
                for earlier in 0..position {
                    violations.forbid(&[holds(position, city), holds(earlier, city)].concat());
                }
            }
            for no_city in positions..1 << width {
                violations.forbid(&holds(position, no_city));
            }
        }
        violations
    }
}

impl PenaltyForm {
    pub(crate) fn new(
        problem: &Problem,
        seed: &Bits,
        Subproblem { space, window }: &Subproblem,
    ) -> Result<Self> {
        let width = space.start.len();
        let bits: Vec<usize> =
            window.as_ref().map_or_else(|| (0..width).collect(), |window| window.bits.clone());
        let mut space =
            Space { moves: (0..width).map(Move::flip).collect(), gains: vec![0.0; width], ..space.clone() };
        let mut segment = 1;
        let violations = match problem.domain() {
            Domain::Free => Violations::default(),
            Domain::Counts(cardinality) => {
                if width > MOST_COUNTED_BITS {
                    return Err(PenaltyError::TooManyTerms.into());
                }
                // The subproblem's own cost is shortened in ways that hold only where the numbers of ones do.
                space =
                    problem.restrict(seed, &bits.iter().copied().map(Move::flip).collect::<Vec<_>>())?.space;
                Violations::of_cardinality(cardinality, seed, &bits)
            }
            Domain::Packing { adjacency, member } => Violations::of_packing(adjacency, *member, &bits),
            Domain::Tours { positions } => {
                let positions = window.as_ref().map_or(*positions, |window| window.positions.len());
                if positions > MOST_POSITIONS {
                    return Err(PenaltyError::TooManyTerms.into());
                }
                segment = width / positions;
                Violations::of_tours(positions, segment)
            }
            Domain::Custom { .. } => return Err(PenaltyError::UnstatedConstraints.into()),
        };
        if !violations.conditions.is_empty() {
            let unconstrained = Penalised { objective: space.cost.clone(), conditions: Vec::new() };
            space.penalised.get_or_insert(unconstrained).conditions.extend(violations.conditions);
        }
        Ok(Self { space, violation: Polynomial::new(violations.terms), segment })
    }

    /// More than any one repair can cost, so that the cheapest string is feasible. `None` if nothing needs a penalty.
    pub(crate) fn safe_weight(&self) -> Option<f64> {
        if self.violation.terms().is_empty() {
            return None;
        }
        let mut repair_costs = vec![0.0; self.space.start.len() / self.segment];
        for term in self.space.cost.terms() {
            for run in term.bits.chunk_by(|a, b| a / self.segment == b / self.segment) {
                repair_costs[run[0] / self.segment] += term.coefficient.abs();
            }
        }
        let most = repair_costs.into_iter().fold(0.0, f64::max);
        Some(if most > 0.0 { SAFETY_FACTOR * most } else { 1.0 })
    }

    /// The space whose cost has the penalty at this weight.
    pub(crate) fn weighted(&self, weight: f64) -> Space {
        let objective = self.space.cost.terms().iter().map(|term| (term.bits.clone(), term.coefficient));
        let penalty =
            self.violation.terms().iter().map(|term| (term.bits.clone(), weight * term.coefficient));
        Space { cost: Polynomial::new(objective.chain(penalty)), ..self.space.clone() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problem::MoveGraph;
    use crate::problem::strategies::Variety::{
        Bisection, IndependentSet, Ones, Portfolio, Tour, VertexCover,
    };
    use crate::problem::strategies::{Seeded, config, problems_of};

    proptest! {
        #![proptest_config(config(48))]

        #[test]
        fn a_penalty_is_zero_on_the_seeds_component_and_its_safe_weight_keeps_the_optimum_feasible(
            Seeded { problem, seed } in problems_of(&[Bisection, IndependentSet, VertexCover, Portfolio, Tour, Ones], 4..=8),
            width in prop_oneof![Just(4), Just(64)],
        ) {
            let ranking = problem.rank(&seed, MoveGraph::All, 256);
            let subproblem = problem.window(&seed, MoveGraph::All, &ranking, width).unwrap();
            let form = PenaltyForm::new(&problem, &seed, &subproblem).unwrap();
            let space = form.weighted(form.safe_weight().unwrap_or(0.0));
            let (mut least_feasible, mut least_infeasible) = (f64::INFINITY, f64::INFINITY);
            for x in (0..1 << space.start.len()).map(|index| Bits::from_index(index, space.start.len())) {
                let (whole, cost) = (problem.problem_bits(subproblem.window.as_ref(), &seed, &x), space.cost.value(&x));
                let mut conditions = space.penalised.iter().flat_map(|penalised| &penalised.conditions);
                prop_assert_eq!(conditions.all(|condition| condition.holds(&x)), problem.is_feasible(&whole));
                if !problem.is_feasible(&whole) {
                    least_infeasible = least_infeasible.min(cost);
                    continue;
                }
                least_feasible = least_feasible.min(cost);
                if problem.component_of(&whole) == problem.component_of(&seed) {
                    prop_assert!((cost - problem.cost(&whole)).abs() < 1e-9, "at {x}");
                }
            }
            prop_assert!(least_feasible < least_infeasible);
        }
    }
}
