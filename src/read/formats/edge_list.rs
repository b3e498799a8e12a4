//! Rows of `u v` or `u v weight`, with or without a header row.
//!
//! Very many files have this outline. So the reader refuses cells that no one would call a vertex, and says where the
//! rows do not hang together like a graph's.

use super::{Format, coordinates, matrix};
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::Kind;
use crate::read::columns::{self, EdgeColumns};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::literal;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Token, integer, is_number};

/// The rows that are looked at to recognise the format.
const SAMPLED_ROWS: usize = 100;
/// The longest official names of countries have about eight words. A cell with more than this is a sentence.
const MOST_WORDS_IN_NAME: usize = 12;

pub(super) const READER: Reader =
    Reader { description: "an edge list", kinds: GRAPH_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if coordinates::has_header(source) && layout.header.is_none() {
        return Fit::No;
    }
    if let Some((header, _)) = header(source) {
        let names_ends =
            [columns::SOURCE, columns::TARGET].iter().all(|names| columns::find(&header, names).is_some());
        let has_size_line = layout.sizes::<2>(0).is_some() && header.width() > 2 && layout.mostly(1, 3);
        let wanted = source.kind.is_none_or(|kind| GRAPH_KINDS.contains(&kind));
        if names_ends && wanted && !has_size_line {
            return Fit::Marked;
        }
        // pandas' default header is also that of a matrix of three rows.
        let is_matrix = matrix::of_three_rows(source).is_some_and(|matrix| matrix.is_hollow());
        // Below an empty corner, dates head rows of prices, which stay that even if they are damaged.
        let first = source.sheet().rows().find(|row| row.line > header.line);
        let has_index =
            columns::is_corner(header.text(0)) && first.is_some_and(|row| integer(row.text(0)).is_some());
        return if has_index && !is_matrix { Fit::Likely } else { Fit::Plain };
    }
    let sample: Vec<Row> = source.sheet().rows().take(SAMPLED_ROWS).collect();
    let edges = sample.iter().filter(|row| (2..=widest(source)).contains(&row.width())).count();
    // Two words alone are more likely a failed download's `Not Found` than a graph.
    let is_remark = matches!(&sample[..], [row] if !row.has_number() && row.text(0).chars().count() > 1);
    Fit::Plain.when(2 * edges >= sample.len().max(1) && !is_remark)
}

/// KONECT's files, which start with a `%` comment, put a time after the weight.
fn widest(source: &Source) -> usize {
    if source.text.starts_with('%') { 4 } else { 3 }
}

/// The row that names the columns. `u v` is an edge, though, if `u` or `v` comes up again.
fn header<'a>(source: &Source<'a>) -> Option<(Row<'a>, EdgeColumns)> {
    let rows = source.sheet().rows();
    let named = rows.clone().take(TITLE_ROWS).find_map(|row| EdgeColumns::of(&row).map(|found| (row, found)));
    let Some((header, mut columns)) = named else { return unusual_header(source) };
    if let Some(wanted) = &source.options.weight {
        columns.weight = column_named(&header, wanted);
    }
    let ends = columns.ends.map(|column| header.text(column));
    let recurs = |row: Row| row.line != header.line && row.cells.iter().any(|cell| ends.contains(&&**cell));
    (header.width() > 2 || !rows.into_iter().any(recurs)).then_some((header, columns))
}

fn column_named(header: &Row, wanted: &str) -> Option<usize> {
    let exact = header.cells.iter().position(|name| name == wanted);
    exact.or_else(|| header.cells.iter().position(|name| name.eq_ignore_ascii_case(wanted)))
}

/// A header that shows by pandas' empty corner, or by the weight that the user names. The ends come first in it.
fn unusual_header<'a>(source: &Source<'a>) -> Option<(Row<'a>, EdgeColumns)> {
    let wanted = source.options.weight.as_deref();
    let is_header = |row: &Row| {
        let has_index =
            columns::is_corner(row.text(0)) && (3..=4).contains(&row.width()) && !row.text(1).is_empty();
        has_index
            || (!row.has_number()
                && row.width() > 2
                && wanted.is_some_and(|name| column_named(row, name).is_some()))
    };
    let above_data = |row: &Row| !row.has_number() || is_header(row);
    let header = source.sheet().rows().take(TITLE_ROWS).take_while(above_data).find(is_header)?;
    let named = wanted
        .map_or_else(|| columns::find(&header, columns::EDGE_WEIGHT), |name| column_named(&header, name));
    let mut others = (0..header.width())
        .filter(|&column| Some(column) != named && !columns::is_corner(header.text(column)));
    let ends = [others.next()?, others.next()?];
    let weight = named.or_else(|| others.next().filter(|_| wanted.is_none()));
    Some((header, EdgeColumns { ends, weight }))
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
    // `person,friend` above `p0,p1`: the words have no digit, and every name below has one.
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let is_unlike_names = || {
        let is_wordy = top.len() > 2 && !top[0].cells.iter().any(|cell| has_digit(cell));
        is_wordy && below(1).all(|row| has_digit(row.text(0)) && has_digit(row.text(1)))
    };
    // pandas' `0,1,2` above names.
    let is_numbering = || {
        top.len() > 2
            && columns::count_up(&top[0].cells)
            && below(1).all(|row| !is_number(row.text(0)) && !is_number(row.text(1)))
    };
    let count = first_numbered
        .or_else(first_fitting)
        .unwrap_or(0)
        .max(usize::from(is_unlike_names() || is_numbering()));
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

    /// Tells `edges` which columns hold numbers, and which of them is the weight.
    fn survey(&self, row: &Row, edges: &mut Edges) {
        let Some(header) = &self.header else { return edges.fields.pass_over("column 4", row.text(3)) };
        edges.fields.found = self.columns.weight.is_some();
        let is_spare =
            |column: &usize| !self.columns.ends.contains(column) && self.columns.weight != Some(*column);
        for column in (0..row.width()).filter(is_spare) {
            edges.fields.pass_over(header.text(column), row.text(column));
        }
    }

    /// Without a header that says so, a cell must look like a name to be taken for one.
    fn vertex(&self, cell: Token, nodes: &mut Nodes, source: &Source) -> Result<usize> {
        let is_whole_row = cell.text.contains(' ') && cell.text.split_whitespace().all(is_number);
        if cell.text.is_empty() || is_whole_row {
            return Err(cell.unexpected("one vertex at each end of an edge"));
        }
        if self.header.is_none() && source.is_guessing() && !is_name(cell.text) {
            let (found, reason) = (cell.text.into(), "is no vertex's name");
            return Err(
                ReadError::NoEdgeList { found, reason, other: None, edges: Format::EdgeList }.at(cell.line)
            );
        }
        nodes.ids.index(cell.text)
    }
}

/// Not a piece of some other syntax: a sign, a key, an equation, half of a bracket, or a sentence.
fn is_name(text: &str) -> bool {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return true;
    }
    let is_balanced = |[open, close]: [char; 2]| text.matches(open).count() == text.matches(close).count();
    [['(', ')'], ['[', ']']].into_iter().all(is_balanced)
        && !text.contains(['=', '{', '}', '<', '>', '*', '^'])
        && text.split_whitespace().count() <= MOST_WORDS_IN_NAME
        && !text.starts_with('[')
        && !text.ends_with([':', ',', ';'])
        && !text.chars().all(|c| c.is_ascii_punctuation())
}

fn parse(source: &Source) -> Result<Content> {
    let table = EdgeTable::of(source)?;
    let mut rows = source.sheet().rows().filter(|row| row.line > table.top).peekable();
    rows.peek().ok_or_else(|| ReadError::missing("list", "edges", "add rows `u v weight`"))?;
    let (mut nodes, mut edges, mut weighted) = (Nodes::default(), Edges::default(), 0);
    while let Some(row) = rows.next() {
        if row.width() > table.width {
            let remedy = "name the columns in a first row such as `source,target,weight`";
            return Err(ReadError::RowWidth { found: row.width(), columns: table.width, remedy }.at(row.line));
        }
        let [u, v] = table.columns.ends.map(|column| table.vertex(row.cell(column), &mut nodes, source));
        let (u, v) = (u?, v?);
        table.survey(&row, &mut edges);
        let weight = table
            .columns
            .weight
            .map(|column| weight(row.cell(column), &mut edges, source))
            .transpose()?
            .flatten();
        let alone = row.width() == 2 && weighted > 0 && weighted == edges.listed();
        if alone && rows.peek().is_none() && !source.text.ends_with('\n') {
            return Err(ReadError::Truncated { sign: "only the last edge has no weight" }.at(row.line));
        }
        weighted += usize::from(weight.is_some());
        edges.push(u, v, weight)?;
    }
    if nodes.ids.len() == 1 {
        return Err(ReadError::missing(
            "list",
            "second vertex",
            "it may be truncated, so add rows `u v weight`",
        )
        .into());
    }
    match (&table.header, table.columns.weight) {
        (Some(header), Some(column)) if !columns::is_named(header.text(column), "weight") => {
            source.explain(format!("with the weights in the column {}", quoted(header.text(column))));
        }
        (None, _) if source.is_guessing() => doubt(&table, &nodes, &edges, source)?,
        _ => {}
    }
    edges.doubt_loops(source);
    if let Some([first, second]) = nodes.ids.similar_names() {
        source.note(ReadNotice::SimilarNames { first: first.into(), second: second.into() });
    }
    Ok(Content::Graph(nodes.finish(edges, source)))
}

/// A weight alone, or in a dictionary as NetworkX writes it: `{'weight': 4}`.
pub(super) fn weight(cell: Token, edges: &mut Edges, source: &Source) -> Result<Option<f64>> {
    if !cell.text.starts_with('{') {
        return (!cell.text.is_empty()).then(|| cell.number("a weight")).transpose();
    }
    let attributes = literal::parse(cell.text, cell.line)?;
    if attributes.dict().is_none() {
        return Err(cell.unexpected("a weight, or attributes such as {'weight': 4}"));
    }
    edges.weigh(attributes.fields().map(|(name, value)| (name, value.token())), source)
}

/// Says what else a table without a header may be, or refuses it if it can hardly be a graph.
fn doubt(table: &EdgeTable, nodes: &Nodes, edges: &Edges, source: &Source) -> Result<()> {
    let vertices = nodes.ids.len();
    let rows = || source.sheet().rows().filter(|row| row.line > table.top);
    let is_fraction = |cell: &str| is_number(cell) && integer(cell).is_none() && cell.contains(['.', ',']);
    if vertices > edges.listed() + 1
        && let Some(row) = rows().find(|row| is_fraction(row.text(0)) || is_fraction(row.text(1)))
    {
        let (found, reason) =
            (row.text(usize::from(!is_fraction(row.text(0)))).into(), "is a measure, not a vertex");
        return Err(ReadError::NoEdgeList { found, reason, other: Some(Kind::Tsp), edges: Format::EdgeList }
            .at(row.line));
    }
    doubt_first_edge(source, edges.listed());
    doubt_header(table, source);
    let other_problem = |sign, other| {
        if source.kind.is_none() {
            source.note(ReadNotice::OtherProblem { sign, other });
        }
    };
    // In a path or a ring, too, the first ends count the rows.
    let leads_on = |row: Row| integer(row.text(0)).and_then(|id| id.checked_add(1)) == integer(row.text(1));
    let is_counted = edges.listed() > 3
        && rows().all(|row| row.width() == 3 && row.is_numeric())
        && columns::count_up(rows().map(|row| row.text(0).to_string()));
    if is_counted && !rows().take(edges.listed() - 1).all(leads_on) {
        let other = "a row number or a city's id, name the columns in a first row such as `,source,target` or `id,x,y`";
        source.note(ReadNotice::CountingColumn { taken: "one end of each edge", other });
    } else if edges.listed() > 2 && rows().all(|row| !is_number(row.text(0)) && is_number(row.text(1))) {
        let other = if rows().all(|row| row.width() == 2) { Kind::Polynomial } else { Kind::Tsp };
        other_problem("pairs names with numbers, as if they were coefficients or places", other);
    } else if matrix::of_three_rows(source).is_some_and(|matrix| matrix.resembles_qubo()) {
        other_problem("is also a square matrix", Kind::Polynomial);
    } else {
        edges.doubt_pairs(&nodes.ids, source);
        edges.doubt_scatter(vertices, source);
    }
    Ok(())
}

/// The first edge may be a header: pandas' `0,1,2`, or two words that do not come up again.
fn doubt_header(table: &EdgeTable, source: &Source) {
    let mut rows = source.sheet().rows().filter(|row| row.line > table.top);
    let Some(first) = rows.next().filter(|_| rows.clone().nth(1).is_some()) else { return };
    let is_numbering = ["0,1\n", "0,1,2\n"].iter().any(|header| source.text.starts_with(header));
    let recurs = |row: Row| row.cells.iter().any(|cell| first.cells.contains(cell));
    if is_numbering || (first.width() == 2 && !first.has_number() && !rows.any(recurs)) {
        let remedy = "if it is one, write `source,target` or `source,target,weight` in its place";
        let (line, text) = (first.line, first.cells.join(","));
        source.note(ReadNotice::DoubtfulLine { line, text, taken: "an edge", other: "a header", remedy });
    }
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
