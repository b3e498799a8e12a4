//! What was changed, skipped or assumed in reading a file.

use super::error::{matrix_choices, quoted_list};
use super::formats::Format;
use super::options::Vartype;
use crate::base::text::{count, printable, quoted};
use crate::base::{Diagnostic, Front, Setting};
use crate::problem::Kind;

#[derive(Debug, thiserror::Error)]
pub(super) enum ReadNotice {
    #[error("the file marks itself as {encoding}")]
    MarkedEncoding { encoding: &'static str },
    #[error("the file is not UTF-8 and was read as Windows-1252")]
    GuessedEncoding,
    #[error("the file was read as {}, but also fits {}", .taken.reader().description, .other.reader().description)]
    TwoFormats { taken: Format, other: Format },
    #[error("the file holds {}, and the first was read", count(*.available, "instance"))]
    FirstInstance { available: usize },
    #[error("the file holds {} ({}), and the first was read", count(.names.len(), .thing), quoted_list(.names))]
    FirstPart { thing: &'static str, names: Vec<String> },
    #[error("the file was read as a graph, but {sign}")]
    OtherProblem { sign: &'static str, other: Kind },
    #[error(
        "the table is not symmetric, and its outer keys were read as its rows; if pandas wrote it, that takes \
         `orient=\"index\"`"
    )]
    OuterKeysAsRows,
    #[error("the square matrix was read as the distances of a tour")]
    MatrixAsTour,
    #[error("not used: {what}; {remedy}")]
    Unused { what: String, remedy: &'static str },
    #[error("line {line} ({}) was read as {taken}, but may be {other}; {remedy}", quoted(.text))]
    DoubtfulLine { line: usize, text: String, taken: &'static str, other: &'static str, remedy: &'static str },
    #[error("the first column counts the rows, and was read as {taken}; if it is {other}")]
    CountingColumn { taken: &'static str, other: &'static str },
    #[error("line {line} ({}) was skipped as a title", quoted(.text))]
    Title { line: usize, text: String },
    #[error("{lines} lines from line {first} ({}) were skipped as titles", quoted(.text))]
    Titles { lines: usize, first: usize, text: String },
    #[error("the header declares {declared} {things}, but the file has {found}; all were read")]
    MoreThanDeclared { declared: usize, found: usize, things: &'static str },
    #[error("this format counts from 1, but 0 occurs and {size} does not, so ids were counted from 0")]
    CountedFromZero { size: usize },
    /// A rule of the format was applied to some of its things, as in "2 directed edges lost the direction".
    #[error("{} {effect}", count(*.amount, .thing))]
    Adjusted { amount: usize, thing: &'static str, effect: &'static str },

    #[error(
        "{}the edges' {} went unused", if *.is_weighted { "" } else { "every edge weighs 1, and " }, quoted_list(.fields)
    )]
    UnusedFields { fields: Vec<String>, is_weighted: bool },
    #[error("the matrix is not symmetric, so each edge weighs the sum of its two directions")]
    DirectedMatrix,
    #[error("many distances are 0, and each is a free way between two cities, not a missing one")]
    ZeroDistances,
    #[error("{} and {} were read as two vertices; spell them alike if they are one", quoted(.first), quoted(.second))]
    SimilarNames { first: String, second: String },
    #[error(
        "{} was read as one vertex, with an edge to {}; if the pair itself is the edge, write each row as `u,v` or \
         `u,v,weight`", quoted(.pair), quoted(.neighbour)
    )]
    PairAsVertex { pair: String, neighbour: String },
    #[error("line {line} ({}) was read as an edge", quoted(.text))]
    SizesAsEdge { line: usize, text: String },
    #[error(
        "the header declares {} edges, twice the {listed} in the file; it was taken to count both directions; \
         check that the file is whole", 2 * .listed
    )]
    BothDirections { listed: usize },
    #[error("the header counts each edge twice, once for each of its ends")]
    BothEnds,
    #[error("edges refer to {} that no <node> declares; each became a vertex", count(*.ids, "id"))]
    UndeclaredNodes { ids: usize },
    #[error("against the banner, the entries have {}", if *.valued { "values, which were used" } else { "no values" })]
    AgainstBanner { valued: bool },
    #[error("ignored FIXED_EDGES_SECTION: tours need not use those edges")]
    FixedEdges,

    #[error("the file has no `p` line, so each clause's first number was read as its weight")]
    FirstNumberAsWeight,
    #[error("the file has {}, which no assignment satisfies", count(*.clauses, "empty clause"))]
    EmptyClauses { clauses: usize },
    #[error(
        "the file may be a rudy graph; as a QUBO, each entry `i j q` adds 2 q x_i x_j, which is not the cut"
    )]
    GraphAsQubo,
    #[error("the file has no `# vartype` line; each line `i j q` was read as q x_i x_j over bits")]
    NoVartype,
    #[error(
        "the file has a linear and a quadratic part, like an Ising model, so its variables were read as spins"
    )]
    AssumedSpins,
    #[error("in {}, a spin meets itself, which gives 1; a linear term names its spin once", count(*.terms, "term"))]
    SquaredSpins { terms: usize },
    #[error("the direction that the file states was reversed")]
    Reversed,

    #[error("the dates were read with the {first} first, which puts them in order")]
    DateOrder { first: &'static str },
    #[error("dates on which some price is missing were dropped: {dropped} of {all}")]
    DroppedDates { dropped: usize, all: usize },
    #[error("prices were taken from the column {}", quoted(.name))]
    PriceColumn { name: String },
    #[error("{} without a name or without prices got skipped, the first being column {first}", count(*.columns, "column"))]
    SkippedColumns { columns: usize, first: usize },
    #[error("variance and return weigh the same")]
    DefaultRisk { risk: f64 },
}

impl Diagnostic for ReadNotice {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::MarkedEncoding { .. } => {
                format!("{self}, so {} was not used", front.name(Setting::Encoding))
            }
            Self::Reversed => {
                format!("{} reverses the direction that the file states", front.name(Setting::Sense))
            }
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let named = |format: Format| front.set(Setting::Format, &format);
        Some(match *self {
            Self::GuessedEncoding => format!("if names look wrong, give {}", front.name(Setting::Encoding)),
            Self::TwoFormats { taken, other } => {
                format!("give {} or {} to choose", named(taken), named(other))
            }
            Self::FirstInstance { .. } | Self::FirstPart { .. } => {
                format!("{} chooses another", front.name(Setting::Instance))
            }
            Self::OtherProblem { other, .. } => {
                let [other, graph] = [other, Kind::MaxCut].map(|kind| front.set(Setting::Problem, &kind));
                format!("give {other} or {graph} to choose")
            }
            Self::MatrixAsTour => format!("give {}", matrix_choices(front)),
            Self::UnusedFields { ref fields, .. } => {
                format!("give {} to weigh them by that", front.set(Setting::Weight, &printable(&fields[0])))
            }
            Self::NoVartype => {
                format!("give {} if they are spins", front.set(Setting::Vartype, &Vartype::Spin))
            }
            Self::AssumedSpins => {
                format!("give {} if they are bits", front.set(Setting::Vartype, &Vartype::Binary))
            }
            Self::SizesAsEdge { .. } => format!(
                "if it gives sizes, they do not match the file: give {} or {} to check",
                named(Format::Rudy),
                named(Format::Knapsack)
            ),
            Self::FirstNumberAsWeight => format!("give {} if it is a literal", named(Format::Cnf)),
            Self::DefaultRisk { risk } => format!("{} is the default", front.set(Setting::Risk, &risk)),
            _ => return None,
        })
    }
}
