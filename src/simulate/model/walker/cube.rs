//! The exact model of a few plain flips. A state's mass is an entry of one small table times one of another.

use std::sync::Arc;

use crate::base::Result;
use crate::simulate::SimulationSettings;
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::flips::Flips;
use crate::simulate::model::classes::Partition;
use crate::simulate::source::{Factor, Product};

/// The flips in the first table, which then stays in the first cache.
const LOW_FLIPS: usize = 7;

/// States that together have less mass than this change no sum, and their gradient is its square root at most.
const NEGLIGIBLE: f64 = 1e-20;

#[derive(Clone)]
pub(in crate::simulate::model) struct CubeModel {
    /// Bit i of a state's number tells whether flip i was made.
    pub(super) partition: Arc<Partition>,
}

/// The probability of each subset of some flips.
fn table(probabilities: &[f64]) -> Vec<f64> {
    let mut table = vec![1.0; 1 << probabilities.len()];
    for (flip, probability) in probabilities.iter().enumerate() {
        let (without, with) = table.split_at_mut(1 << flip);
        for (without, with) in without.iter_mut().zip(with) {
            (*without, *with) = (*without * (1.0 - probability), *without * probability);
        }
    }
    table
}

/// Turns derivatives by the entries of a [`table`] into derivatives by its probabilities.
fn table_pullback(probabilities: &[f64], mut masses: Vec<f64>, mut slopes: Vec<f64>) -> Vec<f64> {
    let mut gradient = vec![0.0; probabilities.len()];
    for (flip, probability) in probabilities.iter().enumerate().rev() {
        for (without, with) in (0..1 << flip).zip(1 << flip..) {
            masses[without] += masses[with];
            gradient[flip] += masses[without] * (slopes[with] - slopes[without]);
            slopes[without] += probability * (slopes[with] - slopes[without]);
        }
    }
    gradient
}

fn halves(flips: &Flips) -> (&[f64], &[f64]) {
    flips.probabilities.split_at(LOW_FLIPS.min(flips.bits.len()))
}

impl CubeModel {
    /// Sorting the states into classes takes the most.
    pub(super) fn bytes(flips: usize) -> f64 {
        80.0 * (1u64 << flips) as f64
    }

    pub(super) fn new(
        evaluator: &CostEvaluator,
        typical: &[Flips; 2],
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let [broad, sharp] = typical;
        let factor =
            |(i, &bit)| Factor::flip(bit, f64::midpoint(broad.probabilities[i], sharp.probabilities[i]));
        let product = Product::new(evaluator, broad.bits.iter().enumerate().map(factor).collect());
        Ok(Self { partition: Arc::new(Partition::new(&product, evaluator, settings)?) })
    }

    pub(super) fn masses(&self, flips: &Flips) -> Vec<f64> {
        let mut masses = vec![0.0; self.partition.classes.cost.len()];
        let (low, high) = halves(flips);
        let low = table(low);
        for (members, high) in
            self.partition.members.chunks(low.len()).zip(table(high)).filter(|&(_, high)| high > NEGLIGIBLE)
        {
            for (&class, low) in members.iter().zip(&low) {
                masses[class as usize] += low * high;
            }
        }
        masses
    }

    /// The derivative by each flip's probability.
    pub(super) fn pullback(&self, flips: &Flips, d_masses: &[f64]) -> Vec<f64> {
        let (low_flips, high_flips) = halves(flips);
        let (low, high) = (table(low_flips), table(high_flips));
        let (mut d_low, mut d_high) = (vec![0.0; low.len()], vec![0.0; high.len()]);
        for ((members, &high), d_high) in self.partition.members.chunks(low.len()).zip(&high).zip(&mut d_high)
        {
            if high > NEGLIGIBLE {
                *d_high = row_pullback(members, d_masses, &low, high, &mut d_low);
            }
        }
        [table_pullback(low_flips, low, d_low), table_pullback(high_flips, high, d_high)].concat()
    }

    pub(super) fn work(&self) -> f64 {
        1.2 * self.partition.members.len() as f64 + 1000.0
    }
}

/// Adds one row's part of `d_low`, and returns the derivative by its factor `high`.
fn row_pullback(members: &[u32], d_masses: &[f64], low: &[f64], high: f64, d_low: &mut [f64]) -> f64 {
    // Four sums at once hide the time that each addition takes.
    let mut sums = [0.0; 4];
    let mut add = |members: &[u32], low: &[f64], d_low: &mut [f64]| {
        for (((sum, &class), low), d_low) in sums.iter_mut().zip(members).zip(low).zip(d_low) {
            *sum += d_masses[class as usize] * low;
            *d_low += d_masses[class as usize] * high;
        }
    };
    if members.len() < 4 {
        add(members, low, d_low);
    }
    for ((members, low), d_low) in
        members.as_chunks::<4>().0.iter().zip(low.as_chunks::<4>().0).zip(d_low.as_chunks_mut::<4>().0)
    {
        add(members, low, d_low);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
