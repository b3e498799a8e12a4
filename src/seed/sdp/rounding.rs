//! From vectors to bits: random hyperplanes, and RPR² with rebalancing.

use rand::RngExt;

use super::matrix::{Vectors, blend, dot, fill_normal};
use crate::base::random::Random;
use crate::problem::{Bits, Edge, Graph};

/// The half-width of the linear part of Feige and Langberg's rounding function.
const RPR_SLOPE: f64 = 0.605;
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
}

/// How vectors become bits.
#[derive(Clone, Debug)]
pub(super) enum Rule {
    /// A bit is 1 if a hyperplane parts its vector from the vector `origin`, which stands for 0.
    Hyperplane { embedding: Embedding, origin: usize },
    /// Feige and Langberg's rounding to a bisection, with each vertex's neighbours and their weights.
    Bisection { embedding: Embedding, neighbours: Vec<Vec<(usize, f64)>> },
}

impl Rule {
    pub(super) fn bisection(embedding: Embedding, graph: &Graph) -> Self {
        let mut neighbours = vec![Vec::new(); graph.vertices.len()];
        for &Edge(a, b, weight) in &graph.edges {
            neighbours[a].push((b, weight));
            neighbours[b].push((a, weight));
        }
        Self::Bisection { embedding, neighbours }
    }
}

/// Rounds one solution again and again without allocating.
pub(crate) struct Rounder<'a> {
    rule: &'a Rule,
    x: Bits,
    direction: Vec<f64>,
    heights: Vec<f64>,
    crossing: Vec<(f64, usize)>,
}

impl<'a> Rounder<'a> {
    pub(super) fn new(rule: &'a Rule, bits: usize) -> Self {
        Self { rule, x: Bits::zeros(bits), direction: Vec::new(), heights: Vec::new(), crossing: Vec::new() }
    }

    /// A fresh rounding, over the problem's variables.
    pub(crate) fn round(&mut self, random: &mut Random) -> &Bits {
        match self.rule {
            Rule::Hyperplane { embedding, origin } => {
                self.project(embedding, random);
                let zero_side = self.heights[*origin] >= 0.0;
                self.x
                    .iter_mut()
                    .zip(&self.heights)
                    .for_each(|(bit, &height)| *bit = (height >= 0.0) != zero_side);
            }
            Rule::Bisection { embedding, neighbours } => {
                self.project(embedding, random);
                for (bit, height) in self.x.iter_mut().zip(&self.heights) {
                    *bit = *height > RPR_SLOPE * f64::from(random.random::<i32>()) / 2147483648.0;
                }
                self.rebalance(neighbours);
            }
        }
        &self.x
    }

    fn project(&mut self, embedding: &Embedding, random: &mut Random) {
        self.direction.resize(embedding.coordinates.len(), 0.0);
        fill_normal(&mut self.direction, random);
        self.heights.clear();
        self.heights.resize(embedding.coordinates[0].len(), 0.0);
        for (axis, along) in embedding.coordinates.iter().zip(&self.direction) {
            self.heights.iter_mut().zip(axis).for_each(|(height, at)| *height += along * at);
        }
    }

    /// The larger side keeps the vertices with the most weight across the cut. It ends up as the zeros.
    fn rebalance(&mut self, neighbours: &[Vec<(usize, f64)>]) {
        let (x, size) = (&mut self.x, neighbours.len());
        let mut ones = x.iter().filter(|&&bit| bit).count();
        if 2 * ones > size {
            x.iter_mut().for_each(|bit| *bit ^= true);
            ones = size - ones;
        }
        let short = size / 2 - ones;
        if short > 0 {
            let across =
                |vertex: usize| neighbours[vertex].iter().map(|&(other, by)| by * f64::from(x[other])).sum();
            self.crossing.clear();
            self.crossing
                .extend((0..size).filter(|&vertex| !x[vertex]).map(|vertex| (across(vertex), vertex)));
            self.crossing.select_nth_unstable_by(short - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            self.crossing[..short].iter().for_each(|&(_, vertex)| x[vertex] = true);
        }
    }
}
