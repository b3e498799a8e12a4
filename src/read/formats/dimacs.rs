//! DIMACS graphs (`p edge n m`, `e u v`, `n v weight`), and PACE's shorter form (`p td n m`, `u v`).

use crate::base::Result;
use crate::read::content::Content;
use crate::read::graph::{Edges, FileGraph};
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::{Source, TITLE_ROWS, is_dimacs_comment};
use crate::read::token::is_number;

pub(super) const READER: Reader =
    Reader { description: "a DIMACS graph", kinds: GRAPH_KINDS, recognise, parse };

pub(super) const PACE_READER: Reader = Reader {
    description: "a PACE graph",
    recognise: |source| Fit::Marked.when(source.p_line_is(&["td", "tw", "tdp", "tww", "vc", "ds", "cep"])),
    ..READER
};

/// With a `p` line that is unusual or missing, `e 1 2` must still not pass for an edge from `e` to `1`.
fn recognise(source: &Source) -> Fit {
    if source.p_line_is(&["edge", "edges", "col", "clq", "graph", "sp"]) {
        return Fit::Marked;
    }
    let is_edge =
        |line: &&str| line.strip_prefix("e ").is_some_and(|ends| ends.split_whitespace().all(is_number));
    let top: Vec<&str> =
        source.text.lines().filter(|line| !is_dimacs_comment(line)).take(TITLE_ROWS).collect();
    Fit::Likely.when(
        top.len() > 1 && top[1..].iter().all(is_edge) && (is_edge(&top[0]) || source.p_line().is_some()),
    )
}

fn parse(source: &Source) -> Result<Content> {
    let header = source.require_p_line("p edge n m")?;
    let vertices = header.cell(2).count("vertices", limits::VARIABLES)?;
    let declared = header.cell(3).count("edges", limits::TERMS)?;
    let (mut edges, mut vertex_weights) = (Edges::default(), None);
    for row in source.dimacs_rows(header.line) {
        let vertex = |column| row.cell(column).index("vertex", 1, vertices);
        let start = match row.text(0) {
            "e" | "E" | "a" => 1,
            "n" | "N" => {
                row.expect("n vertex weight")?;
                let weight = row.cell(2).number("a weight")?;
                vertex_weights.get_or_insert_with(|| vec![1.0; vertices])[vertex(1)?] = weight;
                continue;
            }
            // These describe how a geometric graph was drawn.
            "d" | "v" | "x" => continue,
            word if is_number(word) => 0,
            _ => return Err(row.cell(0).unexpected("a line `e u v`, `n vertex weight` or a comment")),
        };
        let weighted = row.width() == start + 3;
        if !weighted {
            row.expect(["u v", "e u v"][start])?;
        }
        let weight = weighted.then(|| row.cell(start + 2).number("a weight")).transpose()?;
        edges.push(vertex(start)?, vertex(start + 1)?, weight)?;
    }
    let listed = edges.listed();
    let mut graph = edges.finish(vertices, source);
    // Some colouring benchmarks count both directions of each edge but list one.
    if declared == 2 * listed && listed == graph.edges.len() && reaches_both_ends(&graph) {
        source.note(ReadNotice::BothDirections { listed });
    } else {
        source.check_count("edges", declared, listed, header.line)?;
    }
    graph.vertex_weights = vertex_weights;
    Ok(Content::Graph(graph))
}

/// Benchmarks sort their edges, so one that is cut in half has no edge within its last quarter of vertices, or its first.
fn reaches_both_ends(graph: &FileGraph) -> bool {
    let quarter = graph.vertices.len() / 4;
    let inside = |range: std::ops::Range<usize>| {
        graph.edges.iter().any(|edge| range.contains(&edge.0) && range.contains(&edge.1))
    };
    inside(0..quarter) && inside(graph.vertices.len() - quarter..graph.vertices.len())
}
