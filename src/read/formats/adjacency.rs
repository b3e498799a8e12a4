//! Adjacency lists as NetworkX writes them: a vertex and its neighbours on one line, or a line for each neighbour.

use std::collections::HashSet;

use super::edge_list;
use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::limits;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet::{self, Row};
use crate::read::source::Source;
use crate::read::token::{Token, integer};

pub(super) const READER: Reader =
    Reader { description: "an adjacency list", kinds: GRAPH_KINDS, recognise, parse };

pub(super) const MULTILINE_READER: Reader = Reader {
    description: "a multiline adjacency list",
    recognise: recognise_multiline,
    parse: parse_multiline,
    ..READER
};

/// The rows that are looked at to recognise the multiline form.
const SAMPLED_ROWS: usize = 100;

/// A vertex and its neighbours.
struct NeighbourList {
    line: usize,
    names: Vec<String>,
}

fn has_colons(source: &Source) -> bool {
    let mut lines = source.text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    lines.next().is_some_and(|line| line.contains(": ") || line.trim_end().ends_with(':'))
}

/// `u v w` as a table's row, or `u: v, w`.
fn lists<'a>(source: &Source<'a>) -> Box<dyn Iterator<Item = NeighbourList> + 'a> {
    if !has_colons(source) {
        let list = |row: Row| NeighbourList {
            line: row.line,
            names: row.cells.into_iter().map(String::from).collect(),
        };
        return Box::new(source.sheet().rows().map(list));
    }
    let lines =
        sheet::lines(source.text).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    Box::new(lines.map(|(line, text)| {
        let (vertex, rest) = text.split_once(':').unwrap_or((text, ""));
        let marks: &[char] = if rest.contains(',') { &[',', '[', ']'] } else { &[' ', '\t', ';', '[', ']'] };
        let neighbours = rest.split(marks).map(str::trim).filter(|name| !name.is_empty());
        NeighbourList {
            line,
            names: [vertex.trim()].into_iter().chain(neighbours).map(String::from).collect(),
        }
    }))
}

/// Each vertex heads one line, and nothing else occurs. Rows of two or three could still be edges.
fn recognise(source: &Source) -> Fit {
    if sheet::has_time_stamp(source.text) {
        return Fit::Marked;
    }
    let (mut heads, mut widths) = (HashSet::new(), HashSet::new());
    for mut list in lists(source) {
        widths.insert(list.names.len().min(4));
        if heads.len() == limits::VARIABLES || !heads.insert(list.names.swap_remove(0)) {
            return Fit::No;
        }
    }
    let is_closed = |list: NeighbourList| {
        list.names[1..].iter().all(|name| *name != list.names[0] && heads.contains(name))
    };
    if widths.iter().all(|&width| width == 1) || !lists(source).all(is_closed) {
        return Fit::No;
    }
    if has_colons(source) || widths.contains(&1) || widths.contains(&4) {
        return Fit::Likely;
    }
    let arcs: HashSet<(String, String)> = lists(source)
        .flat_map(|list| {
            list.names[1..].iter().map(|name| (list.names[0].clone(), name.clone())).collect::<Vec<_>>()
        })
        .collect();
    Fit::Likely.when(widths.contains(&3) && arcs.iter().all(|(u, v)| arcs.contains(&(v.clone(), u.clone()))))
}

fn parse(source: &Source) -> Result<Content> {
    let (mut nodes, mut edges) = (Nodes::default(), Edges::default());
    for list in lists(source) {
        nodes.declare(&list.names[0], None, None).map_err(|error| error.at_line(list.line))?;
    }
    for (vertex, list) in lists(source).enumerate() {
        for name in &list.names[1..] {
            // NetworkX gives every vertex a line, so a neighbour without one shows a cut. Other writers need not.
            let neighbour =
                if source.is_guessing() { nodes.ids.get(name) } else { Some(nodes.ids.index(name)?) };
            let lineless =
                || Token::plain(name, list.line).unexpected("a neighbour that has a line of its own");
            edges.push(vertex, neighbour.ok_or_else(lineless)?, None)?;
        }
    }
    edges.at_both_ends = true;
    Ok(Content::Graph(nodes.finish(edges, source)))
}

fn recognise_multiline(source: &Source) -> Fit {
    let rows: Vec<Row> = source.sheet().rows().take(SAMPLED_ROWS).collect();
    let has_degree = rows.first().is_some_and(|row| row.width() == 2 && integer(row.text(1)).is_some());
    Fit::Marked.when(has_degree && rows.iter().any(|row| row.width() == 2 && row.text(1).starts_with('{')))
}

/// `vertex degree`, and then that many lines `neighbour {attributes}`.
fn parse_multiline(source: &Source) -> Result<Content> {
    let (mut nodes, mut edges) = (Nodes::default(), Edges::default());
    let mut rows = source.sheet().rows();
    while let Some(head) = rows.next() {
        head.expect("vertex degree")?;
        let (vertex, declared) =
            (nodes.ids.index(head.text(0))?, head.cell(1).count("neighbours", limits::TERMS)?);
        for found in 0..declared {
            let row = rows
                .next()
                .ok_or_else(|| ReadError::TooFew { declared, found, things: "neighbours" }.at(head.line))?;
            if row.width() > 1 {
                row.expect("neighbour attributes")?;
            }
            let weight = edge_list::weight(row.cell(1), &mut edges, source)?;
            edges.push(vertex, nodes.ids.index(row.text(0))?, weight)?;
        }
    }
    Ok(Content::Graph(nodes.finish(edges, source)))
}
