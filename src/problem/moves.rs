//! The paper's permutations τ: local, of order two, and closed on the feasible set.

use serde::{Deserialize, Serialize};

/// A move from one feasible string to another.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(tag = "move", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Move {
    /// Flips one bit, if every control holds a given value.
    #[non_exhaustive]
    Flip {
        /// The bit to flip.
        bit: usize,
        /// The bits that must all equal `when`.
        #[serde(default)]
        controls: Vec<usize>,
        /// 0 or 1.
        #[serde(default)]
        when: u8,
    },
    /// Exchanges two segments of equal length, bit by bit.
    #[non_exhaustive]
    Swap {
        /// The first segment.
        a: Vec<usize>,
        /// The second segment.
        b: Vec<usize>,
    },
}

impl Move {
    /// Flips `bit`.
    pub fn flip(bit: usize) -> Self {
        Self::flip_if(bit, Vec::new(), false)
    }

    /// Flips `bit` if all `controls` equal `when`.
    pub fn flip_if(bit: usize, controls: Vec<usize>, when: bool) -> Self {
        Self::Flip { bit, controls, when: when.into() }
    }

    /// Exchanges bits `a` and `b`.
    pub fn swap(a: usize, b: usize) -> Self {
        Self::swap_segments(vec![a], vec![b])
    }

    /// Exchanges `a[i]` with `b[i]` for every i.
    pub fn swap_segments(a: Vec<usize>, b: Vec<usize>) -> Self {
        Self::Swap { a, b }
    }

    /// Replaces x with τ(x), and tells whether that changed it.
    pub(crate) fn apply(&self, x: &mut [bool]) -> bool {
        match self {
            Self::Flip { bit, controls, when } => {
                let enabled = controls.iter().all(|&control| u8::from(x[control]) == *when);
                x[*bit] ^= enabled;
                enabled
            }
            Self::Swap { a, b } => {
                let mut changed = false;
                for (&a, &b) in a.iter().zip(b) {
                    changed |= x[a] != x[b];
                    x.swap(a, b);
                }
                changed
            }
        }
    }

    /// τ(x) for the string whose bit i is bit i of `x`.
    pub(crate) fn apply_to_index(&self, x: u64) -> u64 {
        match self {
            Self::Flip { bit, controls, when } => {
                x ^ u64::from(controls.iter().all(|control| x >> control & 1 == u64::from(*when))) << bit
            }
            Self::Swap { a, b } => {
                a.iter().zip(b).fold(x, |x, (a, b)| x ^ (((x >> a ^ x >> b) & 1) * (1 << a | 1 << b)))
            }
        }
    }

    /// The same move on a window, given the circuit bit of each problem bit in it. The window holds the targets. A
    /// control outside it is frozen at the value that allows the move, and so is dropped.
    pub(crate) fn renumbered(&self, slot: impl Fn(usize) -> Option<usize>) -> Self {
        let slots = |bits: &[usize]| -> Vec<usize> { bits.iter().filter_map(|&bit| slot(bit)).collect() };
        match self {
            Self::Flip { bit, controls, when } => {
                let controls = slots(controls);
                // Without controls `when` means nothing, and is 0 so that equal moves compare equal.
                let when = *when == 1 && !controls.is_empty();
                Self::flip_if(slot(*bit).expect("a window holds the targets of its moves"), controls, when)
            }
            Self::Swap { a, b } => Self::swap_segments(slots(a), slots(b)),
        }
    }

    /// The bits that the move can change.
    pub(crate) fn targets(&self) -> Vec<usize> {
        match self {
            Self::Flip { bit, .. } => vec![*bit],
            Self::Swap { a, b } => [a.as_slice(), b].concat(),
        }
    }

    /// The bits that the move reads and leaves alone.
    pub(crate) fn controls(&self) -> &[usize] {
        match self {
            Self::Flip { controls, .. } => controls,
            Self::Swap { .. } => &[],
        }
    }
}
