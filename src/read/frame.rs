//! Tables in JSON or Python, in the orientations of pandas, as comma-separated values for the readers of tables.

use std::collections::HashSet;

use super::columns::{self, is_named};
use super::literal::Datum;
use super::notice::ReadNotice;
use super::sheet::write_row;
use super::source::Notes;
use super::token::{integer, is_number};
use crate::problem::Kind;

/// The table in `datum`, if that is all it holds.
pub(super) fn table(datum: &Datum, kind: Option<Kind>, notes: &mut Notes) -> Option<String> {
    let corner = corner(kind);
    let rows = match (datum.get("columns"), datum.get("data")) {
        (Some(names), Some(data)) => split(names.list()?, datum.get("index"), data.list()?, corner)?,
        (None, Some(data)) if datum.get("schema").is_some() => records(data.list()?, corner)?,
        _ => match datum.list() {
            // The reader of lists knows edges by these keys, and keeps their ends as they are.
            Some([first, ..]) if first.get("source").is_some() && first.get("target").is_some() => {
                return None;
            }
            Some(list) => records(list, corner)?,
            None => lists_by_column(datum).or_else(|| dicts_by_label(datum, kind, notes))?,
        },
    };
    let mut text = String::new();
    for row in rows {
        write_row(&mut text, row);
    }
    Some(text)
}

/// What heads the rows' labels. pandas writes dates as bare numbers, which count as dates only under that name.
fn corner(kind: Option<Kind>) -> &'static str {
    if kind == Some(Kind::Portfolio) { "date" } else { "" }
}

type CellRows<'a> = Vec<Vec<&'a str>>;

fn cell<'a>(datum: &'a Datum) -> Option<&'a str> {
    if datum.is_null() { Some("NaN") } else { datum.scalar() }
}

fn keys<'a>(dict: &'a Datum) -> Option<Vec<&'a str>> {
    dict.dict()?.iter().map(|(key, _)| key.scalar()).collect()
}

/// The values of a dict that has just these keys, in this order.
fn values<'a>(dict: &'a Datum, names: &[&str]) -> Option<Vec<&'a str>> {
    if keys(dict)? != names {
        return None;
    }
    dict.fields().map(|(_, value)| cell(value)).collect()
}

fn split<'a>(
    names: &'a [Datum],
    index: Option<&'a Datum>,
    data: &'a [Datum],
    corner: &'a str,
) -> Option<CellRows<'a>> {
    let mut rows = vec![names.iter().map(cell).collect::<Option<Vec<_>>>()?];
    for row in data {
        rows.push(row.list()?.iter().map(cell).collect::<Option<_>>()?);
    }
    if let Some(index) = index {
        let labels = index.list().filter(|labels| labels.len() == data.len())?;
        rows[0].insert(0, corner);
        for (row, label) in rows[1..].iter_mut().zip(labels) {
            row.insert(0, label.scalar()?);
        }
    } else if rows[0].iter().all(|name| integer(name).is_some()) {
        // Numbers are known for a header only by an empty corner, and the reader of lists needs none.
        return None;
    }
    Some(rows)
}

fn records<'a>(list: &'a [Datum], corner: &'a str) -> Option<CellRows<'a>> {
    let names = keys(list.first()?)?;
    let mut rows = vec![names.iter().map(|&name| if name == "index" { corner } else { name }).collect()];
    for record in list {
        rows.push(values(record, &names)?);
    }
    if names.iter().all(|name| integer(name).is_some()) {
        return with_row_labels(rows, &names, corner);
    }
    // Pauli strings and their coefficients have a reader of their own.
    (!names.iter().any(|name| name.starts_with("coeff"))).then_some(rows)
}

/// Columns that pandas has numbered get an empty corner, so that their numbers are not taken for data.
fn with_row_labels<'a>(mut rows: CellRows<'a>, names: &[&'a str], corner: &'a str) -> Option<CellRows<'a>> {
    let is_square = rows.len() == names.len() + 1;
    for (place, row) in rows.iter_mut().enumerate() {
        let label = match place.checked_sub(1) {
            None => corner,
            Some(place) if is_square => names[place],
            Some(_) => "row",
        };
        row.insert(0, label);
    }
    (!names.is_empty()).then_some(rows)
}

/// Whether some reader of tables knows columns of these names.
fn are_known(names: &[&str]) -> bool {
    let has = |known: &str| known.split(' ').any(|known| names.iter().any(|name| is_named(name, known)));
    (has(columns::SOURCE) && has(columns::TARGET))
        || (has(columns::X) && has(columns::Y))
        || has(columns::DATE)
}

fn transposed(columns: CellRows<'_>) -> CellRows<'_> {
    (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
}

/// `{"source": [...], "target": [...]}`. Under other names, such a dict lists each vertex's neighbours.
fn lists_by_column<'a>(datum: &'a Datum) -> Option<CellRows<'a>> {
    let names = keys(datum).filter(|names| are_known(names))?;
    let mut columns = Vec::new();
    for (name, list) in datum.fields() {
        let cells = list.list()?.iter().map(cell);
        columns.push([Some(name)].into_iter().chain(cells).collect::<Option<Vec<_>>>()?);
    }
    let names: HashSet<&str> = names.into_iter().collect();
    let lists_neighbours = columns.iter().flatten().all(|cell| names.contains(cell));
    (!lists_neighbours && columns.iter().all(|column| column.len() == columns[0].len()))
        .then(|| transposed(columns))
}

/// A dict of dicts that all have the same keys. Either level may be the columns.
fn dicts_by_label<'a>(datum: &'a Datum, kind: Option<Kind>, notes: &mut Notes) -> Option<CellRows<'a>> {
    let corner = corner(kind);
    let (outer, inner) = (keys(datum)?, keys(datum.fields().next()?.1)?);
    let mut rows = vec![[corner].into_iter().chain(inner.iter().copied()).collect::<Vec<_>>()];
    for (label, dict) in datum.fields() {
        rows.push([label].into_iter().chain(values(dict, &inner)?).collect());
    }
    let numbered = |names: &[&str]| names.iter().zip(0..).all(|(name, place)| integer(name) == Some(place));
    let are_words = |names: &[&str]| names.len() > 1 && !names.iter().any(|name| is_number(name));
    let both_numbered = numbered(&outer) && numbered(&inner) && outer.len().min(inner.len()) > 1;
    // pandas has the columns outside and people the rows, which matters only to a tour with one-way distances.
    if outer == inner && kind.is_none_or(|kind| kind == Kind::Tsp) && rows != transposed(rows.clone()) {
        notes.notices.push(ReadNotice::OuterKeysAsRows.into());
    }
    let are_records = numbered(&outer) && (are_words(&inner) || (both_numbered && inner.len() < outer.len()));
    if outer == inner || are_known(&inner) || are_records {
        return Some(rows);
    }
    let are_columns =
        are_known(&outer) || both_numbered || (numbered(&inner) && inner.len() > 1 && are_words(&outer));
    (are_columns || !corner.is_empty()).then(|| transposed(rows))
}
