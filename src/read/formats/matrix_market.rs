//! A Matrix Market file: a square matrix, which is a graph's unless the user says otherwise.

use crate::base::Result;
use crate::problem::{Kind, Names};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::matrix::Matrix;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, MATRIX_KINDS, Reader};
use crate::read::sheet::{self, Row};
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Notation, Token};

pub(super) const READER: Reader = Reader {
    description: "a Matrix Market matrix",
    kinds: MATRIX_KINDS,
    recognise: |source| Fit::Marked.when(banner(source).is_some()),
    parse,
};

/// The line of `%%MatrixMarket`, and its text in lower case.
fn banner(source: &Source) -> Option<(usize, String)> {
    let mut lines = sheet::lines(source.text).take(TITLE_ROWS).filter(|(_, line)| line.contains('%'));
    lines.find_map(|(line, text)| {
        Some((line, text.to_ascii_lowercase())).filter(|(_, text)| text.contains("%matrixmarket"))
    })
}

/// Some collections turn the size line into a comment, so that the file also reads as an edge list.
fn commented_sizes<'a>(source: &Source<'a>) -> Option<Row<'a>> {
    let (line, comment) = sheet::lines(source.text).take_while(|(_, line)| line.starts_with('%')).last()?;
    let row = Row::of_words((line, comment.trim_start_matches('%')), Notation::Plain);
    let layout = source.layout();
    let stated = layout
        .sizes(0)
        .is_some_and(|[rows, columns, entries]| rows == columns && entries == layout.widths.len() - 1);
    (row.width() == 3
        && row.is_numeric()
        && row.text(0) == row.text(1)
        && !stated
        && layout.top.first()?.cells != row.cells)
        .then_some(row)
}

fn parse(source: &Source) -> Result<Content> {
    let (line, banner) = banner(source).unwrap_or_default();
    if let Some(word) =
        ["complex", "hermitian", "skew-symmetric", "vector"].iter().find(|&word| banner.contains(word))
    {
        return Err(Token::plain(word, line).unexpected("a real, integer or pattern matrix"));
    }
    let dense = banner.contains("array");
    let commented = commented_sizes(source).filter(|_| !dense);
    let sizes = match &commented {
        Some(sizes) => sizes,
        None => source.size_line(if dense { "rows columns" } else { "rows columns entries" })?,
    };
    let vertices = sizes.cell(0).count("rows", if dense { limits::MATRIX } else { limits::VARIABLES })?;
    let columns = sizes.cell(1).count("columns", limits::VARIABLES)?;
    if columns != vertices {
        return Err(ReadError::NotSquare { rows: vertices, columns }.at(sizes.line));
    }
    let rows = source.data().filter(|row| row.line > sizes.line);
    let mut matrix = Matrix::new(Names::from_one(vertices));
    (matrix.usual, matrix.mirrored) = (Some(Kind::MaxCut), banner.contains("symmetric"));
    if dense {
        array(rows, &mut matrix, sizes.line)?;
    } else {
        let declared = sizes.cell(2).count("entries", limits::TERMS)?;
        coordinates(rows, &mut matrix, banner.contains("pattern"), source)?;
        source.check_count("entries", declared, matrix.listed(), sizes.line)?;
    }
    if source.kind.is_none() && !matrix.is_hollow() && !banner.contains("pattern") {
        source
            .note(ReadNotice::OtherProblem { sign: "has entries on the diagonal", other: Kind::Polynomial });
    }
    Ok(Content::Matrix(matrix))
}

fn coordinates<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    matrix: &mut Matrix,
    pattern: bool,
    source: &Source,
) -> Result<()> {
    let mut rows = rows.peekable();
    let valued = rows.peek().map_or(!pattern, |row| row.width() > 2);
    if valued == pattern {
        source.note(ReadNotice::AgainstBanner { valued });
    }
    let size = matrix.size();
    for row in rows {
        row.expect(if valued { "row column value" } else { "row column" })?;
        let value = if valued { row.cell(2).number("a value")? } else { 1.0 };
        matrix.push(row.cell(0).index("row", 1, size)?, row.cell(1).index("column", 1, size)?, value)?;
    }
    Ok(())
}

/// Every value, column by column.
fn array<'a>(mut rows: impl Iterator<Item = Row<'a>>, matrix: &mut Matrix, line: usize) -> Result<()> {
    let (size, symmetric) = (matrix.size(), matrix.mirrored);
    for (i, j) in (0..size).flat_map(|j| (if symmetric { j } else { 0 }..size).map(move |i| (i, j))) {
        let row =
            rows.next().ok_or_else(|| ReadError::Truncated { sign: "the matrix lacks values" }.at(line))?;
        row.expect("value")?;
        matrix.push_cell(i, j, row.cell(0).number("a value")?)?;
    }
    rows.next().map_or(Ok(()), |row| Err(row.cell(0).unexpected("the end of the matrix")))
}
