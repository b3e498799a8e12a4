//! A comparison as plain data, and as text and CSV.

use serde::Serialize;

use super::columns::aligned;
use crate::base::text::{count, number, percent, printable};
use crate::base::{Error, Result};
use crate::compile::Seed;
use crate::problem::Sense;
use crate::report::{Outline, summary};

/// The version of the table's JSON layout.
pub(super) const FORMAT: u32 = 1;

/// How each algorithm does on one problem.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Table {
    pub(crate) format: u32,
    pub(crate) problem: Outline,
    pub(crate) target: String,
    /// The one seed of all algorithms that take one.
    pub(crate) seed: Seed,
    pub(crate) seed_ratio: f64,
    pub(crate) reference: Reference,
    /// The ratio from which a solution is good.
    pub(crate) threshold: f64,
    /// The share of the best shots that CVaR averages.
    pub(crate) alpha: f64,
    /// The seeder, local search from its solutions, and then the quantum algorithms.
    pub(crate) rows: Vec<Row>,
    pub(crate) notices: Vec<String>,
}

/// The objectives that have the ratios 0 and 1.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reference {
    /// The mean of the feasible solutions.
    pub(crate) guess: f64,
    /// Whether all were listed, and not only some drawn.
    pub(crate) guess_is_exact: bool,
    pub(crate) best: f64,
    pub(crate) best_is_optimal: bool,
}

/// One algorithm. Its figures are those of shots without noise, unless their names say otherwise.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Row {
    pub(crate) algorithm: String,
    /// The mean approximation ratio.
    pub(crate) ratio: Option<f64>,
    /// The chance of a good solution.
    pub(crate) pogs: Option<f64>,
    /// In the objective's units and sense.
    pub(crate) cvar: Option<f64>,
    pub(crate) feasible: Option<f64>,
    /// The chance of beating the seed.
    pub(crate) p_better: Option<f64>,
    pub(crate) layers: Option<usize>,
    /// The problem bits in the circuit.
    pub(crate) bits: Option<usize>,
    pub(crate) qubits: Option<usize>,
    pub(crate) two_qubit_gates: Option<usize>,
    pub(crate) two_qubit_depth: Option<usize>,
    pub(crate) estimated_fidelity: Option<f64>,
    pub(crate) noisy_p_better: Option<f64>,
    /// The weight of a penalty that the algorithm adds.
    pub(crate) penalty: Option<f64>,
    /// Why figures are missing.
    pub(crate) note: Option<String>,
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

impl Table {
    /// A line for each row, under the names of its JSON fields.
    pub(crate) fn csv(&self) -> Result<String> {
        let failed = |cause: &dyn std::fmt::Display| Error::failure(format!("cannot write CSV: {cause}"));
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            let row =
                Row { algorithm: inert(&row.algorithm), note: row.note.as_deref().map(inert), ..row.clone() };
            writer.serialize(row).map_err(|cause| failed(&cause))?;
        }
        Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|cause| failed(&cause))?).into_owned())
    }

    /// The heads of the columns, and the cells of each row. Noise has columns only where it is known.
    pub(crate) fn cells(&self) -> Vec<Vec<String>> {
        let whole = |value: Option<usize>| value.map(|value| value.to_string());
        type Cell<'a> = &'a dyn Fn(&Row) -> Option<String>;
        let columns: [(String, Cell); 12] = [
            ("algorithm".into(), &|row| Some(row.algorithm.clone())),
            ("ratio".into(), &|row| row.ratio.map(|ratio| format!("{ratio:.3}"))),
            (format!("POGS_{}", self.threshold), &|row| row.pogs.map(percent)),
            (format!("CVaR_{}", self.alpha), &|row| row.cvar.map(number)),
            ("feasible".into(), &|row| row.feasible.map(percent)),
            ("beat seed".into(), &|row| row.p_better.map(percent)),
            ("p".into(), &|row| whole(row.layers)),
            ("qubits".into(), &|row| whole(row.qubits)),
            ("2q gates".into(), &|row| whole(row.two_qubit_gates)),
            ("2q depth".into(), &|row| whole(row.two_qubit_depth)),
            ("fidelity".into(), &|row| row.estimated_fidelity.map(percent)),
            ("noisy beat".into(), &|row| row.noisy_p_better.map(percent)),
        ];
        let is_noisy = self.rows.iter().any(|row| row.estimated_fidelity.is_some());
        let columns = &columns[..if is_noisy { 12 } else { 10 }];
        let line = |row: &Row| columns.iter().map(|(_, cell)| cell(row).unwrap_or("-".into())).collect();
        [columns.iter().map(|(head, _)| head.clone()).collect()]
            .into_iter()
            .chain(self.rows.iter().map(line))
            .collect()
    }

    /// Why some cells are empty, and which circuits hold only part of the problem.
    pub(crate) fn footnotes(&self) -> Vec<String> {
        let note = |row: &Row| {
            let named = |note: &String| {
                if note.starts_with(&row.algorithm) {
                    note.clone()
                } else {
                    format!("{}: {note}", row.algorithm)
                }
            };
            row.note.as_ref().map(named)
        };
        let mut notes: Vec<String> = self.rows.iter().filter_map(note).collect();
        let windowed = self
            .rows
            .iter()
            .filter_map(|row| Some((&row.algorithm, row.bits.filter(|&bits| bits < self.problem.bits)?)));
        let windows: Vec<String> = windowed.map(|(algorithm, bits)| format!("{algorithm} {bits}")).collect();
        notes.extend(
            (!windows.is_empty())
                .then(|| format!("bits in a window around the seed: {}", windows.join(", "))),
        );
        notes
    }

    pub(crate) fn text(&self) -> String {
        let Self { problem, seed, reference, .. } = self;
        let direction = if problem.sense == Sense::Max { "higher" } else { "lower" };
        let scale = format!(
            "0 at {}, the mean of {} solutions; 1 at {}, {}",
            number(reference.guess),
            if reference.guess_is_exact { "all feasible" } else { "some random" },
            number(reference.best),
            if reference.best_is_optimal { "the optimum" } else { "the best known" }
        );
        let heads = [
            ("Problem", format!("{} on {}; {direction} is better", problem.kind, count(problem.bits, "bit"))),
            ("Ratio", scale),
            ("Seed", format!("{} ({}), ratio {:.3}", number(seed.objective), seed.method, self.seed_ratio)),
            ("Target", format!("{}; ratio to \"beat seed\" are for shots without noise", self.target)),
        ];
        let mut text: String = heads.iter().map(|(label, text)| summary::row(label, text)).collect();
        text += &format!("\n{}", aligned(&self.cells()));
        let notes: String = self.footnotes().iter().map(|note| format!("{}\n", printable(note))).collect();
        if notes.is_empty() { text } else { format!("{text}\n{notes}") }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn cells_that_look_like_formulas_stay_text() {
        assert_eq!(
            ["=1+1", " @x", "--qubits", "\t=A1", "qaoa"].map(super::inert),
            ["'=1+1", "' @x", "'--qubits", "\\t=A1", "qaoa"]
        );
    }
}
