//! The weighted graph behind four kinds of problem.

use petgraph::Directed;
use petgraph::csr::Csr;
use serde::{Deserialize, Serialize};

use super::names::{Names, check_number};
use super::notice::ProblemNotice;
use crate::base::{Error, Result};

/// The indices of an edge's two ends, from 0, and its weight, which is 1 if left out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Edge(pub(crate) usize, pub(crate) usize, #[serde(default = "one")] pub(crate) f64);

/// The ascending neighbours of each vertex, with the weights of their edges. It holds each edge in both directions.
pub(crate) type Adjacency = Csr<(), f64, Directed, usize>;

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
    pub(super) notices: Vec<ProblemNotice>,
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

/// What a list of edges means when it has the same edge with the same weight again.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EqualRepeats {
    /// The same edge. Many files list each one in both directions.
    CountOnce,
    /// A parallel edge, as in a multigraph.
    Add,
}

/// The one rule for lists of edges: self loops go, and the weights of parallel edges add up. The edges then ascend.
pub(crate) fn make_simple(edges: &mut Vec<Edge>, equal_repeats: EqualRepeats) -> Vec<ProblemNotice> {
    let mut notices = Vec::new();
    let listed = edges.len();
    edges.retain(|edge| edge.0 != edge.1);
    if edges.len() < listed {
        notices.push(ProblemNotice::SelfLoops { loops: listed - edges.len() });
    }
    for edge in edges.iter_mut() {
        *edge = Edge(edge.0.min(edge.1), edge.0.max(edge.1), edge.2);
    }
    // Sorting by weight too makes each sum independent of the order of the list.
    edges.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    let proper = edges.len();
    if equal_repeats == EqualRepeats::CountOnce {
        edges.dedup();
    }
    let counted = edges.len();
    if counted < proper {
        notices.push(ProblemNotice::EqualRepeats { repeats: proper - counted });
    }
    edges.dedup_by(|next, kept| {
        let parallel = (next.0, next.1) == (kept.0, kept.1);
        if parallel {
            kept.2 += next.2;
        }
        parallel
    });
    if edges.len() < counted {
        notices.push(ProblemNotice::ParallelEdges { edges: counted - edges.len() });
    }
    notices
}

impl Graph {
    /// A program or a JSON problem means every edge that it lists, so its edges are those of a multigraph.
    pub(crate) fn new(vertices: Names, mut edges: Vec<Edge>, weights: Option<Vec<f64>>) -> Result<Self> {
        vertices.check("vertices")?;
        if let Some(weights) = &weights {
            vertices.check_list("the list of vertex weights", weights)?;
        }
        for (i, edge) in edges.iter().enumerate() {
            vertices.check_index(edge.0.max(edge.1), || format!("edge {}", i + 1))?;
            check_number(edge.2, || format!("the weight of edge {}", i + 1))?;
        }
        let notices = make_simple(&mut edges, EqualRepeats::Add);
        Ok(Self { vertices, edges, weights, notices })
    }

    /// The weight of a vertex.
    pub(crate) fn weight(&self, vertex: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[vertex])
    }

    pub(crate) fn adjacency(&self) -> Adjacency {
        let mut arcs: Vec<_> =
            self.edges.iter().flat_map(|&Edge(a, b, weight)| [(a, b, weight), (b, a, weight)]).collect();
        arcs.sort_unstable_by_key(|&(from, to, _)| (from, to));
        let mut adjacency = Adjacency::from_sorted_edges(&arcs).expect("the edges are distinct");
        // The last vertices may have no edge.
        while adjacency.node_count() < self.vertices.len() {
            adjacency.add_node(());
        }
        adjacency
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
