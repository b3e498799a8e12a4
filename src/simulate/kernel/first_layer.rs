//! The first layer of the X mixer on a single string. Its phase does nothing, and its rotations give a product state,
//! whose amplitudes depend on the Hamming distance from that string alone. So one pass writes them down.

use num_complex::Complex64;
use rayon::prelude::*;

use super::cube::Cube;
use super::phase::Wave;
use super::shift::TASK_ROWS;
use super::simd::{LANE_BITS, LANES, Lane};

impl Cube {
    /// Writes exp(-i·`turn`·ΣX) of the centre. The state is not folded, and fills its rows.
    pub(crate) fn turn_centre(&self, turn: f64, psi: &mut [Wave]) {
        let rows = self.rows_by_distance(&self.amplitudes(turn));
        psi.par_chunks_mut(TASK_ROWS).enumerate().for_each(|(task, part)| {
            for (place, row) in part.iter_mut().enumerate() {
                *row = rows[self.row_distance(task * TASK_ROWS + place)];
            }
        });
    }

    /// The derivative by the `turn` of [`Cube::turn_centre`], which is 2·Im⟨λ|ΣX|ψ⟩.
    pub(crate) fn centre_slope(&self, turn: f64, lambda: &[Wave]) -> f64 {
        let amplitudes = self.amplitudes(turn);
        // A string at the distance d has d neighbours that are nearer, and all others are farther.
        let mut image = vec![Complex64::ZERO; self.bits + 1];
        for distance in 0..self.bits {
            image[distance] += amplitudes[distance + 1] * (self.bits - distance) as f64;
            image[distance + 1] += amplitudes[distance] * (distance + 1) as f64;
        }
        let rows = self.rows_by_distance(&image);
        let overlap = |(task, part): (usize, &[Wave])| {
            let mut sums = Lane::ZERO;
            for (place, [re, im]) in part.iter().enumerate() {
                let [image_re, image_im] = &rows[self.row_distance(task * TASK_ROWS + place)];
                for lane in 0..LANES {
                    sums.0[lane] += re.0[lane] * image_im.0[lane] - im.0[lane] * image_re.0[lane];
                }
            }
            sums.sum()
        };
        2.0 * lambda.par_chunks(TASK_ROWS).enumerate().map(overlap).collect::<Vec<f64>>().iter().sum::<f64>()
    }

    /// The amplitude of a string at each distance from the centre.
    fn amplitudes(&self, turn: f64) -> Vec<Complex64> {
        let (sin, cos) = libm::sincos(turn);
        let factor = |has_flipped: bool| if has_flipped { Complex64::new(0.0, -sin) } else { cos.into() };
        (0..=self.bits).map(|distance| (0..self.bits).map(|bit| factor(bit < distance)).product()).collect()
    }

    fn row_distance(&self, row: usize) -> usize {
        (row as u64 ^ self.centre >> LANE_BITS).count_ones() as usize
    }

    /// For each distance of a row, the `values` at the distances of its strings.
    fn rows_by_distance(&self, values: &[Complex64]) -> Vec<Wave> {
        let row = |distance: usize| {
            let at = |lane: usize| {
                values[distance + (lane ^ (self.centre as usize % LANES)).count_ones() as usize]
            };
            [Lane(std::array::from_fn(|lane| at(lane).re)), Lane(std::array::from_fn(|lane| at(lane).im))]
        };
        (0..=self.bits - LANE_BITS).map(row).collect()
    }
}
