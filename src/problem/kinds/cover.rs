//! Minimum vertex cover: the lightest vertices that touch every edge.

use serde::{Deserialize, Serialize};

use super::{Answer, Domain, Formulation, Graph, Names, Products, Sense};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct VertexCover(pub(crate) Graph);

impl Formulation for VertexCover {
    fn names(&self) -> &Names {
        &self.0.vertices
    }

    fn sense(&self) -> Sense {
        Sense::Min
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

    /// The vertices left out of a cover are an independent set.
    fn domain(&self) -> Domain {
        Domain::Packing { adjacency: self.0.adjacency(), member: false }
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Chosen(self.names().select(|vertex| x[vertex]))
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.0)
    }
}
