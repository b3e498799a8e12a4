//! The user's names for vertices, variables, assets and cities, and the limits on all input.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, text::quoted};

/// The most variables that a problem may have.
pub(crate) const MAX_VARIABLES: usize = 10_000_000;
/// The largest size of any number, so that sums of squares stay finite.
const MAX_MAGNITUDE: f64 = 1e100;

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

    /// `plural` is what the problem calls its variables.
    pub(super) fn check(&self, plural: &str) -> Result<()> {
        let count = self.len();
        if count == 0 {
            return Err(Error::input(format!("the problem has no {plural}; it needs at least one")));
        }
        if count > MAX_VARIABLES {
            return Err(Error::input(format!(
                "the problem has {count} {plural}; the limit is {MAX_VARIABLES}"
            )));
        }
        let Self::Listed(names) = self else { return Ok(()) };
        let mut seen = FxHashSet::default();
        match names.iter().find(|name| !seen.insert(name.as_str())) {
            Some(name) => Err(Error::input(format!("two {plural} are named {}; rename one", quoted(name)))),
            None => Ok(()),
        }
    }

    /// Refuses an index that names no variable. `place` says where it stood.
    pub(super) fn check_index(&self, index: usize, place: impl Fn() -> String) -> Result<()> {
        if index < self.len() {
            return Ok(());
        }
        let last = self.len().saturating_sub(1);
        Err(Error::input(format!("{} refers to index {index}, but indices run from 0 to {last}", place())))
    }

    /// Refuses a list that does not hold one usable number for each variable.
    pub(super) fn check_list(&self, what: &str, values: &[f64]) -> Result<()> {
        if values.len() != self.len() {
            return Err(Error::input(format!(
                "{what} has {} entries, but needs {}",
                values.len(),
                self.len()
            )));
        }
        let entry = |(i, &value): (usize, &f64)| {
            check_number(value, || format!("the entry for {} in {what}", quoted(&self.name(i))))
        };
        values.iter().enumerate().try_for_each(entry)
    }

    /// Refuses a table that is not square with one row for each variable.
    pub(super) fn check_table(&self, what: &str, rows: &[Vec<f64>]) -> Result<()> {
        if rows.len() != self.len() {
            return Err(Error::input(format!("{what} has {} rows, but needs {}", rows.len(), self.len())));
        }
        rows.iter()
            .enumerate()
            .try_for_each(|(i, row)| self.check_list(&format!("row {} of {what}", i + 1), row))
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
    Err(Error::input(format!(
        "{} is {value:e}; use a finite number of size at most {MAX_MAGNITUDE:e}",
        what()
    )))
}
