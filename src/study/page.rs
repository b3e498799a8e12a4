//! A comparison as an HTML page.

use plotters::prelude::*;

use super::columns::JudgedFigures;
use super::sweep::Sweep;
use super::table::{ComparisonRow, ComparisonTable};
use crate::base::Result;
use crate::base::text::{number, percent};
use crate::report::html::{Body, Page, Section};
use crate::report::plot::{Labels, chart, colour};

impl ComparisonTable {
    /// A page with the table and charts. It is one file that needs no network.
    ///
    /// # Errors
    /// If a chart or the page cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let caption =
            "POGS is the chance of a good solution. The ratio is 0 for a random guess and 1 for the best.";
        let mut sections = vec![
            Section {
                heading: "The table",
                caption: caption.into(),
                body: Body::Table(self.cells(&self.rows)),
            },
            Section {
                heading: "Gates against success",
                caption: format!(
                    "The circuits are dots, {}. What has a figure but no circuit is a line.",
                    self.noise()
                ),
                body: Body::Picture(self.against_gates()?),
            },
        ];
        for sweep in Sweep::ALL {
            sections.extend(self.sweep_section(sweep)?);
        }
        Page {
            title: format!("{}: algorithms compared for {}", self.problem.kind, self.target),
            verdict: self.verdict(),
            sections,
            notices: self.footnotes().into_iter().chain(self.notices.clone()).collect(),
            ..Page::default()
        }
        .render()
    }

    fn verdict(&self) -> Vec<String> {
        let leader = |who: &str, is_quantum: bool| {
            let rows = self.rows.iter().filter(|row| row.is_quantum == is_quantum);
            let chances = rows.filter_map(|row| Some((self.judged(row).pogs?, &row.algorithm)));
            // Of equal rows, `max_by` gives the last.
            let (chance, name) = chances.rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(match chance > 0.0 {
                true => format!("{who}, {name} gives one most often: {} of the time.", percent(chance)),
                false => format!("{who}, nothing gives one."),
            })
        };
        let good = format!(
            "The seed scores {}, and the best known solution {}. A solution is good if it gets {} of the way from a random guess to that.",
            number(self.seed.objective),
            number(self.reference.best),
            percent(self.threshold)
        );
        let window = self.window_text().map(|text| format!("The circuits search a window: {text}."));
        let leaders = [
            leader("Without a quantum computer", false),
            leader(&format!("Among the circuits {}", self.noise()), true),
        ];
        [good].into_iter().chain(leaders.into_iter().flatten()).chain(window).collect()
    }

    /// In percent. On a window of a large problem all circuits have the same POGS as the seed, 0 or 1, and only the
    /// chance to beat the seed tells them apart.
    fn success(&self) -> (&'static str, fn(&JudgedFigures) -> Option<f64>) {
        let circuits = self.rows.iter().chain(&self.sweeps).filter(|row| row.is_quantum);
        let is_reachable = circuits.filter_map(|row| row.pogs).any(|pogs| pogs > 0.0);
        if is_reachable && self.seed_ratio < self.threshold {
            ("POGS in %", |judged| Some(100.0 * judged.pogs?))
        } else {
            ("% that beat the seed", |judged| Some(100.0 * judged.p_better?))
        }
    }

    /// Each row has the same colour in every chart.
    fn names(&self) -> Vec<&str> {
        self.rows.iter().map(|row| row.algorithm.as_str()).collect()
    }

    /// The axes reach a little past the last point, so that its circle is whole.
    fn against_gates(&self) -> Result<String> {
        let widest =
            1.06 * self.rows.iter().filter_map(|row| row.two_qubit_gates).fold(10, usize::max) as f64;
        let (axis, success) = self.success();
        let labels = Labels { title: String::new(), x: "two-qubit gates".into(), y: axis.into() };
        chart(&labels, (0.0..widest, 0.0..105.0), &self.names(), |chart| {
            for (place, row) in self.rows.iter().enumerate() {
                let (Some(y), colour) = (success(&self.judged(row)), colour(place)) else { continue };
                match row.two_qubit_gates {
                    Some(gates) => chart.draw_series([Circle::new((gates as f64, y), 7, colour.filled())])?,
                    None => {
                        chart.draw_series(LineSeries::new([(0.0, y), (widest, y)], colour.stroke_width(2)))?
                    }
                };
            }
            Ok(())
        })
    }

    /// A line for each algorithm over the values of a sweep, if it was asked for.
    fn sweep_section(&self, sweep: Sweep) -> Result<Option<Section>> {
        let rows: Vec<&ComparisonRow> = self.sweeps.iter().filter(|row| row.sweep == Some(sweep)).collect();
        let values: Vec<f64> = rows.iter().filter_map(|row| row.sweep_value).collect();
        let Some((&first, &last)) = values.first().zip(values.last()) else { return Ok(None) };
        let margin = if last > first { 0.04 * (last - first) } else { 1.0 };
        let (axis, success) = self.success();
        let labels = Labels { title: String::new(), x: sweep.quantity().into(), y: axis.into() };
        let svg = chart(&labels, (first - margin..last + margin, 0.0..105.0), &self.names(), |chart| {
            for (place, base) in self.rows.iter().enumerate() {
                let own = rows.iter().filter(|row| row.algorithm == base.algorithm);
                let mut points: Vec<(f64, f64)> =
                    own.filter_map(|row| row.sweep_value.zip(success(&self.judged(row)))).collect();
                chart
                    .draw_series(points.iter().map(|&point| Circle::new(point, 4, colour(place).filled())))?;
                if !base.is_quantum {
                    let level = success(&self.judged(base)).unwrap_or_default();
                    points = vec![(first - margin, level), (last + margin, level)];
                }
                chart.draw_series(LineSeries::new(points, colour(place).stroke_width(2)))?;
            }
            Ok(())
        })?;
        let heading = match sweep {
            Sweep::Layers => "Success by layers",
            Sweep::Gates => "Success by gate cap",
            Sweep::Noise => "Success by noise",
        };
        let noise = if sweep == Sweep::Noise { "under that noise".into() } else { self.noise() };
        let caption = format!(
            "Each value is a comparison of its own, {noise}, on one window for all. The classical methods are level \
             lines, and an algorithm has no dot where it has no circuit that fits."
        );
        Ok(Some(Section { heading, caption, body: Body::Picture(svg) }))
    }
}
