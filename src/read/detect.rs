//! Recognises the format from the content.

use super::content::Content;
use super::error::ReadError;
use super::formats::Format;
use super::notice::ReadNotice;
use super::reader::Fit;
use super::sheet::Row;
use super::source::Source;
use super::token::integer;
use crate::base::{Error, Notice, Result};

/// A file as one format reads it.
pub(super) struct Interpretation {
    pub(super) format: Format,
    pub(super) content: Content,
    pub(super) notices: Vec<Notice>,
}

fn parse(format: Format, source: &Source) -> Result<Interpretation> {
    let content = (format.reader().parse)(source);
    // A failed attempt's notices are taken too, so that they do not pass to the next one.
    let notices = source.take_notices();
    Ok(Interpretation { format, content: content?, notices })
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
    let guess = ReadError::InGuess { format, cause: Box::new(cause.clone()) };
    match error.line() {
        Some(line) => guess.at(line),
        None => guess.into(),
    }
}

/// Reads the file as `format`, whatever it looks like.
pub(super) fn read_as(format: Format, source: &Source) -> Result<Interpretation> {
    if suits(format, source) { parse(format, source) } else { Err(unsuited(format, source)) }
}

/// Reads the file as the first format that fits, and says so if another one fits too.
pub(super) fn detect(source: &Source) -> Result<Interpretation> {
    let mut fits = Vec::new();
    for &format in Format::ALL {
        match (format.reader().recognise)(source) {
            Fit::Marked => return read_as(format, source),
            Fit::No => {}
            fit => fits.push((format, fit)),
        }
    }
    let (suited, others): (Vec<_>, Vec<_>) = fits.into_iter().partition(|&(format, _)| suits(format, source));
    let readable = |formats: &[(Format, Fit)]| {
        let strong = formats.iter().filter(|(_, fit)| *fit != Fit::LastResort);
        strong.map(|&(format, _)| format).find(|&format| parse(format, source).is_ok())
    };
    // The first error that is worth reporting.
    let mut failure = None;
    for (place, &(format, fit)) in suited.iter().enumerate() {
        if fit == Fit::LastResort && failure.is_some() {
            break;
        }
        match parse(format, source) {
            Ok(mut parsed) => {
                let alternatives = if fit == Fit::LastResort { &others } else { &suited[place + 1..] };
                let edges = || could_be_edges(format, source).then_some(Format::EdgeList);
                if let Some(other) = readable(alternatives).or_else(edges) {
                    parsed.notices.insert(0, ReadNotice::TwoFormats { taken: format, other }.into());
                }
                return Ok(parsed);
            }
            Err(error) if fit != Fit::Possible && failure.is_none() => failure = Some((format, fit, error)),
            Err(_) => {}
        }
    }
    Err(match (failure, readable(&others)) {
        (None | Some((_, Fit::LastResort, _)), Some(other)) => unsuited(other, source),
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
    matches!(taken, Format::Knapsack | Format::TspMatrix)
        && source.kind.is_none()
        && layout.top.first().is_some_and(|row| row.width() > 1 && is_vertex(row, 0) && is_vertex(row, 1))
        && parse(Format::EdgeList, source).is_ok()
}
