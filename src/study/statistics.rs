//! A study's means and their standard errors.

use serde::Serialize;

use super::columns::aligned;
use super::hard::protocol;
use super::plan::{Group, Plan};
use super::ratio::repeated;
use super::results::{FORMAT, Results};
use super::trial::{Figures, Record};
use crate::base::text::count;

/// A mean over instances.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Estimate {
    pub(super) mean: f64,
    /// Null for a single instance.
    pub(super) standard_error: Option<f64>,
}

/// The figures of a whole study.
#[derive(Serialize)]
pub(crate) struct Statistics<'a> {
    format: u32,
    study: &'a Plan,
    pub(super) groups: Vec<Summary<'a>>,
}

/// The figures of one kind and size.
#[derive(Serialize)]
pub(super) struct Summary<'a> {
    #[serde(flatten)]
    pub(super) group: &'a Group,
    instances: usize,
    /// The instances that were drawn to find them.
    draws: u64,
    methods: Vec<Line>,
    /// The deepest CBQOA less the classical algorithm, instance by instance.
    pub(super) lead: Line,
}

/// The figures of one method. The lists go by threshold.
#[derive(Serialize)]
pub(super) struct Line {
    method: String,
    ratio: Estimate,
    pogs: Vec<Estimate>,
    pub(super) pogs_of_runs: Vec<Estimate>,
}

impl Estimate {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let size = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / size;
        let squares: f64 = values.map(|value| (value - mean) * (value - mean)).sum();
        Self { mean, standard_error: (size > 1.0).then(|| (squares / (size * (size - 1.0))).sqrt()) }
    }

    fn cell(&self) -> String {
        format!("{:.3}", self.mean)
            + &self.standard_error.map(|error| format!(" ±{error:.3}")).unwrap_or_default()
    }
}

impl Line {
    /// The figures of the method in place `own`, less those of the one in place `less`.
    fn of(method: String, group: &Group, records: &[&Record], own: usize, less: Option<usize>) -> Self {
        let estimate = |figure: &dyn Fn(&Figures) -> f64| {
            let difference =
                |all: &[Figures]| figure(&all[own]) - less.map_or(0.0, |less| figure(&all[less]));
            Estimate::of(records.iter().map(|record| difference(&record.results)))
        };
        let by_threshold = |runs: usize| {
            (0..group.thresholds.len())
                .map(|i| estimate(&|figures| repeated(figures.pogs[i], runs)))
                .collect()
        };
        Self {
            method,
            ratio: estimate(&|figures| figures.ratio),
            pogs: by_threshold(1),
            pogs_of_runs: by_threshold(group.runs),
        }
    }

    fn cells(&self) -> Vec<String> {
        let estimates = [&self.ratio].into_iter().chain(&self.pogs).chain(&self.pogs_of_runs);
        [self.method.clone()].into_iter().chain(estimates.map(Estimate::cell)).collect()
    }
}

impl Group {
    /// "Max 3SAT, 16 variables".
    pub(super) fn title(&self) -> String {
        protocol(self.problem)
            .map(|protocol| format!("{}, {} {}", protocol.title, self.size, protocol.noun))
            .unwrap_or_default()
    }
}

impl Results {
    /// The records of the group in this place of the plan.
    pub(super) fn of_group(&self, place: usize) -> Vec<&Record> {
        self.records.range((place, 0)..(place + 1, 0)).map(|(_, record)| record).collect()
    }

    /// For results that are complete.
    pub(crate) fn statistics(&self) -> Statistics<'_> {
        let summary = |(place, group)| {
            let (records, names) = (self.of_group(place), self.plan.methods(group));
            let deepest = names.len() - 1;
            Summary {
                group,
                instances: records.len(),
                draws: records.iter().map(|record| u64::from(record.draws)).sum(),
                lead: Line::of(
                    format!("{} - {}", names[deepest], names[0]),
                    group,
                    &records,
                    deepest,
                    Some(0),
                ),
                methods: names
                    .into_iter()
                    .enumerate()
                    .map(|(own, name)| Line::of(name, group, &records, own, None))
                    .collect(),
            }
        };
        Statistics {
            format: FORMAT,
            study: &self.plan,
            groups: self.plan.groups.iter().enumerate().map(summary).collect(),
        }
    }
}

impl Statistics<'_> {
    /// A table for each group.
    pub(crate) fn text(&self) -> String {
        let table = |summary: &Summary| {
            let Summary { group, instances, draws, .. } = summary;
            let drawn = match self.study.hard {
                true => format!("{} of {draws} drawn", count(*instances, "hard instance")),
                false => format!("{}, hard or not", count(*instances, "instance")),
            };
            let named = |suffix: String| {
                group.thresholds.iter().map(move |threshold| format!("POGS_{threshold}{suffix}"))
            };
            let head = [String::new(), "ratio".into()]
                .into_iter()
                .chain(named(String::new()))
                .chain(named(format!(" of {}", group.runs)));
            let lines = summary.methods.iter().chain([&summary.lead]).map(Line::cells);
            format!(
                "{}: {drawn}\n{}\n",
                group.title(),
                aligned(&[head.collect()].into_iter().chain(lines).collect::<Vec<_>>())
            )
        };
        self.groups.iter().map(table).collect::<String>()
            + "Means over the instances, ± their standard errors. The ratio is 0 for a random guess and 1 for the optimum.\n\
               POGS_x is the chance of a ratio of at least x in one run, and \"of k\" that in the best of k runs.\n"
    }
}

#[cfg(test)]
mod tests {
    use super::Estimate;

    #[test]
    fn the_standard_error_is_the_sample_deviation_over_the_root_of_the_count() {
        let estimate = Estimate::of([1.0, 2.0, 3.0, 6.0].into_iter());
        assert_eq!(estimate, Estimate { mean: 3.0, standard_error: Some((14.0f64 / 12.0).sqrt()) });
        assert_eq!(Estimate::of([0.25].into_iter()).cell(), "0.250");
    }
}
