//! Max Bisection: the best cut whose sides are equal, or differ by one vertex.

use serde::{Deserialize, Serialize};

use super::graph_kind::{GraphKind, GraphObjective};
use super::{Domain, Graph, Sense};
use crate::problem::domain::Cardinality;
use crate::problem::notice::ProblemNotice;

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct MaxBisection(pub(crate) Graph);

impl GraphKind for MaxBisection {
    const SENSE: Sense = Sense::Max;
    const OBJECTIVE: GraphObjective = GraphObjective::Cut;

    fn data(&self) -> &Graph {
        &self.0
    }

    fn feasible_set(graph: &Graph) -> Domain {
        let n = graph.vertices.len();
        // For odd n the component with one more 1 holds the same cuts, mirrored.
        Domain::Counts(Cardinality { components: 0..=0, ..Cardinality::between(n, n / 2, n.div_ceil(2)) })
    }

    fn caveat(graph: &Graph) -> Option<ProblemNotice> {
        let vertices = graph.vertices.len();
        (vertices % 2 == 1).then_some(ProblemNotice::UnequalSides { vertices })
    }
}
