//! Recognises the format from the content.

use super::content::Content;
use super::error::ReadError;
use super::foreign;
use super::formats::Format;
use super::literal::FileTree;
use super::notice::ReadNotice;
use super::reader::Fit;
use super::sheet::Row;
use super::source::{Notes, Source};
use super::token::integer;
use crate::base::{Error, Result};

/// A file as one format reads it.
pub(super) struct Interpretation {
    pub(super) format: Format,
    pub(super) content: Content,
    pub(super) notes: Notes,
}

fn parse(format: Format, source: &Source) -> Result<Interpretation> {
    let content = (format.reader().parse)(source);
    // A failed attempt's notes are taken too, so that they do not pass to the next one.
    let notes = source.take_notes();
    Ok(Interpretation { format, content: content?, notes })
}

/// Whether the format can state the problem that the user asked for.
fn suits(format: Format, source: &Source) -> bool {
    source.kind.is_none_or(|kind| format.reader().kinds.contains(&kind))
}

fn unsuited(format: Format, source: &Source) -> Error {
    let wanted = source.kind.expect("every format suits a user who asks for no kind");
    ReadError::Unsuited { format, wanted }.into()
}

/// Adds to a reader's error that its format was only a guess.
fn in_guess(format: Format, error: Error) -> Error {
    let Some(cause) = error.downcast_ref::<ReadError>() else { return error };
    let guess = match cause {
        // The file is not of this format, so the message must not call it that.
        ReadError::NoEdgeList { .. } => return error,
        _ => ReadError::InGuess { format, cause: Box::new(cause.clone()) },
    };
    match error.line() {
        Some(line) => guess.at(line),
        None => guess.into(),
    }
}

/// Reads the file as `format`, whatever it looks like.
pub(super) fn read_as(format: Format, source: &Source) -> Result<Interpretation> {
    if suits(format, source) { parse(format, source) } else { Err(unsuited(format, source)) }
}

/// The formats that share the file's syntax.
fn candidates(source: &Source) -> Result<&'static [Format]> {
    if !source.arrays.is_empty() {
        return Ok(&[Format::Npy]);
    }
    match source.tree() {
        FileTree::Whole(_) => Ok(Format::NESTED),
        FileTree::Broken(error) => Err(error.clone()),
        FileTree::Absent => foreign::refuse_text(source.text).map(|()| Format::ALL),
    }
}

/// Reads the file as the format that fits best and accounts for all of it, and says so if another one does too.
pub(super) fn detect(source: &Source) -> Result<Interpretation> {
    let mut fits = Vec::new();
    for &format in candidates(source)? {
        match (format.reader().recognise)(source) {
            Fit::Marked => return read_as(format, source),
            Fit::No => {}
            fit => fits.push((format, fit)),
        }
    }
    fits.sort_by_key(|&(_, fit)| std::cmp::Reverse(fit));
    let (suited, others): (Vec<_>, Vec<_>) = fits.into_iter().partition(|&(format, _)| suits(format, source));
    let readable = |formats: &[(Format, Fit)]| {
        let distinctive = formats.iter().filter(|(_, fit)| *fit != Fit::Plain);
        let is_undecided =
            |content: &Content| matches!(content, Content::Matrix(matrix) if matrix.kind(source).is_err());
        let reads =
            |format: &Format| parse(*format, source).is_ok_and(|parsed| !is_undecided(&parsed.content));
        distinctive.map(|&(format, _)| format).find(reads)
    };
    // The first error that is worth reporting.
    let mut failure = None;
    for (place, &(format, fit)) in suited.iter().enumerate() {
        // A damaged file of a likely format must not pass for a plain one.
        if fit == Fit::Plain && failure.is_some() {
            break;
        }
        match parse(format, source) {
            Ok(mut parsed) => {
                let alternatives = if fit == Fit::Plain { &others } else { &suited[place + 1..] };
                let edges = || could_be_edges(format, source).then_some(Format::EdgeList);
                if let Some(other) = readable(alternatives).or_else(edges) {
                    parsed.notes.notices.insert(0, ReadNotice::TwoFormats { taken: format, other }.into());
                }
                return Ok(parsed);
            }
            Err(error) if fit != Fit::Possible && failure.is_none() => failure = Some((format, fit, error)),
            Err(_) => {}
        }
    }
    Err(match (failure, readable(&others)) {
        (None | Some((_, Fit::Plain, _)), Some(other)) => unsuited(other, source),
        (Some((format, _, error)), _) => in_guess(format, error),
        (None, None) => {
            let suited = Format::ALL.iter().copied().filter(|&format| suits(format, source)).collect();
            ReadError::Unrecognised { suited }.into()
        }
    })
}

/// Any table of two or three columns reads as edges. That is worth saying if its first row could number two vertices.
fn could_be_edges(taken: Format, source: &Source) -> bool {
    let layout = source.layout();
    let is_vertex =
        |row: &Row, column| integer(row.text(column)).is_some_and(|id| id <= layout.widths.len() as i64 + 1);
    let starts_with_edge =
        layout.top.first().is_some_and(|row| row.width() > 1 && is_vertex(row, 0) && is_vertex(row, 1));
    let is_doubtful = match taken {
        Format::Knapsack | Format::TspMatrix | Format::Matrix | Format::AdjacencyList => starts_with_edge,
        // Without weights `n m` looks like an edge, unless m is far beyond the vertices' numbers.
        Format::Rudy => {
            layout.mostly(1, 2) && layout.sizes(0).is_some_and(|[n, m]| 0 < m && m <= n.saturating_add(1))
        }
        _ => false,
    };
    is_doubtful && suits(Format::EdgeList, source) && parse(Format::EdgeList, source).is_ok()
}
