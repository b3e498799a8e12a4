//! Knapsacks: `n capacity`, then n lines `value weight`. A table with a header row may give `capacity` above it,
//! or several capacities for as many columns of weights.

use crate::base::Result;
use crate::problem::{Capacity, Kind, Knapsack, Names, ProblemData};
use crate::read::columns;
use crate::read::content::Content;
use crate::read::error::{ReadError, quoted_list};
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::Source;
use crate::read::token::{Token, integer, is_number};

/// A first number of over this many times the rows is no count of items in a truncated file.
const MOST_CLAIMED_PER_ROW: i64 = 20;

pub(super) const READER: Reader =
    Reader { description: "a knapsack", kinds: &[Kind::Knapsack], recognise, parse };

/// The cells after the word `capacity`, above a table.
fn stated_capacities<'a>(source: &'a Source) -> Option<(Vec<Token<'a>>, &'a Row<'a>)> {
    let layout = source.layout();
    let header = layout.header.as_ref()?;
    let named = |row: &&Row| row.line < header.line && columns::is_named(row.text(0), "capacity");
    let row = layout.titles.iter().chain(&layout.top).find(named)?;
    let capacities: Vec<Token> = row.tokens().skip(1).filter(|cell| !cell.text.is_empty()).collect();
    (!capacities.is_empty()).then_some((capacities, header))
}

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    let has_header = layout.header.as_ref().is_some_and(|header| {
        columns::of_items(header).is_some() && columns::find(header, columns::SOURCE).is_none()
    });
    if has_header || (source.kind == Some(Kind::Knapsack) && layout.is_numeric() && !layout.mostly(1, 3)) {
        return Fit::Likely;
    }
    match layout.widths[..] {
        [1, 1, 2, ..] => Fit::Likely.when(layout.mostly(2, 2)),
        [2, 2, ..] if layout.mostly(1, 2) && layout.header.is_none() => {
            let Some(items) = integer(layout.top[0].text(0)) else { return Fit::No };
            let rows = layout.widths[1..].iter().filter(|&&width| width == 2).count();
            // A first edge that touches no other is more likely the sizes of a truncated knapsack.
            let isolated = || {
                !source
                    .data()
                    .skip(1)
                    .any(|row| row.cells.iter().any(|cell| layout.top[0].cells.contains(cell)))
            };
            let cut_short = items > rows as i64 && items <= MOST_CLAIMED_PER_ROW * rows as i64 && isolated();
            Fit::Likely.when(cut_short || (items == rows as i64 && items > 1))
        }
        _ => Fit::No,
    }
}

fn parse(source: &Source) -> Result<Content> {
    let layout = source.layout();
    if let Some((capacities, header)) = stated_capacities(source) {
        let rows = source.sheet().rows().filter(|row| row.line > header.line);
        return items(rows, Some(header), &capacities, source)
            .map(ProblemData::Knapsack)
            .map(Content::Defined);
    }
    let missing = |_| {
        ReadError::missing("file", "line `n capacity` at its top", "above a header row, write `capacity,15`")
    };
    let top = source.first_row("n capacity").map_err(missing)?;
    let (capacity, size_rows) = match layout.top.get(1) {
        Some(second) if top.width() == 1 => {
            second.expect("capacity")?;
            (second.cell(0), 2)
        }
        _ => {
            top.expect("n capacity")?;
            (top.cell(1), 1)
        }
    };
    let declared = top.cell(0).count("items", limits::VARIABLES)?;
    let mut rows = source.data().skip(size_rows);
    let items = items(rows.by_ref().take(declared), layout.header.as_ref(), &[capacity], source)?;
    if items.values.len() < declared {
        return Err(ReadError::TooFew { declared, found: items.values.len(), things: "items" }.at(top.line));
    }
    // Collections append an optimal choice or its value.
    let is_answer = |row: &Row| {
        let is_choice =
            row.width() == declared && row.cells.iter().all(|cell| matches!(integer(cell), Some(0 | 1)));
        is_choice || (row.width() == 1 && row.is_numeric())
    };
    if let Some((_, row)) = rows.enumerate().find(|(place, row)| *place > 1 || !is_answer(row)) {
        let remedy = "correct the line `n capacity` that declares them";
        return Err(ReadError::Surplus { declared, things: "items", remedy }.at(row.line));
    }
    Ok(Content::Defined(ProblemData::Knapsack(items)))
}

/// The column of weights for each of so many capacities. With several, they are the other columns of numbers.
fn weight_columns(header: &Row, first: &Row, capacities: &[Token], source: &Source) -> Result<Vec<usize>> {
    let (value, weight) = columns::of_items(header).unwrap_or((0, 1));
    let is_label = |name: &str| {
        columns::is_corner(name) || ["id", "item", "name"].iter().any(|label| columns::is_named(name, label))
    };
    let is_weights = |column: &usize| {
        *column != value && !is_label(header.text(*column)) && is_number(first.text(*column))
    };
    let numeric: Vec<usize> = (0..header.width()).filter(is_weights).collect();
    if capacities.len() > 1 {
        let wanted = format!("one capacity for each of the {} columns of weights", numeric.len());
        return if numeric.len() == capacities.len() {
            Ok(numeric)
        } else {
            Err(capacities[0].unexpected(&wanted))
        };
    }
    let spare: Vec<String> = numeric
        .iter()
        .filter(|&&column| column != weight)
        .map(|&column| header.text(column).into())
        .collect();
    if !spare.is_empty() {
        let remedy = "to limit them too, give a capacity for each column, as in `capacity,15,8`";
        source.note_unused(format!("the columns {}", quoted_list(&spare)), remedy);
    }
    Ok(vec![weight])
}

fn items<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    header: Option<&Row>,
    capacities: &[Token],
    source: &Source,
) -> Result<Knapsack> {
    let mut rows = rows.peekable();
    let (value, _) = header.and_then(columns::of_items).unwrap_or((0, 1));
    let name = header.and_then(|header| columns::find(header, columns::ITEM_NAME));
    let weights = match header.zip(rows.peek()) {
        Some((header, first)) => weight_columns(header, first, capacities, source)?,
        None => vec![1],
    };
    let (mut names, mut values, mut resources) = (Vec::new(), Vec::new(), Vec::new());
    for capacity in capacities {
        resources.push(Capacity { weights: Vec::new(), capacity: capacity.number("the capacity")? });
    }
    for row in rows {
        if row.width() > header.map_or(0, Row::width) {
            row.expect("value weight")?;
        }
        if let Some(column) = name {
            if row.text(column).is_empty() {
                return Err(row.cell(column).unexpected("an item's name"));
            }
            if columns::is_named(row.text(column), "total") {
                return Err(ReadError::Unsupported { things: "rows of totals", remedy: "delete this one" }
                    .at(row.line));
            }
            names.push(row.text(column).to_string());
        }
        values.push(row.cell(value).number("an item's value")?);
        for (resource, &column) in resources.iter_mut().zip(&weights) {
            resource.weights.push(row.cell(column).number("an item's weight")?);
        }
        limits::within(values.len(), limits::VARIABLES, "items")?;
    }
    let items = if name.is_some() { names.into() } else { Names::from_one(values.len()) };
    Ok(Knapsack::new(items, values, resources))
}
