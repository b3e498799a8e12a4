//! A comparison as plain data, and as text and CSV.

use serde::Serialize;

use crate::base::Error;
use crate::base::text::{count, number, percent, printable, table};
use crate::compile::Seed;
use crate::problem::Sense;
use crate::report::{Outline, summary};

/// The version of the table's JSON layout.
pub(super) const COMPARISON_FORMAT: u32 = 1;

/// The figures of a [`Comparison`](super::Comparison). Serialised, it is the comparison's JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparisonTable {
    pub(super) format: u32,
    /// The problem's kind and size.
    pub problem: Outline,
    /// The name of the machine that the circuits are for.
    pub target: String,
    /// The one seed of all algorithms that take one.
    pub seed: Seed,
    /// Its approximation ratio.
    pub seed_ratio: f64,
    /// The ends of the ratio's scale.
    pub reference: Reference,
    /// The ratio from which a solution is good.
    pub threshold: f64,
    /// The share of the best shots that CVaR averages.
    pub alpha: f64,
    /// The seeder, local search from its solutions, and then the quantum algorithms.
    pub rows: Vec<ComparisonRow>,
    /// The notices as text.
    pub notices: Vec<String>,
}

/// The objectives that have the ratios 0 and 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The mean of the feasible solutions.
    pub guess: f64,
    /// Whether all were listed, and not only some drawn.
    pub guess_is_exact: bool,
    /// The best that any algorithm met.
    pub best: f64,
    /// Whether it is proven that nothing is better.
    pub best_is_optimal: bool,
}

/// One algorithm. Its figures are those of shots without noise, unless their names say otherwise.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// The name of an [`Algorithm`](crate::Algorithm), or of a classical method.
    pub algorithm: String,
    /// Whether it is an [`Algorithm`](crate::Algorithm).
    #[serde(skip)]
    pub is_quantum: bool,
    /// The mean approximation ratio.
    pub ratio: Option<f64>,
    /// The chance of a good solution.
    pub pogs: Option<f64>,
    /// In the objective's units and sense.
    pub cvar: Option<f64>,
    /// The chance of a feasible solution.
    pub feasible: Option<f64>,
    /// The chance of beating the seed.
    pub p_better: Option<f64>,
    /// The circuit's layers.
    pub layers: Option<usize>,
    /// The problem bits in the circuit.
    pub bits: Option<usize>,
    /// All qubits that the circuit touches.
    pub qubits: Option<usize>,
    /// Its gates on two qubits.
    pub two_qubit_gates: Option<usize>,
    /// The longest chain of those.
    pub two_qubit_depth: Option<usize>,
    /// Its fidelity on a calibrated target.
    pub estimated_fidelity: Option<f64>,
    /// The chance of beating the seed there.
    pub noisy_p_better: Option<f64>,
    /// The weight of a penalty that the algorithm adds.
    pub penalty: Option<f64>,
    /// Why figures are missing.
    #[serde(skip)]
    pub error: Option<Error>,
    /// That error as text.
    pub note: Option<String>,
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

impl ComparisonTable {
    /// A line for each row, under the names of its JSON fields.
    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            let (algorithm, note) = (inert(&row.algorithm), row.note.as_deref().map(inert));
            writer.serialize(ComparisonRow { algorithm, note, ..row.clone() }).expect("a row is flat");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
    }

    /// The heads of the columns, and the cells of each row. Noise has columns only where it is known.
    pub(super) fn cells(&self) -> Vec<Vec<String>> {
        let is_noisy = self.rows.iter().any(|row| row.estimated_fidelity.is_some());
        let (pogs, cvar) = (format!("POGS_{}", self.threshold), format!("CVaR_{}", self.alpha));
        let mut heads = vec!["algorithm", "ratio", &pogs, &cvar, "feasible", "beat seed"];
        heads.extend(["p", "qubits", "2q gates", "2q depth"]);
        if is_noisy {
            heads.extend(["fidelity", "noisy beat"]);
        }
        let mut lines = vec![heads.into_iter().map(String::from).collect()];
        for row in &self.rows {
            let mut cells = vec![Some(row.algorithm.clone()), row.ratio.map(|ratio| format!("{ratio:.3}"))];
            cells.extend([row.pogs.map(percent), row.cvar.map(number)]);
            cells.extend([row.feasible.map(percent), row.p_better.map(percent)]);
            for size in [row.layers, row.qubits, row.two_qubit_gates, row.two_qubit_depth] {
                cells.push(size.map(|size| size.to_string()));
            }
            if is_noisy {
                cells.extend([row.estimated_fidelity.map(percent), row.noisy_p_better.map(percent)]);
            }
            lines.push(cells.into_iter().map(|cell| cell.unwrap_or("-".into())).collect());
        }
        lines
    }

    /// Why some cells are empty, and which circuits hold only part of the problem.
    pub(super) fn footnotes(&self) -> Vec<String> {
        let (mut notes, mut windows) = (Vec::new(), Vec::new());
        for ComparisonRow { algorithm, note, bits, .. } in &self.rows {
            if let Some(note) = note {
                notes.push(if note.starts_with(algorithm) {
                    note.clone()
                } else {
                    format!("{algorithm}: {note}")
                });
            }
            if let Some(bits) = bits.filter(|&bits| bits < self.problem.bits) {
                windows.push(format!("{algorithm} {bits}"));
            }
        }
        if !windows.is_empty() {
            notes.push(format!("bits in a window around the seed: {}", windows.join(", ")));
        }
        notes
    }

    /// The table for a terminal, with its footnotes but without the notices.
    pub fn text(&self) -> String {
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
        let cells = self.cells();
        let figures: Vec<usize> = (1..cells[0].len()).collect();
        text += &format!("\n{}", table(cells, &figures));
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
