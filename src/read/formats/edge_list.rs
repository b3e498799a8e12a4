//! Rows of `u v` or `u v weight`, with or without a header row.

use crate::base::Result;
use crate::read::columns::{self, EdgeColumns};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Token, integer, is_number};

/// The rows that are looked at to recognise the format.
const SAMPLED_ROWS: usize = 100;

pub(super) const READER: Reader =
    Reader { description: "an edge list", kinds: GRAPH_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if let Some((header, _)) = header(source) {
        let names_ends =
            [columns::SOURCE, columns::TARGET].iter().all(|names| columns::find(&header, names).is_some());
        let has_size_line = layout.sizes::<2>(0).is_some() && header.width() > 2 && layout.mostly(1, 3);
        let wanted = source.kind.is_none_or(|kind| GRAPH_KINDS.contains(&kind));
        return if names_ends && wanted && !has_size_line { Fit::Marked } else { Fit::LastResort };
    }
    let sample: Vec<Row> = source.sheet().rows().take(SAMPLED_ROWS).collect();
    let edges = sample.iter().filter(|row| (2..=widest(source)).contains(&row.width())).count();
    // Two words alone are more likely a failed download's `Not Found` than a graph.
    let is_remark = matches!(&sample[..], [row] if !row.has_number() && row.text(0).chars().count() > 1);
    Fit::LastResort.when(2 * edges >= sample.len().max(1) && !is_remark)
}

/// KONECT's files, which start with a `%` comment, put a time after the weight.
fn widest(source: &Source) -> usize {
    if source.text.starts_with('%') { 4 } else { 3 }
}

/// The row that names the columns. `u v` is an edge, though, if `u` or `v` comes up again.
fn header<'a>(source: &Source<'a>) -> Option<(Row<'a>, EdgeColumns)> {
    let rows = source.sheet().rows();
    let (header, columns) =
        rows.clone().take(TITLE_ROWS).find_map(|row| EdgeColumns::of(&row).map(|found| (row, found)))?;
    let ends = columns.ends.map(|column| header.text(column));
    let recurs = |row: Row| row.line != header.line && row.cells.iter().any(|cell| ends.contains(&&**cell));
    (columns.weight.is_some() || !rows.into_iter().any(recurs)).then_some((header, columns))
}

/// The rows at the top that are unlike the edges below them.
fn titles<'a>(source: &Source<'a>) -> Vec<Row<'a>> {
    let mut top: Vec<Row> = source.sheet().rows().take(TITLE_ROWS).collect();
    let numbered = |row: &Row| is_number(row.text(0)) && is_number(row.text(1));
    let weighted = |row: &Row| row.width() > 2 && (is_number(row.text(2)) || row.text(2).starts_with('{'));
    let below = |first: usize| source.sheet().rows().skip(first);
    let first_numbered = top.iter().position(numbered).filter(|&first| {
        let named =
            |row: &Row| !is_number(row.text(0)) && (row.width() != top[first].width() || !row.has_number());
        top[..first].iter().all(named)
            && below(first).nth(1).is_some()
            && below(first).all(|row| numbered(&row))
    });
    // Among names, only a first line of the wrong shape, with neither end seen again, is sure to be no edge.
    let first_fitting = || {
        let usual = top.last().filter(|_| top.len() > 2).map(weighted)?;
        let fits = |row: &Row| if usual { weighted(row) } else { row.width() == 2 };
        let first = top.iter().position(fits)?;
        let ends: Vec<&str> = top[..first].iter().flat_map(|row| [row.text(0), row.text(1)]).collect();
        let known = |row: Row| ends.contains(&row.text(0)) || ends.contains(&row.text(1));
        (!ends.iter().step_by(2).any(|end| is_number(end)) && !below(first).any(known)).then_some(first)
    };
    let count = first_numbered.or_else(first_fitting).unwrap_or(0);
    top.truncate(count);
    top
}

/// Where the edges are.
struct EdgeTable<'a> {
    header: Option<Row<'a>>,
    /// The last line of the titles and the header.
    top: usize,
    columns: EdgeColumns,
    width: usize,
}

impl<'a> EdgeTable<'a> {
    fn of(source: &Source<'a>) -> Result<Self> {
        let mut rows = source.sheet().rows();
        if let Some((header, columns)) = header(source) {
            source.note_titles(&rows.take_while(|row| row.line < header.line).collect::<Vec<_>>());
            return Ok(Self { top: header.line, columns, width: header.width(), header: Some(header) });
        }
        if let Some(first) = rows
            .next()
            .filter(|row| row.width() == 2 && !row.has_number() && columns::find(row, "weight").is_some())
        {
            return Err(ReadError::OneEnd.at(first.line));
        }
        let titles = titles(source);
        source.note_titles(&titles);
        let top = titles.last().map_or(0, |row| row.line);
        Ok(Self { header: None, top, columns: EdgeColumns::USUAL, width: widest(source) })
    }

    /// The name of another column of numbers, which may have been meant as the weight.
    fn spare_column(&self, first: &Row) -> Option<&str> {
        let header = self.header.as_ref()?;
        let spare = |column: &usize| !self.columns.ends.contains(column) && is_number(first.text(*column));
        (0..self.width).filter(spare).map(|column| header.text(column)).find(|name| !name.is_empty())
    }
}

fn vertex(cell: Token, nodes: &mut Nodes) -> Result<usize> {
    let is_whole_row = cell.text.contains(' ') && cell.text.split_whitespace().all(is_number);
    if cell.text.is_empty() || is_whole_row {
        return Err(cell.unexpected("one vertex at each end of an edge"));
    }
    nodes.ids.index(cell.text)
}

fn parse(source: &Source) -> Result<Content> {
    let table = EdgeTable::of(source)?;
    let mut rows = source.sheet().rows().filter(|row| row.line > table.top).peekable();
    let first = rows.peek().ok_or_else(|| ReadError::missing("list", "edges", "add rows `u v weight`"))?;
    let unused = table.spare_column(first);
    let (mut nodes, mut edges, mut weighted) = (Nodes::default(), Edges::default(), 0);
    while let Some(row) = rows.next() {
        if row.width() > table.width {
            let remedy = "name the columns in a first row such as `source,target,weight`";
            return Err(ReadError::RowWidth { found: row.width(), columns: table.width, remedy }.at(row.line));
        }
        let [u, v] = table.columns.ends.map(|column| vertex(row.cell(column), &mut nodes));
        let weight = table.columns.weight.map(|column| weight(row.cell(column))).transpose()?.flatten();
        let alone = row.width() == 2 && weighted > 0 && weighted == edges.listed();
        if alone && rows.peek().is_none() && !source.text.ends_with('\n') {
            return Err(ReadError::Truncated { sign: "only the last edge has no weight" }.at(row.line));
        }
        weighted += usize::from(weight.is_some());
        edges.push(u?, v?, weight)?;
    }
    if nodes.ids.len() == 1 {
        return Err(ReadError::missing(
            "list",
            "second vertex",
            "it may be truncated, so add rows `u v weight`",
        )
        .into());
    }
    if table.header.is_none() {
        doubt_first_edge(source, edges.listed());
    }
    if let Some([first, second]) = nodes.ids.similar_names() {
        source.note(ReadNotice::SimilarNames { first: first.into(), second: second.into() });
    }
    edges.note_unused(unused, source);
    Ok(Content::Graph(nodes.finish(edges, source)))
}

/// A weight alone, or in a dictionary as NetworkX writes it: `{'weight': 4}`.
fn weight(cell: Token) -> Result<Option<f64>> {
    let text = match cell.text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        Some(fields) => {
            let entries = fields.split(',').filter_map(|field| field.split_once(':'));
            let mut weights = entries.filter(|(key, _)| key.trim_matches([' ', '\'', '"']) == "weight");
            let value = weights.next().map_or("", |(_, value)| value.trim());
            value.split_once('(').map_or(value, |(_, call)| call.trim_end_matches(')'))
        }
        None => cell.text,
    };
    (!text.is_empty()).then(|| Token { text, ..cell }.number("a weight")).transpose()
}

/// A first row of two counts may be the size line of another format, with rows missing.
fn doubt_first_edge(source: &Source, edges: usize) {
    let layout = source.layout();
    let Some([first, second]) = layout.sizes(0).filter(|_| layout.is_numeric()) else { return };
    let recurs = |id: usize| {
        source.data().skip(1).any(|row| row.cells.iter().any(|cell| integer(cell) == Some(id as i64)))
    };
    if first.max(second) >= edges && !recurs(second) {
        let row = &layout.top[0];
        source.note(ReadNotice::SizesAsEdge { line: row.line, text: row.cells.join(" ") });
    }
}
