//! What the graph formats share: the order of vertices, missing weights and directions.

use rustc_hash::FxHashSet;

use super::error::ReadError;
use super::labels::NameTable;
use super::limits;
use super::notice::ReadNotice;
use super::source::Source;
use crate::base::Result;
use crate::problem::{Edge, EqualRepeats, Names, make_simple};

/// A simple undirected graph.
pub(super) struct FileGraph {
    pub(super) vertices: Names,
    pub(super) vertex_weights: Option<Vec<f64>>,
    /// Distinct, with the lower end first, in ascending order.
    pub(super) edges: Vec<Edge>,
}

/// Edges as a file lists them.
#[derive(Default)]
pub(super) struct Edges {
    list: Vec<Edge>,
    unweighted: usize,
    /// The file says that parallel edges are meant.
    pub(super) multigraph: bool,
    pub(super) directed: bool,
}

impl Edges {
    pub(super) fn push(&mut self, u: usize, v: usize, weight: Option<f64>) -> Result<()> {
        self.unweighted += usize::from(weight.is_none());
        self.list.push(Edge(u, v, weight.unwrap_or(1.0)));
        limits::within(self.list.len(), limits::TERMS, "edges").map(drop)
    }

    pub(super) fn listed(&self) -> usize {
        self.list.len()
    }

    /// Says that a field which may have been meant as the weight was not taken for it.
    pub(super) fn note_unused(&self, field: Option<&str>, source: &Source) {
        if let Some(field) = field.filter(|_| self.unweighted == self.list.len()) {
            source.note(ReadNotice::UnusedField { field: field.into() });
        }
    }

    /// The graph on vertices that the file numbers from 1.
    pub(super) fn finish(self, vertices: usize, source: &Source) -> FileGraph {
        let Self { list: mut edges, unweighted, multigraph, directed } = self;
        if unweighted < edges.len() {
            source.note_adjusted(unweighted, "edge", "had no weight and got the weight 1");
        }
        if directed {
            source.note_adjusted(edges.len(), "directed edge", "lost the direction");
        }
        let equal_repeats = if multigraph { EqualRepeats::Add } else { EqualRepeats::CountOnce };
        for notice in make_simple(&mut edges, equal_repeats) {
            source.note(notice);
        }
        FileGraph { vertices: Names::from_one(vertices), vertex_weights: None, edges }
    }
}

/// The vertices of a file that gives them ids of its own choice.
#[derive(Default)]
pub(super) struct Nodes {
    pub(super) ids: NameTable,
    labels: Vec<Option<String>>,
    weights: Vec<Option<f64>>,
}

impl Nodes {
    /// Declares a vertex, with a label for people and a weight if the file has them.
    pub(super) fn declare(&mut self, id: &str, label: Option<&str>, weight: Option<f64>) -> Result<()> {
        if self.ids.index(id)? < self.labels.len() {
            return Err(ReadError::Duplicate { things: "nodes", key: "id", value: id.into() }.into());
        }
        self.labels.push(label.map(str::trim).filter(|label| !label.is_empty()).map(String::from));
        self.weights.push(weight);
        Ok(())
    }

    /// The index of the declared vertex that an edge refers to.
    pub(super) fn find(&self, id: &str) -> Result<usize> {
        self.ids.get(id).ok_or_else(|| ReadError::UnknownNode { id: id.into() }.into())
    }

    /// The graph, with its vertices in their final order. Labels name them if each has its own.
    pub(super) fn finish(self, mut edges: Edges, source: &Source) -> FileGraph {
        let order = self.ids.order();
        let mut place = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            place[old] = new;
        }
        for Edge(u, v, _) in &mut edges.list {
            (*u, *v) = (place[*u], place[*v]);
        }
        let labelled = self.labels.iter().flatten().collect::<FxHashSet<_>>().len() == order.len();
        let mut names =
            if labelled { self.labels.into_iter().flatten().collect() } else { self.ids.into_names() };
        let weight = |&old: &usize| self.weights.get(old).copied().flatten().unwrap_or(1.0);
        FileGraph {
            vertices: order.iter().map(|&old| std::mem::take(&mut names[old])).collect::<Vec<_>>().into(),
            vertex_weights: self
                .weights
                .iter()
                .any(Option::is_some)
                .then(|| order.iter().map(weight).collect()),
            ..edges.finish(order.len(), source)
        }
    }
}
