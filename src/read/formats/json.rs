//! Our own JSON: the serde form of [`Problem`].

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::error::Category;

use crate::base::text::json_cause;
use crate::base::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::source::Source;

pub(super) const READER: Reader = Reader {
    description: "a problem in JSON",
    kinds: &[
        Kind::MaxCut,
        Kind::MaxBisection,
        Kind::MaxSat,
        Kind::IndependentSet,
        Kind::VertexCover,
        Kind::Portfolio,
        Kind::Tsp,
        Kind::Knapsack,
        Kind::Polynomial,
        Kind::BinaryProgram,
    ],
    recognise,
    parse,
};

/// The keys that tell what an object is, and those that options can replace.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Keys {
    kind: Option<IgnoredAny>,
    ansatz: Option<IgnoredAny>,
    ones: Option<(usize, usize)>,
    penalty: Option<f64>,
}

/// Whether the text is a problem in our JSON, or a report.
pub(in crate::read) fn is_own_json(text: &str) -> bool {
    keys(text).is_ok_and(|keys| keys.kind.is_some() || keys.ansatz.is_some())
}

fn keys(text: &str) -> Result<Keys> {
    if !text.trim_start().starts_with('{') {
        return Err(ReadError::missing(
            "JSON",
            "`{` at its start",
            "it must be one object, without comments",
        )
        .into());
    }
    serde_json::from_str(text).map_err(fault_at_line)
}

fn fault(cause: &serde_json::Error) -> ReadError {
    match cause.classify() {
        Category::Eof => ReadError::Truncated { sign: "the JSON ends too early" },
        Category::Data => ReadError::JsonValue { cause: json_cause(cause) },
        _ => ReadError::JsonSyntax { column: cause.column(), cause: json_cause(cause) },
    }
}

fn fault_at_line(cause: serde_json::Error) -> Error {
    fault(&cause).at(cause.line().max(1))
}

/// Data that no other reader claims gets this one's advice.
fn recognise(source: &Source) -> Fit {
    match source.datum() {
        Ok(file) if file.get("kind").is_some() => Fit::Marked,
        Ok(_) => Fit::Likely,
        Err(_) => Fit::Marked.when(is_own_json(source.text)),
    }
}

fn parse(source: &Source) -> Result<Content> {
    if source.datum().is_ok_and(|file| file.get("kind").is_none()) {
        let part = "problem's `kind`, and is no graph, matrix or polynomial in a known layout";
        return Err(ReadError::missing("data", part, "write it in one of the manual's layouts").into());
    }
    let keys = keys(source.text)?;
    if keys.ansatz.is_some() {
        let remedy = "give the file that it was compiled from";
        return Err(ReadError::WrongFile { what: "a report, not a problem", remedy }.into());
    }
    // The whole document is buffered until its kind is known.
    limits::within(
        source.text.bytes().filter(|byte| b",[{".contains(byte)).count(),
        limits::TERMS,
        "JSON values",
    )?;
    // For the same reason serde blames the last line for every fault, which would mislead.
    let problem: Problem = serde_json::from_str(source.text).map_err(|cause| fault(&cause))?;
    Ok(Content::Complete { definition: problem.definition().clone(), ones: keys.ones, penalty: keys.penalty })
}
