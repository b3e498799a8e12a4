//! Samples of a walk of plain flips, at any width.
//!
//! A sample's bit flips if a uniform number, fixed by the key, the sample and the bit, is below the flip's
//! probability. So samples can be drawn again in place of being stored, and nearby walks share most of them.

use rand::RngExt;

use super::{FirstState, StateSource};
use crate::base::random::{self, GOLDEN_GAMMA, split_mix};
use crate::problem::Bits;
use crate::simulate::evaluator::{CostEvaluator, SLICE, StateBlock};
use crate::simulate::flips::Flips;
use crate::simulate::kernel::simd::{LANES, Lane};

/// What samples are for. Each use has its own stream, so that a prediction never sees the tuner's samples.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Pilot = 0x51_0000,
    Tuning,
    Prediction,
    Shots,
}

impl Purpose {
    pub(crate) fn stream(self, rng_seed: u64) -> random::Random {
        random::stream(rng_seed, self as u64)
    }

    pub(crate) fn key(self, rng_seed: u64) -> u64 {
        self.stream(rng_seed).random()
    }
}

pub(crate) struct Draws<'a> {
    pub(crate) evaluator: &'a CostEvaluator,
    pub(crate) flips: &'a Flips,
    pub(crate) key: u64,
    pub(crate) blocks: usize,
}

impl<'a> Draws<'a> {
    pub(crate) fn new(evaluator: &'a CostEvaluator, flips: &'a Flips, key: u64, blocks: usize) -> Self {
        Self { evaluator, flips, key, blocks }
    }

    /// The samples in a block.
    pub(crate) const BLOCK: usize = 512;

    /// The operations for one sample and its values.
    pub(crate) fn work_each(evaluator: &CostEvaluator) -> f64 {
        5.0 + 0.25 * evaluator.start.len() as f64 + 0.12 * evaluator.terms() as f64
    }

    /// Which of 64 samples flip. Their uniform numbers are compared digit by digit, until all are decided.
    fn flipped(&self, slice: usize, flip: usize) -> u64 {
        let first = 64 * (slice * self.flips.bits.len() + flip) as u64;
        let threshold = (self.flips.probabilities[flip] * (1u128 << 64) as f64) as u64;
        let (mut below, mut open) = (0, u64::MAX);
        for group in 0..8 {
            for digit in 8 * group..8 * group + 8 {
                let drawn = split_mix(self.key.wrapping_add((first + digit).wrapping_mul(GOLDEN_GAMMA)));
                // The threshold's digit, in every bit.
                let own = ((threshold << digit) as i64 >> 63) as u64;
                below |= open & own & !drawn;
                open &= !(own ^ drawn);
            }
            if open == 0 {
                break;
            }
        }
        below
    }

    /// Fills a block, and returns for each slice of 64 samples and each flip the samples that made it.
    pub(crate) fn draw(&self, number: usize, block: &mut StateBlock) -> Vec<u64> {
        let (slices, start) = (Self::BLOCK / SLICE, &self.evaluator.start);
        let mut columns = self.evaluator.start_columns(slices);
        let mut made = Vec::with_capacity(slices * self.flips.bits.len());
        for slice in 0..slices {
            for (flip, bit) in self.flips.bits.iter().enumerate() {
                let flipped = self.flipped(number * slices + slice, flip);
                columns[slice * start.len() + bit] ^= flipped;
                made.push(flipped);
            }
        }
        block.mass = vec![Lane([1.0 / (self.blocks * Self::BLOCK) as f64; LANES]); Self::BLOCK / LANES];
        self.evaluator.fill_sliced(block, &columns);
        made
    }
}

impl StateSource for Draws<'_> {
    fn states(&self) -> usize {
        self.blocks * Self::BLOCK
    }

    fn blocks(&self) -> usize {
        self.blocks
    }

    fn fill(&self, number: usize, block: &mut StateBlock) {
        self.draw(number, block);
    }

    fn string(&self, number: usize, place: usize) -> Bits {
        let (mut string, sample) = (self.evaluator.start.clone(), number * Self::BLOCK + place);
        for (flip, &bit) in self.flips.bits.iter().enumerate() {
            string[bit] ^= self.flipped(sample / SLICE, flip) >> (sample % SLICE) & 1 == 1;
        }
        string
    }

    fn first_state(&self) -> FirstState {
        let mut changes = vec![0.0; self.evaluator.start.len()];
        for (&bit, &probability) in self.flips.bits.iter().zip(&self.flips.probabilities) {
            changes[bit] = probability;
        }
        FirstState { p_start: self.start_mass(), changes }
    }

    fn start_mass(&self) -> f64 {
        self.flips.probabilities.iter().map(|probability| 1.0 - probability).product()
    }
}
