//! The paper's histograms, and CBQOA's lead by size.

use super::hard::protocol;
use super::ratio::repeated;
use super::results::Results;
use super::statistics::Summary;
use crate::base::Result;
use crate::problem::Kind;
use crate::report::plot::{self, Labels, Series};

/// The place of CBQOA_0 among a plan's methods.
const FIRST_CBQOA: usize = 3;

impl Results {
    /// The name of each plot's file, and its SVG.
    pub(crate) fn plots(&self) -> Result<Vec<(String, String)>> {
        let (mut plots, deepest) = (Vec::new(), FIRST_CBQOA + self.plan.layers);
        for (place, group) in self.plan.groups.iter().enumerate() {
            for (i, threshold) in group.thresholds.iter().enumerate() {
                let name = format!("{}-{}-pogs-{threshold}", group.problem, group.size);
                plots.push((
                    format!("{name}.svg"),
                    self.histogram(place, i, vec![0, 2, FIRST_CBQOA, deepest, 1])?,
                ));
                if group.problem == Kind::MaxBisection && i == 0 {
                    plots.push((
                        format!("{name}-by-depth.svg"),
                        self.histogram(place, i, (FIRST_CBQOA..=deepest).collect())?,
                    ));
                }
            }
        }
        for sweep in self
            .statistics()
            .groups
            .chunk_by(|a, b| a.group.problem == b.group.problem)
            .filter(|sweep| sweep.len() > 1)
        {
            plots.push((format!("{}-lead.svg", sweep[0].group.problem), self.lead(sweep)?));
        }
        Ok(plots)
    }

    /// POGSᵏ over the instances of a group, for the methods in these places.
    fn histogram(&self, place: usize, threshold: usize, methods: Vec<usize>) -> Result<String> {
        let (group, records) = (&self.plan.groups[place], self.of_group(place));
        let names = self.plan.methods(group);
        let series = |method: usize| Series {
            name: names[method].clone(),
            values: records
                .iter()
                .map(|record| repeated(record.results[method].pogs[threshold], group.runs))
                .collect(),
        };
        let labels = Labels {
            title: format!(
                "{}, {}{} instances",
                group.title(),
                records.len(),
                if self.plan.hard { " hard" } else { "" }
            ),
            x: format!(
                "chance of a ratio of at least {} in the best of {} runs",
                group.thresholds[threshold], group.runs
            ),
            y: "instances".into(),
        };
        plot::histogram(&labels, &methods.into_iter().map(series).collect::<Vec<_>>())
    }

    fn lead(&self, sweep: &[Summary]) -> Result<String> {
        let (first, protocol) = (sweep[0].group, protocol(sweep[0].group.problem)?);
        let series = |(i, threshold): (usize, &f64)| {
            let point = |summary: &Summary| {
                let lead = summary.lead.pogs_of_runs.get(i)?;
                Some([summary.group.size as f64, lead.mean, lead.standard_error.unwrap_or(0.0)])
            };
            Series {
                name: format!("ratio at least {threshold}"),
                values: sweep.iter().filter_map(point).collect(),
            }
        };
        let instances = if self.plan.hard { "hard" } else { "all" };
        let labels = Labels {
            title: format!(
                "{}, {instances} instances: the lead of CBQOA_{} over {}",
                protocol.title, self.plan.layers, protocol.seeder
            ),
            x: protocol.noun.into(),
            y: format!("difference in POGS of {} runs", first.runs),
        };
        plot::trend(&labels, &first.thresholds.iter().enumerate().map(series).collect::<Vec<_>>())
    }
}
