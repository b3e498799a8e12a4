//! The cost f in a form that is quick to update: products of literals, and squared rows.

use super::Sense;
use super::constraint::Row;
use super::kinds::{Clause, Model};
use super::products::Products;

/// f = the products + `penalty` times the rows' excesses. Hard clauses are the last products.
#[derive(Debug)]
pub(crate) struct Energy {
    pub(crate) products: Products,
    /// How many of the products belong to the objective.
    pub(crate) soft: usize,
    pub(crate) rows: Vec<Row>,
    pub(crate) penalty: f64,
    /// For each bit, the products that hold it and the value that they ask of it.
    pub(crate) in_products: Vec<Vec<(u32, bool)>>,
    /// For each variable's bit, the rows that hold it and its coefficient there.
    pub(crate) in_rows: Vec<Vec<(u32, f64)>>,
}

/// A weight above the objective's whole range, so that any feasible string beats any other.
pub(super) fn safe_penalty(objective: &Products) -> f64 {
    let sizes = || objective.iter().map(|(coefficient, _)| coefficient.abs());
    let range: f64 = sizes().sum();
    sizes().reduce(f64::min).map_or(1.0, |least| range + least.max(range / 1024.0))
}

impl Energy {
    pub(super) fn new(model: &dyn Model, rows: &[Row], bits: usize, penalty: Option<f64>) -> Self {
        let mut products = Products::default();
        model.expand(&mut products);
        if model.sense() == Sense::Max {
            products.negate();
        }
        let (soft, penalty) = (products.len(), penalty.unwrap_or_else(|| safe_penalty(&products)));
        model.hard_clauses().iter().for_each(|clause| products.add(penalty, Clause::falsifiers(clause)));
        let (mut in_products, mut in_rows) = (vec![Vec::new(); bits], vec![Vec::new(); bits]);
        for (index, (_, literals)) in products.iter().enumerate() {
            literals
                .iter()
                .for_each(|literal| in_products[literal.bit()].push((index as u32, literal.value())));
        }
        for (index, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|&(bit, value)| in_rows[bit].push((index as u32, value)));
        }
        Self { products, soft, rows: rows.to_vec(), penalty, in_products, in_rows }
    }

    /// The part of f that is penalty.
    pub(super) fn penalty_at(&self, x: &[bool]) -> f64 {
        let hard = (self.soft..self.products.len()).map(|index| self.products.get(index).1);
        let broken = hard.filter(|literals| literals.iter().all(|literal| literal.holds(x))).count();
        self.penalty * (broken as f64 + self.rows.iter().map(|row| row.excess(row.residual(x))).sum::<f64>())
    }
}
