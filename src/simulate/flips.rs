//! A walk of plain flips. They commute, so each bit flips on its own, with the squared sine of its summed angles.

use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Flips {
    /// The ascending bits that flip.
    pub(super) bits: Arc<[usize]>,
    pub(super) probabilities: Vec<f64>,
    /// The derivative of each probability by its angle.
    slopes: Vec<f64>,
    /// For each move, its place in `bits` and how often the walk makes it.
    moves: Arc<[(usize, f64)]>,
}

impl Flips {
    /// `totals` holds the summed angles of each bit.
    pub(super) fn new(bits: Arc<[usize]>, moves: Arc<[(usize, f64)]>, totals: &[f64]) -> Self {
        let turns = totals.iter().map(|&angle| libm::sincos(angle));
        let (probabilities, slopes) = turns.map(|(sin, cos)| (sin * sin, 2.0 * sin * cos)).unzip();
        Self { bits, probabilities, slopes, moves }
    }

    /// The same moves with one new angle each.
    pub(super) fn at(&self, angles: &[f64]) -> Self {
        let mut totals = vec![0.0; self.bits.len()];
        for (&(place, times), angle) in self.moves.iter().zip(angles) {
            totals[place] += times * angle;
        }
        Self::new(self.bits.clone(), self.moves.clone(), &totals)
    }

    /// Turns derivatives by the probabilities into derivatives by the angles of [`Flips::at`].
    pub(super) fn pullback(&self, d_probabilities: &[f64]) -> Vec<f64> {
        self.moves.iter().map(|&(place, times)| times * self.slopes[place] * d_probabilities[place]).collect()
    }
}
