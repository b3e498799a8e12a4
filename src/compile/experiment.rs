//! When a circuit is an experiment: it searches several bits, and does so better than its controls.
//!
//! Success alone is a poor judge. The best circuit by that measure is often one X gate, which flips the bit that the
//! classical ranking found, and from which a device can show nothing.

use crate::simulate::Prediction;

/// Three swaps, which is the least that leaves a device eight candidates to choose from.
pub(super) const LEAST_LIVE_BITS: usize = 6;
/// A few hundred shots tell such a lift from none, also on a device that is somewhat worse than its calibration.
pub(super) const LEAST_LIFT: f64 = 1.5;
/// The search asks for this much more, since its figures come from a few faulty runs only.
const MARGIN: f64 = 1.1;

/// What tells a circuit from one that a laptop could stand in for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence {
    pub(super) live_bits: usize,
    pub(super) lift: f64,
}

impl Evidence {
    /// `None` where the simulation was too rough to tell.
    pub(super) fn of(prediction: &Prediction) -> Option<Self> {
        Some(Self { live_bits: prediction.live_bits?, lift: prediction.lift? })
    }

    pub(super) fn is_enough(self) -> bool {
        self.live_bits >= LEAST_LIVE_BITS && self.lift >= LEAST_LIFT * MARGIN
    }
}
