//! What a file holds, before the user's options make a problem of it.

use super::graph::FileGraph;
use crate::problem::{Names, ProblemData};

pub(super) enum Content {
    /// A graph does not say which problem it is for.
    Graph(FileGraph),
    /// Returns come without a budget.
    Market {
        assets: Names,
        mean: Vec<f64>,
        covariance: Vec<Vec<f64>>,
    },
    Defined(ProblemData),
    /// Our own JSON, which can say all that the options can.
    Complete {
        definition: ProblemData,
        ones: Option<(usize, usize)>,
        penalty: Option<f64>,
    },
}
