//! What the beam searches share: their settings, their history and their hashing.

use crate::base::random::{GOLDEN_GAMMA, split_mix};

/// How widely one search looks, and what it values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BeamSettings {
    /// The states kept at each step.
    pub(crate) width: usize,
    /// The two-qubit gates that one layer less is worth.
    pub(crate) depth_weight: f32,
    /// Picks one of several heuristics, so that repeated searches differ.
    pub(crate) variant: usize,
}

impl BeamSettings {
    /// This variant's choice among `options`.
    pub(crate) fn pick<T: Copy>(&self, options: &[T]) -> T {
        options[self.variant % options.len()]
    }
}

/// A place in a [`Trail`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HistoryMark(u32);

/// The steps of all states of a search, with common beginnings stored once.
pub(crate) struct Trail<T>(Vec<(HistoryMark, T)>);

impl<T: Copy> Trail<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn extend(&mut self, mark: HistoryMark, step: T) -> HistoryMark {
        self.0.push((mark, step));
        HistoryMark(self.0.len() as u32)
    }

    /// The steps that lead to `mark`, in time order.
    pub(crate) fn steps(&self, mut mark: HistoryMark) -> Vec<T> {
        let mut steps = Vec::new();
        while let Some(place) = mark.0.checked_sub(1) {
            let (before, step) = self.0[place as usize];
            steps.push(step);
            mark = before;
        }
        steps.reverse();
        steps
    }
}

/// Keeps the `count` offers of least value, in ascending order. Their other fields break ties.
pub(crate) fn keep_best<T: Ord>(offers: &mut Vec<(f32, T)>, count: usize) {
    let order = |a: &(f32, T), b: &(f32, T)| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1));
    if offers.len() > count {
        offers.select_nth_unstable_by(count, order);
        offers.truncate(count);
    }
    offers.sort_unstable_by(order);
}

/// Scatters the facts whose exclusive or identifies a state (Zobrist hashing).
pub(crate) fn mix(fact: u64) -> u64 {
    split_mix(fact.wrapping_add(GOLDEN_GAMMA))
}
