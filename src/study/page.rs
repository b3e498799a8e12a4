//! A comparison as an HTML page.

use plotters::prelude::*;

use super::columns::JudgedFigures;
use super::sweep::Sweep;
use super::table::{ComparisonRow, ComparisonTable};
use crate::base::Result;
use crate::base::text::{number, percent};
use crate::report::html::{Body, Fact, Page, Section, glossary};
use crate::report::plot::{ChartAxis, ChartFrame, Legend, colour, span};
use crate::report::summary::problem_size;

/// The chance by which the charts tell the algorithms apart.
#[derive(Clone, Copy, PartialEq)]
enum Yardstick {
    Good,
    BeatsSeed,
    WindowBest,
}

impl Yardstick {
    fn of(self, figures: &JudgedFigures) -> Option<f64> {
        match self {
            Self::Good => figures.pogs,
            Self::BeatsSeed => figures.p_better,
            Self::WindowBest => figures.p_window_best,
        }
    }

    /// What a successful shot is.
    fn success(self) -> &'static str {
        match self {
            Self::Good => "a good solution",
            Self::BeatsSeed => "a better solution than the seed",
            Self::WindowBest => "the window's best solution",
        }
    }

    fn axis_title(self) -> &'static str {
        match self {
            Self::Good => "% that are good (POGS)",
            Self::BeatsSeed => "% that beat the seed",
            Self::WindowBest => "% that are the window's best",
        }
    }
}

impl ComparisonTable {
    /// A page with the table and charts. It is one file that needs no network.
    ///
    /// # Errors
    /// If a chart or the page cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let caption = format!("The circuits' figures are {}. The columns are explained below.", self.noise());
        let table = Section::new("The table", caption, Body::Table(self.cells(&self.rows)));
        let mut sections = vec![table.and(Body::Facts(self.column_meanings())), self.against_gates()?];
        for sweep in Sweep::ALL {
            sections.extend(self.sweep_section(sweep)?);
        }
        let mut words = vec![glossary::SEED, glossary::SHOT, glossary::LAYER];
        if self.window.is_some() {
            words.push(glossary::WINDOW);
        }
        sections.push(glossary::section(&words));
        Page {
            title: format!(
                "{}: algorithms compared on {}, for {}",
                self.problem.kind,
                problem_size(&self.problem),
                self.target
            ),
            verdict: self.verdict(),
            sections,
            notices: self.footnotes().into_iter().chain(self.notices.clone()).collect(),
            ..Page::default()
        }
        .render()
    }

    /// A sentence on the classical method or the circuit that does best by `yardstick`.
    fn leader(&self, is_quantum: bool, yardstick: Yardstick) -> Option<String> {
        let rows = self.rows.iter().filter(|row| row.is_quantum == is_quantum);
        let chances = rows.filter_map(|row| Some((yardstick.of(&self.judged(row))?, &row.algorithm)));
        // Of equal rows, `max_by` gives the last.
        let (chance, name) = chances.rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let who = if is_quantum {
            format!("Among the circuits {}", self.noise())
        } else {
            "Without a quantum computer".into()
        };
        let success = yardstick.success();
        Some(if chance > 0.0 {
            format!("{who}, {name} gives {success} most often: {} of the time.", percent(chance))
        } else {
            format!("{who}, nothing gives {success}.")
        })
    }

    fn verdict(&self) -> Vec<Fact> {
        let goal = format!(
            "The seed scores {}, and the best known solution {}. A solution is good if it gets {} of the way from a \
             random guess to that.",
            number(self.seed.objective),
            number(self.reference.best),
            percent(self.threshold)
        );
        let mut facts = vec![Fact::new("Goal", goal)];
        facts.extend(self.leader(false, Yardstick::Good).map(|text| Fact::new("Classical", text)));
        facts.extend(self.leader(true, Yardstick::Good).map(|text| Fact::new("Circuits", text)));
        if self.yardstick() != Yardstick::Good {
            facts.extend(self.leader(true, self.yardstick()).map(|text| Fact::new("In the charts", text)));
        }
        facts.extend(
            self.window_text().map(|text| Fact::new("Window", format!("The circuits search {text}."))),
        );
        facts
    }

    fn column_meanings(&self) -> Vec<Fact> {
        let mut meanings = vec![
            Fact::new(
                "ratio",
                "The mean quality of a result: 0 for a random guess, and 1 for the best known solution.",
            ),
            Fact::new(
                "POGS",
                format!("The chance of a good solution: one with a ratio of at least {}.", self.threshold),
            ),
            Fact::new(
                "CVaR",
                format!("The mean objective of the best {} of the results.", percent(self.alpha)),
            ),
            Fact::new("feasible", "The chance of a result that keeps every constraint."),
            Fact::new("beat seed", "The chance of a better solution than the seed."),
        ];
        if self.window.is_some() {
            meanings.push(Fact::new("window best", "The chance of the best solution in the window."));
        }
        meanings.push(Fact::new("2q", "Short for two-qubit."));
        if self.noise_scale.is_some() {
            meanings.push(Fact::new("fidelity", glossary::FIDELITY.1));
            meanings.push(Fact::new("ideal POGS", "POGS without noise."));
        }
        meanings
    }

    /// POGS tells nothing if the seed is good already, or if no circuit can reach a good solution, as on a window of a
    /// large problem. The chance to beat the seed tells nothing if none can.
    fn yardstick(&self) -> Yardstick {
        let some_circuit_has = |yardstick: Yardstick| {
            let mut circuits = self.rows.iter().chain(&self.sweeps).filter(|row| row.is_quantum);
            circuits.any(|row| yardstick.of(&self.judged(row)).is_some_and(|chance| chance > 0.0))
        };
        let good = Some(Yardstick::Good).filter(|_| self.seed_ratio < self.threshold);
        let mut yardsticks = good.into_iter().chain([Yardstick::BeatsSeed, Yardstick::WindowBest]);
        yardsticks.find(|&yardstick| some_circuit_has(yardstick)).unwrap_or(Yardstick::Good)
    }

    /// A chart of the success of `rows`, and of the classical methods. An algorithm has one colour in every chart.
    fn frame(&self, x: ChartAxis, rows: &[&ComparisonRow]) -> ChartFrame<'_> {
        let yardstick = self.yardstick();
        let (mut legend, mut highest) = (Vec::new(), 0.0f64);
        for (place, base) in self.rows.iter().enumerate() {
            let own = rows.iter().copied().filter(|row| row.algorithm == base.algorithm);
            let drawn = own.chain(Some(base).filter(|base| !base.is_quantum));
            if let Some(chance) = drawn.filter_map(|row| yardstick.of(&self.judged(row))).reduce(f64::max) {
                legend.push((base.algorithm.as_str(), colour(place)));
                highest = highest.max(chance);
            }
        }
        let y = ChartAxis::new(
            yardstick.axis_title(),
            span([0.0, if highest > 0.0 { 100.0 * highest } else { 100.0 }]),
        );
        ChartFrame { title: None, x, y, legend: Legend::Series(legend) }
    }

    fn against_gates(&self) -> Result<Section> {
        let yardstick = self.yardstick();
        let gates = span(
            self.rows.iter().filter_map(|row| row.two_qubit_gates).chain([0, 1]).map(|gates| gates as f64),
        );
        let frame =
            self.frame(ChartAxis::counting("two-qubit gates", gates.clone()), &Vec::from_iter(&self.rows));
        let svg = frame.draw(&|chart| {
            for (place, row) in self.rows.iter().enumerate() {
                let Some(y) = yardstick.of(&self.judged(row)).map(|chance| 100.0 * chance) else { continue };
                if let Some(gates) = row.two_qubit_gates {
                    chart.draw_series([Circle::new((gates as f64, y), 7, colour(place).filled())])?;
                } else {
                    let level = [(gates.start, y), (gates.end, y)];
                    chart.draw_series(LineSeries::new(level, colour(place).stroke_width(2)))?;
                }
            }
            Ok(())
        })?;
        let caption = format!(
            "How often each algorithm gives {}, {}. Each circuit is a dot, and the best lie high and to the left. A \
             method without a circuit is a level line.",
            yardstick.success(),
            self.noise()
        );
        Ok(Section::new("Gates against success", caption, Body::Picture(svg)))
    }

    /// A line for each algorithm over the values of a sweep, if it was asked for.
    fn sweep_section(&self, sweep: Sweep) -> Result<Option<Section>> {
        let rows: Vec<&ComparisonRow> = self.sweeps.iter().filter(|row| row.sweep == Some(sweep)).collect();
        if rows.is_empty() {
            return Ok(None);
        }
        let yardstick = self.yardstick();
        let success = |row: &ComparisonRow| Some(100.0 * yardstick.of(&self.judged(row))?);
        let values = span(rows.iter().filter_map(|row| row.sweep_value));
        let x = match sweep {
            Sweep::Layers | Sweep::Gates => ChartAxis::counting(sweep.quantity(), values.clone()),
            Sweep::Noise => ChartAxis::new(sweep.quantity(), values.clone()),
        };
        let svg = self.frame(x, &rows).draw(&|chart| {
            for (place, base) in self.rows.iter().enumerate() {
                let own = rows.iter().filter(|row| row.algorithm == base.algorithm);
                let mut points: Vec<(f64, f64)> =
                    own.filter_map(|row| row.sweep_value.zip(success(row))).collect();
                chart
                    .draw_series(points.iter().map(|&point| Circle::new(point, 4, colour(place).filled())))?;
                if let Some(level) = success(base).filter(|_| !base.is_quantum) {
                    points = vec![(values.start, level), (values.end, level)];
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
        let caption = format!(
            "How often each algorithm gives {}, {}. Each value is a comparison of its own, on one window for all. An \
             algorithm has no dot where none of its circuits fits, and a classical method is a level line.",
            yardstick.success(),
            if sweep == Sweep::Noise { "under that noise".into() } else { self.noise() }
        );
        Ok(Some(Section::new(heading, caption, Body::Picture(svg)).and(self.sweep_table(sweep, &rows))))
    }

    /// The figures of a sweep's chart, in which lines can hide each other: a row for each value.
    fn sweep_table(&self, sweep: Sweep, rows: &[&ComparisonRow]) -> Body {
        let yardstick = self.yardstick();
        let mut table = Vec::new();
        for point in rows.chunk_by(|a, b| a.sweep_value == b.sweep_value) {
            if table.is_empty() {
                let names = point.iter().map(|row| row.algorithm.clone());
                table.push([sweep.quantity().into()].into_iter().chain(names).collect());
            }
            let chances = point.iter().map(|row| yardstick.of(&self.judged(row)).map_or("-".into(), percent));
            table.push(point[0].sweep_value.map(number).into_iter().chain(chances).collect());
        }
        Body::Table(table)
    }
}
