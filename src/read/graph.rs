//! What the graph formats share: the order of vertices, the choice of weights, and directions.

use rustc_hash::FxHashSet;

use super::columns::is_corner;
use super::error::ReadError;
use super::limits;
use super::name_table::{NameTable, is_pair};
use super::notice::ReadNotice;
use super::source::Source;
use super::token::{Token, is_number};
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::{Edge, EqualRepeats, Kind, Names, ProblemNotice, make_simple};

/// The most unused attributes that are remembered for a message.
const MOST_SPARE_FIELDS: usize = 8;
/// Numbers under these names tell things apart, and weigh nothing.
const IDENTIFIERS: [&str; 7] = ["id", "key", "index", "label", "name", "source", "target"];

/// Which of the edges' attributes or columns were taken for their weights, and which were not.
#[derive(Default)]
pub(super) struct WeightFields {
    /// Whether the one that is wanted has occurred.
    pub(super) found: bool,
    /// Those that hold numbers and were not used.
    pub(super) spare: Vec<String>,
}

impl WeightFields {
    pub(super) fn pass_over(&mut self, name: &str, value: &str) {
        let is_new = self.spare.len() < MOST_SPARE_FIELDS && !self.spare.iter().any(|known| known == name);
        let identifies = IDENTIFIERS.iter().any(|known| name.eq_ignore_ascii_case(known));
        if is_new && !identifies && !is_corner(name) && is_number(value) {
            self.spare.push(name.into());
        }
    }

    /// The value of the attribute `wanted`. Its case counts only if several would match otherwise.
    fn pick<'a>(
        &mut self,
        wanted: &str,
        attributes: impl IntoIterator<Item = (&'a str, Token<'a>)>,
    ) -> Result<Option<f64>> {
        let mut chosen: Option<(&str, Token)> = None;
        for attribute in attributes {
            let is_better =
                attribute.0 == wanted || (chosen.is_none() && attribute.0.eq_ignore_ascii_case(wanted));
            let other = if is_better { chosen.replace(attribute) } else { Some(attribute) };
            if let Some((name, value)) = other {
                self.pass_over(name, value.text);
            }
        }
        self.found |= chosen.is_some();
        chosen.map(|(_, value)| value.number("a weight")).transpose()
    }
}

/// A simple undirected graph.
pub(super) struct FileGraph {
    pub(super) vertices: Names,
    pub(super) vertex_weights: Option<Vec<f64>>,
    /// Distinct, with the lower end first, in ascending order.
    pub(super) edges: Vec<Edge>,
    pub(super) fields: WeightFields,
    /// Whether the file gives some edge a weight other than 1.
    pub(super) is_weighted: bool,
}

/// Edges as a file lists them.
#[derive(Default)]
pub(super) struct Edges {
    list: Vec<Edge>,
    unweighted: usize,
    /// The file says that parallel edges are meant.
    pub(super) multigraph: bool,
    pub(super) directed: bool,
    /// The edges are the entries of a directed matrix, whose own notice says that they add up.
    pub(super) is_directed_matrix: bool,
    /// The format may list each edge at both its ends.
    pub(super) at_both_ends: bool,
    pub(super) fields: WeightFields,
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

    /// The weight among an edge's attributes: the one that the user names, or else `weight`.
    pub(super) fn weigh<'a>(
        &mut self,
        attributes: impl IntoIterator<Item = (&'a str, Token<'a>)>,
        source: &Source,
    ) -> Result<Option<f64>> {
        self.fields.pick(source.options.weight.as_deref().unwrap_or("weight"), attributes)
    }

    /// Says that rows `u v weight` with some u = v may be a polynomial's, unless the user has chosen.
    pub(super) fn doubt_loops(&self, source: &Source) {
        let has_loop = self.list.iter().any(|edge| edge.0 == edge.1);
        if has_loop && self.unweighted == 0 && source.kind.is_none() && source.is_guessing() {
            source.note(ReadNotice::OtherProblem {
                sign: "has entries on the diagonal",
                other: Kind::Polynomial,
            });
        }
    }

    /// Pairs that hardly share a vertex may be the places of cities, unless the user has chosen.
    pub(super) fn doubt_scatter(&self, vertices: usize, source: &Source) {
        // A connected graph has at most one vertex more than edges, and a matching has twice as many.
        let is_scattered = self.list.len() > 2 && 2 * vertices > 3 * self.list.len();
        if is_scattered && source.kind.is_none() && source.is_guessing() {
            source.note(ReadNotice::OtherProblem {
                sign: "few of its edges meet, as if they were places",
                other: Kind::Tsp,
            });
        }
    }

    /// In `(0, 1),checked` the pair may be the edge, and the word a remark. An edge between two pairs, as a grid has,
    /// shows that pairs are vertices.
    pub(super) fn doubt_pairs(&self, ids: &NameTable, source: &Source) {
        if !source.is_guessing() || !ids.has_pair() {
            return;
        }
        let names = ids.names();
        let mut from_pairs = self.list.iter().filter(|edge| is_pair(names[edge.0]));
        if !from_pairs.clone().any(|edge| is_pair(names[edge.1]))
            && let Some(&Edge(u, v, _)) = from_pairs.next()
        {
            source.note(ReadNotice::PairAsVertex { pair: names[u].into(), neighbour: names[v].into() });
        }
    }

    /// The graph on vertices that the file numbers from 1.
    pub(super) fn finish(self, vertices: usize, source: &Source) -> FileGraph {
        let Self { list: mut edges, unweighted, multigraph, directed, fields, .. } = self;
        let listed = edges.len();
        let is_weighted = edges.iter().any(|edge| edge.2 != 1.0);
        let entries = edges.iter().map(|&Edge(u, v, weight)| (u as u32, v as u32, weight));
        if self.at_both_ends && is_listed_both_ways(entries) {
            edges.retain(|edge| edge.0 <= edge.1);
        }
        if unweighted < listed {
            source.note_adjusted(unweighted, "edge", "had no weight and got the weight 1");
        }
        if directed {
            source.note_adjusted(edges.len(), "directed edge", "lost the direction");
        }
        let equal_repeats = if multigraph { EqualRepeats::Add } else { EqualRepeats::CountOnce };
        for notice in make_simple(&mut edges, equal_repeats) {
            if !(self.is_directed_matrix && matches!(notice, ProblemNotice::ParallelEdges { .. })) {
                source.note(notice);
            }
        }
        FileGraph { vertices: Names::from_one(vertices), vertex_weights: None, edges, fields, is_weighted }
    }
}

/// Whether each entry `(from, to, value)` comes as often from its one end as from the other, with the same value.
pub(super) fn is_listed_both_ways(entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> bool {
    let side = |upper: bool| {
        let listed = entries.clone().filter(|&(from, to, _)| from != to && (from < to) == upper);
        let mut keys: Vec<_> =
            listed.map(|(from, to, value)| (from.min(to), from.max(to), value.to_bits())).collect();
        keys.sort_unstable();
        keys
    };
    side(true) == side(false)
}

/// The vertices of a file that gives them ids of its own choice.
#[derive(Default)]
pub(super) struct Nodes {
    pub(super) ids: NameTable,
    labels: Vec<Option<String>>,
    weights: Vec<Option<f64>>,
    fields: WeightFields,
}

impl Nodes {
    /// The weight among a vertex's attributes.
    pub(super) fn weigh<'a>(
        &mut self,
        attributes: impl IntoIterator<Item = (&'a str, Token<'a>)>,
    ) -> Result<Option<f64>> {
        self.fields.pick("weight", attributes)
    }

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
        // Numbers on the vertices of a cut are places or colours, but those of a set may be meant as weights.
        if let Some(field) = self.fields.spare.first().filter(|_| !self.fields.found)
            && source.wants(&[Kind::IndependentSet, Kind::VertexCover])
        {
            source.note_unused(
                format!("the vertices' {}", quoted(field)),
                "name it `weight` if it is their weight",
            );
        }
        let (order, vertices) = (self.ids.order(), self.ids.len());
        for Edge(u, v, _) in &mut edges.list {
            (*u, *v) = (order.place(*u), order.place(*v));
        }
        let labelled = self.labels.iter().flatten().collect::<FxHashSet<_>>().len() == vertices;
        let names =
            if labelled { self.labels.into_iter().flatten().collect() } else { self.ids.into_names() };
        let vertex_weights = self.weights.iter().any(Option::is_some).then(|| {
            let weight = |vertex: usize| self.weights.get(vertex).copied().flatten().unwrap_or(1.0);
            order.arrange((0..vertices).map(weight).collect::<Vec<f64>>())
        });
        FileGraph { vertices: order.arrange(names).into(), vertex_weights, ..edges.finish(vertices, source) }
    }
}
