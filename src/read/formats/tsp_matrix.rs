//! A square table of distances, bare, below a size line, or with the cities' names along its edges.

use crate::base::text::quoted;
use crate::base::{Error, Result};
use crate::problem::{Definition, Kind, Metric, Names, Tsp};
use crate::read::content::Content;
use crate::read::labels::Labels;
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS, note_titles};
use crate::read::token::{Token, is_number};

pub(super) const READER: Reader =
    Reader { description: "a table of distances", kinds: &[Kind::Tsp], recognise, parse };

/// The size on a first line `n` or `n n`.
fn stated_size(source: &Source) -> Option<usize> {
    let layout = source.layout();
    layout.sizes(0).map(|[n]| n).or_else(|| layout.sizes(0).filter(|[n, m]| n == m).map(|[n, _]| n))
}

/// The row of names above a table whose rows start with a name, and the column of its first name.
fn labelled_header<'a>(source: &Source<'a>) -> Option<(Row<'a>, usize)> {
    let top: Vec<Row> = source.sheet().rows().take(TITLE_ROWS).collect();
    top.windows(2).find_map(|pair| {
        let [header, first] = pair else { return None };
        let start = (header.width() + 1).checked_sub(first.width()).filter(|&start| start <= 1)?;
        let distances = first.tokens().skip(1).filter(|cell| is_number(cell.text)).count();
        let label = first.text(0).to_lowercase();
        let names_itself = header.cells[start..].iter().any(|name| name.to_lowercase() == label);
        let all_words = !header.has_number() && !is_number(first.text(0)) && source.layout().header.is_none();
        // pandas numbers the rows and columns, and leaves the corner empty.
        let is_header = all_words || (names_itself && (header.text(0).is_empty() || !header.has_number()));
        (first.width() > 3 && distances + 2 >= first.width() && is_header).then(|| (header.clone(), start))
    })
}

fn is_zero(cell: Token) -> bool {
    cell.number("a distance").is_ok_and(|value| value == 0.0)
}

/// Rows of up to four numbers could be edges, so there the zeros of the diagonal must show too.
fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if labelled_header(source).is_some() {
        return Fit::Likely;
    }
    let Some(&width) = layout.widths.first().filter(|_| layout.header.is_none()) else { return Fit::No };
    let (width, rows) = (width as usize, layout.widths.len());
    let hollow = |skip: usize| layout.top[skip..].iter().enumerate().all(|(i, row)| is_zero(row.cell(i)));
    let cells: usize = layout.widths[1..].iter().map(|&width| width as usize).sum();
    let wrapped = |size: usize| size.checked_mul(size) == Some(cells) && layout.widths[1] > 3;
    Fit::Likely.when(match stated_size(source) {
        _ if source.kind == Some(Kind::Tsp) => layout.is_numeric() || rows == width,
        Some(3) => cells == 9 && hollow(1),
        Some(size @ 4..) => rows > 1 && (layout.mostly(1, size) || wrapped(size)),
        _ if width > 4 => layout.mostly(0, width),
        _ => width > 2 && rows == width && layout.mostly(0, width) && hollow(0),
    })
}

/// The distance in `cell`. The diagonal is never used, and may hold anything.
fn distance(cell: Token, on_diagonal: bool) -> Result<f64> {
    if on_diagonal { Ok(0.0) } else { cell.number("a distance") }
}

fn parse(source: &Source, notices: &mut Vec<String>) -> Result<Content> {
    if let Some((header, start)) = labelled_header(source) {
        note_titles(
            &source.sheet().rows().take_while(|row| row.line < header.line).collect::<Vec<_>>(),
            notices,
        );
        return labelled(source, &header, start);
    }
    let layout = source.layout();
    let top = layout.top.first().ok_or_else(|| Error::input("the file has no rows of distances"))?;
    let stated = stated_size(source).filter(|&size| size > 0);
    let widths = &layout.widths[usize::from(stated.is_some())..];
    let cells: usize = widths.iter().map(|&width| width as usize).sum();
    // Rows may wrap. Without a size line, only the zeros of the diagonal confirm that they do.
    let wraps = widths.iter().any(|&width| width != widths[0]) || widths.len() > top.width();
    let guessed =
        stated.is_none() && wraps && cells.isqrt().pow(2) == cells && zero_diagonal(source, cells.isqrt());
    let size = stated.unwrap_or(if guessed { cells.isqrt() } else { top.width() });
    limits::within(size, limits::MATRIX, "cities").map_err(|error| error.at_line(top.line))?;
    let names = layout.titles.last().filter(|row| row.width() == size && !row.has_number());
    note_titles(&layout.titles[..layout.titles.len() - usize::from(names.is_some())], notices);
    let streamed = guessed || (stated.is_some() && cells == size * size);
    let mut distances = Vec::new();
    for row in source.data().skip(usize::from(stated.is_some())) {
        if !streamed && row.width() != size {
            return Err(row.error(format!(
                "the row has {} distances, but the table has {size} columns; complete it",
                row.width()
            )));
        }
        for cell in row.tokens() {
            if distances.len() == size * size {
                return Err(
                    row.error(format!("the table has more rows than its {size} columns; it must be square"))
                );
            }
            distances.push(distance(cell, distances.len() % (size + 1) == 0)?);
        }
    }
    if distances.len() < size * size {
        return Err(too_few_rows(distances.len() / size, size));
    }

    Ok(tour(
        names.map_or(Names::from_one(size), |row| names_in(row, 0)),
        distances.chunks(size).map(<[f64]>::to_vec).collect(),
    ))
}

fn names_in(header: &Row, start: usize) -> Names {
    header.cells[start..].iter().map(|name| name.to_string()).collect::<Vec<_>>().into()
}

fn tour(cities: Names, distances: Vec<Vec<f64>>) -> Content {
    Content::Defined(Definition::Tsp(Tsp {
        cities,
        distances: Some(distances),
        coordinates: None,
        metric: Metric::default(),
    }))
}

fn zero_diagonal(source: &Source, size: usize) -> bool {
    let mut place = 0;
    source.data().all(|row| {
        row.tokens().all(|cell| {
            place += 1;
            (place - 1) % (size + 1) != 0 || is_zero(cell)
        })
    })
}

fn too_few_rows(rows: usize, size: usize) -> Error {
    Error::input(format!("the table has {size} columns but only {rows} rows: it is truncated, or not square"))
}

/// Rows are matched with columns by name, so they may come in any order.
fn labelled(source: &Source, header: &Row, start: usize) -> Result<Content> {
    let size = limits::within(header.width() - start, limits::MATRIX, "cities")?;
    let mut names = Labels::default();
    for (place, name) in header.cells[start..].iter().enumerate() {
        if names.index(&name.to_lowercase())? != place {
            return Err(
                header.error(format!("two columns are named {}; give each city its own name", quoted(name)))
            );
        }
    }
    let mut distances = vec![Vec::new(); size];
    for row in source.sheet().rows().filter(|row| row.line > header.line) {
        let city = names
            .get(&row.text(0).to_lowercase())
            .filter(|&city| distances[city].is_empty() && row.width() <= size + 1);
        let city = city.ok_or_else(|| {
            row.cell(0).unexpected(&format!("one row of {size} distances for each city of the header"))
        })?;
        distances[city] =
            (0..size).map(|to| distance(row.cell(to + 1), to == city)).collect::<Result<_>>()?;
    }
    match distances.iter().filter(|row| !row.is_empty()).count() {
        rows if rows < size => Err(too_few_rows(rows, size)),
        _ => Ok(tour(names_in(header, start), distances)),
    }
}
