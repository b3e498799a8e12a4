//! Max Bisection: the best cut whose sides are equal, or differ by one vertex.

use serde::{Deserialize, Serialize};

use super::{Answer, Domain, Formulation, Graph, Names, Products, Sense};
use crate::problem::domain::Cardinality;
use crate::problem::notice::ProblemNotice;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct MaxBisection(pub(crate) Graph);

impl Formulation for MaxBisection {
    fn notices(&self) -> Vec<ProblemNotice> {
        let mut notices = self.0.notices.clone();
        if self.bits() % 2 == 1 {
            notices.push(ProblemNotice::UnequalSides { vertices: self.bits() });
        }
        notices
    }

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
        super::cut::expand_cut(&self.0, products);
    }

    fn domain(&self) -> Domain {
        let n = self.bits();
        // For odd n the component with one more 1 holds the same cuts, mirrored.
        Domain::Counts(Cardinality { components: 0..=0, ..Cardinality::between(n, n / 2, n.div_ceil(2)) })
    }

    fn answer(&self, x: &[bool]) -> Answer {
        Answer::Sides([false, true].map(|side| self.names().select(|vertex| x[vertex] == side)))
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.0)
    }
}
