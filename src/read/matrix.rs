//! A square matrix, and its three meanings: a polynomial, a graph, or the distances of a tour.

use rustc_hash::FxHashSet;

use super::error::ReadError;
use super::graph::{Edges, FileGraph, is_listed_both_ways};
use super::limits;
use super::notice::ReadNotice;
use super::source::Source;
use super::terms::Terms;
use crate::base::{Error, Result};
use crate::problem::{Kind, Names, Tsp};

/// Few cities share a place. If more than one distance in so many is 0, the zeros stand for something else.
const DISTANCES_PER_ZERO: usize = 4;

#[derive(Clone, Copy)]
struct MatrixEntry {
    row: u32,
    column: u32,
    value: f64,
}

/// The entries that a file lists. All others are 0.
pub(super) struct Matrix {
    names: Names,
    entries: Vec<MatrixEntry>,
    /// The problem that it states if the user names none.
    pub(super) usual: Option<Kind>,
    /// Each entry stands for its mirror image too.
    pub(super) mirrored: bool,
    /// Why a cell of the diagonal is no number, which only a polynomial minds.
    pub(super) diagonal_fault: Option<Error>,
}

impl Matrix {
    /// A matrix of zeros with a row and a column for each name.
    pub(super) fn new(names: Names) -> Self {
        Self { names, entries: Vec::new(), usual: None, mirrored: false, diagonal_fault: None }
    }

    /// Adds to an entry. In a graph even a 0 is an edge, so a dense matrix should leave its zeros out.
    pub(super) fn push(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        self.entries.push(MatrixEntry { row: row as u32, column: column as u32, value });
        limits::within(self.entries.len(), limits::MATRIX * limits::MATRIX, "entries").map(drop)
    }

    /// Adds a cell of a dense matrix.
    pub(super) fn push_cell(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        if value == 0.0 { Ok(()) } else { self.push(row, column, value) }
    }

    pub(super) fn size(&self) -> usize {
        self.names.len()
    }

    pub(super) fn listed(&self) -> usize {
        self.entries.len()
    }

    fn off_diagonal(&self) -> impl Iterator<Item = &MatrixEntry> + Clone {
        self.entries.iter().filter(|entry| entry.row != entry.column)
    }

    /// Whether the diagonal holds only zeros.
    pub(super) fn is_hollow(&self) -> bool {
        self.entries.iter().all(|entry| entry.row != entry.column || entry.value == 0.0)
    }

    /// Whether one side of the diagonal holds only zeros.
    fn is_triangular(&self) -> bool {
        let mut sides =
            self.off_diagonal().filter(|entry| entry.value != 0.0).map(|entry| entry.row < entry.column);
        sides.next().is_none_or(|first| sides.all(|side| side == first))
    }

    /// A 0 need not be listed on both sides.
    pub(super) fn is_symmetric(&self) -> bool {
        let nonzero = self.entries.iter().filter(|entry| entry.value != 0.0);
        is_listed_both_ways(nonzero.map(|entry| (entry.row, entry.column, entry.value)))
    }

    /// Whether it has one of the two shapes in which people write a QUBO.
    pub(super) fn resembles_qubo(&self) -> bool {
        self.is_symmetric() || self.is_triangular()
    }

    /// Whether it could hardly be anything but distances: positive, not all 1, and with a diagonal that bars staying.
    pub(super) fn resembles_distances(&self) -> bool {
        let longest = self.off_diagonal().map(|entry| entry.value).fold(0.0, f64::max);
        let bars_staying = |entry: &MatrixEntry| entry.row != entry.column || entry.value >= longest;
        !self.has_many_zeros(self.off_diagonal().count())
            && self.off_diagonal().all(|entry| entry.value > 0.0)
            && self.off_diagonal().any(|entry| entry.value != 1.0)
            && self.entries.iter().all(bars_staying)
    }

    fn has_many_zeros(&self, listed: usize) -> bool {
        let pairs = self.size() * self.size().saturating_sub(1);
        DISTANCES_PER_ZERO * pairs.saturating_sub(listed) > pairs
    }

    /// xᵀQx, in which every entry counts once.
    pub(super) fn into_terms(mut self, source: &Source) -> Result<Terms> {
        if let Some(fault) = self.diagonal_fault {
            return Err(fault);
        }
        limits::within(self.entries.len(), limits::TERMS, "entries")?;
        source.explain("the Q of x'Qx");
        // In the order of a polynomial's terms, which take several times as long to sort.
        self.entries.sort_unstable_by_key(|entry| (entry.row.min(entry.column), entry.row.max(entry.column)));
        let term = |&MatrixEntry { row, column, value }: &MatrixEntry| {
            let times = if self.mirrored && row != column { 2.0 } else { 1.0 };
            (vec![row as usize, column as usize], times * value)
        };
        let list = self.entries.iter().map(term).collect();
        Ok(Terms::new(self.names, list))
    }

    /// The graph with this adjacency matrix. Where the matrix is directed, an edge weighs both its directions.
    pub(super) fn into_graph(self, source: &Source) -> Result<FileGraph> {
        source.explain("the weights of edges");
        let is_symmetric = !self.mirrored && self.is_symmetric();
        let mut edges = Edges::default();
        if !self.mirrored && !is_symmetric && !self.is_triangular() {
            source.note(ReadNotice::DirectedMatrix);
            (edges.multigraph, edges.is_directed_matrix) = (true, true);
        }
        let zeros: FxHashSet<(u32, u32)> = self
            .entries
            .iter()
            .filter(|entry| entry.value == 0.0)
            .map(|entry| (entry.row, entry.column))
            .collect();
        for &MatrixEntry { row, column, value } in &self.entries {
            let has_mirror_image = is_symmetric && (value != 0.0 || zeros.contains(&(column, row)));
            if row <= column || !has_mirror_image {
                edges.push(row as usize, column as usize, Some(value))?;
            }
        }
        Ok(FileGraph { vertices: self.names.clone(), ..edges.finish(self.size(), source) })
    }

    /// The tour with a row for each city left. One triangle stands for both.
    pub(super) fn into_tour(self, source: &Source) -> Result<Tsp> {
        let size = limits::within(self.size(), limits::MATRIX, "cities in a matrix")?;
        let is_triangle = self.mirrored || self.is_triangular();
        let mut distances = vec![vec![0.0; size]; size];
        for entry in self.off_diagonal() {
            let (from, to) = (entry.row as usize, entry.column as usize);
            distances[from][to] += entry.value;
            if is_triangle {
                distances[to][from] += entry.value;
            }
        }
        if is_triangle && !self.mirrored {
            source.explain("whose one triangle serves for both directions");
        }
        if self.has_many_zeros(distances.iter().flatten().filter(|&&distance| distance != 0.0).count()) {
            source.note(ReadNotice::ZeroDistances);
        }
        Ok(Tsp::from_distances(self.names, distances))
    }

    /// The problem to make of it.
    pub(super) fn kind(&self, source: &Source) -> Result<Kind> {
        source.kind.or(self.usual).ok_or_else(|| ReadError::UndecidedMatrix.into())
    }
}
