//! The parts that a study splits into, to run on several machines.

use std::fmt;
use std::str::FromStr;

use super::error::StudyError;
use crate::base::{Error, Result};

/// More than any job array has tasks.
const MOST_SHARDS: u32 = 1_000_000;

/// One of several parts of a study. Its text is `I/N`, with I counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    pub(super) of: u32,
    pub(super) number: u32,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, of: 1 };

    /// # Errors
    /// Unless `number` is from 1 to `of`, and that is at most a million.
    pub fn new(number: u32, of: u32) -> Result<Self> {
        if (1..=of).contains(&number) && of <= MOST_SHARDS {
            Ok(Self { number, of })
        } else {
            Err(StudyError::BadShard.into())
        }
    }

    /// The shard of this process, if the environment says that it is a task of a Slurm job array.
    ///
    /// # Errors
    /// If the array's tasks are not evenly spaced.
    pub fn from_slurm() -> Result<Option<Self>> {
        let variable = |name: &str| std::env::var(format!("SLURM_ARRAY_TASK_{name}")).ok();
        if variable("ID").is_none() {
            return Ok(None);
        }
        Ok(Some(Self::in_array(variable).ok_or(StudyError::UnevenSlurmArray)?))
    }

    /// `variable` takes the end of the name of one of Slurm's array variables.
    fn in_array(variable: impl Fn(&str) -> Option<String>) -> Option<Self> {
        let read =
            |name: &str, default: Option<u64>| variable(name).map_or(default, |text| text.parse().ok());
        let (first, step, of) = (read("MIN", Some(0))?, read("STEP", Some(1))?, read("COUNT", None)?);
        let number_of = |name: &str| {
            let offset = read(name, None)?.checked_sub(first).filter(|offset| offset.is_multiple_of(step))?;
            offset.checked_div(step)?.checked_add(1)
        };
        if variable("MAX").is_some() && number_of("MAX") != Some(of) {
            return None;
        }
        Self::new(number_of("ID")?.try_into().ok()?, of.try_into().ok()?).ok()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(number, of)| (number.parse(), of.parse())) {
            Some((Ok(number), Ok(of))) => Self::new(number, of),
            _ => Err(StudyError::BadShard.into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

#[cfg(test)]
mod tests {
    use super::Shard;

    #[test]
    fn a_job_array_numbers_its_shards_from_any_start_and_step() {
        for (variables, shard) in [
            ("ID=0 MIN=0 MAX=7 STEP=1 COUNT=8", Some("1/8")),
            ("ID=8 MIN=1 MAX=8 STEP=1 COUNT=8", Some("8/8")),
            ("ID=14 MIN=10 MAX=16 STEP=2 COUNT=4", Some("3/4")),
            ("ID=2 COUNT=3", Some("3/3")),
            ("ID=3 MIN=3 MAX=7 STEP=1 COUNT=2", None),
            ("ID=3", None),
            ("ID=x COUNT=4", None),
            ("ID=1 MIN=1 STEP=0 COUNT=1", None),
            ("ID=4 COUNT=4", None),
        ] {
            let variable = |name: &str| {
                variables
                    .split(' ')
                    .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
                    .map(String::from)
            };
            assert_eq!(
                Shard::in_array(variable).map(|shard| shard.to_string()).as_deref(),
                shard,
                "{variables}"
            );
        }
    }
}
