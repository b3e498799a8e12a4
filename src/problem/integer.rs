//! Bounded integers as bits.

use serde::{Deserialize, Serialize};

/// The largest size of a bound, so that a product of two values stays exact in an `f64`.
pub(crate) const MAX_INTEGER: i64 = 1 << 26;

/// The least and the greatest value of an integer variable.
///
/// The value is the least one plus the weights of the bits that are 1. The weights are 1, 2, 4, ... and a last one
/// that makes their total the range's length, so every string of the bits is a value in the range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct IntegerRange(pub(crate) i64, pub(crate) i64);

impl IntegerRange {
    pub(crate) const BIT: Self = Self(0, 1);

    pub(super) fn is_usable(self) -> bool {
        -MAX_INTEGER <= self.0 && self.0 <= self.1 && self.1 <= MAX_INTEGER
    }

    pub(super) fn contains(self, value: i64) -> bool {
        (self.0..=self.1).contains(&value)
    }

    /// The number of bits.
    pub(crate) fn width(self) -> usize {
        (i64::BITS - (self.1 - self.0).leading_zeros()) as usize
    }

    /// What each bit adds to the value.
    pub(crate) fn weights(self) -> impl DoubleEndedIterator<Item = i64> {
        (0..self.width()).map(move |bit| (1 << bit).min(self.1 - self.0 - ((1 << bit) - 1)))
    }

    /// The value of the first bits of `x`.
    pub(super) fn value(self, x: &[bool]) -> i64 {
        self.0 + self.weights().zip(x).filter(|(_, set)| **set).map(|(weight, _)| weight).sum::<i64>()
    }

    /// The bits of a value in the range. The last bit is 1 only if the others do not reach the value.
    pub(super) fn encode(self, value: i64) -> Vec<bool> {
        let Some(last) = self.weights().next_back() else { return Vec::new() };
        let needs_last = value > self.1 - last;
        let rest = value - self.0 - if needs_last { last } else { 0 };
        (0..self.width() - 1).map(|bit| rest >> bit & 1 == 1).chain([needs_last]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Bits;

    #[test]
    fn every_string_is_in_the_range_and_every_value_has_a_string() {
        for range in (-3..14).map(|most| IntegerRange(-3, most)) {
            for index in 0..1 << range.width() {
                assert!(range.contains(range.value(&Bits::from_index(index, range.width()))));
            }
            for value in range.0..=range.1 {
                let x = range.encode(value);
                assert_eq!((x.len(), range.value(&x)), (range.width(), value));
            }
        }
    }
}
