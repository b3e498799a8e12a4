//! What a user may say about a file.

use std::ops::RangeInclusive;

use super::formats::Format;
use super::token::Token;
use crate::base::Result;
use crate::problem::{Kind, Sense};

/// Facts that a file lacks, and choices among its readings.
///
/// An option that does not apply to the file's problem is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The kind of problem. By default a graph is Max Cut, and every other file says its own.
    pub problem: Option<Kind>,
    /// The format. By default it is recognised from the content.
    pub format: Option<Format>,
    /// The encoding of a file without a byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The direction of a polynomial or a binary program, in place of the format's.
    pub sense: Option<Sense>,
    /// Which of a file's several instances to read, counted from 1.
    pub instance: Option<usize>,
    /// A portfolio's long positions less its short ones.
    pub budget: Option<i64>,
    /// A portfolio's weight on variance, from 0 to 1. The default is 0.5.
    pub risk: Option<f64>,
    /// How many bits of a solution are 1.
    pub ones: Option<RangeInclusive<usize>>,
    /// The weight of a broken constraint, in place of the provably safe one.
    pub penalty: Option<f64>,
    /// The attribute or column that holds the weights of a graph's edges. The default is `weight`.
    pub weight: Option<String>,
    /// What a polynomial's variables are, where the file does not say. The default is binary.
    pub vartype: Option<Vartype>,
}

/// The values that a polynomial's variables take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Vartype {
    /// 0 and 1.
    Binary,
    /// 1 and -1.
    Spin,
}

impl Vartype {
    /// `BINARY` or `SPIN` in any case, also as Python prints dimod's constants.
    pub(super) fn named(name: Token) -> Result<Self> {
        match name
            .text
            .trim_start_matches("dimod.")
            .trim_start_matches("Vartype.")
            .to_ascii_lowercase()
            .as_str()
        {
            "binary" => Ok(Self::Binary),
            "spin" => Ok(Self::Spin),
            _ => Err(name.unexpected("the vartype BINARY or SPIN")),
        }
    }
}
