//! Max Cut: the most edge weight between the ones and the zeros.

use serde::{Deserialize, Serialize};

use super::graph_kind::{GraphKind, GraphObjective};
use super::{Domain, Graph, Sense};

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct MaxCut(pub(crate) Graph);

impl GraphKind for MaxCut {
    const SENSE: Sense = Sense::Max;
    const OBJECTIVE: GraphObjective = GraphObjective::Cut;

    fn data(&self) -> &Graph {
        &self.0
    }

    fn feasible_set(_graph: &Graph) -> Domain {
        Domain::Free
    }
}
