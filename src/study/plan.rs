//! What a study consists of, and how it splits into shards.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::generate::Family;
use super::hard::{admit, protocol};
use crate::base::{Error, Result};
use crate::problem::Kind;

/// Everything that a study's results depend on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) groups: Vec<Group>,
    /// The instances in each group.
    pub(crate) count: u32,
    /// GM-QAOA's depth, and CBQOA's greatest.
    pub(crate) layers: usize,
    pub(crate) roundings: usize,
    /// Whether only hard instances count.
    pub(crate) hard: bool,
    pub(crate) rng_seed: u64,
}

/// Instances of one kind and size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Group {
    pub(crate) problem: Kind,
    pub(crate) size: usize,
    /// The ratios from which a solution is good.
    pub(crate) thresholds: Vec<f64>,
    /// The k of POGSᵏ.
    pub(crate) runs: usize,
}

/// An instance's group, and its number there, both counted from 0.
pub(super) type Task = (usize, u32);

impl Group {
    /// Whatever is left out is as in the paper.
    pub(crate) fn new(
        problem: Kind,
        size: Option<usize>,
        thresholds: &[f64],
        runs: Option<usize>,
    ) -> Result<Self> {
        let protocol = protocol(problem)?;
        let size =
            size.map_or_else(|| Family::new(problem, None, None, None).map(|family| family.size()), Ok)?;
        let thresholds = if thresholds.is_empty() { protocol.thresholds } else { thresholds }.to_vec();
        Ok(Self { problem, size, thresholds, runs: runs.unwrap_or(protocol.runs) })
    }
}

fn within(flag: &str, value: usize, least: usize, most: usize) -> Result<()> {
    match (least..=most).contains(&value) {
        true => Ok(()),
        false => Err(Error::input(format!("{flag} is {value}; give {least} to {most}"))),
    }
}

impl Plan {
    pub(crate) fn validate(&self) -> Result<()> {
        within("--count", self.count as usize, 1, 100_000)?;
        within("--layers", self.layers, 1, 20)?;
        within("--roundings", self.roundings, 1, 1_000_000)?;
        for (place, group) in self.groups.iter().enumerate() {
            admit(group.problem, group.size)?;
            within("--runs", group.runs, 1, 1_000_000)?;
            within("the number of --thresholds", group.thresholds.len(), 1, 10)?;
            if let Some(threshold) = group.thresholds.iter().find(|ratio| !(0.0..=1.0).contains(*ratio)) {
                return Err(Error::input(format!("--thresholds holds {threshold}; give ratios from 0 to 1")));
            }
            if self.groups[..place]
                .iter()
                .any(|other| (other.problem, other.size) == (group.problem, group.size))
            {
                return Err(Error::input(format!(
                    "{} of size {} is named twice; name it once",
                    group.problem, group.size
                )));
            }
        }
        Ok(())
    }

    /// All instances, in the order of the results.
    pub(super) fn tasks(&self) -> impl Iterator<Item = Task> + use<> {
        let count = self.count;
        (0..self.groups.len()).flat_map(move |group| (0..count).map(move |index| (group, index)))
    }

    /// The instances of one shard. They are dealt out in turn, so that each shard gets some of every size.
    pub(super) fn tasks_of(&self, shard: Shard) -> impl Iterator<Item = Task> + use<> {
        self.tasks().skip(shard.number as usize - 1).step_by(shard.of as usize)
    }

    /// The classical algorithm, local search from its solutions, GM-QAOA, and CBQOA at each depth.
    pub(super) fn methods(&self, group: &Group) -> Vec<String> {
        let seeder = protocol(group.problem).map_or("SDP", |protocol| protocol.seeder);
        let first = [seeder.into(), format!("{seeder} + local search"), format!("GM-QAOA_{}", self.layers)];
        first.into_iter().chain((0..=self.layers).map(|layers| format!("CBQOA_{layers}"))).collect()
    }
}

/// One of several parts of a study, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(super) number: u32,
    pub(super) of: u32,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, of: 1 };

    /// The shard of a task in a Slurm job array. `variable` reads the environment.
    pub(crate) fn from_slurm(variable: impl Fn(&str) -> Option<String>) -> Result<Option<Self>> {
        let read =
            |name: &str| variable(&format!("SLURM_ARRAY_TASK_{name}")).map(|text| text.parse::<u64>().ok());
        let Some(id) = read("ID") else { return Ok(None) };
        let shard = || {
            let (first, step) = (read("MIN").unwrap_or(Some(0))?, read("STEP").unwrap_or(Some(1))?);
            let place = |id: u64| {
                id.checked_sub(first)
                    .filter(|offset| offset.is_multiple_of(step))?
                    .checked_div(step)?
                    .checked_add(1)
            };
            let of = read("COUNT")??;
            read("MAX").is_none_or(|last| last.and_then(place) == Some(of)).then_some(())?;
            format!("{}/{of}", place(id?)?).parse().ok()
        };
        shard().map(Some).ok_or_else(|| {
            Error::input(
                "Slurm's array variables do not describe an evenly spaced range of tasks; give --shard I/N",
            )
        })
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parts =
            text.split_once('/').and_then(|(number, of)| Some((number.parse().ok()?, of.parse().ok()?)));
        let sound = parts.filter(|&(number, of)| (1..=of).contains(&number) && of <= 1_000_000);
        sound.map(|(number, of)| Self { number, of }).ok_or("expected I/N with I from 1 to N, such as 3/8")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slurm(variables: &str) -> Result<Option<String>> {
        let find = |name: &str| {
            let name = name.strip_prefix("SLURM_ARRAY_TASK_")?;
            variables.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).map(String::from)
        };
        Shard::from_slurm(find).map(|shard| shard.map(|shard| shard.to_string()))
    }

    #[test]
    fn a_job_array_numbers_its_shards_from_any_start_and_step() {
        assert_eq!(slurm(""), Ok(None));
        for (variables, shard) in [
            ("ID=0 MIN=0 MAX=7 STEP=1 COUNT=8", "1/8"),
            ("ID=8 MIN=1 MAX=8 STEP=1 COUNT=8", "8/8"),
            ("ID=14 MIN=10 MAX=16 STEP=2 COUNT=4", "3/4"),
            ("ID=2 COUNT=3", "3/3"),
        ] {
            assert_eq!(slurm(variables), Ok(Some(shard.into())));
        }
        for variables in [
            "ID=3 MIN=3 MAX=7 STEP=1 COUNT=2",
            "ID=3",
            "ID=x COUNT=4",
            "ID=1 MIN=1 STEP=0 COUNT=1",
            "ID=4 COUNT=4",
        ] {
            assert!(slurm(variables).is_err(), "{variables}");
        }
    }
}
