//! Graphs as rudy writes them, and as in Gset: `n m`, then m lines `u v weight`.

use crate::base::Result;
use crate::problem::Names;
use crate::read::columns::EdgeColumns;
use crate::read::content::Content;
use crate::read::graph::Edges;
use crate::read::limits;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::integer;

pub(super) const READER: Reader =
    Reader { description: "a rudy graph", kinds: GRAPH_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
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
    let sizes = source.size_line("n m")?;
    let vertices = sizes.cell(0).count("vertices", limits::VARIABLES)?;
    let declared = sizes.cell(1).count("edges", limits::TERMS)?;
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
    source.check_count("edges", declared, edges.listed(), sizes.line)?;
    let mut graph = edges.finish(vertices, source);
    graph.vertices = Names::Numbered { first: first as u32, count: vertices };
    Ok(Content::Graph(graph))
}
