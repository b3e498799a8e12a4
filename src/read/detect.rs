//! Recognises the format from the content.

use super::content::Content;
use super::formats::Format;
use super::reader::Fit;
use super::sheet::Row;
use super::source::Source;
use super::token::integer;
use crate::base::{Error, Result};

/// A file as one format reads it.
pub(super) struct Parsed {
    pub(super) format: Format,
    pub(super) content: Content,
    pub(super) notices: Vec<String>,
}

fn parse(format: Format, source: &Source) -> Result<Parsed> {
    let mut notices = Vec::new();
    let content = (format.reader().parse)(source, &mut notices)?;
    Ok(Parsed { format, content, notices })
}

/// Whether the format can state the problem that the user asked for.
fn suits(format: Format, source: &Source) -> bool {
    source.kind.is_none_or(|kind| format.reader().kinds.contains(&kind))
}

fn unsuited(format: Format, source: &Source) -> Error {
    let kinds: Vec<String> = format.reader().kinds.iter().map(|kind| kind.to_string()).collect();
    Error::input(format!(
        "the file is {}, which cannot state --problem {}; leave the option out, or give {}",
        format.reader().description,
        source.kind.map(|kind| kind.to_string()).unwrap_or_default(),
        kinds.join(" or ")
    ))
}

fn unrecognised(source: &Source) -> Error {
    let suited = Format::ALL.iter().filter(|&&format| suits(format, source));
    let names: Vec<String> = suited.map(|format| format.to_string()).collect();
    Error::input(format!(
        "the format is not recognised; name it with --format to see where the file departs from it: {}",
        names.join(", ")
    ))
}

/// Reads the file as `format`, whatever it looks like.
pub(super) fn read_as(format: Format, source: &Source) -> Result<Parsed> {
    if suits(format, source) { parse(format, source) } else { Err(unsuited(format, source)) }
}

/// Reads the file as the first format that fits, and says so if another one fits too.
pub(super) fn detect(source: &Source) -> Result<Parsed> {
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
    let mut failure = None;
    for (place, &(format, fit)) in suited.iter().enumerate() {
        if fit == Fit::LastResort && failure.is_some() {
            break;
        }
        match parse(format, source) {
            Ok(mut parsed) => {
                let rivals = if fit == Fit::LastResort { &others } else { &suited[place + 1..] };
                let edges = || could_be_edges(format, source).then_some(Format::EdgeList);
                parsed
                    .notices
                    .splice(..0, readable(rivals).or_else(edges).map(|rival| choice(format, rival)));
                return Ok(parsed);
            }
            Err(error) if fit != Fit::Possible && failure.is_none() => failure = Some((format, fit, error)),
            Err(_) => {}
        }
    }
    Err(match (failure, readable(&others)) {
        (None | Some((_, Fit::LastResort, _)), Some(other)) => unsuited(other, source),
        (Some((format, _, error)), _) => error
            .remark(&format!(" (read as {}; --format names another format)", format.reader().description)),
        (None, None) => unrecognised(source),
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

fn choice(taken: Format, rival: Format) -> String {
    format!(
        "the file was read as {}, but also fits {}; give --format {taken} or --format {rival} to choose",
        taken.reader().description,
        rival.reader().description
    )
}
