//! A QUBO as one triangle of a symmetric matrix: `n m`, then m lines `i j q`.
//!
//! BiqMac's files minimise. Zimpl's `.qs` files add a constant in a comment. OR-Library's maximise, and hold
//! several instances.

use crate::base::Result;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::quadratic::{Entries, OffDiagonal};
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet::Row;
use crate::read::source::Source;
use crate::read::token::{Token, integer};

pub(super) const READER: Reader =
    Reader { description: "a BiqMac QUBO", kinds: POLYNOMIAL_KINDS, recognise, parse };

pub(super) const QS_READER: Reader = Reader {
    description: "a QUBO in QS format",
    recognise: |source| {
        Fit::Marked.when(
            offset(source).is_some()
                || source.top_comments().any(|(_, text)| text.starts_with("Vars Non-zeros")),
        )
    },
    ..READER
};

pub(super) const ORLIB_READER: Reader =
    Reader { description: "an OR-Library QUBO", recognise: recognise_orlib, parse: parse_orlib, ..READER };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    // Two rows of two numbers are a matrix.
    let wanted = source.wants(POLYNOMIAL_KINDS) && layout.widths != [2, 2];
    Fit::Likely
        .when(layout.sizes::<2>(0).is_some() && layout.mostly(1, 3) && (wanted || has_diagonal(source)))
}

/// Only entries on the diagonal tell a QUBO from a rudy graph.
fn has_diagonal(source: &Source) -> bool {
    let columns = source.layout().header.is_none();
    columns
        && source.data().skip(1).any(|row| row.width() == 3 && integer(row.text(0)) == integer(row.text(1)))
}

fn offset<'a>(source: &Source<'a>) -> Option<Token<'a>> {
    source.top_comments().find_map(|(line, text)| {
        Some(Token::plain(text.strip_prefix("ObjectiveOffset")?.trim_matches([' ', '\t', ':', '=']), line))
    })
}

/// The numbers of variables and of entries.
fn sizes(row: &Row) -> Result<[usize; 2]> {
    row.expect("n m")?;
    Ok([row.cell(0).count("variables", limits::VARIABLES)?, row.cell(1).count("entries", limits::TERMS)?])
}

fn parse(source: &Source) -> Result<Content> {
    let top = source.size_line("n m")?;
    let [variables, declared] = sizes(top)?;
    let mut entries = Entries::new(source.first_id([0, 1], variables), OffDiagonal::Twice);
    for row in source.data().skip(1) {
        entries.push(&row, variables)?;
    }
    source.check_count("entries", declared, entries.listed(), top.line)?;
    match offset(source) {
        Some(offset) => entries.constant = offset.number("the objective's offset")?,
        None if !has_diagonal(source) => source.note(ReadNotice::GraphAsQubo),
        None => {}
    }
    Ok(Content::Terms(entries.finish(variables, Sense::Min, source)))
}

fn recognise_orlib(source: &Source) -> Fit {
    let layout = source.layout();
    Fit::Likely.when(
        layout.sizes::<1>(0).is_some() && layout.sizes::<2>(1).is_some() && layout.widths.get(2) == Some(&3),
    )
}

fn parse_orlib(source: &Source) -> Result<Content> {
    let top = source.size_line("instances")?;
    let instances = top.cell(0).count("instances", limits::VARIABLES)?;
    let wanted = source.choose_instance(instances)?;
    let mut rows = source.data().skip(1).peekable();
    let (mut content, mut found) = (None, 0);
    // Every instance is read, so that a truncated file is found out whichever one is wanted.
    while let Some(header) = rows.next() {
        let [variables, declared] = sizes(&header)?;
        let mut entries = Entries::new(1, OffDiagonal::Twice);
        while let Some(row) = rows.next_if(|row| row.width() != 2 || entries.listed() < declared) {
            entries.push(&row, variables)?;
        }
        source.check_count("entries", declared, entries.listed(), header.line)?;
        if found == wanted {
            content = Some(Content::Terms(entries.finish(variables, Sense::Max, source)));
        }
        found += 1;
    }
    source.check_count("instances", instances, found, top.line)?;
    Ok(content.expect("the wanted instance is among the declared ones, which were all found"))
}
