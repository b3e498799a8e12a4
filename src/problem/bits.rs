//! Bit strings.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::error::ProblemError;
use crate::base::Error;

/// A bit string. In its text form character i is bit i.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Bits(Vec<bool>);

impl Bits {
    pub(crate) fn zeros(length: usize) -> Self {
        Self(vec![false; length])
    }

    /// The string with a 1 at just these positions.
    pub(crate) fn with_ones(length: usize, ones: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::zeros(length);
        for position in ones {
            bits[position] = true;
        }
        bits
    }

    /// The values at these positions.
    pub(crate) fn select(&self, positions: &[usize]) -> Self {
        positions.iter().map(|&position| self[position]).collect()
    }

    /// The string whose bit i is bit i of `index`.
    pub(crate) fn from_index(index: u64, length: usize) -> Self {
        (0..length).map(|i| i < 64 && index >> i & 1 == 1).collect()
    }

    /// The inverse of [`Bits::from_index`], for at most 64 bits.
    pub(crate) fn to_index(&self) -> u64 {
        self.0.iter().rev().fold(0, |index, &bit| index << 1 | u64::from(bit))
    }

    /// The ascending positions that hold `value`.
    pub(crate) fn positions(&self, value: bool) -> Vec<usize> {
        (0..self.len()).filter(|&i| self[i] == value).collect()
    }
}

impl Deref for Bits {
    type Target = [bool];

    fn deref(&self) -> &[bool] {
        &self.0
    }
}

impl DerefMut for Bits {
    fn deref_mut(&mut self) -> &mut [bool] {
        &mut self.0
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bit = |(place, c): (usize, char)| match c {
            '0' | '1' => Ok(c == '1'),
            found => Err(ProblemError::NotBits { text: text.into(), place: place + 1, found }.into()),
        };
        text.chars().enumerate().map(bit).collect()
    }
}

impl TryFrom<String> for Bits {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Bits> for String {
    fn from(bits: Bits) -> Self {
        bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from(self.clone()))
    }
}
