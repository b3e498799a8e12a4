//! The user's names for vertices, variables, assets and cities, and the limits on all input.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::error::ProblemError;
use crate::base::{Result, text::quoted};

/// The most variables that a problem may have.
const MAX_VARIABLES: usize = 10_000_000;
/// The largest size of any number, so that sums of squares stay finite.
pub(super) const MAX_MAGNITUDE: f64 = 1e100;

/// The names of the variables, in the order of their bits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(
    untagged,
    expecting = "expected a count, a list of names as strings, or {\"first\": 1, \"count\": 9}"
)]
pub(crate) enum Names {
    /// So many variables, named by their index from 0.
    Count(usize),
    /// One name for each variable.
    Listed(Vec<String>),
    /// Consecutive numbers.
    Numbered { first: u32, count: usize },
}

impl Names {
    /// The names 1 to `count`.
    pub(crate) fn from_one(count: usize) -> Self {
        Self::Numbered { first: 1, count }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Count(count) | Self::Numbered { count, .. } => *count,
            Self::Listed(names) => names.len(),
        }
    }

    pub(crate) fn name(&self, index: usize) -> String {
        match self {
            Self::Count(_) => index.to_string(),
            Self::Listed(names) => names[index].clone(),
            Self::Numbered { first, .. } => (*first as usize + index).to_string(),
        }
    }

    /// The names of the variables that `keep` accepts.
    pub(super) fn select(&self, keep: impl Fn(usize) -> bool) -> Vec<String> {
        (0..self.len()).filter(|&index| keep(index)).map(|index| self.name(index)).collect()
    }

    /// `things` is what the problem calls its variables.
    pub(super) fn check(&self, things: &'static str) -> Result<()> {
        let amount = self.len();
        if amount == 0 {
            return Err(ProblemError::Empty { things }.into());
        }
        if amount > MAX_VARIABLES {
            return Err(
                ProblemError::TooMany { owner: "problem", amount, things, limit: MAX_VARIABLES }.into()
            );
        }
        let Self::Listed(names) = self else { return Ok(()) };
        let mut seen = FxHashSet::default();
        match names.iter().find(|name| !seen.insert(name.as_str())) {
            Some(name) => Err(ProblemError::SameName { things, name: name.clone() }.into()),
            None => Ok(()),
        }
    }

    /// Refuses an index that names no variable. `place` says where it stood.
    pub(super) fn check_index(&self, index: usize, place: impl Fn() -> String) -> Result<()> {
        if index < self.len() {
            return Ok(());
        }
        Err(ProblemError::IndexOutOfRange { place: place(), index, last: self.len().saturating_sub(1) }
            .into())
    }

    /// Refuses `what` unless it has one of its `things` for each variable.
    pub(crate) fn check_length(&self, what: &str, found: usize, things: &'static str) -> Result<()> {
        if found == self.len() {
            return Ok(());
        }
        Err(ProblemError::WrongLength { what: what.into(), found, things, needed: self.len() }.into())
    }

    /// Refuses a list that does not hold one usable number for each variable.
    pub(super) fn check_list(&self, what: &str, values: &[f64]) -> Result<()> {
        self.check_length(what, values.len(), "entries")?;
        for (i, &value) in values.iter().enumerate() {
            check_number(value, || format!("the entry for {} in {what}", quoted(&self.name(i))))?;
        }
        Ok(())
    }

    /// Refuses a table that is not square with one row for each variable.
    pub(super) fn check_table(&self, what: &str, rows: &[Vec<f64>]) -> Result<()> {
        self.check_length(what, rows.len(), "rows")?;
        for (i, row) in rows.iter().enumerate() {
            self.check_list(&format!("row {} of {what}", i + 1), row)?;
        }
        Ok(())
    }
}

/// Consecutive numbers are stored as a range, which keeps reports short.
impl From<Vec<String>> for Names {
    fn from(names: Vec<String>) -> Self {
        let first = names.first().and_then(|name| name.parse::<u32>().ok());
        let follow =
            |first: &u32| names.iter().zip(*first as usize..).all(|(name, id)| *name == id.to_string());
        match first.filter(follow) {
            Some(0) => Self::Count(names.len()),
            Some(first) => Self::Numbered { first, count: names.len() },
            None => Self::Listed(names),
        }
    }
}

/// Refuses NaN, infinities and numbers too large to square. `what` names the number.
pub(super) fn check_number(value: f64, what: impl Fn() -> String) -> Result<()> {
    if value.abs() <= MAX_MAGNITUDE {
        return Ok(());
    }
    Err(ProblemError::UnusableNumber { what: what(), value }.into())
}
