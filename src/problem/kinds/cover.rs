//! Minimum vertex cover: the lightest vertices that touch every edge.

use serde::{Deserialize, Serialize};

use super::graph_kind::{GraphKind, GraphObjective};
use super::{Domain, Graph, Sense};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct VertexCover(pub(crate) Graph);

impl GraphKind for VertexCover {
    const SENSE: Sense = Sense::Min;
    const OBJECTIVE: GraphObjective = GraphObjective::ChosenWeight;

    fn data(&self) -> &Graph {
        &self.0
    }

    /// The vertices left out of a cover are an independent set.
    fn feasible_set(graph: &Graph) -> Domain {
        Domain::Packing { adjacency: graph.adjacency(), member: false }
    }
}
