//! Why a file is refused.
//!
//! Most variants serve a whole kind of fault, so that a new reader seldom needs one of its own. Text from the file
//! is kept as it is, and cut short only in the message.

use super::formats::Format;
use super::history::LEAST_DATES;
use super::options::Vartype;
use crate::base::text::{LONGEST_CAUSE, count, cut_short, quoted};
use crate::base::{Diagnostic, Error, Front, Setting};
use crate::problem::Kind;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum ReadError {
    #[error("the file is {what}; {remedy}")]
    WrongFile { what: &'static str, remedy: &'static str },
    #[error("the file holds more than the limit of {} MiB of text; take a part of the problem", .limit >> 20)]
    TooLong { limit: usize },
    #[error("the {syntax} is damaged or cut short ({cause}); download or export it again")]
    Damaged { syntax: &'static str, cause: String },
    #[error("the file is not valid {encoding} text; save it as UTF-8")]
    WrongEncoding { encoding: &'static str },
    #[error("a NUL byte: the file is binary or damaged; save it as UTF-8 text")]
    NulByte,
    #[error("the JSON is not valid at column {column}: {cause}")]
    JsonSyntax { column: usize, cause: String },
    /// Valid JSON that does not fit the type, in serde's words.
    #[error("{cause}")]
    JsonValue { cause: String },

    #[error("expected {wanted}, but found {}", if .found.is_empty() { "nothing".into() } else { quoted(.found) })]
    Expected { wanted: String, found: String },
    #[error("{what} must be a finite number, not {}", quoted(.found))]
    NotFinite { what: &'static str, found: String },
    #[error("{} could be {point} or {comma}; write numbers with a decimal point and no thousands mark", quoted(.found))]
    AmbiguousNumber { found: String, point: f64, comma: f64 },
    #[error(
        "{thing} {id} is out of range: the header declares {size}, numbered from {first}; correct the one or the other"
    )]
    OutOfRange { thing: &'static str, id: i64, size: usize, first: usize },
    #[error(
        "variable {id} is out of range: {bound} {most}; correct it, and check that each clause ends with 0"
    )]
    LiteralOutOfRange { id: u64, bound: &'static str, most: usize },
    #[error("expected `{pattern}`, but the line has {}{}", count(*.found, "value"), if *.short { "; the line may be truncated" } else { "" })]
    UnlikePattern { pattern: &'static str, found: usize, short: bool },
    #[error("the row has {}, but the table has {}; {remedy}", count(*.found, "value"), count(*.columns, "column"))]
    RowWidth { found: usize, columns: usize, remedy: &'static str },

    #[error("the file has no line `{pattern}` at its top")]
    NoHeader { pattern: &'static str },
    #[error("data comes before the line `{pattern}`; move that line to the top")]
    LateHeader { pattern: &'static str },
    #[error("the {owner} has no {part}; {remedy}")]
    Missing { owner: &'static str, part: String, remedy: &'static str },
    #[error("{sign}: the file is truncated; download or export it again")]
    Truncated { sign: &'static str },
    #[error(
        "the file ends after {found} of the {declared} {things} that its header declares: it is truncated; \
         download it again, or correct the header"
    )]
    TooFew { declared: usize, found: usize, things: &'static str },
    #[error("the file goes on after its {declared} {things}; {remedy}")]
    Surplus { declared: usize, things: &'static str, remedy: &'static str },
    #[error(
        "{amount} {things} are more than the limit of {limit}; correct the file, or take a part of the problem"
    )]
    TooMany { amount: usize, things: &'static str, limit: usize },
    #[error("the header claims {} {things}, more than the limit of {limit}; correct it, or take a part of the problem", quoted(.claim))]
    ClaimsTooMany { claim: String, things: &'static str, limit: usize },
    #[error("two {things} have the {key} {}; give each its own", quoted(.value))]
    Duplicate { things: &'static str, key: &'static str, value: String },
    #[error("{subject} has another {value} {}; keep one of them", .earlier.map_or("above".into(), |line| format!("on line {line}")))]
    Conflict { subject: String, value: &'static str, earlier: Option<usize> },
    #[error("{things} are not supported; {remedy}")]
    Unsupported { things: &'static str, remedy: &'static str },

    #[error("the matrix has {} and {}, but must be square; it may be truncated", count(*.rows, "row"), count(*.columns, "column"))]
    NotSquare { rows: usize, columns: usize },
    #[error("an edge refers to {}, which is no node's id; add that node", quoted(.id))]
    UnknownNode { id: String },
    #[error("the header names only one end of the edges; name the columns `source,target,weight`")]
    OneEnd,
    #[error(
        "vertex {from} lists {to}, but {to} does not list {from} with the same weight; each edge belongs in both lists"
    )]
    OneWayEdge { from: usize, to: usize },
    #[error("the {thing} {} is {state}; {remedy}", .name.as_deref().map_or("without a name".into(), quoted))]
    UnfitForProgram { thing: &'static str, name: Option<String>, state: &'static str, remedy: &'static str },
    #[error("some dates put the day first and others the month; write them as 2024-01-31")]
    MixedDates,
    #[error(
        "the dates could have the day or the month first, and are in order neither way; write them as 2024-01-31"
    )]
    AmbiguousDates,
    #[error(
        "{complete} of {all} dates have a price for every asset, but a covariance needs {LEAST_DATES}; add dates, or drop the \
         assets with gaps"
    )]
    TooFewDates { complete: usize, all: usize },

    #[error("{} is no format; the formats are {}", quoted(.name), list(Format::ALL, ", "))]
    UnknownFormat { name: String },
    #[error("the encoding {} is unknown", quoted(.label))]
    UnknownEncoding { label: String },
    #[error("the format is not recognised")]
    Unrecognised { suited: Vec<Format> },
    #[error("the file is {}, which cannot state {wanted}", .format.reader().description)]
    Unsuited { format: Format, wanted: Kind },
    #[error("the file states a {stated} problem")]
    OtherKind { stated: Kind, wanted: Kind },
    #[error(
        "the file has {}, which a polynomial cannot",
        if *.constraints == 0 { "integer variables".into() } else { count(*.constraints, "constraint") }
    )]
    Constrained { constraints: usize },
    #[error("instance {wanted} is out of range: the file holds {}, counted from 1", count(*.available, "instance"))]
    NoSuchInstance { wanted: usize, available: usize },
    #[error("the file is a square matrix, and does not say what its entries are")]
    UndecidedMatrix,
    #[error("the format is not recognised: the file is no edge list, since {} {reason}", quoted(.found))]
    NoEdgeList { found: String, reason: &'static str, other: Option<Kind>, edges: Format },
    #[error(
        "the data is no problem that is known: it has no `kind`, and its keys are not the vertices of its lists"
    )]
    NoNeighbours,
    #[error("no edge has an attribute or a column {}", quoted(.name))]
    NoSuchWeight { name: String, available: Vec<String> },
    #[error("the file says that its variables are of the type {stated}")]
    OtherVartype { stated: Vartype },
    /// A fault in a table whose rows are not the file's lines.
    #[error("{cause}")]
    InTable { cause: Error },
    #[error("the file does not state a budget")]
    NoBudget,
    #[error("{} does not apply to {kind}", .setting.name())]
    Inapplicable { setting: Setting, only_to: &'static str, kind: Kind },
    #[error("{cause}")]
    InSetting { setting: Setting, cause: Error },
    /// A fault under a format that was only a guess.
    #[error("{cause}")]
    InGuess { format: Format, cause: Box<Self> },
}

impl ReadError {
    /// The `owner` of `part` is the file or some piece of it, without its article.
    pub(super) fn missing(owner: &'static str, part: impl Into<String>, remedy: &'static str) -> Self {
        Self::Missing { owner, part: part.into(), remedy }
    }

    /// Another parser's refusal.
    pub(super) fn damaged(syntax: &'static str, cause: impl ToString) -> Self {
        Self::Damaged { syntax, cause: cut_short(&cause.to_string(), LONGEST_CAUSE).into_owned() }
    }

    pub(super) fn at(self, line: usize) -> Error {
        Error::from(self).at_line(line)
    }
}

impl Diagnostic for ReadError {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::Inapplicable { setting, only_to, kind } => {
                format!("{} applies only to {only_to}, not to this {kind} problem", front.name(*setting))
            }
            Self::InSetting { setting, cause } => {
                format!("{} ({})", cause.worded(front), front.name(*setting))
            }
            Self::InTable { cause } => {
                format!(
                    "{} (lines count the table's rows, the names of its columns first)",
                    cause.worded(front)
                )
            }
            Self::InGuess { format, cause } => format!(
                "{} (read as {}; {} names another format)",
                Error::from(Self::clone(cause)).worded(front),
                format.reader().description,
                front.name(Setting::Format)
            ),
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let problem = |kind: &Kind| front.set(Setting::Problem, kind);
        Some(match self {
            Self::UnknownEncoding { .. } => {
                format!("give {} a label such as windows-1251 or gbk", front.name(Setting::Encoding))
            }
            Self::Unrecognised { suited } => format!(
                "name it with {} to see where the file departs from it: {}",
                front.name(Setting::Format),
                list(suited, ", ")
            ),
            Self::Unsuited { format, wanted } => {
                format!("leave out {}, or give {}", problem(wanted), list(format.reader().kinds, " or "))
            }
            Self::OtherKind { wanted, .. } => format!("leave out {}", problem(wanted)),
            Self::Constrained { .. } => format!("give {}", problem(&Kind::BinaryProgram)),
            Self::NoSuchInstance { .. } => format!("correct {}", front.name(Setting::Instance)),
            Self::NoBudget => {
                format!(
                    "give {}, the number of long positions less the short ones",
                    front.name(Setting::Budget)
                )
            }
            Self::UndecidedMatrix => format!("give {}", matrix_choices(front)),
            Self::NoEdgeList { other, edges, .. } => {
                let edges = format!("{} if it is one after all", front.set(Setting::Format, edges));
                match other {
                    Some(kind) => format!("give {} if it states that problem, or {edges}", problem(kind)),
                    None => format!("name its format with {}, or give {edges}", front.name(Setting::Format)),
                }
            }
            Self::NoNeighbours => format!("give {} if they are", front.set(Setting::Format, &Format::Lists)),
            Self::NoSuchWeight { available, .. } if available.is_empty() => {
                format!(
                    "the file names no other numbers on its edges, so leave out {}",
                    front.name(Setting::Weight)
                )
            }
            Self::NoSuchWeight { available, .. } => {
                format!("give {} one of {}", front.name(Setting::Weight), quoted_list(available))
            }
            Self::OtherVartype { .. } => format!("leave out {}", front.name(Setting::Vartype)),
            Self::Inapplicable { .. } => "leave it out".into(),
            _ => return None,
        })
    }
}

/// The options that say what a square matrix is.
pub(super) fn matrix_choices(front: &dyn Front) -> String {
    let [polynomial, cut, tour] = ["qubo", "max-cut", "tsp"].map(|kind| front.set(Setting::Problem, &kind));
    format!(
        "{polynomial} for the polynomial x'Qx, {cut} for a graph's adjacency matrix, or {tour} for distances"
    )
}

/// The first few of a file's names.
pub(super) fn quoted_list(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > SHOWN { ", ..." } else { "" }
}

fn list(items: &[impl ToString], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}
