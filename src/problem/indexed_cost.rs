//! The cost f in a form that is quick to update: products of literals, and squared rows.

use super::Sense;
use super::constraint::PenaltyRow;
use super::kinds::{Clause, Formulation};
use super::products::{Literal, Products};

/// The safe penalty exceeds the objective's range by at least this share of it, so that rounding cannot undo that.
const PENALTY_MARGIN: f64 = 1.0 / 1024.0;

/// f = the soft products + `penalty` times the hard products and the rows' excesses.
#[derive(Debug)]
pub(crate) struct IndexedCost {
    /// The objective, negated where it is maximised, then a 1 for each broken hard clause.
    pub(crate) products: Products,
    /// How many of the products belong to the objective.
    pub(crate) soft: usize,
    pub(crate) rows: Vec<PenaltyRow>,
    pub(crate) penalty: f64,
    /// A weight above the objective's whole range, so that any feasible string beats any other.
    pub(crate) safe_penalty: f64,
    /// For each bit, the products that hold it and the value that they ask of it.
    pub(crate) in_products: Vec<Vec<(u32, bool)>>,
    /// For each bit, the rows that hold it and its coefficient there.
    pub(crate) in_rows: Vec<Vec<(u32, f64)>>,
}

/// For each of `bits` bits, the products that hold it and the value that they ask of it.
pub(super) fn index_products(products: &Products, bits: usize) -> Vec<Vec<(u32, bool)>> {
    let mut in_products = vec![Vec::new(); bits];
    for (index, (_, literals)) in products.iter().enumerate() {
        for literal in literals {
            in_products[literal.bit()].push((index as u32, literal.value()));
        }
    }
    in_products
}

impl IndexedCost {
    pub(super) fn new(
        formulation: &dyn Formulation,
        rows: &[PenaltyRow],
        bits: usize,
        penalty: Option<f64>,
    ) -> Self {
        let mut products = Products::default();
        formulation.expand(&mut products);
        if formulation.sense() == Sense::Max {
            products.negate();
        }
        let sizes = || products.iter().map(|(coefficient, _)| coefficient.abs());
        let range: f64 = sizes().sum();
        let safe_penalty =
            sizes().reduce(f64::min).map_or(1.0, |least| range + least.max(range * PENALTY_MARGIN));
        let soft = products.len();
        for clause in formulation.hard_clauses() {
            products.add(1.0, Clause::falsifiers(clause));
        }

        let (in_products, mut in_rows) = (index_products(&products, bits), vec![Vec::new(); bits]);
        for (index, row) in rows.iter().enumerate() {
            for &(bit, value) in row.terms.iter().chain(&row.slack) {
                in_rows[bit].push((index as u32, value));
            }
        }
        let penalty = penalty.unwrap_or(safe_penalty);
        Self { products, soft, rows: rows.to_vec(), penalty, safe_penalty, in_products, in_rows }
    }

    /// For each hard clause, the literals that together break it.
    pub(crate) fn hard_products(&self) -> impl Iterator<Item = &[Literal]> {
        (self.soft..self.products.len()).map(|index| self.products.get(index).1)
    }

    /// The part of f that is penalty.
    pub(super) fn penalty_at(&self, x: &[bool]) -> f64 {
        let broken = self.hard_products().filter(|literals| literals.iter().all(|literal| literal.holds(x)));
        let excess: f64 = self.rows.iter().map(|row| row.excess(row.residual(x))).sum();
        self.penalty * (broken.count() as f64 + excess)
    }
}
