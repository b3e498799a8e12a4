//! dimod's coordinate format: `# vartype=BINARY` or `SPIN`, then lines `i j q` with ids from 0.
//!
//! People type the same lines with names for ids, or below the number of variables.

use super::matrix;
use crate::base::Result;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::options::Vartype;
use crate::read::quadratic::{Entries, OffDiagonal};
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::terms::{DIMOD_SPIN, NamedTerms, Terms};
use crate::read::token::{Token, integer, is_number};

pub(super) const READER: Reader =
    Reader { description: "a QUBO in lines `i j q`", kinds: POLYNOMIAL_KINDS, recognise, parse };

fn vartype<'a>(source: &Source<'a>) -> Option<Token<'a>> {
    source.top_comments().find_map(|(line, text)| {
        let start = text.to_ascii_lowercase().find("vartype")? + "vartype".len();
        let value = text[start..].trim_start().strip_prefix([':', '='])?.split_whitespace().next()?;
        Some(Token::plain(value.trim_matches([',', ';']), line))
    })
}

/// Names, and then a coefficient.
fn is_named_term(row: &Row) -> bool {
    row.cells.split_last().is_some_and(|(last, names)| {
        is_number(last) && !names.is_empty() && !names.iter().any(|name| is_number(name))
    })
}

/// Whether the rows below any titles name their variables.
fn has_names(source: &Source) -> bool {
    let mut rows = source.sheet().rows().skip_while(|row| !row.has_number()).take(TITLE_ROWS).peekable();
    rows.peek().is_some() && rows.all(|row| is_named_term(&row))
}

fn recognise(source: &Source) -> Fit {
    if vartype(source).is_some() {
        return Fit::Marked;
    }
    if !source.wants(POLYNOMIAL_KINDS) {
        return Fit::No;
    }
    if matrix::of_three_rows(source).is_some_and(|matrix| matrix.resembles_qubo()) {
        return Fit::Possible;
    }
    let layout = source.layout();
    let first = usize::from(layout.sizes::<1>(0).is_some());
    Fit::Likely.when(has_names(source) || (layout.widths.get(first) == Some(&3) && layout.mostly(first, 3)))
}

fn parse(source: &Source) -> Result<Content> {
    let mut terms = if has_names(source) { named(source)? } else { numbered(source)? };
    terms.vartype = vartype(source).map(Vartype::named).transpose()?;
    terms.spin_of_one = DIMOD_SPIN;
    if terms.vartype.or(source.options.vartype).is_none() {
        source.note(ReadNotice::NoVartype);
    }
    Ok(Content::Terms(terms))
}

fn numbered(source: &Source) -> Result<Terms> {
    let top = source.first_row("i j q")?;
    if top.width() == 1 {
        let variables = top.cell(0).count("variables", limits::VARIABLES)?;
        // Ids count from 1 only if they reach the size.
        let reaches =
            |row: Row| [0, 1].iter().any(|&column| integer(row.text(column)) == Some(variables as i64));
        let mut entries = Entries::new(usize::from(source.data().skip(1).any(reaches)), OffDiagonal::Once);
        for row in source.data().skip(1) {
            entries.push(&row, variables)?;
        }
        return Ok(entries.finish(variables, Sense::Min, source));
    }
    let (mut entries, mut variables) = (Entries::new(0, OffDiagonal::Once), 0);
    for row in source.data() {
        for column in [0, 1] {
            let id = usize::try_from(row.cell(column).integer("a variable number")?);
            let id = id.map_err(|_| row.cell(column).unexpected("a variable number from 0"))?;
            let needed = limits::within(id + 1, limits::VARIABLES, "variables");
            variables = variables.max(needed.map_err(|error| error.at_line(row.line))?);
        }
        entries.push(&row, variables)?;
    }
    Ok(entries.finish(variables, Sense::Min, source))
}

/// A row may name any number of variables. As with ids, `a a q` is linear.
fn named(source: &Source) -> Result<Terms> {
    let mut titles: Vec<Row> = source.sheet().rows().take_while(|row| !row.has_number()).collect();
    let rows = source.sheet().rows().skip(titles.len());
    titles.pop_if(|row| Some(row.line) == source.layout().header.as_ref().map(|header| header.line));
    source.note_titles(&titles);
    let mut terms = NamedTerms::default();
    for row in rows {
        let (mut names, last) = (row.cells[..row.width() - 1].to_vec(), row.cell(row.width() - 1));
        if names.is_empty() || names.iter().any(|name| name.is_empty() || is_number(name)) {
            return Err(row.cell(0).unexpected("the names of variables, and then one coefficient"));
        }
        names.dedup();
        terms.push(&names, last.number("a coefficient")?)?;
    }
    Ok(terms.finish())
}
