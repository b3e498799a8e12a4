//! METIS graphs: `n m [fmt [ncon]]`, then each vertex's neighbours on a line of its own.

use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::Edges;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::Source;
use crate::read::token::integer;

pub(super) const READER: Reader =
    Reader { description: "a METIS graph", kinds: GRAPH_KINDS, recognise, parse };

/// From a vertex to a neighbour, with the weight.
type Arc = (usize, usize, f64);

struct MetisHeader {
    vertices: usize,
    edges: usize,
    /// The columns before a vertex's weights: its size, if it has one.
    sizes: usize,
    /// The weights of each vertex. The first one is used.
    vertex_weights: usize,
    edge_weights: bool,
}

impl MetisHeader {
    fn of(row: &Row) -> Result<Self> {
        if row.width() > 4 {
            row.expect("n m fmt ncon")?;
        }
        let fmt = if row.width() > 2 { integer(row.text(2)) } else { Some(0) };
        let Some(fmt @ (0 | 1 | 10 | 11 | 100 | 101 | 110 | 111)) = fmt else {
            return Err(row.cell(2).unexpected("a METIS format code of up to three digits 0 or 1"));
        };
        let each = if row.width() > 3 {
            row.cell(3).count("weights per vertex", limits::HEADER_FIELDS)?.max(1)
        } else {
            1
        };
        Ok(Self {
            vertices: row.cell(0).count("vertices", limits::VARIABLES)?,
            edges: row.cell(1).count("edges", limits::TERMS)?,
            sizes: usize::from(fmt >= 100),
            vertex_weights: if fmt / 10 % 10 == 1 { each } else { 0 },
            edge_weights: fmt % 10 == 1,
        })
    }

    fn first_neighbour(&self) -> usize {
        self.sizes + self.vertex_weights
    }

    fn stride(&self) -> usize {
        1 + usize::from(self.edge_weights)
    }
}

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    let header = layout.top.first().filter(|_| layout.is_numeric()).and_then(|row| MetisHeader::of(row).ok());
    let Some(header) = header else { return Fit::No };
    let widths = &layout.widths[1..];
    let cells: usize = widths.iter().map(|&width| width as usize).sum();
    let expected = 2 * header.edges * header.stride() + header.vertices * header.first_neighbour();
    let wide = widths.iter().any(|&width| width > 3) && layout.widths.iter().any(|&width| width != widths[0]);
    if wide && layout.header.is_none() {
        Fit::Likely
    } else {
        Fit::Possible.when(cells == expected && cells > 0)
    }
}

fn parse(source: &Source) -> Result<Content> {
    let top = source.first_row("n m")?;
    let header = MetisHeader::of(top)?;
    // A blank line is an isolated vertex, unless there are enough lines without the blank ones.
    let blanks_count = source.layout().widths.len() - 1 < header.vertices;
    let rows = source
        .sheet()
        .rows_and_blanks()
        .filter(|row| row.line > top.line && (blanks_count || row.width() > 0));
    let (mut arcs, mut weights, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        if lines.len() < header.vertices {
            weights.extend(neighbours(&row, lines.len(), &header, &mut arcs)?);
            lines.push(row.line);
        } else if row.width() > 0 {
            let (things, remedy) = ("lists of neighbours", "a blank line counts as one");
            return Err(ReadError::Surplus { declared: header.vertices, things, remedy }.at(row.line));
        }
    }
    // Isolated vertices at the end may have lost their blank lines.
    if lines.len() < header.vertices && (arcs.len() != 2 * header.edges || header.first_neighbour() > 0) {
        return Err(ReadError::TooFew { declared: header.vertices, found: lines.len(), things: "vertices" }
            .at(top.line));
    }
    let edges = pair_up(arcs, &lines)?;
    if header.edges != 2 * edges.listed() {
        source.check_count("edges", header.edges, edges.listed(), top.line)?;
    } else if header.edges > 0 {
        source.note(ReadNotice::BothEnds);
    }
    let mut graph = edges.finish(header.vertices, source);
    graph.vertex_weights = (header.vertex_weights > 0).then_some(weights);
    Ok(Content::Graph(graph))
}

/// Adds the arcs of `vertex`, and gives its weight.
fn neighbours(row: &Row, vertex: usize, header: &MetisHeader, arcs: &mut Vec<Arc>) -> Result<Option<f64>> {
    for column in (header.first_neighbour()..row.width()).step_by(header.stride()) {
        let neighbour = row.cell(column).index("vertex", 1, header.vertices)?;
        let weight = if header.edge_weights { row.cell(column + 1).number("an edge's weight")? } else { 1.0 };
        arcs.push((vertex, neighbour, weight));
    }
    limits::within(arcs.len() / 2, limits::TERMS, "edges")?;
    (header.vertex_weights > 0).then(|| row.cell(header.sizes).number("the vertex's weight")).transpose()
}

/// One edge for each two arcs that mirror each other.
fn pair_up(mut arcs: Vec<Arc>, lines: &[usize]) -> Result<Edges> {
    let order = |a: &Arc, b: &Arc| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2));
    arcs.sort_unstable_by(order);
    let mut edges = Edges::default();
    for &(u, v, weight) in &arcs {
        if arcs.binary_search_by(|arc| order(arc, &(v, u, weight))).is_err() {
            return Err(ReadError::OneWayEdge { from: u + 1, to: v + 1 }.at(lines[u]));
        }
        if u <= v {
            edges.push(u, v, Some(weight))?;
        }
    }
    Ok(edges)
}
