//! Graphs as rudy writes them, and as in Gset: `n m`, then m lines `u v weight`. People also leave out m.

use super::matrix;
use crate::base::Result;
use crate::problem::Names;
use crate::read::columns::EdgeColumns;
use crate::read::content::Content;
use crate::read::graph::Edges;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::Source;
use crate::read::token::integer;

pub(super) const READER: Reader =
    Reader { description: "a rudy graph", kinds: GRAPH_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if matrix::of_three_rows(source).is_some_and(|matrix| matrix.is_hollow()) {
        return Fit::No;
    }
    if layout.sizes::<1>(0).is_some() {
        return match layout.widths.get(1) {
            Some(3) => Fit::Likely.when(layout.mostly(1, 3)),
            Some(2) => Fit::Possible.when(layout.mostly(1, 2)),
            _ => Fit::No,
        };
    }
    let Some([vertices, edges]) = layout.sizes(0) else { return Fit::No };
    let rows = layout.widths.len() - 1;
    if layout.mostly(1, 3) && (rows > 0 || vertices > 1) {
        return Fit::Likely;
    }
    // Without weights only the numbers tell a size line from an edge. More edges than any vertex's id is such a sign.
    let in_range = |cell: &str| integer(cell).is_some_and(|id| (0..=vertices as i128).contains(&id.into()));
    let sized = || source.data().skip(1).all(|row| row.cells.iter().all(|cell| in_range(cell)));
    let cut_short = edges > vertices.max(rows) && rows != vertices;
    Fit::Likely.when(layout.mostly(1, 2) && (rows == edges || cut_short) && sized())
}

fn parse(source: &Source) -> Result<Content> {
    let sizes = source.first_row("n m")?;
    if sizes.width() > 1 {
        sizes.expect("n m")?;
    }
    let vertices = sizes.cell(0).count("vertices", limits::VARIABLES)?;
    let declared = (sizes.width() > 1).then(|| sizes.cell(1).count("edges", limits::TERMS)).transpose()?;
    let layout = source.layout();
    let columns = layout.header.as_ref().and_then(EdgeColumns::of).unwrap_or(EdgeColumns::USUAL);
    let weight = columns.weight.filter(|_| layout.widths[1..].iter().any(|&width| width > 2));
    let first = source.first_id(columns.ends, vertices);
    let mut edges = Edges::default();
    for row in source.data().skip(1) {
        // A lone edge without a weight is allowed, but not as the last line, where it means a cut.
        let weight = weight.filter(|_| row.width() != 2 || edges.listed() + 2 == layout.widths.len());
        row.expect(if weight.is_some() { "u v weight" } else { "u v" })?;
        let [u, v] = columns.ends.map(|column| row.cell(column).index("vertex", first, vertices));
        edges.push(u?, v?, weight.map(|column| row.cell(column).number("a weight")).transpose()?)?;
    }
    match declared {
        Some(declared) => source.check_count("edges", declared, edges.listed(), sizes.line)?,
        None => doubt_size(sizes, vertices, &edges, source)?,
    }
    let mut graph = edges.finish(vertices, source);
    graph.vertices = Names::Numbered { first: first as u32, count: vertices };
    Ok(Content::Graph(graph))
}

/// A size by itself may count the edges, or head the entries of a QUBO.
fn doubt_size(size: &Row, vertices: usize, edges: &Edges, source: &Source) -> Result<()> {
    if edges.listed() == 0 {
        return size.expect("n m");
    }
    edges.doubt_loops(source);
    let is_last = |cell: &str| integer(cell).is_some_and(|id| id >= vertices as i64 - 1);
    if edges.listed() == vertices
        && !source.data().skip(1).any(|row| is_last(row.text(0)) || is_last(row.text(1)))
    {
        let (taken, other, remedy) = ("the number of vertices", "that of the edges", "if so, delete it");
        source.note(ReadNotice::DoubtfulLine {
            line: size.line,
            text: size.text(0).into(),
            taken,
            other,
            remedy,
        });
    }
    Ok(())
}
