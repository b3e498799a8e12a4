//! Knapsack: the most value within one capacity, or within several at once.

use serde::{Deserialize, Serialize};

use super::{Answer, Constraint, Formulation, Names, Products, Sense};
use crate::base::Result;
use crate::problem::names::check_number;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Knapsack {
    pub(crate) items: Names,
    pub(crate) values: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    pub(crate) capacity: f64,
    /// Further limits that the items must keep.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) more: Vec<Capacity>,
}

/// What each item takes of one resource, and how much there is.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Capacity {
    pub(crate) weights: Vec<f64>,
    pub(crate) capacity: f64,
}

impl Knapsack {
    /// There must be at least one capacity.
    pub(crate) fn new(items: Names, values: Vec<f64>, mut capacities: Vec<Capacity>) -> Self {
        let Capacity { weights, capacity } = capacities.remove(0);
        Self { items, values, weights, capacity, more: capacities }
    }
}

impl Formulation for Knapsack {
    fn check(&self) -> Result<()> {
        self.items.check("items")?;
        self.items.check_list("the list of values", &self.values)?;
        self.items.check_list("the list of weights", &self.weights)?;
        for Capacity { weights, capacity } in &self.more {
            self.items.check_list("a further list of weights", weights)?;
            check_number(*capacity, || "a further capacity".into())?;
        }
        check_number(self.capacity, || "the capacity".into())
    }

    fn names(&self) -> &Names {
        &self.items
    }

    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn terms(&self) -> usize {
        self.values.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        self.values.iter().zip(x).filter(|(_, packed)| **packed).map(|(value, _)| value).sum()
    }

    fn expand(&self, products: &mut Products) {
        for (item, &value) in self.values.iter().enumerate() {
            products.add(value, [(item, true)]);
        }
    }

    fn constraints(&self) -> Vec<Constraint> {
        let limit =
            |weights: &[f64], capacity| Constraint::at_most(weights.iter().copied().enumerate(), capacity);
        let mut constraints = vec![limit(&self.weights, self.capacity).named("capacity")];
        for (number, further) in (2..).zip(&self.more) {
            constraints.push(limit(&further.weights, further.capacity).named(format!("capacity {number}")));
        }
        constraints
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Chosen(self.items.select(|item| x[item]))
    }
}
