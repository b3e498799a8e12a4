//! What a file format provides.

use super::content::Content;
use super::source::Source;
use crate::base::Result;
use crate::problem::Kind;

/// How well a file's outline matches a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// The file has the outline, but so have many others. It is tried only if no other format is likely.
    Plain,
    /// Counts only if the file then reads without an error.
    Possible,
    /// The outline is this format's, so its errors are worth reporting.
    Likely,
    /// The file names its format, by a keyword or a syntax that no other has.
    Marked,
}

impl Fit {
    pub(super) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::No }
    }
}

pub(super) struct Reader {
    /// What to call a file of this format, with its article.
    pub(super) description: &'static str,
    /// The problems that such a file can state.
    pub(super) kinds: &'static [Kind],
    pub(super) recognise: fn(&Source) -> Fit,
    /// Reads all of the file or fails, and tells [`Source::note`] of each thing that it changed or assumed.
    pub(super) parse: fn(&Source) -> Result<Content>,
}

pub(super) const GRAPH_KINDS: &[Kind] =
    &[Kind::MaxCut, Kind::MaxBisection, Kind::IndependentSet, Kind::VertexCover];
pub(super) const POLYNOMIAL_KINDS: &[Kind] = &[Kind::Polynomial, Kind::BinaryProgram];
pub(super) const GRAPH_OR_POLYNOMIAL_KINDS: &[Kind] = &[
    Kind::MaxCut,
    Kind::MaxBisection,
    Kind::IndependentSet,
    Kind::VertexCover,
    Kind::Polynomial,
    Kind::BinaryProgram,
];
pub(super) const MATRIX_KINDS: &[Kind] = &[
    Kind::MaxCut,
    Kind::MaxBisection,
    Kind::IndependentSet,
    Kind::VertexCover,
    Kind::Polynomial,
    Kind::BinaryProgram,
    Kind::Tsp,
];
