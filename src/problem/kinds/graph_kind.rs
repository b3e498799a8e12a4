//! What the kinds on a graph share: a bit for each vertex, and one of two objectives.

use super::{Answer, Domain, Formulation, Graph, Names, ProblemNotice, Products, Sense};
use crate::problem::graph::Edge;

pub(super) enum GraphObjective {
    /// The weight of the edges between the ones and the zeros.
    Cut,
    /// The weight of the vertices whose bit is 1.
    ChosenWeight,
}

/// What sets one kind on a graph apart from the others.
pub(super) trait GraphKind {
    const SENSE: Sense;
    const OBJECTIVE: GraphObjective;

    fn data(&self) -> &Graph;

    /// The strings that are solutions on `graph`.
    fn feasible_set(graph: &Graph) -> Domain;

    /// What the user should know beyond the graph's own notices.
    fn caveat(_graph: &Graph) -> Option<ProblemNotice> {
        None
    }
}

impl<K: GraphKind> Formulation for K {
    fn notices(&self) -> Vec<ProblemNotice> {
        self.data().notices.iter().cloned().chain(K::caveat(self.data())).collect()
    }

    fn names(&self) -> &Names {
        &self.data().vertices
    }

    fn sense(&self) -> Sense {
        K::SENSE
    }

    fn terms(&self) -> usize {
        self.data().edges.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        match K::OBJECTIVE {
            GraphObjective::Cut => self.data().cut(x),
            GraphObjective::ChosenWeight => self.data().chosen_weight(x),
        }
    }

    fn expand(&self, products: &mut Products) {
        match K::OBJECTIVE {
            GraphObjective::Cut => {
                for &Edge(a, b, weight) in &self.data().edges {
                    products.add(weight, [(a, true), (b, false)]);
                    products.add(weight, [(a, false), (b, true)]);
                }
            }
            GraphObjective::ChosenWeight => {
                for vertex in 0..self.bits() {
                    products.add(self.data().weight(vertex), [(vertex, true)]);
                }
            }
        }
    }

    fn domain(&self) -> Domain {
        K::feasible_set(self.data())
    }

    fn answer(&self, x: &[bool]) -> Answer {
        let side = |value: bool| self.names().select(|vertex| x[vertex] == value);
        match K::OBJECTIVE {
            GraphObjective::Cut => Answer::Sides([false, true].map(side)),
            GraphObjective::ChosenWeight => Answer::Chosen(side(true)),
        }
    }

    fn graph(&self) -> Option<&Graph> {
        Some(self.data())
    }
}
