//! What a file holds, before the user's options make a problem of it.

use super::graph::FileGraph;
use super::matrix::Matrix;
use super::terms::Terms;
use crate::problem::{Names, ProblemData};

pub(super) enum Content {
    /// A graph does not say which problem it is for.
    Graph(FileGraph),
    /// Nor does a matrix say what its entries are.
    Matrix(Matrix),
    /// A polynomial may not say whether its variables are bits or spins.
    Terms(Terms),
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
