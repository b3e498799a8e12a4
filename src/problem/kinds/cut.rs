//! Max Cut: the most edge weight between the ones and the zeros.

use serde::{Deserialize, Serialize};

use super::{Answer, Formulation, Graph, Names, Products, Sense};

use crate::problem::graph::Edge;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct MaxCut(pub(crate) Graph);

impl Formulation for MaxCut {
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
        self.0.cut(x)
    }

    fn expand(&self, products: &mut Products) {
        expand_cut(&self.0, products);
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Sides([false, true].map(|side| self.names().select(|vertex| x[vertex] == side)))
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.0)
    }
}

pub(super) fn expand_cut(graph: &Graph, products: &mut Products) {
    for &Edge(a, b, weight) in &graph.edges {
        products.add(weight, [(a, true), (b, false)]);
        products.add(weight, [(a, false), (b, true)]);
    }
}
