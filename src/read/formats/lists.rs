//! Plain lists and dicts in JSON or Python: edges, neighbours, the rows of a matrix, places or clauses.

use super::{Format, coordinates};
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::{Clause, Kind, MaxSat, Names, ProblemData};
use crate::read::columns::{self, is_named};
use crate::read::content::Content;
use crate::read::error::{ReadError, quoted_list};
use crate::read::graph::{Edges, Nodes};
use crate::read::limits;
use crate::read::literal::Datum;
use crate::read::matrix::Matrix;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, POLYNOMIAL_KINDS, Reader};
use crate::read::source::Source;
use crate::read::terms::NamedTerms;
use crate::read::token::{Token, integer};

pub(super) const READER: Reader = Reader {
    description: "data in JSON or Python",
    kinds: &[
        Kind::MaxCut,
        Kind::MaxBisection,
        Kind::IndependentSet,
        Kind::VertexCover,
        Kind::Polynomial,
        Kind::BinaryProgram,
        Kind::Tsp,
        Kind::MaxSat,
    ],
    recognise,
    parse,
};

/// The keys under which a dict may hold its one list of data.
const WRAPPING_KEYS: &str = "edges edgelist links graph adjacency matrix q qubo distances distancematrix coordinates coords cities clauses data";

/// An edge in any of its spellings: `[u, v]`, `[u, v, 3]`, `[u, v, {"weight": 3}]` or `{"source": u, "target": v}`.
pub(super) struct ListedEdge<'d, 'a> {
    pub(super) ends: [&'d Datum<'a>; 2],
    /// Its weight, or the dict of its attributes.
    payload: Option<&'d Datum<'a>>,
}

impl<'d, 'a> ListedEdge<'d, 'a> {
    pub(super) fn of(edge: &'d Datum<'a>) -> Result<Self> {
        let wanted = "an edge such as [0, 1], [0, 1, 2.5] or {\"source\": 0, \"target\": 1}";
        let (ends, payload) = match edge.list() {
            Some([u, v]) => ([u, v], None),
            Some([u, v, payload]) => ([u, v], Some(payload)),
            // A multigraph puts a key before the attributes.
            Some([u, v, _, payload]) if payload.dict().is_some() => ([u, v], Some(payload)),
            None if edge.dict().is_some() => (Self::named_ends(edge)?, Some(edge)),
            _ => return Err(edge.unexpected(wanted)),
        };
        Ok(Self { ends, payload })
    }

    fn named_ends(edge: &'d Datum<'a>) -> Result<[&'d Datum<'a>; 2]> {
        if let Some([u, v]) = edge.get("nodes").and_then(Datum::list) {
            return Ok([u, v]);
        }
        // Cytoscape keeps everything in `data`.
        let record = edge.get("data").filter(|data| data.get("source").is_some()).unwrap_or(edge);
        let end = |names: &str, usual: &str| {
            let named = |name| record.fields().find(|(key, _)| is_named(key, name)).map(|(_, end)| end);
            names.split(' ').find_map(named).map_or_else(|| record.require(usual), Ok)
        };
        Ok([end(columns::SOURCE, "source")?, end(columns::TARGET, "target")?])
    }

    pub(super) fn weight(&self, edges: &mut Edges, source: &Source) -> Result<Option<f64>> {
        match self.payload {
            Some(payload) if payload.dict().is_some() => {
                let is_end = |value: &Datum| self.ends.iter().any(|&end| std::ptr::eq(end, value));
                let others = fields(payload).filter(|(_, value)| !is_end(value));
                edges.weigh(others.map(|(name, value)| (name, value.token())), source)
            }
            Some(payload) if !payload.is_null() => payload.number("a weight").map(Some),
            _ => Ok(None),
        }
    }
}

/// A dict's entries, and those of its `data`, where rustworkx and Cytoscape keep attributes.
fn fields<'d, 'a>(owner: &'d Datum<'a>) -> impl Iterator<Item = (&'d str, &'d Datum<'a>)> {
    owner.fields().chain(owner.get("data").into_iter().flat_map(Datum::fields))
}

pub(super) fn attributes<'d>(owner: &'d Datum) -> impl Iterator<Item = (&'d str, Token<'d>)> {
    fields(owner).map(|(name, value)| (name, value.token()))
}

/// Notes a dict's numbers and lists of numbers under keys other than `used`.
pub(super) fn note_other_numbers(dict: &Datum, used: &[&str], source: &Source) {
    let holds_numbers = |value: &Datum| {
        value.is_number() || value.list().and_then(<[_]>::first).is_some_and(Datum::is_number)
    };
    let others = dict.fields().filter(|(key, value)| !used.contains(key) && holds_numbers(value));
    let keys: Vec<String> = others.map(|(key, _)| key.to_string()).collect();
    if !keys.is_empty() {
        let what = format!("the numbers under {}", quoted_list(&keys));
        source.note_unused(what, "if they are part of the problem, work them into its weights or terms");
    }
}

/// The entry of a dict that only wraps the data.
fn wrapped<'d, 'a>(file: &'d Datum<'a>) -> Option<(&'d str, &'d Datum<'a>)> {
    let is_data = |(key, value): &(&str, &Datum)| {
        let is_nested =
            value.list().is_some_and(|list| list.first().is_some_and(|first| first.scalar().is_none()));
        is_nested && WRAPPING_KEYS.split(' ').any(|name| is_named(key, name))
    };
    file.fields().find(is_data)
}

fn recognise(source: &Source) -> Fit {
    let Ok(file) = source.datum() else { return Fit::No };
    let is_nested = |value: &Datum| value.list().is_some() || value.dict().is_some();
    Fit::Marked.when(match file.dict() {
        Some(entries) => {
            wrapped(file).is_some()
                || (!entries.is_empty() && entries.iter().all(|(_, value)| is_nested(value)))
        }
        None => file.list().is_some_and(|list| list.first().is_some_and(is_nested)),
    })
}

fn parse(source: &Source) -> Result<Content> {
    let mut file = source.datum()?;
    if let Some((key, data)) = wrapped(file) {
        note_other_numbers(file, &[], source);
        let is_table =
            |value: &Datum| value.list().and_then(<[_]>::first).is_some_and(|first| first.list().is_some());
        if let Some((other, _)) = file.fields().find(|(other, value)| *other != key && is_table(value)) {
            source.note_unused(
                format!("the lists under {}", quoted(other)),
                "keep only the data that is meant",
            );
        }
        file = data;
    }
    match file.dict() {
        Some(entries) => neighbours(entries, source),
        None => rows(file.items("a list")?, source),
    }
}

/// What a list of rows states.
pub(super) fn rows(rows: &[Datum], source: &Source) -> Result<Content> {
    if source.kind == Some(Kind::MaxSat) {
        return clauses(rows, source);
    }
    if let Some(matrix) = square(rows, source)? {
        let is_triples = matrix.size() <= 3 && rows.iter().all(has_whole_ends);
        let looks_square = matrix.resembles_qubo();
        let is_meant = match source.kind {
            Some(kind) if !GRAPH_KINDS.contains(&kind) => true,
            _ => matrix.size() == 3 && matrix.is_hollow(),
        };
        if is_meant || !is_triples {
            source.explain("a square matrix");
            return Ok(Content::Matrix(matrix));
        }
        if looks_square && matrix.size() == 3 && source.kind.is_none() {
            source
                .note(ReadNotice::OtherProblem { sign: "is also a square matrix", other: Kind::Polynomial });
        }
    }
    if source.kind == Some(Kind::Tsp) {
        return places(rows, source);
    }
    if source.wants(POLYNOMIAL_KINDS) {
        return entries(rows, source);
    }
    edge_rows(rows, source)
}

fn has_whole_ends(row: &Datum) -> bool {
    row.list().unwrap_or_default().iter().take(2).all(|end| end.scalar().and_then(integer).is_some())
}

/// The matrix, if there are as many rows as each has numbers.
fn square(rows: &[Datum], source: &Source) -> Result<Option<Matrix>> {
    let is_row = |row: &Datum| {
        row.list().is_some_and(|cells| cells.len() == rows.len() && cells.iter().all(Datum::is_number))
    };
    if !rows.iter().all(is_row) || source.options.weight.is_some() {
        return Ok(None);
    }
    let mut matrix = Matrix::new(Names::Count(rows.len()));
    for (i, row) in rows.iter().enumerate() {
        for (j, cell) in row.items("a row")?.iter().enumerate() {
            match cell.number("an entry of the matrix") {
                Err(fault) if i == j => matrix.diagonal_fault = Some(fault),
                value => matrix.push_cell(i, j, value?)?,
            }
        }
    }
    Ok(Some(matrix))
}

fn places(rows: &[Datum], source: &Source) -> Result<Content> {
    let mut places = Vec::new();
    for row in rows {
        let Some([x, y]) = row.list() else {
            return Err(row.unexpected("a place [x, y], or as many rows of distances as each has entries"));
        };
        places.push([x.number("a coordinate")?, y.number("a coordinate")?]);
    }
    source.explain("the places of cities");
    Ok(coordinates::in_plane(Names::Count(places.len()), places))
}

/// Rows `[i, j, q]`, of which `[i, i, q]` is linear.
fn entries(rows: &[Datum], source: &Source) -> Result<Content> {
    let mut terms = NamedTerms::default();
    for row in rows {
        let Some([i, j, q]) = row.list() else {
            return Err(row.unexpected("an entry [i, j, q], or as many rows of a matrix as each has entries"));
        };
        let mut factors = vec![i.name()?, j.name()?];
        factors.dedup();
        terms.push(&factors, q.number("a coefficient")?)?;
    }
    source.explain("entries [i, j, q] of a polynomial");
    Ok(Content::Terms(terms.finish()))
}

/// `{i: {j: q}}`, of which `{i: {i: q}}` is linear.
fn entries_by_row(rows: &[(Datum, Datum)], source: &Source) -> Result<Content> {
    let mut terms = NamedTerms::default();
    for (i, row) in rows {
        terms.names.index(&i.name()?)?;
        for (j, q) in row.dict().ok_or_else(|| row.unexpected("coefficients such as {0: -1, 1: 2.5}"))? {
            let mut factors = vec![i.name()?, j.name()?];
            factors.dedup();
            terms.push(&factors, q.number("a coefficient")?)?;
        }
    }
    source.explain("entries {i: {j: q}} of a polynomial");
    Ok(Content::Terms(terms.finish()))
}

fn clauses(rows: &[Datum], source: &Source) -> Result<Content> {
    let (mut clauses, mut variables) = (Vec::new(), 0);
    for row in rows {
        let mut literals = Vec::new();
        for cell in row.items("a clause such as [1, -2]")? {
            let literal = cell.token().integer("a literal")?;
            if !(1..=limits::VARIABLES as u64).contains(&literal.unsigned_abs()) {
                return Err(cell.unexpected("a literal: a variable's number from 1, or its negative"));
            }
            variables = variables.max(literal.unsigned_abs() as usize);
            literals.push(literal as i32);
        }
        clauses.push(Clause { literals, weight: 1.0 });
    }
    source.explain("clauses");
    Ok(Content::Defined(ProblemData::MaxSat(MaxSat {
        variables: Names::from_one(variables),
        clauses,
        hard: Vec::new(),
    })))
}

fn vertex(end: &Datum, nodes: &mut Nodes, source: &Source) -> Result<usize> {
    let name = end.name()?;
    let (reason, other) = match integer(&name) {
        _ if !end.is_number() || !source.is_guessing() => return nodes.ids.index(&name),
        Some(0..) => return nodes.ids.index(&name),
        Some(_) => ("is negative, like a literal", Kind::MaxSat),
        None => ("is no whole number, like a coordinate", Kind::Tsp),
    };
    Err(ReadError::NoEdgeList { found: name.into(), reason, other: Some(other), edges: Format::Lists }
        .at(end.line))
}

fn edge_rows(rows: &[Datum], source: &Source) -> Result<Content> {
    let (mut nodes, mut edges) = (Nodes::default(), Edges::default());
    for row in rows {
        let link = ListedEdge::of(row)?;
        let [u, v] = link.ends.map(|end| vertex(end, &mut nodes, source));
        let weight = link.weight(&mut edges, source)?;
        edges.push(u?, v?, weight)?;
    }
    edges.doubt_loops(source);
    edges.doubt_pairs(&nodes.ids, source);
    edges.doubt_scatter(nodes.ids.len(), source);
    source.explain("a list of edges");
    Ok(Content::Graph(nodes.finish(edges, source)))
}

/// `{u: [v, ...]}`, `{u: {v: weight}}` or `{u: {v: {"weight": 3}}}`, or attributes by edge: `{(u, v): {...}}`.
fn neighbours(entries: &[(Datum, Datum)], source: &Source) -> Result<Content> {
    if source.wants(POLYNOMIAL_KINDS) {
        return entries_by_row(entries, source);
    }
    if let Some(wanted) = source.kind.filter(|kind| !GRAPH_KINDS.contains(kind)) {
        return Err(ReadError::OtherKind { stated: Kind::MaxCut, wanted }.into());
    }
    let (mut nodes, mut edges) = (Nodes::default(), Edges::default());
    let by_edge = entries.iter().all(|(key, value)| {
        key.list().is_some_and(|ends| ends.len() == 2)
            && value.dict().is_some_and(|dict| dict.iter().all(|(name, _)| name.string().is_some()))
    });
    let mut links = Vec::new();
    for (key, value) in entries {
        if let Some([u, v]) = key.list().filter(|_| by_edge) {
            links.push(ListedEdge { ends: [u, v], payload: Some(value) });
            continue;
        }
        nodes.ids.index(&key.name()?)?;
        match value.dict() {
            Some(dict) => links.extend(
                dict.iter().map(|(other, payload)| ListedEdge { ends: [key, other], payload: Some(payload) }),
            ),
            None => links.extend(
                value
                    .items("neighbours")?
                    .iter()
                    .map(|other| ListedEdge { ends: [key, other], payload: None }),
            ),
        }
    }
    let keys = nodes.ids.len();
    let mut meets_a_key = false;
    for link in &links {
        nodes.ids.index(&link.ends[0].name()?)?;
        meets_a_key |= nodes.ids.index(&link.ends[1].name()?)? < keys;
    }
    // Any dict of lists has this outline. In a graph's, the neighbours have entries too, or most of them.
    if !by_edge && source.is_guessing() && (!meets_a_key || 2 * keys < nodes.ids.len()) {
        return Err(ReadError::NoNeighbours.into());
    }
    for link in &links {
        if let Some(payload) =
            link.payload.filter(|payload| payload.get("0").is_some_and(|first| first.dict().is_some()))
        {
            let things = "multigraphs as dicts of dicts";
            return Err(ReadError::Unsupported { things, remedy: "save `networkx.node_link_data` instead" }
                .at(payload.line));
        }
        let [u, v] = link.ends.map(|end| nodes.ids.index(&end.name()?));
        let weight = link.weight(&mut edges, source)?;
        edges.push(u?, v?, weight)?;
    }
    edges.at_both_ends = true;
    edges.doubt_loops(source);
    source.explain(if by_edge { "attributes by edge" } else { "each vertex's neighbours" });
    Ok(Content::Graph(nodes.finish(edges, source)))
}
