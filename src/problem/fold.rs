//! The cost polynomial on some bits, with all others frozen at the seed.

use super::error::ProblemError;
use super::indexed_cost::IndexedCost;
use super::products::Literal;
use super::{Condition, Penalised, Polynomial, Problem};
use crate::base::Result;

/// The most terms that long products and rows may expand to, on the way to sums of Z products.
pub(super) const MAX_EXPANSION: f64 = 2e7;
/// Shorter products expand to a bounded multiple of the input, and are not counted.
pub(super) const LONG_PRODUCT: usize = 5;
/// Keeps the size of an expansion finite, so that a later factor of zero still gives zero.
const FINITE_CAP: f64 = 1e300;

/// The open bits of a problem, renumbered as circuit bits.
pub(super) struct OpenBits<'a> {
    seed: &'a [bool],
    slots: Vec<Option<u32>>,
}

/// The terms that a product becomes if `open` literals stay: (1 - x) doubles them, and Z doubles them again.
pub(super) fn expansion(literals: &[Literal], seed: &[bool], open: impl Fn(usize) -> bool) -> f64 {
    let factor = |literal: &Literal| match (open(literal.bit()), literal.value()) {
        (true, true) => 2.0,
        (true, false) => 3.0,
        (false, _) => f64::from(literal.holds(seed)),
    };
    if literals.len() < LONG_PRODUCT {
        return 0.0;
    }
    literals.iter().map(factor).fold(1.0, |size, by| (size * by).min(FINITE_CAP))
}

impl<'a> OpenBits<'a> {
    pub(super) fn new(seed: &'a [bool], bits: &[usize]) -> Self {
        let mut slots = vec![None; seed.len()];
        for (slot, &bit) in bits.iter().enumerate() {
            slots[bit] = Some(slot as u32);
        }
        Self { seed, slots }
    }

    /// The circuit bit of a problem bit, unless it is frozen.
    pub(super) fn slot(&self, bit: usize) -> Option<usize> {
        self.slots[bit].map(|slot| slot as usize)
    }

    /// f over circuit bits, and for a penalised problem how to judge a string.
    pub(super) fn fold(&self, problem: &Problem) -> Result<(Polynomial, Option<Penalised>)> {
        let cost = problem.indexed_cost();
        self.check_size(cost)?;
        let mut terms = vec![(Vec::new(), cost.products.constant)];
        for (coefficient, literals) in cost.products.iter().take(cost.soft) {
            self.add_product(coefficient, literals, &mut terms);
        }
        let objective = Polynomial::new(terms);
        if !problem.is_penalised() {
            return Ok((objective, None));
        }
        // The violation has whole coefficients, which cancel exactly before the weight is applied.
        let violation = self.violation(cost);
        let weighted = |of: &Polynomial, by: f64| -> Vec<_> {
            of.terms().iter().map(|term| (term.bits.clone(), by * term.coefficient)).collect()
        };
        let cost = Polynomial::new([weighted(&objective, 1.0), weighted(&violation, cost.penalty)].concat());
        Ok((cost, Some(Penalised { objective, conditions: self.conditions(problem) })))
    }

    fn check_size(&self, cost: &IndexedCost) -> Result<()> {
        let open = |bit: usize| self.slots[bit].is_some();
        let products: f64 =
            cost.products.iter().map(|(_, literals)| expansion(literals, self.seed, open)).sum();
        if products > MAX_EXPANSION {
            let what = "the long clauses or products".into();
            return Err(ProblemError::TooManyTerms { what, terms: products }.into());
        }
        let widths =
            cost.rows.iter().map(|row| row.terms.iter().chain(&row.slack).filter(|t| open(t.0)).count());
        let rows: f64 = widths.map(|width| 2.0 * width as f64 * width as f64).sum();
        if rows > MAX_EXPANSION {
            return Err(
                ProblemError::TooManyTerms { what: "the squared constraints".into(), terms: rows }.into()
            );
        }
        Ok(())
    }

    /// The literals of a product that are not frozen, each as its circuit bit and its value.
    pub(super) fn open_literals(&self, literals: &[Literal]) -> impl Iterator<Item = (usize, bool)> + Clone {
        literals.iter().filter_map(|literal| Some((self.slot(literal.bit())?, literal.value())))
    }

    /// Whether a frozen bit makes a product zero.
    pub(super) fn is_dead(&self, literals: &[Literal]) -> bool {
        literals.iter().any(|literal| self.slots[literal.bit()].is_none() && !literal.holds(self.seed))
    }

    fn add_product(&self, coefficient: f64, literals: &[Literal], terms: &mut Vec<(Vec<usize>, f64)>) {
        if self.is_dead(literals) {
            return;
        }
        let slots = |value: bool| -> Vec<usize> {
            literals
                .iter()
                .filter(|one| one.value() == value)
                .filter_map(|one| self.slot(one.bit()))
                .collect()
        };
        let (plain, negated) = (slots(true), slots(false));
        for subset in 0..1usize << negated.len() {
            let chosen =
                negated.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1).map(|(_, slot)| slot);
            let sign = if subset.count_ones() % 2 == 1 { -1.0 } else { 1.0 };
            terms.push((plain.iter().chain(chosen).copied().collect(), sign * coefficient));
        }
    }

    /// The open terms of a linear form, and the value of its frozen ones.
    pub(super) fn split<'t>(
        &self,
        terms: impl Iterator<Item = &'t (usize, f64)>,
    ) -> (Vec<(usize, f64)>, f64) {
        let (mut open, mut frozen) = (Vec::new(), 0.0);
        for &(bit, value) in terms {
            match self.slot(bit) {
                Some(slot) => open.push((slot, value)),
                None if self.seed[bit] => frozen += value,
                None => {}
            }
        }
        (open, frozen)
    }

    /// The penalty at weight 1.
    fn violation(&self, cost: &IndexedCost) -> Polynomial {
        let mut terms = Vec::new();
        for literals in cost.hard_products() {
            self.add_product(1.0, literals, &mut terms);
        }
        for row in &cost.rows {
            let (open, frozen) = self.split(row.terms.iter().chain(&row.slack));
            let rest = frozen - row.target;
            let cross = if row.is_band() { 1.0 } else { 2.0 };
            terms.push((Vec::new(), row.excess(rest)));
            for (i, &(a, first)) in open.iter().enumerate() {
                terms.push((vec![a], row.excess(first) + cross * rest * first));
                terms.extend(open[..i].iter().map(|&(b, second)| (vec![a, b], cross * first * second)));
            }
        }
        Polynomial::new(terms)
    }

    /// The constraints that some string of the window breaks.
    pub(super) fn conditions(&self, problem: &Problem) -> Vec<Condition> {
        let linear = problem.conditions().iter().map(|condition| {
            let (coefficients, frozen) = self.split(condition.coefficients.iter());
            Condition { coefficients, low: condition.low - frozen, high: condition.high - frozen }
        });
        let live = problem.indexed_cost().hard_products().filter(|literals| !self.is_dead(literals));
        let clauses = live.map(|literals| Condition::not_all(self.open_literals(literals)));
        let can_break = |condition: &Condition| {
            let (least, most) = condition.extent();
            least < condition.low || most > condition.high
        };
        linear.chain(clauses).filter(can_break).collect()
    }
}
