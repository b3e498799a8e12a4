//! A comparison as plain data, and as CSV.

use serde::Serialize;

use super::sweep::Sweep;
use crate::base::Error;
use crate::base::text::printable;
use crate::compile::Seed;
use crate::report::Outline;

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
    /// What its error rates were multiplied by, if it has any.
    pub noise_scale: Option<f64>,
    /// The window of all circuits, unless they have the whole problem.
    pub window: Option<SharedWindow>,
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
    /// The quantum algorithms again, for each value of each sweep.
    pub sweeps: Vec<ComparisonRow>,
    /// Whether there will be any, which decides on the columns of the text.
    #[serde(skip)]
    pub(super) has_sweeps: bool,
    /// The notices as text.
    pub notices: Vec<String>,
}

/// The part of the problem that all circuits of a comparison search.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharedWindow {
    /// Its width.
    pub bits: usize,
    /// The objective of its best feasible string, if they could be listed.
    pub best: Option<f64>,
    /// The share of its strings that are as good.
    pub p_uniform: Option<f64>,
}

/// The objectives that have the ratios 0 and 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The mean of the feasible solutions.
    pub guess: f64,
    /// Whether all were listed, and not only some drawn.
    pub guess_is_exact: bool,
    /// The best that is known, or that any circuit can reach.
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
    /// The chance of a solution as good as the best one in the window, where there is a window.
    pub p_window_best: Option<f64>,
    /// `ratio` under the noise of a calibrated target.
    pub noisy_ratio: Option<f64>,
    /// `pogs` there.
    pub noisy_pogs: Option<f64>,
    /// `cvar` there.
    pub noisy_cvar: Option<f64>,
    /// `feasible` there.
    pub noisy_feasible: Option<f64>,
    /// `p_window_best` there.
    pub noisy_p_window_best: Option<f64>,
    /// The option that is changed, in a row of a sweep.
    pub sweep: Option<Sweep>,
    /// Its value.
    pub sweep_value: Option<f64>,
}

impl ComparisonRow {
    pub(super) fn failed(error: Error) -> Self {
        Self { error: Some(error), ..Self::default() }
    }

    /// "with 2 layers", in a row of a sweep.
    pub(super) fn sweep_setting(&self) -> Option<String> {
        Some(self.sweep?.at(self.sweep_value?))
    }
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

impl ComparisonTable {
    /// A line for each row and then for each row of the sweeps, under the names of its JSON fields.
    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.rows.iter().chain(&self.sweeps) {
            let (algorithm, note) = (inert(&row.algorithm), row.note.as_deref().map(inert));
            writer.serialize(ComparisonRow { algorithm, note, ..row.clone() }).expect("a row is flat");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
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
