//! What the QUBO formats share: lines `i j q`.

use super::limits;
use super::sheet::Row;
use super::source::Source;
use super::terms::{DIMOD_SPIN, Terms};
use crate::base::Result;
use crate::problem::{Names, Sense};

/// How often an entry off the diagonal counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OffDiagonal {
    Once,
    /// The file lists one triangle of a symmetric matrix.
    Twice,
}

pub(super) struct Entries {
    list: Vec<(usize, usize, f64)>,
    /// The id of the first variable.
    first: usize,
    off_diagonal: OffDiagonal,
    pub(super) constant: f64,
    /// The factor on all the rest, the constant included.
    pub(super) scale: f64,
}

impl Entries {
    pub(super) fn new(first: usize, off_diagonal: OffDiagonal) -> Self {
        Self { list: Vec::new(), first, off_diagonal, constant: 0.0, scale: 1.0 }
    }

    pub(super) fn listed(&self) -> usize {
        self.list.len()
    }

    pub(super) fn push(&mut self, row: &Row, variables: usize) -> Result<()> {
        row.expect("i j q")?;
        let index = |column| row.cell(column).index("variable", self.first, variables);
        let (i, j) = (index(0)?, index(1)?);
        let q = row.cell(2).number("a coefficient")?;
        let counts_twice = i != j && self.off_diagonal == OffDiagonal::Twice;
        self.list.push((i.min(j), i.max(j), if counts_twice { 2.0 * q } else { q }));
        limits::within(self.list.len(), limits::TERMS, "entries").map(drop)
    }

    /// An entry on the diagonal is linear, for spins too.
    pub(super) fn finish(mut self, variables: usize, sense: Sense, source: &Source) -> Terms {
        self.list.sort_by_key(|&(i, j, _)| (i, j));
        let repeats =
            self.list.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)).count();
        let effect = if self.off_diagonal == OffDiagonal::Twice {
            "named a pair of variables again, and got added to it; each counts twice off the diagonal, so list only one triangle"
        } else {
            "named a pair of variables again, and got added to it"
        };
        source.note_adjusted(repeats, "line", effect);
        let mut list = vec![(vec![], self.scale * self.constant)];
        for (i, j, q) in self.list {
            list.push((if i == j { vec![i] } else { vec![i, j] }, self.scale * q));
        }
        let mut terms = Terms::new(Names::Numbered { first: self.first as u32, count: variables }, list);
        (terms.sense, terms.spin_of_one) = (sense, DIMOD_SPIN);
        terms
    }
}
