//! A comparison as an HTML page.

use plotters::prelude::*;

use super::table::ComparisonTable;
use crate::base::Result;
use crate::base::text::{number, percent};
use crate::report::html::{Body, Page, Section};
use crate::report::plot::{Labels, chart, colour};

impl ComparisonTable {
    /// A page with the table and a chart. It is one file that needs no network.
    ///
    /// # Errors
    /// If the chart or the page cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let leader = |who: &str, is_quantum: bool| {
            let rows = self.rows.iter().filter(|row| row.is_quantum == is_quantum);
            let chances = rows.filter_map(|row| Some((row.pogs?, &row.algorithm)));
            // Of equal rows, `max_by` gives the last.
            let (chance, name) = chances.rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(format!("{who}, {name} gives one most often: {} of the time.", percent(chance)))
        };
        let good = format!(
            "The seed scores {}, and the best known solution {}. A solution is good if it gets {} of the way from a random guess to that.",
            number(self.seed.objective),
            number(self.reference.best),
            percent(self.threshold)
        );
        let leaders =
            [leader("Without a quantum computer", false), leader("Among the noiseless circuits", true)];
        let caption =
            "POGS is the chance of a good solution. The ratio is 0 for a random guess and 1 for the best."
                .into();
        Page {
            title: format!("{}: algorithms compared for {}", self.problem.kind, self.target),
            verdict: [good].into_iter().chain(leaders.into_iter().flatten()).collect(),
            sections: vec![
                Section { heading: "The table", caption, body: Body::Table(self.cells()) },
                Section {
                    heading: "Gates against success",
                    caption: "Without noise. Algorithms without a circuit are lines.".into(),
                    body: Body::Picture(self.picture()?),
                },
            ],
            notices: self.footnotes().into_iter().chain(self.notices.clone()).collect(),
            ..Page::default()
        }
        .render()
    }

    /// The axes reach a little past the last point, so that its circle is whole.
    fn picture(&self) -> Result<String> {
        let widest =
            1.06 * self.rows.iter().filter_map(|row| row.two_qubit_gates).fold(10, usize::max) as f64;
        let labels = Labels { title: String::new(), x: "two-qubit gates".into(), y: "POGS in %".into() };
        let names: Vec<&str> = self.rows.iter().map(|row| row.algorithm.as_str()).collect();
        chart(&labels, (0.0..widest, 0.0..105.0), &names, |chart| {
            for (place, row) in self.rows.iter().enumerate() {
                let (Some(pogs), colour) = (row.pogs.map(|pogs| 100.0 * pogs), colour(place)) else {
                    continue;
                };
                match row.two_qubit_gates {
                    Some(gates) => {
                        chart.draw_series([Circle::new((gates as f64, pogs), 7, colour.filled())])?
                    }
                    None => chart.draw_series(LineSeries::new(
                        [(0.0, pogs), (widest, pogs)],
                        colour.stroke_width(2),
                    ))?,
                };
            }
            Ok(())
        })
    }
}
