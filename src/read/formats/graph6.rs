//! graph6 and sparse6 (B. McKay, nauty's `formats.txt`): a graph on each line, six bits to a character.

use crate::base::Result;
use crate::problem::Names;
use crate::read::content::Content;
use crate::read::graph::{Edges, FileGraph};
use crate::read::limits;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet;
use crate::read::source::Source;
use crate::read::token::Token;

pub(super) const READER: Reader =
    Reader { description: "a graph in graph6 or sparse6", kinds: GRAPH_KINDS, recognise, parse };

/// The character for six zeros. The one for six ones, `~`, also announces a long size.
const ZERO: u8 = b'?';
const BITS: usize = 6;

/// One line.
struct PackedGraph<'a> {
    vertices: usize,
    is_sparse: bool,
    data: &'a [u8],
}

impl<'a> PackedGraph<'a> {
    fn of(line: Token<'a>) -> Result<Self> {
        let text = line.text.trim_start_matches(">>graph6<<").trim_start_matches(">>sparse6<<");
        let (is_sparse, bytes) = (text.starts_with(':'), text.strip_prefix(':').unwrap_or(text).as_bytes());
        let (size, data) = match bytes {
            _ if bytes.iter().any(|byte| !(ZERO..=b'~').contains(byte)) => None,
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            _ => bytes.split_at_checked(1),
        }
        .ok_or_else(|| line.unexpected("a graph in the characters from ? to ~"))?;
        let vertices = size.iter().fold(0, |size, byte| size << BITS | usize::from(byte - ZERO));
        limits::within(vertices, limits::VARIABLES, "vertices").map_err(|error| error.at_line(line.line))?;
        let length = (vertices * vertices.saturating_sub(1) / 2).div_ceil(BITS);
        if !is_sparse && data.len() != length {
            return Err(
                line.unexpected(&format!("{length} characters after the size, for {vertices} vertices"))
            );
        }
        Ok(Self { vertices, is_sparse, data })
    }

    fn bit(&self, place: usize) -> bool {
        (self.data[place / BITS] - ZERO) >> (BITS - 1 - place % BITS) & 1 == 1
    }

    /// A bit for each pair, column by column of the upper triangle.
    fn dense_edges(&self, edges: &mut Edges) -> Result<()> {
        let pairs = (0..self.vertices).flat_map(|v| (0..v).map(move |u| (u, v)));
        for (_, (u, v)) in pairs.enumerate().filter(|&(place, _)| self.bit(place)) {
            edges.push(u, v, None)?;
        }
        Ok(())
    }

    /// Groups of a bit that steps to the next vertex, and a number that jumps ahead or names a neighbour.
    fn sparse_edges(&self, edges: &mut Edges) -> Result<()> {
        let width = (usize::BITS - self.vertices.saturating_sub(1).leading_zeros()).max(1) as usize;
        let mut current = 0;
        for start in (0..BITS * self.data.len() / (width + 1)).map(|group| group * (width + 1)) {
            current += usize::from(self.bit(start));
            let number =
                (1..=width).fold(0, |number, place| number << 1 | usize::from(self.bit(start + place)));
            if current.max(number) >= self.vertices {
                break;
            } else if number > current {
                current = number;
            } else {
                edges.push(number, current, None)?;
            }
        }
        Ok(())
    }
}

fn lines(text: &str) -> impl Iterator<Item = Token<'_>> {
    sheet::lines(text)
        .map(|(line, text)| Token::plain(text.trim(), line))
        .filter(|line| !line.text.is_empty())
}

fn recognise(source: &Source) -> Fit {
    if [">>graph6<<", ">>sparse6<<"].iter().any(|mark| source.text.trim_start().starts_with(mark)) {
        return Fit::Marked;
    }
    // A word has the right length only by chance, and then it must also end in the zeros of the padding.
    let is_padded = |graph: PackedGraph| {
        let used = graph.vertices * graph.vertices.saturating_sub(1) / 2;
        graph.vertices > 1
            && (graph.is_sparse || !(used..BITS * graph.data.len()).any(|place| graph.bit(place)))
    };
    Fit::Likely.when(lines(source.text).next().is_some_and(|line| PackedGraph::of(line).is_ok_and(is_padded)))
}

fn parse(source: &Source) -> Result<Content> {
    let mut graphs = 0;
    for line in lines(source.text) {
        PackedGraph::of(line)?;
        graphs += 1;
    }
    let line =
        lines(source.text).nth(source.choose_instance(graphs)?).expect("the instance is among the lines");
    let (graph, mut edges) = (PackedGraph::of(line)?, Edges::default());
    edges.multigraph = true;
    if graph.is_sparse {
        graph.sparse_edges(&mut edges)?;
    } else {
        graph.dense_edges(&mut edges)?;
    }
    Ok(Content::Graph(FileGraph {
        vertices: Names::Count(graph.vertices),
        ..edges.finish(graph.vertices, source)
    }))
}
