//! Tables of prices by date: wide, with a column for each asset, or long, with a row for each price.

use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::Kind;
use crate::read::columns::{self, ASSET, DATE, EdgeColumns, PRICE};
use crate::read::content::Content;
use crate::read::date::Moment;
use crate::read::error::ReadError;
use crate::read::history::History;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::{Token, is_number};

pub(super) const READER: Reader =
    Reader { description: "a table of prices", kinds: &[Kind::Portfolio], recognise, parse };

/// What tables write for a price that is not known.
const GAPS: [&str; 11] = ["", "na", "n/a", "#n/a", "#n/a n/a", "n.a.", "nan", "null", "none", "-", "."];

/// The figures of a quote that are not taken for its price.
const OTHER_FIELDS: &str = "open high low volume dividends stocksplits capitalgains";
/// No figure has a longer name.
const LONGEST_FIELD: usize = 20;

fn is_gap(text: &str) -> bool {
    GAPS.iter().any(|gap| text.eq_ignore_ascii_case(gap))
}

/// The top of a table.
struct Head<'a> {
    /// The rows above the first date.
    above: Vec<Row<'a>>,
    /// The first row with a date.
    first: Row<'a>,
    date: usize,
}

impl<'a> Head<'a> {
    fn of(source: &Source<'a>) -> Option<Self> {
        let mut above: Vec<Row> = Vec::new();
        for row in source.sheet().rows().take(TITLE_ROWS) {
            let named =
                above.iter().rev().filter(|row| row.width() > 1).find_map(|row| columns::find(row, DATE));
            let date = named.filter(|&column| Moment::in_column(row.cell(column)).is_some());
            let date = date.or_else(|| row.cells.iter().position(|cell| Moment::spelled(cell).is_some()));
            let priced = |date| {
                named.is_some()
                    || row.tokens().enumerate().any(|(column, cell)| column != date && is_number(cell.text))
            };
            match date.filter(|&date| priced(date)) {
                Some(date) => return Some(Self { above, first: row, date }),
                None => above.push(row),
            }
        }
        None
    }

    /// A row such as `Close, Close, Open, Open`, which says what each column holds of its asset.
    fn fields(&self) -> Option<(&Row<'a>, &'static str)> {
        PRICE.split(' ').find_map(|field| {
            let repeats =
                |row: &&Row| row.cells.iter().filter(|cell| columns::is_named(cell, field)).count() > 1;
            self.above.iter().find(repeats).map(|row| (row, field))
        })
    }

    /// The row with the most distinct names, so neither a title nor a row of units or groups.
    fn header(&self) -> Option<&Row<'a>> {
        let distinct = |row: &Row| {
            let mut names: Vec<&str> =
                row.tokens().map(|cell| cell.text).filter(|name| !name.is_empty()).collect();
            names.sort_unstable();
            names.dedup();
            names.len()
        };
        let fields = self.fields().map(|(row, _)| row.line);
        let wide_enough =
            |row: &&Row| row.width() + 1 >= self.first.width().max(3) || columns::find(row, DATE).is_some();
        self.above
            .iter()
            .filter(wide_enough)
            .filter(|row| Some(row.line) != fields)
            .max_by_key(|row| distinct(row))
    }
}

fn recognise(source: &Source) -> Fit {
    let wanted = source.kind == Some(Kind::Portfolio);
    let Some(head) = Head::of(source) else {
        let dated = |row: Row| {
            row.width() > 2
                && !row.has_number()
                && columns::find(&row, DATE).is_some()
                && EdgeColumns::of(&row).is_none()
        };
        let undated = wanted && source.layout().sizes::<1>(0).is_none() && !source.layout().titles.is_empty();
        return Fit::Likely.when(undated || source.sheet().rows().take(TITLE_ROWS).any(dated));
    };
    // One date among bare numbers is a title or a typing error.
    let next = source.sheet().rows().find(|row| row.line > head.first.line);
    let named = head.header().is_some_and(|header| columns::find(header, DATE).is_some());
    Fit::Likely
        .when(wanted || named || next.is_some_and(|row| Moment::spelled(row.text(head.date)).is_some()))
}

/// Where a table keeps its prices.
enum PriceLayout {
    /// Each asset's column.
    Wide(Vec<usize>),
    Long {
        asset: usize,
        price: usize,
    },
}

fn parse(source: &Source) -> Result<Content> {
    let needs = "it needs a column of dates such as 2024-01-31, and a column for each asset";
    let head = Head::of(source).ok_or_else(|| ReadError::missing("table", "dated prices", needs))?;
    let header = head.header();
    let titles = head.above.iter().take_while(|row| header.is_none_or(|header| row.line < header.line));
    let is_title = |row: &&Row| head.fields().is_none_or(|(fields, _)| fields.line != row.line);
    source.note_titles(&titles.filter(is_title).cloned().collect::<Vec<_>>());
    let rows = source.sheet().rows().filter(|row| row.line >= head.first.line);
    let mut history = History::default();
    let shape = match long(&head, rows.clone(), source)? {
        Some(shape) => shape,
        None => PriceLayout::Wide(wide(&head, rows.clone(), &mut history, source)?),
    };
    let width = header.map_or(usize::MAX, |header| header.width().max(head.date + 1));
    for row in rows {
        if row.width() > width {
            let remedy = "name every column, and quote cells that hold the separator";
            return Err(ReadError::RowWidth { found: row.width(), columns: width, remedy }.at(row.line));
        }
        let date = row.cell(head.date);
        let moment = Moment::in_column(date).ok_or_else(|| date.unexpected("a date such as 2024-01-31"))?;
        history.begin_row(moment, row.line);
        match &shape {
            PriceLayout::Wide(columns) => {
                for (asset, &column) in
                    columns.iter().enumerate().take_while(|(_, column)| **column < row.width())
                {
                    history.push(asset, price(row.cell(column))?)?;
                }
            }
            &PriceLayout::Long { asset, .. } if row.text(asset).is_empty() => {
                return Err(row.cell(asset).unexpected("an asset's name"));
            }
            &PriceLayout::Long { asset, price: column } => {
                let asset = history.assets.index(row.text(asset))?;
                history.push(asset, price(row.cell(column))?)?;
            }
        }
    }
    history.market(source)
}

fn price(cell: Token) -> Result<Option<f64>> {
    if is_gap(cell.text) {
        return Ok(None);
    }
    let price =
        Token { text: cell.text.trim_matches(['$', '€', '£', '¥', ' ']), ..cell }.number("a price")?;
    if price > 0.0 {
        Ok(Some(price))
    } else {
        Err(cell.unexpected("a price above 0 (give prices, not returns, and leave gaps empty)"))
    }
}

fn holds_price(cell: Token) -> bool {
    (is_number(cell.text) && !is_gap(cell.text)) || matches!(price(cell), Ok(Some(_)))
}

/// The long shape, if the header names it, or if there is only a date, a name and a number.
fn long<'a>(
    head: &Head,
    mut rows: impl Iterator<Item = Row<'a>>,
    source: &Source,
) -> Result<Option<PriceLayout>> {
    let named = |names| {
        head.header().and_then(|header| columns::find(header, names)).filter(|&column| column != head.date)
    };
    let others = || (0..head.first.width()).filter(|&column| column != head.date);
    let numbers: Vec<usize> = others().filter(|&column| holds_price(head.first.cell(column))).collect();
    let words: Vec<usize> = others()
        .filter(|&column| !is_gap(head.first.text(column)) && !holds_price(head.first.cell(column)))
        .collect();
    let price = named(PRICE).or(numbers.first().copied().filter(|_| numbers.len() == 1));
    let asset = named(ASSET).filter(|column| price.is_some() || words.contains(column));
    let asset = asset.or_else(|| {
        let column = words.first().copied().filter(|_| price.is_some())?;
        rows.all(|row| !holds_price(row.cell(column))).then_some(column)
    });
    let line = head.header().map_or(head.first.line, |header| header.line);
    let missing = |column: &str, remedy| Err(ReadError::missing("table", column, remedy).at(line));
    match (asset, price) {
        (Some(asset), Some(price)) if asset != price => {
            let has_other_numbers = numbers.iter().any(|&column| column != asset && column != price);
            if let Some(header) = head.header().filter(|_| has_other_numbers) {
                source.note(ReadNotice::PriceColumn { name: header.text(price).into() });
            }
            Ok(Some(PriceLayout::Long { asset, price }))
        }
        (Some(_), None) => missing("column that is known to hold the prices", "name it `close` or `price`"),
        _ if named(PRICE).is_some()
            && ["open", "high", "volume volumn"].into_iter().any(|names| named(names).is_some()) =>
        {
            missing(
                "more than the quotes of one asset",
                "add a column `ticker`, or give each asset a column of prices",
            )
        }
        _ => Ok(None),
    }
}

/// The figure and the asset in a flattened name such as `Close_AAA`, `AAA.Close` or `('Adj Close', 'AAA')`.
fn split_column(name: &str) -> Option<(&'static str, &str)> {
    let is_mark = |c: char| " _.-:/|,'\"()".contains(c);
    let name = name.trim_matches(is_mark);
    let spells = |text: &str, field: &str| {
        text.len() <= LONGEST_FIELD
            && text.chars().filter(|c| !is_mark(*c)).map(|c| c.to_ascii_lowercase()).eq(field.chars())
    };
    // `adjclose` comes before `close`, so that `Adj` is not taken for part of the asset.
    PRICE.split(' ').chain(OTHER_FIELDS.split(' ')).find_map(|field| {
        name.match_indices(is_mark).find_map(|(place, _)| match name.split_at(place) {
            (start, asset) | (asset, start) if spells(start, field) => {
                Some((field, asset.trim_matches(is_mark)))
            }
            _ => None,
        })
    })
}

/// The figure that serves as the price, if most columns name a figure and an asset.
fn flattened(header: &Row, date: usize, source: &Source) -> Option<&'static str> {
    let names = header
        .tokens()
        .enumerate()
        .filter(|(column, name)| *column != date && !columns::is_corner(name.text));
    let names: Vec<&str> = names.map(|(_, name)| name.text).collect();
    let fields: Vec<(&str, &str)> =
        names.iter().filter_map(|&name| Some((split_column(name)?.0, name))).collect();
    if 2 * fields.len() <= names.len() {
        return None;
    }
    let (price, example) = PRICE
        .split(' ')
        .find_map(|price| Some((price, fields.iter().find(|(field, _)| *field == price)?.1)))?;
    if fields.iter().any(|(field, _)| *field != price) {
        source.explain(format!("of which only columns like {} are used", quoted(example)));
    }
    Some(price)
}

/// Names the assets, and gives their columns. Columns without a single price are left out.
fn wide<'a>(
    head: &Head,
    rows: impl Iterator<Item = Row<'a>>,
    history: &mut History,
    source: &Source,
) -> Result<Vec<usize>> {
    let mut priced: Vec<bool> = Vec::new();
    for row in rows {
        priced.resize(priced.len().max(row.width()), false);
        for (seen, cell) in priced.iter_mut().zip(row.tokens()) {
            *seen = *seen || holds_price(cell);
        }
    }
    let (header, fields) = (head.header(), head.fields());
    let flattened =
        header.filter(|_| fields.is_none()).and_then(|header| flattened(header, head.date, source));
    let (mut columns, mut skipped) = (Vec::new(), Vec::new());
    for column in (0..header.map_or(priced.len(), Row::width)).filter(|&column| column != head.date) {
        let name =
            header.map_or_else(|| (columns.len() + 1).to_string(), |header| header.text(column).to_string());
        let is_index = columns::is_corner(&name) || name == "index";
        let name = match flattened.zip(split_column(&name)) {
            Some((wanted, (field, asset))) if field == wanted => asset.to_string(),
            Some(_) => continue,
            None => name,
        };
        if fields.is_some_and(|(row, field)| !columns::is_named(row.text(column), field)) {
            continue;
        } else if is_index || priced.get(column) != Some(&true) {
            skipped.push(column + 1);
        } else if history.assets.index(&name)? == columns.len() {
            columns.push(column);
        } else {
            let duplicate = ReadError::Duplicate { things: "columns", key: "name", value: name };
            return Err(duplicate.at(header.map_or(1, |header| header.line)));
        }
    }
    if let Some(&first) = skipped.first() {
        source.note(ReadNotice::SkippedColumns { columns: skipped.len(), first });
    }
    Ok(columns)
}
