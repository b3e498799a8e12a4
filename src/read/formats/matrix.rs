//! A square table: bare, below a size line, with labels along its edges, or as one triangle.

use crate::base::Result;
use crate::problem::{Kind, Names};
use crate::read::columns::{count_up, is_corner};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::matrix::Matrix;
use crate::read::name_table::{NameTable, plain};
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_OR_POLYNOMIAL_KINDS, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Token, is_number};

pub(super) const READER: Reader = Reader {
    description: "a square matrix",
    kinds: GRAPH_OR_POLYNOMIAL_KINDS,
    // Without a kind the other reader speaks for both.
    recognise: |source| if source.kind.is_some() { recognise(source) } else { Fit::No },
    parse: |source| table(source).map(Content::Matrix),
};

pub(super) const DISTANCES_READER: Reader =
    Reader { description: "a table of distances", kinds: &[Kind::Tsp], recognise, parse: distances };

fn distances(source: &Source) -> Result<Content> {
    let mut matrix = table(source)?;
    if !source.is_guessing() || source.kind.is_some() {
        matrix.usual = Some(Kind::Tsp);
    } else if matrix.resembles_distances() {
        matrix.usual = Some(Kind::Tsp);
        source.note(ReadNotice::MatrixAsTour);
    }
    Ok(Content::Matrix(matrix))
}

/// The matrix of a file of three rows, which other formats would take for edges or entries.
pub(super) fn of_three_rows(source: &Source) -> Option<Matrix> {
    if source.sheet().rows().nth(4).is_some() {
        return None;
    }
    let before = source.take_notes();
    let matrix = table(source).ok().filter(|matrix| matrix.size() == 3 && is_full(source));
    source.take_notes();
    source.restore(before);
    matrix
}

fn is_full(source: &Source) -> bool {
    source.data().filter(|row| row.width() >= 3).count() >= 3
}

/// The size on a first line `n` or `n n`.
fn stated_size(source: &Source) -> Option<usize> {
    let layout = source.layout();
    let size =
        layout.sizes(0).map(|[n]| n).or_else(|| layout.sizes(0).filter(|[n, m]| n == m).map(|[n, _]| n));
    // The first row of a lower triangle is one number too, and so is that of a 2 by 2 matrix two.
    let is_row = Triangle::of(&layout.widths).is_some() || layout.widths == [2, 2];
    size.filter(|&size| size > 0 && !is_row)
}

fn is_zero(cell: Token) -> bool {
    cell.number("a number").is_ok_and(|value| value == 0.0)
}

/// Rows of up to three numbers could be edges, so there the zeros of the diagonal must show too.
fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if Labelled::of(source).is_some() || (has_row_labels(source) && layout.widths.len() > 3) {
        return Fit::Likely;
    }
    let Some(&width) = layout.widths.first().filter(|_| layout.header.is_none()) else { return Fit::No };
    let (width, rows) = (width as usize, layout.widths.len());
    let hollow = |skip: usize| layout.top[skip..].iter().enumerate().all(|(i, row)| is_zero(row.cell(i)));
    let cells: usize = layout.widths[1..].iter().map(|&width| width as usize).sum();
    let wrapped = |size: usize| size.checked_mul(size) == Some(cells) && layout.widths[1] > 3;
    let is_wanted = source.wants(POLYNOMIAL_KINDS);
    // OR-Library's QUBOs start with rows of one, two and three numbers, so one that is cut there has this outline.
    let may_be_cut =
        is_wanted && rows == 3 && layout.sizes::<1>(0).is_some() && layout.sizes::<2>(1).is_some();
    let is_triangle = |widths: &[u32]| Triangle::of(widths).is_some() && layout.is_numeric() && !may_be_cut;
    Fit::Likely.when(match stated_size(source) {
        _ if source.kind == Some(Kind::Tsp) => layout.is_numeric() || rows == width || has_row_labels(source),
        _ if is_triangle(&layout.widths)
            || (stated_size(source).is_some() && is_triangle(&layout.widths[1..])) =>
        {
            source.kind.is_some()
                || Triangle::of(&layout.widths)
                    .is_some_and(|triangle| triangle.has_zero_diagonal(source.data()))
        }
        Some(3) => cells == 9 && hollow(1),
        Some(size @ 4..) => rows > 1 && (layout.mostly(1, size) || wrapped(size)),
        _ if width > 4 => layout.mostly(0, width),
        _ if has_row_labels(source) => source.kind.is_some(),
        _ if has_numbered_columns(source) => {
            width > 3
                || of_three_rows(source)
                    .is_some_and(|matrix| matrix.is_hollow() || (is_wanted && matrix.is_symmetric()))
        }
        _ => {
            rows == width && layout.mostly(0, width) && (width == 4 || is_wanted || (width == 3 && hollow(0)))
        }
    })
}

/// Fills a matrix cell by cell, and remembers the empty ones.
struct MatrixFiller {
    matrix: Matrix,
    /// How many cells were empty below the diagonal, and how many above.
    blanks: [usize; 2],
    first_blank: Option<usize>,
}

impl MatrixFiller {
    fn new(names: Names) -> Result<Self> {
        limits::within(names.len(), limits::MATRIX, "rows of a matrix")?;
        Ok(Self { matrix: Matrix::new(names), blanks: [0; 2], first_blank: None })
    }

    fn set(&mut self, row: usize, column: usize, cell: Token, what: &'static str) -> Result<()> {
        if cell.text.is_empty() && row != column {
            self.blanks[usize::from(row < column)] += 1;
            self.first_blank.get_or_insert(cell.line);
            return Ok(());
        }
        match cell.number(what) {
            // Tours and graphs never use the diagonal, which may hold anything.
            Err(fault) if row == column => self.matrix.diagonal_fault = Some(fault),
            value => self.matrix.push_cell(row, column, value?)?,
        }
        Ok(())
    }

    /// Only one whole triangle may be empty.
    fn finish(self, what: &'static str) -> Result<Matrix> {
        let half = self.matrix.size() * self.matrix.size().saturating_sub(1) / 2;
        match self.first_blank {
            Some(line) if self.blanks != [0, half] && self.blanks != [half, 0] => {
                Err(Token::plain("", line).unexpected(what))
            }
            _ => Ok(self.matrix),
        }
    }
}

/// What a cell is called in a message.
fn cell_name(source: &Source) -> &'static str {
    if source.wants(GRAPH_OR_POLYNOMIAL_KINDS) { "an entry of the matrix" } else { "a distance" }
}

/// The top of a table whose rows and columns have names.
struct Labelled<'a> {
    header: Row<'a>,
    /// The column of the rows' names: the first or the last.
    label: usize,
    /// 1 if the header has no cell for the corner, else 0.
    shift: usize,
}

impl<'a> Labelled<'a> {
    fn of(source: &Source<'a>) -> Option<Self> {
        let top: Vec<Row> = source.sheet().rows().take(TITLE_ROWS).collect();
        let mut tops = (1..top.len()).map(|first| (&top[first - 1], &top[first], top.get(first + 1)));
        tops.find_map(|(header, first, second)| {
            Self::triangular(header, first, second?).or_else(|| Self::full(header, first, source))
        })
    }

    /// A table whose first rows are short or have gaps, so that only their names show what it is.
    fn triangular(header: &Row<'a>, first: &Row, second: &Row) -> Option<Self> {
        let follow = first.text(0) == header.text(1) && second.text(0) == header.text(2);
        let is_header = header.width() > 3 && !is_number(header.text(0)) && !first.text(0).is_empty();
        (follow && is_header).then(|| Self { header: header.clone(), label: 0, shift: 0 })
    }

    fn full(header: &Row<'a>, first: &Row, source: &Source) -> Option<Self> {
        let missing = first.width().checked_sub(header.width()).filter(|&missing| missing <= 1)?;
        let numbers = first.cells.iter().filter(|cell| is_number(cell)).count();
        let heads_a_column = |column: &usize| {
            let label = first.text(*column).to_lowercase();
            !label.is_empty() && header.cells.iter().any(|name| name.to_lowercase() == label)
        };
        let all_words = !header.has_number()
            && !is_number(first.text(0))
            && !first.text(0).is_empty()
            && source.layout().header.is_none();
        // pandas numbers the rows and columns, and leaves the corner empty, or leaves it out when it prints.
        let is_printed = missing == 1
            && count_up(&header.cells)
            && header.text(0) == first.text(0)
            && header.width() > 2
            && source.layout().widths.len() == header.width() + 1;
        let is_header = is_corner(header.text(0)) || !header.has_number() || is_printed;
        let named = [0, first.width() - 1].into_iter().find(heads_a_column).filter(|_| is_header);
        let label = named.or(all_words.then_some(0))?;
        let shift = if label == 0 { missing } else { 0 };
        (first.width() > 3 && numbers + 2 >= first.width()).then(|| Self {
            header: header.clone(),
            label,
            shift,
        })
    }

    /// Rows are matched with columns by name, so they may come in any order. A column without numbers holds remarks.
    fn parse(&self, source: &Source) -> Result<Matrix> {
        let Self { header, label, shift } = self;
        source
            .note_titles(&source.sheet().rows().take_while(|row| row.line < header.line).collect::<Vec<_>>());
        let width = limits::within(header.width(), limits::MATRIX + 1, "columns")? + shift;
        let rows = source.sheet().rows().filter(|row| row.line > header.line);
        let (mut numeric, mut labels) = (vec![false; width], NameTable::default());
        for row in rows.clone() {
            labels.index(&row.text(*label).to_lowercase())?;
            for (seen, cell) in numeric.iter_mut().zip(&row.cells) {
                *seen = *seen || is_number(cell);
            }
        }
        let holds_entries = |column: usize| {
            numeric[column] || labels.get(&header.text(column - shift).to_lowercase()).is_some()
        };
        let columns: Vec<usize> =
            (0..width).filter(|&column| column != *label && holds_entries(column)).collect();
        let names: Vec<String> =
            columns.iter().map(|column| plain(header.text(column - shift)).into()).collect();
        let mut places = NameTable::default();
        for (place, name) in names.iter().enumerate() {
            if places.index(&name.to_lowercase())? != place {
                return Err(ReadError::Duplicate { things: "columns", key: "name", value: name.clone() }
                    .at(header.line));
            }
        }
        let (size, what) = (names.len(), cell_name(source));
        let (mut filler, mut filled) = (MatrixFiller::new(names.into())?, vec![false; size]);
        for row in rows {
            let place = places.get(&row.text(*label).to_lowercase());
            let place = place.filter(|&place| !filled[place] && row.width() <= width.max(label + 1));
            let wanted = || format!("one row of {size} numbers for each name of the header");
            let place = place.ok_or_else(|| row.cell(*label).unexpected(&wanted()))?;
            filled[place] = true;
            for (other, &column) in columns.iter().enumerate() {
                filler.set(place, other, row.cell(column), what)?;
            }
        }
        match filled.iter().filter(|&&filled| filled).count() {
            rows if rows < size => Err(ReadError::NotSquare { rows, columns: size }.into()),
            _ => filler.finish(what),
        }
    }
}

/// Rows that grow or shrink by one cell each.
#[derive(Clone, Copy)]
struct Triangle {
    is_lower: bool,
    rows: usize,
}

impl Triangle {
    fn of(widths: &[u32]) -> Option<Self> {
        let rows = widths.len();
        let is_lower = widths.iter().copied().eq(1..=rows as u32);
        (rows > 2 && (is_lower || widths.iter().rev().copied().eq(1..=rows as u32)))
            .then_some(Self { is_lower, rows })
    }

    fn has_zero_diagonal<'a>(self, mut rows: impl Iterator<Item = Row<'a>>) -> bool {
        rows.all(|row| is_zero(row.cell(if self.is_lower { row.width() - 1 } else { 0 })))
    }

    /// Distances and weights may come without their diagonal. A stated size decides that, or else the zeros do.
    fn parse(self, stated: Option<usize>, source: &Source) -> Result<Matrix> {
        let rows = source.data().skip(usize::from(stated.is_some()));
        let has_diagonal = source.wants(POLYNOMIAL_KINDS) || self.has_zero_diagonal(rows.clone());
        let size = stated.unwrap_or(self.rows + usize::from(!has_diagonal));
        let Some(gap @ (0 | 1)) = size.checked_sub(self.rows) else {
            return Err(ReadError::NotSquare { rows: self.rows, columns: size }.into());
        };
        if gap == 1 {
            source.explain("without its diagonal");
        }
        let mut filler = MatrixFiller::new(unlabelled(size, source))?;
        for (i, row) in rows.enumerate() {
            for (j, cell) in row.tokens().enumerate() {
                let (row, column) = if self.is_lower { (i + gap, j) } else { (i, i + j + gap) };
                filler.set(row, column, cell, cell_name(source))?;
            }
        }
        filler.finish(cell_name(source))
    }
}

/// Cities count from 1 as in TSPLIB, and all else from 0 as in NumPy.
fn unlabelled(size: usize, source: &Source) -> Names {
    if source.wants(GRAPH_OR_POLYNOMIAL_KINDS) { Names::Count(size) } else { Names::from_one(size) }
}

/// n rows of n + 1 cells, of which the first are words or count up.
fn has_row_labels(source: &Source) -> bool {
    let widths = &source.layout().widths;
    let labels = || source.data().map(|row| row.text(0).to_string());
    widths.len() > 2
        && widths.iter().all(|&width| width as usize == widths.len() + 1)
        && (count_up(labels()) || labels().all(|label| !is_number(&label)))
}

/// n + 1 rows of n cells, of which the first counts up, as pandas writes without its index.
fn has_numbered_columns(source: &Source) -> bool {
    let layout = source.layout();
    layout
        .top
        .first()
        .is_some_and(|top| top.width() > 2 && top.width() + 1 == layout.widths.len() && count_up(&top.cells))
}

fn table(source: &Source) -> Result<Matrix> {
    if let Some(table) = Labelled::of(source) {
        return table.parse(source);
    }
    let layout = source.layout();
    let top = layout.top.first().ok_or_else(|| ReadError::missing("file", "rows of numbers", "add some"))?;
    let stated = stated_size(source);
    let widths = &layout.widths[usize::from(stated.is_some())..];
    if let Some(triangle) = Triangle::of(widths) {
        source.note_titles(&layout.titles);
        return triangle.parse(stated, source);
    }
    if has_row_labels(source) {
        source.note_titles(&layout.titles);
        return with_row_labels(source);
    }
    let numbered = has_numbered_columns(source);
    let cells: usize = widths.iter().map(|&width| width as usize).sum();
    // Rows may wrap. Without a size line, only the zeros of the diagonal confirm that they do.
    let wraps = !numbered && (widths.iter().any(|&width| width != widths[0]) || widths.len() > top.width());
    let guessed =
        stated.is_none() && wraps && cells.isqrt().pow(2) == cells && zero_diagonal(source, cells.isqrt());
    let size = stated.unwrap_or(if guessed { cells.isqrt() } else { top.width() });
    limits::within(size, limits::MATRIX, "rows of a matrix").map_err(|error| error.at_line(top.line))?;
    let title = layout.titles.last().filter(|row| row.width() == size && !row.has_number());
    source.note_titles(&layout.titles[..layout.titles.len() - usize::from(title.is_some())]);
    let names = title
        .or(numbered.then_some(top))
        .map(|row| row.cells.iter().map(|name| name.to_string()).collect::<Vec<_>>());
    let mut filler = MatrixFiller::new(names.map_or_else(|| unlabelled(size, source), Names::from))?;
    let (streamed, mut place) = (guessed || (stated.is_some() && cells == size * size), 0);
    for row in source.data().skip(usize::from(stated.is_some() || numbered)) {
        if !streamed && row.width() != size {
            return Err(
                ReadError::RowWidth { found: row.width(), columns: size, remedy: "complete it" }.at(row.line)
            );
        }
        for cell in row.tokens() {
            if place == size * size {
                let remedy = "the table must be square";
                return Err(ReadError::Surplus { declared: size, things: "rows", remedy }.at(row.line));
            }
            filler.set(place / size, place % size, cell, cell_name(source))?;
            place += 1;
        }
    }
    if place < size * size {
        return Err(ReadError::NotSquare { rows: place / size, columns: size }.into());
    }
    filler.finish(cell_name(source))
}

fn with_row_labels(source: &Source) -> Result<Matrix> {
    let labels: Vec<String> = source.data().map(|row| row.text(0).into()).collect();
    if is_number(&labels[0]) {
        source.note(ReadNotice::CountingColumn {
            taken: "their labels",
            other: "data, add the row that the matrix then lacks",
        });
    }
    let mut filler = MatrixFiller::new(labels.into())?;
    for (i, row) in source.data().enumerate() {
        for (j, cell) in row.tokens().skip(1).enumerate() {
            filler.set(i, j, cell, cell_name(source))?;
        }
    }
    filler.finish(cell_name(source))
}

fn zero_diagonal(source: &Source, size: usize) -> bool {
    let mut place = 0;
    for row in source.data() {
        for cell in row.tokens() {
            if place % (size + 1) == 0 && !is_zero(cell) {
                return false;
            }
            place += 1;
        }
    }
    true
}
