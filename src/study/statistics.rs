//! A study's means and their standard errors.

use serde::Serialize;

use super::plan::{CBQOA_0, SEEDER, StudyGroup, StudyPlan};
use super::ratio::pogs_of_runs;
use super::results::{STUDY_FORMAT, StudyResults};
use super::trial::{InstanceRecord, MethodResult};
use crate::base::text::{count, table};

/// The figures of a whole study.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyStatistics {
    format: u32,
    /// What was run.
    pub study: StudyPlan,
    /// Those of its groups that have a record.
    pub groups: Vec<GroupStatistics>,
}

/// The figures of one kind and size.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupStatistics {
    /// The kind, the size and the thresholds.
    #[serde(flatten)]
    pub group: StudyGroup,
    /// The instances that the means are over.
    pub instances: usize,
    /// The instances that were drawn to find them.
    pub draws: u64,
    /// In the order of [`InstanceRecord::results`].
    pub methods: Vec<MethodStatistics>,
    /// The deepest CBQOA less the classical algorithm, instance by instance.
    pub lead: MethodStatistics,
}

/// The figures of one method.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodStatistics {
    /// Its name.
    pub method: String,
    /// The approximation ratio.
    pub ratio: SampleMean,
    /// The probability of a good solution, for each of the group's thresholds.
    pub pogs: Vec<SampleMean>,
    /// The same in the best of the group's runs.
    pub pogs_of_runs: Vec<SampleMean>,
}

/// A mean over instances.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SampleMean {
    /// The mean itself.
    pub mean: f64,
    /// Unknown for a single instance.
    pub standard_error: Option<f64>,
}

impl SampleMean {
    fn of(values: &[f64]) -> Self {
        let size = values.len() as f64;
        let mean = values.iter().sum::<f64>() / size;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        Self { mean, standard_error: (size > 1.0).then(|| (squares / (size * (size - 1.0))).sqrt()) }
    }

    fn cell(&self) -> String {
        match self.standard_error {
            Some(error) => format!("{:.3} ±{error:.3}", self.mean),
            None => format!("{:.3}", self.mean),
        }
    }
}

impl MethodStatistics {
    /// The figures of the method in place `own`, less those of the one in place `less`.
    fn of(
        method: String,
        group: &StudyGroup,
        records: &[&InstanceRecord],
        own: usize,
        less: Option<usize>,
    ) -> Self {
        let mean_of = |figure: &dyn Fn(&MethodResult) -> f64| {
            let difference =
                |all: &[MethodResult]| figure(&all[own]) - less.map_or(0.0, |less| figure(&all[less]));
            SampleMean::of(&records.iter().map(|record| difference(&record.results)).collect::<Vec<_>>())
        };
        let by_threshold = |runs: usize| {
            (0..group.thresholds.len())
                .map(|i| mean_of(&|result| pogs_of_runs(result.pogs[i], runs)))
                .collect()
        };
        let ratio = mean_of(&|result| result.ratio);
        Self { method, ratio, pogs: by_threshold(1), pogs_of_runs: by_threshold(group.runs) }
    }

    fn cells(&self) -> Vec<String> {
        let mut cells = vec![self.method.clone(), self.ratio.cell()];
        cells.extend(self.pogs.iter().chain(&self.pogs_of_runs).map(SampleMean::cell));
        cells
    }
}

impl StudyResults {
    /// The means over the records that there are.
    pub fn statistics(&self) -> StudyStatistics {
        let (mut groups, deepest) = (Vec::new(), CBQOA_0 + self.plan.layers);
        for (place, group) in self.plan.groups.iter().enumerate() {
            let (records, names) = (self.of_group(place), self.plan.methods(group));
            if records.is_empty() {
                continue;
            }
            let figures = |name, own, less| MethodStatistics::of(name, group, &records, own, less);
            groups.push(GroupStatistics {
                group: group.clone(),
                instances: records.len(),
                draws: records.iter().map(|record| u64::from(record.draws)).sum(),
                lead: figures(format!("{} - {}", names[deepest], names[SEEDER]), deepest, Some(SEEDER)),
                methods: names.into_iter().enumerate().map(|(own, name)| figures(name, own, None)).collect(),
            });
        }
        StudyStatistics { format: STUDY_FORMAT, study: self.plan.clone(), groups }
    }
}

impl StudyStatistics {
    /// A table for each group.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for GroupStatistics { group, instances, draws, methods, lead } in &self.groups {
            let drawn = if self.study.hard {
                format!("{} of {draws} drawn", count(*instances, "hard instance"))
            } else {
                format!("{}, hard or not", count(*instances, "instance"))
            };
            let mut head = vec![String::new(), "ratio".into()];
            head.extend(group.thresholds.iter().map(|threshold| format!("POGS_{threshold}")));
            head.extend(
                group.thresholds.iter().map(|threshold| format!("POGS_{threshold} of {}", group.runs)),
            );
            let figures: Vec<usize> = (1..head.len()).collect();
            let rows = [head].into_iter().chain(methods.iter().chain([lead]).map(MethodStatistics::cells));
            text += &format!("{}: {drawn}\n{}\n", group.title(), table(rows, &figures));
        }
        text + "Means over the instances, ± their standard errors. The ratio is 0 for a random guess and 1 for the optimum.\n\
                POGS_x is the chance of a ratio of at least x in one run, and \"of k\" that in the best of k runs.\n"
    }
}

#[cfg(test)]
mod tests {
    use super::SampleMean;

    #[test]
    fn the_standard_error_is_the_sample_deviation_over_the_root_of_the_count() {
        let expected = SampleMean { mean: 3.0, standard_error: Some((14.0f64 / 12.0).sqrt()) };
        assert_eq!(SampleMean::of(&[1.0, 2.0, 3.0, 6.0]), expected);
        assert_eq!(SampleMean::of(&[0.25]).cell(), "0.250");
    }
}
