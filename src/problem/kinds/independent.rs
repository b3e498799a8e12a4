//! Maximum independent set: the heaviest vertices with no edge among them.

use serde::{Deserialize, Serialize};

use super::{Answer, Domain, Formulation, Graph, Names, Products, Sense};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct IndependentSet(pub(crate) Graph);

impl Formulation for IndependentSet {
    fn names(&self) -> &Names {
        &self.0.vertices
    }

    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn terms(&self) -> usize {
        self.0.edges.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        self.0.chosen_weight(x)
    }

    fn expand(&self, products: &mut Products) {
        for vertex in 0..self.bits() {
            products.add(self.0.weight(vertex), [(vertex, true)]);
        }
    }

    fn domain(&self) -> Domain {
        Domain::Packing { adjacency: self.0.adjacency(), member: true }
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Chosen(self.names().select(|vertex| x[vertex]))
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.0)
    }
}
