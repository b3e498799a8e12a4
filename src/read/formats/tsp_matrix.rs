//! A square table of distances, bare, below a size line, or with the cities' names along its edges.

use crate::base::Result;
use crate::problem::{Kind, Metric, Names, ProblemData, Tsp};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::labels::NameTable;
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Token, is_number};

pub(super) const READER: Reader =
    Reader { description: "a table of distances", kinds: &[Kind::Tsp], recognise, parse };

/// The size on a first line `n` or `n n`.
fn stated_size(source: &Source) -> Option<usize> {
    let layout = source.layout();
    layout.sizes(0).map(|[n]| n).or_else(|| layout.sizes(0).filter(|[n, m]| n == m).map(|[n, _]| n))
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
        top.windows(2).find_map(|pair| {
            let [header, first] = pair else { return None };
            let missing = first.width().checked_sub(header.width()).filter(|&missing| missing <= 1)?;
            let distances = first.cells.iter().filter(|cell| is_number(cell)).count();
            let heads_a_column = |column: &usize| {
                let label = first.text(*column).to_lowercase();
                header.cells.iter().any(|name| name.to_lowercase() == label)
            };
            let all_words =
                !header.has_number() && !is_number(first.text(0)) && source.layout().header.is_none();
            // pandas numbers the rows and columns, and leaves the corner empty.
            let is_header = header.text(0).is_empty() || !header.has_number();
            let named = [0, first.width() - 1].into_iter().find(heads_a_column).filter(|_| is_header);
            let label = named.or(all_words.then_some(0))?;
            let shift = if label == 0 { missing } else { 0 };
            (first.width() > 3 && distances + 2 >= first.width()).then(|| Self {
                header: header.clone(),
                label,
                shift,
            })
        })
    }

    /// Rows are matched with columns by name, so they may come in any order. A column without numbers holds remarks.
    fn parse(&self, source: &Source) -> Result<Content> {
        let Self { header, label, shift } = self;
        let width = limits::within(header.width(), limits::MATRIX + 1, "columns")? + shift;
        let rows = source.sheet().rows().filter(|row| row.line > header.line);
        let mut numeric = vec![false; width];
        for row in rows.clone() {
            for (seen, cell) in numeric.iter_mut().zip(&row.cells) {
                *seen = *seen || is_number(cell);
            }
        }
        let columns: Vec<usize> = (0..width).filter(|&column| column != *label && numeric[column]).collect();
        let names: Vec<String> = columns.iter().map(|column| header.text(column - shift).into()).collect();
        let mut cities = NameTable::default();
        for (place, name) in names.iter().enumerate() {
            if cities.index(&name.to_lowercase())? != place {
                return Err(ReadError::Duplicate { things: "columns", key: "name", value: name.clone() }
                    .at(header.line));
            }
        }
        let (size, mut distances) = (names.len(), vec![Vec::new(); names.len()]);
        for row in rows {
            let city = cities.get(&row.text(*label).to_lowercase());
            let city = city.filter(|&city| distances[city].is_empty() && row.width() <= width.max(label + 1));
            let wanted = || format!("one row of {size} distances for each city of the header");
            let city = city.ok_or_else(|| row.cell(*label).unexpected(&wanted()))?;
            let entry = |(to, &column)| distance(row.cell(column), to == city);
            distances[city] = columns.iter().enumerate().map(entry).collect::<Result<_>>()?;
        }
        match distances.iter().filter(|row| !row.is_empty()).count() {
            rows if rows < size => Err(ReadError::NotSquare { rows, columns: size }.into()),
            _ => Ok(tour(names.into(), distances)),
        }
    }
}

fn is_zero(cell: Token) -> bool {
    cell.number("a distance").is_ok_and(|value| value == 0.0)
}

/// Rows of up to four numbers could be edges, so there the zeros of the diagonal must show too.
fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    if Labelled::of(source).is_some() {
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

fn parse(source: &Source) -> Result<Content> {
    if let Some(table) = Labelled::of(source) {
        source.note_titles(
            &source.sheet().rows().take_while(|row| row.line < table.header.line).collect::<Vec<_>>(),
        );
        return table.parse(source);
    }
    let layout = source.layout();
    let top =
        layout.top.first().ok_or_else(|| ReadError::missing("file", "rows of distances", "add some"))?;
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
    source.note_titles(&layout.titles[..layout.titles.len() - usize::from(names.is_some())]);
    let streamed = guessed || (stated.is_some() && cells == size * size);
    let mut distances = Vec::new();
    for row in source.data().skip(usize::from(stated.is_some())) {
        if !streamed && row.width() != size {
            return Err(
                ReadError::RowWidth { found: row.width(), columns: size, remedy: "complete it" }.at(row.line)
            );
        }
        for cell in row.tokens() {
            if distances.len() == size * size {
                let remedy = "the table must be square";
                return Err(ReadError::Surplus { declared: size, things: "rows", remedy }.at(row.line));
            }
            distances.push(distance(cell, distances.len() % (size + 1) == 0)?);
        }
    }
    if distances.len() < size * size {
        return Err(ReadError::NotSquare { rows: distances.len() / size, columns: size }.into());
    }

    Ok(tour(
        names.map_or(Names::from_one(size), |row| {
            row.tokens().map(|name| name.text.to_string()).collect::<Vec<_>>().into()
        }),
        distances.chunks(size).map(<[f64]>::to_vec).collect(),
    ))
}

fn tour(cities: Names, distances: Vec<Vec<f64>>) -> Content {
    Content::Defined(ProblemData::Tsp(Tsp {
        cities,
        distances: Some(distances),
        coordinates: None,
        metric: Metric::default(),
    }))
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
