//! A partly built parity network, and how much each next gate would help it.

use crate::base::mask::ones;
use crate::base::random::split_mix;

/// The most wires of a network. A parity is a mask of wires.
pub(super) const MOST_WIRES: usize = 64;

/// The estimated cost of a gate, in the units of [`ParityWeights`].
pub(super) const UNIT: i32 = 1 << 14;

/// The estimated cost of finishing a parity, by its number of wires.
pub(super) struct ParityWeights {
    pub(super) term: [i32; MOST_WIRES + 2],
    /// For a bit that must be back on a wire of its own at the end.
    pub(super) bit: [i32; MOST_WIRES + 2],
}

/// A gate of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NetworkStep {
    /// Adds the first wire to the second.
    Add(u8, u8),
    /// Applies the term that is the sum of these wires.
    Zz(u8, u8),
}

/// The open terms and the bits, each written as a sum of the wires as they now are.
#[derive(Clone)]
pub(super) struct PartialNetwork {
    /// Each with its index.
    pub(super) terms: Vec<(u64, u32)>,
    pub(super) bits: Vec<u64>,
    /// A random linear image of what each wire holds.
    keys: Vec<u64>,
    slopes: EstimateSlopes,
    /// The estimated cost of all that is left.
    pub(super) estimate: i32,
    /// The same for states with the same wires in any order.
    pub(super) fingerprint: u64,
}

/// The terms that are open, and the bits that are not yet back on a wire of their own.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unfinished {
    terms: usize,
    bits: usize,
}

/// The change of the estimate under `Add(c, t)` is `pairs[t][t] + pairs[t][c]`.
#[derive(Clone)]
struct EstimateSlopes {
    wires: usize,
    pairs: Vec<i32>,
}

impl EstimateSlopes {
    /// Enters a parity, or with `sign` -1 takes it out, and returns the change of the estimate.
    fn enter(&mut self, mask: u64, weights: &[i32; MOST_WIRES + 2], sign: i32) -> i32 {
        let size = mask.count_ones() as usize;
        let longer = sign * (weights[size + 1] - weights[size]);
        let shorter = sign * (weights[size - 1] - weights[size + 1]);
        for target in ones(mask) {
            let row = &mut self.pairs[target * self.wires..][..self.wires];
            for control in ones(mask) {
                row[control] += shorter;
            }
            row[target] += longer - shorter;
        }
        sign * weights[size]
    }
}

impl PartialNetwork {
    pub(super) fn new(masks: &[u64], wires: usize, weights: &ParityWeights) -> Self {
        let mut slopes = EstimateSlopes { wires, pairs: vec![0; wires * wires] };
        let bits: Vec<u64> = (0..wires).map(|wire| 1 << wire).collect();
        let mut estimate = masks.iter().map(|&mask| slopes.enter(mask, &weights.term, 1)).sum();
        estimate += bits.iter().map(|&mask| slopes.enter(mask, &weights.bit, 1)).sum::<i32>();
        let keys = (1..=wires as u64).map(split_mix).collect();
        Self { terms: masks.iter().copied().zip(0..).collect(), bits, keys, slopes, estimate, fingerprint: 0 }
    }

    pub(super) fn left(&self) -> Unfinished {
        Unfinished {
            terms: self.terms.len(),
            bits: self.bits.iter().filter(|mask| !mask.is_power_of_two()).count(),
        }
    }

    /// Calls `visit` with each step on the `free` wires and its change of the estimate.
    pub(super) fn steps(
        &self,
        free: u64,
        native_zz: bool,
        weights: &ParityWeights,
        mut visit: impl FnMut(NetworkStep, i32),
    ) {
        for target in ones(free) {
            let row = &self.slopes.pairs[target * self.slopes.wires..][..self.slopes.wires];
            // A control that shares no parity with the target only makes parities longer.
            for control in ones(free ^ 1 << target).filter(|&control| row[control] != 0) {
                visit(NetworkStep::Add(control as u8, target as u8), row[target] + row[control]);
            }
        }
        if native_zz {
            let ready = self.terms.iter().filter(|(mask, _)| mask & !free == 0 && mask.count_ones() == 2);
            for (mask, _) in ready {
                visit(NetworkStep::Zz(mask.trailing_zeros() as u8, mask.ilog2() as u8), -weights.term[2]);
            }
        }
    }

    /// Tells whether a step shortens the shortest open parity. Taking only such steps always finishes.
    pub(super) fn direct_steps(&self) -> impl Fn(NetworkStep) -> bool + use<> {
        let shortest = |masks: &mut dyn Iterator<Item = u64>| masks.min_by_key(|mask| mask.count_ones());
        let (controls, targets) = match shortest(&mut self.terms.iter().map(|&(mask, _)| mask)) {
            Some(mask) => (mask, mask),
            None => {
                let home =
                    self.bits.iter().filter(|mask| mask.is_power_of_two()).fold(0, |home, mask| home | mask);
                let mask = shortest(&mut self.bits.iter().copied().filter(|mask| !mask.is_power_of_two()));
                (mask.unwrap_or(0), mask.unwrap_or(0) & !home)
            }
        };
        move |step| match step {
            NetworkStep::Add(control, target) => controls >> control & targets >> target & 1 == 1,
            NetworkStep::Zz(..) => true,
        }
    }

    pub(super) fn fingerprint_after(&self, step: NetworkStep) -> u64 {
        let NetworkStep::Add(control, target) = step else { return self.fingerprint };
        let (added, old) = (self.keys[usize::from(control)], self.keys[usize::from(target)]);
        self.fingerprint ^ split_mix(old) ^ split_mix(old ^ added)
    }

    /// Takes the step, and returns the index of the term that it finishes.
    pub(super) fn apply(&mut self, step: NetworkStep, weights: &ParityWeights) -> Option<u32> {
        let (NetworkStep::Add(control, target) | NetworkStep::Zz(control, target)) = step;
        let pair = 1 << control | 1 << target;
        let finished = self.terms.iter().position(|&(mask, _)| mask == pair).map(|place| {
            self.estimate += self.slopes.enter(pair, &weights.term, -1);
            self.terms.swap_remove(place).1
        });
        if let NetworkStep::Add(..) = step {
            self.fingerprint = self.fingerprint_after(step);
            self.keys[usize::from(target)] ^= self.keys[usize::from(control)];
            let terms = self.terms.iter_mut().map(|(mask, _)| (mask, &weights.term));
            let parities = terms.chain(self.bits.iter_mut().map(|mask| (mask, &weights.bit)));
            for (mask, weights) in parities.filter(|(mask, _)| **mask >> target & 1 == 1) {
                self.estimate += self.slopes.enter(*mask, weights, -1);
                *mask ^= 1 << control;
                self.estimate += self.slopes.enter(*mask, weights, 1);
            }
        }
        finished
    }
}
