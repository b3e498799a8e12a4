//! Our own JSON: the serde form of [`Problem`].

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::error::Category;

use crate::base::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::read::content::Content;
use crate::read::error::{ReadError, shortened};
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
pub(super) struct Keys {
    kind: Option<IgnoredAny>,
    nodes: Option<IgnoredAny>,
    ansatz: Option<IgnoredAny>,
    ones: Option<(usize, usize)>,
    penalty: Option<f64>,
}

impl Keys {
    pub(super) fn is_node_link(&self) -> bool {
        self.nodes.is_some() && self.kind.is_none()
    }
}

pub(super) fn keys(text: &str) -> Result<Keys> {
    if !text.trim_start().starts_with('{') {
        return Err(ReadError::missing(
            "JSON",
            "`{` at its start",
            "it must be one object, without comments",
        )
        .into());
    }
    serde_json::from_str(text).map_err(error)
}

fn fault(cause: &serde_json::Error) -> ReadError {
    let text = cause.to_string();
    let what = text.rsplit_once(" at line ").filter(|_| cause.line() > 0).map_or(&*text, |(what, _)| what);
    let what = shortened(what);
    match cause.classify() {
        Category::Eof => ReadError::Truncated { sign: "the JSON ends too early" },
        Category::Data => ReadError::JsonValue { cause: what },
        _ => ReadError::JsonSyntax { column: cause.column(), cause: what },
    }
}

pub(super) fn error(cause: serde_json::Error) -> Error {
    fault(&cause).at(cause.line().max(1))
}

fn recognise(source: &Source) -> Fit {
    let mut lines =
        source.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//"));
    let opens = |line: &str| {
        line.starts_with('{')
            || (line.starts_with('[') && !line.contains(char::is_alphabetic))
            || line.starts_with("[{")
    };
    Fit::Marked.when(lines.next().is_some_and(opens))
}

fn parse(source: &Source) -> Result<Content> {
    let keys = keys(source.text)?;
    if keys.ansatz.is_some() {
        let remedy = "give the file that it was compiled from";
        return Err(ReadError::WrongFile { what: "a report, not a problem", remedy }.into());
    }
    if keys.kind.is_none() {
        let remedy = "add a key such as \"kind\": \"max-cut\"";
        return Err(ReadError::missing("JSON", "problem's `kind` and no graph's `nodes`", remedy).into());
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
