//! The sparse cost matrix of a relaxation, and the low-rank factor of its solution.

use pulp::{Simd, WithSimd};
use rand::RngExt;

use crate::base::random::Random;
use crate::base::vectors::level;

/// Vectors are stored in blocks of this many numbers, which the compiler turns into vector instructions.
const LANES: usize = 8;
pub(super) type LaneBlock = [f64; LANES];
/// 2³¹. A random `i32` over this lies between -1 and 1, at half the cost of a random `f64`.
pub(super) const I32_RANGE: f64 = 2147483648.0;

/// A symmetric matrix M with an empty diagonal. It stands for the cost ½ Σ M_ij v_i·v_j.
#[derive(Clone, Debug)]
pub(super) struct SparseMatrix {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
    /// The index of each entry's pair in the list that the matrix was made from.
    sources: Vec<u32>,
}

impl SparseMatrix {
    /// The zero matrix with room for `pairs`, each listed once.
    pub(super) fn new(size: usize, pairs: &[(usize, usize)]) -> Self {
        let mut starts = vec![0; size + 1];
        for end in pairs.iter().flat_map(|&(a, b)| [a, b]) {
            starts[end + 1] += 1;
        }
        for row in 0..size {
            starts[row + 1] += starts[row];
        }
        let (mut entries, mut sources) = (vec![(0, 0.0); 2 * pairs.len()], vec![0; 2 * pairs.len()]);
        let mut next = starts.clone();
        for (source, &(a, b)) in pairs.iter().enumerate() {
            for (row, column) in [(a, b), (b, a)] {
                (entries[next[row]].0, sources[next[row]]) = (column, source as u32);
                next[row] += 1;
            }
        }
        Self { starts, entries, sources }
    }

    /// Sets the value of each pair.
    pub(super) fn fill(&mut self, values: &[f64]) {
        for (entry, &source) in self.entries.iter_mut().zip(&self.sources) {
            entry.1 = values[source as usize];
        }
    }

    pub(super) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// The operations of one product with a vector.
    pub(super) fn work(&self) -> usize {
        self.entries.len() + 4 * self.size()
    }

    pub(super) fn row(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// The sum of the sizes of a row's entries.
    pub(super) fn radius(&self, row: usize) -> f64 {
        self.row(row).iter().map(|entry| entry.1.abs()).sum()
    }
}

pub(super) fn dot(a: &[LaneBlock], b: &[LaneBlock]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// `to` = `keep`·`to` + `factor`·`from`.
pub(super) fn blend(to: &mut [LaneBlock], keep: f64, factor: f64, from: &[LaneBlock]) {
    for (to, from) in to.iter_mut().zip(from) {
        for lane in 0..LANES {
            to[lane] = keep * to[lane] + factor * from[lane];
        }
    }
}

/// Scales a vector to length 1, unless it is zero.
pub(super) fn normalise(vector: &mut [LaneBlock]) {
    let length = dot(vector, vector).sqrt();
    if length > 0.0 {
        let inverse = 1.0 / length;
        for entry in vector.as_flattened_mut() {
            *entry *= inverse;
        }
    }
}

/// One unit vector for each row of a matrix.
#[derive(Clone, Debug)]
pub(super) struct Vectors {
    blocks: Vec<LaneBlock>,
    width: usize,
}

impl Vectors {
    /// Random directions, in at least `rank` dimensions.
    pub(super) fn random(count: usize, rank: usize, random: &mut Random) -> Self {
        let width = rank.div_ceil(LANES);
        let mut blocks = vec![[0.0; LANES]; count * width];
        fill_normal(blocks.as_flattened_mut(), random);
        for vector in blocks.chunks_mut(width) {
            normalise(vector);
        }
        Self { blocks, width }
    }

    pub(super) fn rank(&self) -> usize {
        self.width * LANES
    }

    pub(super) fn zero(&self) -> Vec<LaneBlock> {
        vec![[0.0; LANES]; self.width]
    }

    pub(super) fn get(&self, index: usize) -> &[LaneBlock] {
        &self.blocks[index * self.width..][..self.width]
    }

    pub(super) fn get_mut(&mut self, index: usize) -> &mut [LaneBlock] {
        &mut self.blocks[index * self.width..][..self.width]
    }

    /// Writes Σ_j M_ij v_j for the entries of row i.
    pub(super) fn field(&self, row: &[(usize, f64)], field: &mut [LaneBlock]) {
        level().dispatch(Field { vectors: self, row, field });
    }
}

/// The solver's inner loop. Each lane sums in the same order at every level of instructions.
struct Field<'a> {
    vectors: &'a Vectors,
    row: &'a [(usize, f64)],
    field: &'a mut [LaneBlock],
}

impl Field<'_> {
    /// `N` blocks of the field from `first` on. Two at a time keep the adders busy.
    #[inline(always)]
    fn sum<const N: usize>(&mut self, first: usize) {
        let mut sums = [[0.0; LANES]; N];
        for &(column, value) in self.row {
            let other = &self.vectors.blocks[column * self.vectors.width + first..][..N];
            for block in 0..N {
                for lane in 0..LANES {
                    sums[block][lane] += value * other[block][lane];
                }
            }
        }
        self.field[first..][..N].copy_from_slice(&sums);
    }
}

impl WithSimd for Field<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) {
        let width = self.field.len();
        for pair in 0..width / 2 {
            self.sum::<2>(2 * pair);
        }
        if width % 2 == 1 {
            self.sum::<1>(width - 1);
        }
    }
}

/// Standard normal numbers by Marsaglia's polar method, which needs one logarithm for two of them.
pub(super) fn fill_normal(numbers: &mut [f64], random: &mut Random) {
    for pair in numbers.chunks_mut(2) {
        let (point, square) = loop {
            let point = [(); 2].map(|()| (f64::from(random.random::<i32>()) + 0.5) / I32_RANGE);
            let square = point[0] * point[0] + point[1] * point[1];
            if square < 1.0 {
                break (point, square);
            }
        };
        let scale = (-2.0 * libm::log(square) / square).sqrt();
        for (number, at) in pair.iter_mut().zip(point) {
            *number = at * scale;
        }
    }
}
