//! The weighted graph behind four kinds of problem.

use serde::{Deserialize, Serialize};

use super::names::{Names, check_number};
use crate::base::{Error, Result, text::count};

/// The indices of an edge's two ends, from 0, and its weight, which is 1 if left out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Edge(pub(crate) usize, pub(crate) usize, #[serde(default = "one")] pub(crate) f64);

pub(super) fn one() -> f64 {
    1.0
}

/// A graph without self loops or repeated edges. Its edges ascend, the lower end first.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(try_from = "UncheckedGraph")]
pub(crate) struct Graph {
    pub(crate) vertices: Names,
    pub(crate) edges: Vec<Edge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) weights: Option<Vec<f64>>,
    #[serde(skip)]
    pub(super) notices: Vec<String>,
}

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct UncheckedGraph {
    vertices: Names,
    edges: Vec<Edge>,
    /// The weight of each vertex, for independent sets and covers.
    weights: Option<Vec<f64>>,
}

impl TryFrom<UncheckedGraph> for Graph {
    type Error = Error;

    fn try_from(graph: UncheckedGraph) -> Result<Self> {
        Self::new(graph.vertices, graph.edges, graph.weights)
    }
}

impl Graph {
    /// Drops self loops and adds up the weights of repeated edges, each with a notice.
    pub(crate) fn new(vertices: Names, mut edges: Vec<Edge>, weights: Option<Vec<f64>>) -> Result<Self> {
        vertices.check("vertices")?;
        if let Some(weights) = &weights {
            vertices.check_list("the list of vertex weights", weights)?;
        }
        for (i, edge) in edges.iter_mut().enumerate() {
            *edge = Edge(edge.0.min(edge.1), edge.0.max(edge.1), edge.2);
            vertices.check_index(edge.1, || format!("edge {}", i + 1))?;
            check_number(edge.2, || format!("the weight of edge {}", i + 1))?;
        }
        let listed = edges.len();
        edges.retain(|edge| edge.0 != edge.1);
        let proper = edges.len();
        edges.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        edges.dedup_by(|next, kept| {
            let same = (next.0, next.1) == (kept.0, kept.1);
            if same {
                kept.2 += next.2;
            }
            same
        });
        let mut notices = Vec::new();
        if listed > proper {
            notices.push(format!("ignored {}", count(listed - proper, "self loop")));
        }
        if proper > edges.len() {
            notices
                .push(format!("merged {} by adding weights", count(proper - edges.len(), "repeated edge")));
        }
        Ok(Self { vertices, edges, weights, notices })
    }

    /// The weight of a vertex.
    pub(crate) fn weight(&self, vertex: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[vertex])
    }

    /// The ascending neighbours of each vertex.
    pub(crate) fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.vertices.len()];
        for &Edge(a, b, _) in &self.edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        neighbours
    }

    /// The weight of the edges between the ones and the zeros of `x`.
    pub(crate) fn cut(&self, x: &[bool]) -> f64 {
        self.edges.iter().filter(|edge| x[edge.0] != x[edge.1]).map(|edge| edge.2).sum()
    }

    /// The weight of the vertices that `x` chooses.
    pub(super) fn chosen_weight(&self, x: &[bool]) -> f64 {
        (0..self.vertices.len()).filter(|&vertex| x[vertex]).map(|vertex| self.weight(vertex)).sum()
    }
}
