//! Maximum independent set: the heaviest vertices with no edge among them.

use serde::{Deserialize, Serialize};

use super::graph_kind::{GraphKind, GraphObjective};
use super::{Domain, Graph, Sense};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct IndependentSet(pub(crate) Graph);

impl GraphKind for IndependentSet {
    const SENSE: Sense = Sense::Max;
    const OBJECTIVE: GraphObjective = GraphObjective::ChosenWeight;

    fn data(&self) -> &Graph {
        &self.0
    }

    fn feasible_set(graph: &Graph) -> Domain {
        Domain::Packing { adjacency: graph.adjacency(), member: true }
    }
}
