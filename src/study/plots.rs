//! The paper's histograms, and CBQOA's lead by size.

use super::charts::{self, ChartLabels, Series};
use super::generate::TextFile;
use super::plan::{CBQOA_0, GM_QAOA, LOCAL_SEARCH, SEEDER};
use super::ratio::pogs_of_runs;
use super::results::StudyResults;
use super::statistics::GroupStatistics;
use crate::base::Result;
use crate::problem::Kind;

impl StudyResults {
    /// The paper's histograms as SVG, and CBQOA's lead by size for each kind that has several sizes.
    ///
    /// # Errors
    /// If a chart cannot be drawn.
    pub fn plots(&self) -> Result<Vec<TextFile>> {
        let (mut plots, deepest) = (Vec::new(), CBQOA_0 + self.plan.layers);
        let mut add = |name: String, text| plots.push(TextFile { name: name + ".svg", text });
        for (place, group) in self.plan.groups.iter().enumerate() {
            for (i, threshold) in group.thresholds.iter().enumerate() {
                let name = format!("{}-{}-pogs-{threshold}", group.problem, group.size);
                add(
                    name.clone(),
                    self.histogram(place, i, &[SEEDER, GM_QAOA, CBQOA_0, deepest, LOCAL_SEARCH])?,
                );
                if group.problem == Kind::MaxBisection && i == 0 {
                    add(name + "-by-depth", self.histogram(place, i, &Vec::from_iter(CBQOA_0..=deepest))?);
                }
            }
        }
        for sizes in self.statistics().groups.chunk_by(|a, b| a.group.problem == b.group.problem) {
            if sizes.len() > 1 {
                add(format!("{}-lead", sizes[0].group.problem), self.lead(sizes)?);
            }
        }
        Ok(plots)
    }

    /// POGSᵏ over the instances of a group, for the methods in these places.
    fn histogram(&self, place: usize, threshold: usize, methods: &[usize]) -> Result<String> {
        let (group, records) = (&self.plan.groups[place], self.of_group(place));
        let (names, mut series) = (self.plan.methods(group), Vec::new());
        for &method in methods {
            let pogs = records.iter().map(|record| record.results[method].pogs[threshold]);
            let values = pogs.map(|pogs| pogs_of_runs(pogs, group.runs)).collect();
            series.push(Series { name: names[method].clone(), values });
        }
        let (hard, ratio) = (if self.plan.hard { " hard" } else { "" }, group.thresholds[threshold]);
        let labels = ChartLabels {
            title: format!("{}, {}{hard} instances", group.title(), records.len()),
            x: format!("chance of a ratio of at least {ratio} in the best of {} runs", group.runs),
            y: "instances".into(),
        };
        charts::histogram(labels, &series)
    }

    /// For the groups of one kind.
    fn lead(&self, sizes: &[GroupStatistics]) -> Result<String> {
        let (first, mut series) = (&sizes[0].group, Vec::new());
        for (i, threshold) in first.thresholds.iter().enumerate() {
            let point = |figures: &GroupStatistics| {
                let lead = figures.lead.pogs_of_runs.get(i)?;
                Some([figures.group.size as f64, lead.mean, lead.standard_error.unwrap_or(0.0)])
            };
            let values = sizes.iter().filter_map(point).collect();
            series.push(Series { name: format!("ratio at least {threshold}"), values });
        }
        let (setup, layers) = (first.setup(), self.plan.layers);
        let instances = if self.plan.hard { "hard" } else { "all" };
        let labels = ChartLabels {
            title: format!(
                "{}, {instances} instances: the lead of CBQOA_{layers} over {}",
                setup.title, setup.seeder
            ),
            x: setup.noun.into(),
            y: format!("difference in POGS of {} runs", first.runs),
        };
        charts::trend(labels, &series)
    }
}
