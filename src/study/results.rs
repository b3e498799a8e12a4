//! A study's results as JSON lines: the plan first, and then one record for each instance.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::plan::{Plan, Shard, Task};
use super::trial::Record;
use crate::base::{Error, Result};

/// The newest layout that this release writes and reads.
pub(super) const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header<P> {
    format: u32,
    study: P,
}

/// The records that a study has so far.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Results {
    pub(super) plan: Plan,
    pub(super) records: BTreeMap<Task, Record>,
}

/// `value` on one line, with its line break.
pub(super) fn line(value: &impl Serialize) -> Result<String> {
    let text = serde_json::to_string(value)
        .map_err(|cause| Error::failure(format!("cannot write JSON: {cause}")))?;
    Ok(text + "\n")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    Error::input(format!("is not a study's result: {cause}; delete the line or the file, and run it again"))
}

/// The lines that were written to their end. A killed run may leave part of one more.
pub(super) fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

impl Results {
    pub(super) fn new(plan: Plan) -> Self {
        Self { plan, records: BTreeMap::new() }
    }

    /// `None` if not even the first line is whole.
    pub(super) fn parse(bytes: &[u8]) -> Result<Option<Self>> {
        let mut lines = whole_lines(bytes).split_inclusive(|&byte| byte == b'\n');
        let Some(first) = lines.next() else { return Ok(None) };
        let mut results = Self::new(Self::header(first).map_err(|error| error.at_line(1))?);
        for (text, number) in lines.zip(2..).filter(|(text, _)| !text.trim_ascii().is_empty()) {
            let record = serde_json::from_slice(text).map_err(damaged);
            record.and_then(|record| results.add(record)).map_err(|error| error.at_line(number))?;
        }
        Ok(Some(results))
    }

    fn header(text: &[u8]) -> Result<Plan> {
        let Header::<Option<serde_json::Value>> { format, study } =
            serde_json::from_slice(text).map_err(damaged)?;
        if format > FORMAT {
            return Err(Error::input(format!(
                "holds results of format {format}, and this release reads up to {FORMAT}; upgrade cbqoa-compile"
            )));
        }
        let plan: Plan = serde_json::from_value(study.unwrap_or_default()).map_err(damaged)?;
        plan.validate().map_err(damaged)?;
        Ok(plan)
    }

    /// Takes a record that belongs to the plan. The same one may come twice.
    pub(super) fn add(&mut self, record: Record) -> Result<()> {
        let plan = &self.plan;
        let place =
            plan.groups.iter().position(|group| (group.problem, group.size) == (record.problem, record.size));
        let fits = |&place: &usize| {
            let group = &plan.groups[place];
            (1..=plan.count).contains(&record.instance)
                && record.results.iter().map(|figures| &figures.method).eq(&plan.methods(group))
                && record.results.iter().all(|figures| {
                    figures.pogs.len() == group.thresholds.len()
                        && figures.pogs.iter().all(|pogs| (0.0..=1.0).contains(pogs))
                })
        };
        let place = place
            .filter(fits)
            .ok_or_else(|| damaged("the record does not fit the study in the first line"))?;
        match *self.records.entry((place, record.instance - 1)).or_insert_with(|| record.clone()) == record {
            true => Ok(()),
            false => Err(Error::input(format!(
                "{} instance {} has two different results, as from two releases; run its shard again",
                record.problem, record.instance
            ))),
        }
    }

    /// The instances of a shard that have no record yet.
    pub(super) fn missing(&self, shard: Shard) -> Vec<Task> {
        self.plan.tasks_of(shard).filter(|task| !self.records.contains_key(task)).collect()
    }

    /// The file, with the records in the plan's order.
    pub(crate) fn to_text(&self) -> Result<String> {
        let header = line(&Header { format: FORMAT, study: &self.plan });
        [header].into_iter().chain(self.records.values().map(line)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = include_str!("../../tests/formats/study-1.jsonl");

    #[test]
    fn the_first_format_still_reads_and_a_torn_line_is_left_out() {
        let results = Results::parse(SAMPLE.as_bytes()).unwrap().unwrap();
        assert_eq!(results.to_text().unwrap(), SAMPLE);
        assert_eq!(results.missing(Shard::WHOLE), []);
        let torn = Results::parse(&SAMPLE.as_bytes()[..SAMPLE.len() - 9]).unwrap().unwrap();
        assert_eq!(torn.missing(Shard::WHOLE).len(), 1);
        assert_eq!(Results::parse(&SAMPLE.as_bytes()[..9]), Ok(None));
    }

    #[test]
    fn a_damaged_or_newer_file_is_refused_at_its_line() {
        for (from, to, line, words) in [
            ("\"format\":1", "\"format\":2", 1, "upgrade"),
            ("\"count\":2", "\"count\":0", 1, "--count"),
            ("\"instance\":1", "\"instance\":0", 2, "does not fit"),
            ("\"pogs\":[", "\"pogs\":[0.5,", 2, "does not fit"),
            ("\"instance\":2", "\"instance\":1", 3, "two different results"),
            ("\"draws\"", "draws", 2, "not a study's result"),
        ] {
            let error = Results::parse(SAMPLE.replacen(from, to, 1).as_bytes()).unwrap_err();
            assert!(error.line() == Some(line) && error.to_string().contains(words), "{error}");
        }
    }
}
