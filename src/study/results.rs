//! A study's results as JSON lines: the plan first, and then one record for each instance.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::error::JournalError;
use super::generate::TextFile;
use super::plan::{InstancePlace, StudyPlan};
use super::shard::Shard;
use super::trial::{InstanceRecord, MethodResult};
use crate::base::text::json_cause;
use crate::base::{Error, Result};

/// The newest layout that this release writes and reads.
pub(super) const STUDY_FORMAT: u32 = 1;

/// The name of the file of a whole study.
pub(super) const RESULTS_FILE: &str = "results.jsonl";

#[derive(Serialize, Deserialize)]
struct StudyHeader<P> {
    format: u32,
    study: P,
}

/// The records that a study has so far.
#[derive(Clone, Debug, PartialEq)]
pub struct StudyResults {
    pub(super) plan: StudyPlan,
    pub(super) records: BTreeMap<InstancePlace, InstanceRecord>,
}

/// `value` on one line, with its line break.
pub(super) fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plans and records are plain data") + "\n"
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    JournalError::Damaged { cause: cause.to_string() }.into()
}

/// Each line is parsed by itself, so the place that serde names would mislead.
fn damaged_json(cause: serde_json::Error) -> Error {
    damaged(json_cause(&cause))
}

/// The lines that were written to their end. A killed run may leave part of one more.
pub(super) fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

fn parse_header(text: &[u8]) -> Result<StudyPlan> {
    // The format is checked first, since a newer one may have another plan.
    let StudyHeader::<Option<serde_json::Value>> { format, study } =
        serde_json::from_slice(text).map_err(damaged_json)?;
    if format > STUDY_FORMAT {
        return Err(JournalError::NewerFormat { format, newest: STUDY_FORMAT }.into());
    }
    let plan: StudyPlan = serde_json::from_value(study.unwrap_or_default()).map_err(damaged_json)?;
    plan.validate().map_err(damaged)?;
    Ok(plan)
}

impl StudyResults {
    pub(super) fn new(plan: StudyPlan) -> Self {
        Self { plan, records: BTreeMap::new() }
    }

    /// Reads the file of a study or of a shard. A last line that was not written to its end is left out.
    ///
    /// # Errors
    /// If a line is damaged or does not fit the first, or if a later release wrote the file in a newer format.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut lines = whole_lines(bytes).split_inclusive(|&byte| byte == b'\n');
        let plan = parse_header(lines.next().unwrap_or_default()).map_err(|error| error.at_line(1))?;
        let mut results = Self::new(plan);
        for (text, number) in lines.zip(2..).filter(|(text, _)| !text.trim_ascii().is_empty()) {
            let record = serde_json::from_slice(text).map_err(damaged_json);
            record.and_then(|record| results.add(record)).map_err(|error| error.at_line(number))?;
        }
        Ok(results)
    }

    /// What was run.
    pub fn plan(&self) -> &StudyPlan {
        &self.plan
    }

    /// The records in the plan's order.
    pub fn records(&self) -> impl Iterator<Item = &InstanceRecord> {
        self.records.values()
    }

    /// The file that [`StudyResults::parse`] reads. Its bytes do not depend on the order in which records came.
    pub fn file(&self) -> TextFile {
        let mut text = json_line(&StudyHeader { format: STUDY_FORMAT, study: &self.plan });
        text.extend(self.records().map(json_line));
        TextFile { name: RESULTS_FILE.into(), text }
    }

    /// Takes a record that belongs to the plan. The same one may come twice.
    pub(super) fn add(&mut self, record: InstanceRecord) -> Result<()> {
        let place = self
            .place_of(&record)
            .ok_or_else(|| damaged("the record does not fit the study in the first line"))?;
        if self.records.get(&place).is_some_and(|earlier| *earlier != record) {
            return Err(JournalError::TwoResults { kind: record.problem, instance: record.instance }.into());
        }
        self.records.insert(place, record);
        Ok(())
    }

    fn place_of(&self, record: &InstanceRecord) -> Option<InstancePlace> {
        let place = self.plan.group_of(record.problem, record.size)?;
        let group = &self.plan.groups[place];
        let is_sound = |MethodResult { pogs, .. }: &MethodResult| {
            pogs.len() == group.thresholds.len() && pogs.iter().all(|pogs| (0.0..=1.0).contains(pogs))
        };
        let fits = (1..=self.plan.count).contains(&record.instance)
            && record.results.iter().map(|result| &result.method).eq(&self.plan.methods(group))
            && record.results.iter().all(is_sound);
        fits.then(|| InstancePlace { group: place, index: record.instance - 1 })
    }

    /// The records of the group in this place of the plan.
    pub(super) fn of_group(&self, group: usize) -> Vec<&InstanceRecord> {
        self.records.iter().filter(|(place, _)| place.group == group).map(|(_, record)| record).collect()
    }

    /// The instances of a shard that have no record yet.
    pub(super) fn missing(&self, shard: Shard) -> Vec<InstancePlace> {
        self.plan.instances(shard).filter(|place| !self.records.contains_key(place)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = include_str!("../../tests/formats/study-1.jsonl");

    #[test]
    fn the_first_format_still_reads_and_a_torn_line_is_left_out() {
        let results = StudyResults::parse(SAMPLE.as_bytes()).unwrap();
        assert_eq!(results.file().text, SAMPLE);
        assert_eq!(results.missing(Shard::WHOLE), []);
        let torn = StudyResults::parse(&SAMPLE.as_bytes()[..SAMPLE.len() - 9]).unwrap();
        assert_eq!(torn.missing(Shard::WHOLE).len(), 1);
        assert_eq!(StudyResults::parse(&SAMPLE.as_bytes()[..9]).unwrap_err().line(), Some(1));
    }

    #[test]
    fn a_damaged_or_newer_file_is_refused_at_its_line() {
        for (from, to, line, words) in [
            ("\"format\":1", "\"format\":2", 1, "upgrade"),
            ("\"count\":2", "\"count\":0", 1, "`count` is 0"),
            ("\"instance\":1", "\"instance\":0", 2, "does not fit"),
            ("\"pogs\":[", "\"pogs\":[0.5,", 2, "does not fit"),
            ("\"instance\":2", "\"instance\":1", 3, "two different results"),
            ("\"draws\"", "draws", 2, "not a study's result"),
        ] {
            let error = StudyResults::parse(SAMPLE.replacen(from, to, 1).as_bytes()).unwrap_err();
            assert!(error.line() == Some(line) && error.to_string().contains(words), "{error}");
        }
    }
}
