//! A comparison as text for people. The widths of its columns are known before its rows are, so that each row can be
//! printed when it is ready.

use super::table::{ComparisonRow, ComparisonTable};
use crate::base::text::{count, number, percent, printable, summary_row};
use crate::report::summary;

/// The widths of "local-search", of a figure such as "<0.01%", and of a number of six digits with a sign and a point.
const NAME_WIDTH: usize = 12;
const FIGURE_WIDTH: usize = 6;
const NUMBER_WIDTH: usize = 8;

/// The figures that a row is judged by: those under noise, if it is a circuit on a calibrated target.
pub(super) struct JudgedFigures {
    ratio: Option<f64>,
    pub(super) pogs: Option<f64>,
    cvar: Option<f64>,
    feasible: Option<f64>,
    pub(super) p_better: Option<f64>,
    pub(super) p_window_best: Option<f64>,
}

struct TableCell {
    head: String,
    /// The least width of its column.
    width: usize,
    text: Option<String>,
}

impl ComparisonTable {
    pub(super) fn judged(&self, row: &ComparisonRow) -> JudgedFigures {
        let is_noisy = row.is_quantum && self.noise_scale.is_some();
        let pick = |ideal, noisy| if is_noisy { noisy } else { ideal };
        JudgedFigures {
            ratio: pick(row.ratio, row.noisy_ratio),
            pogs: pick(row.pogs, row.noisy_pogs),
            cvar: pick(row.cvar, row.noisy_cvar),
            feasible: pick(row.feasible, row.noisy_feasible),
            p_better: pick(row.p_better, row.noisy_p_better),
            p_window_best: pick(row.p_window_best, row.noisy_p_window_best),
        }
    }

    /// "without noise", or under which.
    pub(super) fn noise(&self) -> String {
        match self.noise_scale {
            None => "without noise".into(),
            Some(1.0) => "under the calibrated noise".into(),
            Some(scale) => format!("under {} times the calibrated noise", number(scale)),
        }
    }

    fn row_cells(&self, row: &ComparisonRow) -> Vec<TableCell> {
        let cell = |head: &str, width, text| TableCell { head: head.into(), width, text };
        let chance = |head: &str, chance: Option<f64>| cell(head, FIGURE_WIDTH, chance.map(percent));
        let size = |head: &str, size: Option<usize>| cell(head, 0, size.map(|size| size.to_string()));
        let (judged, reference) = (self.judged(row), &self.reference);
        let number_width = NUMBER_WIDTH.max(number(reference.guess).len()).max(number(reference.best).len());
        let mut cells = vec![
            cell("algorithm", NAME_WIDTH.max(self.seed.method.len()), Some(row.algorithm.clone())),
            cell("ratio", FIGURE_WIDTH, judged.ratio.map(|ratio| format!("{ratio:.3}"))),
            chance(&format!("POGS_{}", self.threshold), judged.pogs),
            cell(&format!("CVaR_{}", self.alpha), number_width, judged.cvar.map(number)),
            chance("feasible", judged.feasible),
            chance("beat seed", judged.p_better),
        ];
        if self.window.is_some() {
            cells.push(chance("window best", judged.p_window_best));
        }
        // Each value of a sweep has its own window.
        if self.has_sweeps {
            cells.push(size("bits", row.bits));
        }
        cells.extend([
            size("layers", row.layers),
            size("qubits", row.qubits),
            size("2q gates", row.two_qubit_gates),
        ]);
        if self.noise_scale.is_some() {
            let ideal = row.pogs.filter(|_| row.is_quantum);
            cells.extend([chance("fidelity", row.estimated_fidelity), chance("ideal POGS", ideal)]);
        } else {
            cells.push(size("2q depth", row.two_qubit_depth));
        }
        cells
    }

    /// The heads of the columns, and the cells of each of `rows`.
    pub(super) fn cells(&self, rows: &[ComparisonRow]) -> Vec<Vec<String>> {
        let mut lines =
            vec![self.row_cells(&ComparisonRow::default()).into_iter().map(|cell| cell.head).collect()];
        for row in rows {
            lines.push(self.row_cells(row).into_iter().map(|cell| cell.text.unwrap_or("-".into())).collect());
        }
        lines
    }

    /// The heads and `rows`, lined up.
    fn lines(&self, rows: &[ComparisonRow]) -> String {
        let columns = self.row_cells(&ComparisonRow::default());
        let mut text = String::new();
        for line in self.cells(rows) {
            for (place, (cell, column)) in line.iter().zip(&columns).enumerate() {
                let (cell, width) = (printable(cell), column.width.max(column.head.len()));
                text += &if place == 0 { format!("{cell:<width$}") } else { format!("  {cell:>width$}") };
            }
            text.push('\n');
        }
        text
    }

    /// The rows of each value of each sweep.
    fn sweep_points(&self) -> impl Iterator<Item = &[ComparisonRow]> {
        self.sweeps.chunk_by(|a, b| (a.sweep, a.sweep_value) == (b.sweep, b.sweep_value))
    }

    /// Why some cells are empty. A sweep adds only what is new.
    pub(super) fn footnotes(&self) -> Vec<String> {
        let (mut notes, mut told) = (Vec::new(), Vec::new());
        for row in self.rows.iter().chain(&self.sweeps) {
            let (algorithm, Some(note)) = (&row.algorithm, &row.note) else { continue };
            if told.contains(&(algorithm, note)) {
                continue;
            }
            told.push((algorithm, note));
            notes.push(match row.sweep_setting() {
                Some(setting) => format!("{algorithm} {setting}: {note}"),
                None if note.starts_with(algorithm) => note.clone(),
                None => format!("{algorithm}: {note}"),
            });
        }
        notes
    }

    /// The window that all circuits search, and the best that it holds.
    pub(super) fn window_text(&self) -> Option<String> {
        let window = self.window.as_ref()?;
        let mut text = format!("the same {} for all", count(window.bits, "bit"));
        if let Some((best, chance)) = window.best.zip(window.p_uniform) {
            text +=
                &format!("; its best is {}, which {} of uniform draws reach", number(best), percent(chance));
        }
        Some(text)
    }

    /// The beginning of [`ComparisonTable::text`], up to its last row. More rows only add to its end.
    pub fn text_of_rows(&self) -> String {
        let Self { problem, seed, reference, .. } = self;
        let scale = format!(
            "0 at {}, the mean of {} solutions; 1 at {}, {}",
            number(reference.guess),
            if reference.guess_is_exact { "all feasible" } else { "some random" },
            number(reference.best),
            if reference.best_is_optimal { "the optimum" } else { "the best known" }
        );
        let mut heads = vec![
            ("Problem", summary::problem(problem)),
            ("Ratio", scale),
            (
                "POGS",
                format!("the chance of a good solution, one with a ratio of at least {}", self.threshold),
            ),
            ("CVaR", format!("the mean objective of the best {}% of the shots", number(100.0 * self.alpha))),
            ("Seed", format!("{} ({}), ratio {:.3}", number(seed.objective), seed.method, self.seed_ratio)),
        ];
        heads.extend(self.window_text().map(|text| ("Window", text)));
        heads.push(("Target", format!("{}; the circuits' shots are {}", self.target, self.noise())));
        let mut text: String = heads.iter().map(|(label, text)| summary_row(label, text)).collect();
        text += &format!("\n{}", self.lines(&self.rows));
        for rows in self.sweep_points() {
            text +=
                &format!("\nThe same {}:\n{}", rows[0].sweep_setting().unwrap_or_default(), self.lines(rows));
        }
        text
    }

    /// The table for a terminal, with its footnotes but without the notices.
    pub fn text(&self) -> String {
        let notes: String = self.footnotes().iter().map(|note| format!("{}\n", printable(note))).collect();
        if notes.is_empty() { self.text_of_rows() } else { format!("{}\n{notes}", self.text_of_rows()) }
    }
}
