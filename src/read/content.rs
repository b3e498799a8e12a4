//! What a file holds, before the user's options make a problem of it.

use super::graph::FileGraph;
use crate::problem::{Definition, Names};

pub(super) enum Content {
    /// A graph does not say which problem it is for.
    Graph(FileGraph),
    /// Returns come without a budget.
    Market {
        assets: Names,
        mean: Vec<f64>,
        covariance: Vec<Vec<f64>>,
    },
    Defined(Definition),
    /// Our own JSON, which can say all that the options can.
    Complete {
        definition: Definition,
        ones: Option<(usize, usize)>,
        penalty: Option<f64>,
    },
}
