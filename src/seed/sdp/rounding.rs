//! From vectors to bits: random hyperplanes, and RPR² with rebalancing.

use rand::RngExt;

use super::matrix::{I32_RANGE, Vectors, blend, dot, fill_normal};
use crate::base::random::Random;
use crate::problem::{Adjacency, Bits};

/// The half-width of the linear part of Feige and Langberg's rounding function.
const RPR_HALF_WIDTH: f64 = 0.605;
/// Directions in which no vector is longer than this are dropped. That moves no product by more than 10⁻⁴.
const NEGLIGIBLE: f64 = 1e-2;

/// The solution's vectors in a basis of the space that they span, which is what a rounding costs.
#[derive(Clone, Debug)]
pub(super) struct Embedding {
    /// One list for each dimension.
    coordinates: Vec<Vec<f64>>,
}

impl Embedding {
    /// Gram-Schmidt, the longest remainder first.
    pub(super) fn new(mut vectors: Vectors, count: usize) -> Self {
        let mut coordinates = Vec::new();
        while coordinates.len() < vectors.rank() {
            let lengths = (0..count).map(|i| (i, dot(vectors.get(i), vectors.get(i)).sqrt()));
            let longest = lengths.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|entry| entry.1 > NEGLIGIBLE);
            let Some((index, length)) = longest else { break };
            let mut axis = vectors.zero();
            blend(&mut axis, 0.0, 1.0 / length, vectors.get(index));
            let remove = |i: usize| {
                let along = dot(vectors.get(i), &axis);
                blend(vectors.get_mut(i), 1.0, -along, &axis);
                along
            };
            coordinates.push((0..count).map(remove).collect());
        }
        Self { coordinates }
    }

    /// The height of each vector over a random hyperplane.
    fn project(&self, random: &mut Random) -> Vec<f64> {
        let mut direction = vec![0.0; self.coordinates.len()];
        fill_normal(&mut direction, random);
        let mut heights = vec![0.0; self.coordinates[0].len()];
        for (axis, along) in self.coordinates.iter().zip(direction) {
            for (height, at) in heights.iter_mut().zip(axis) {
                *height += along * at;
            }
        }
        heights
    }
}

/// How vectors become bits.
#[derive(Clone, Debug)]
pub(super) enum Rule {
    /// A bit is 1 if a hyperplane parts its vector from the vector `origin`, which stands for 0.
    Hyperplane { embedding: Embedding, origin: usize },
    /// Feige and Langberg's rounding to a bisection, with each vertex's neighbours and their weights.
    Bisection { embedding: Embedding, adjacency: Adjacency },
}

impl Rule {
    /// A fresh rounding of the first `bits` vectors.
    pub(super) fn round(&self, bits: usize, random: &mut Random) -> Bits {
        match self {
            Self::Hyperplane { embedding, origin } => {
                let heights = embedding.project(random);
                let zero_side = heights[*origin] >= 0.0;
                heights[..bits].iter().map(|&height| (height >= 0.0) != zero_side).collect()
            }
            Self::Bisection { embedding, adjacency } => {
                let heights = embedding.project(random);
                let is_one =
                    |&height: &f64| height > RPR_HALF_WIDTH * f64::from(random.random::<i32>()) / I32_RANGE;
                rebalance(heights[..bits].iter().map(is_one).collect(), adjacency)
            }
        }
    }
}

/// The larger side keeps the vertices with the most weight across the cut. It ends up as the zeros.
fn rebalance(mut x: Bits, adjacency: &Adjacency) -> Bits {
    if 2 * x.positions(true).len() > x.len() {
        x = x.iter().map(|bit| !bit).collect();
    }
    let zeros = x.positions(false);
    let surplus = zeros.len() - x.len().div_ceil(2);
    if surplus > 0 {
        let across = |vertex: usize| {
            let edges = adjacency.neighbors_slice(vertex).iter().zip(adjacency.edges_slice(vertex));
            edges.map(|(&other, weight)| weight * f64::from(x[other])).sum()
        };
        let mut crossing: Vec<(f64, usize)> =
            zeros.into_iter().map(|vertex| (across(vertex), vertex)).collect();
        crossing.select_nth_unstable_by(surplus - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for &(_, vertex) in &crossing[..surplus] {
            x[vertex] = true;
        }
    }
    x
}
