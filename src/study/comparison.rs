//! Every algorithm on one problem, from one seed and on the same bits.

use super::error::{StudyError, check_ratio};
use super::ratio::RatioScale;
use super::runs::{AlgorithmRuns, options_for};
use super::scorer::RowScorer;
use super::sweep;
use super::table::{COMPARISON_FORMAT, ComparisonRow, ComparisonTable, SharedWindow};
use crate::ansatz::Algorithm;
use crate::base::text::count;
use crate::base::{Diagnostic, Front, Library, Monitor, Notice, Result, Setting};
use crate::compile::{Compiled, Options, Settings, SharedSeed};
use crate::problem::Problem;
use crate::report::{Outline, worded_after};

/// Every algorithm can be tuned on this many bits. On larger problems all take one window of the second width.
const WIDEST_COMPARED_WHOLE: usize = 20;
const SHARED_WINDOW: usize = 16;

/// What [`compare`] needs beyond the options of a compilation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The quantum algorithms, or all if it is empty. Their rows come in the order of [`Algorithm::ALL`].
    pub algorithms: Vec<Algorithm>,
    /// The ratio from which a solution is good.
    pub threshold: f64,
    /// The comparison is repeated with each of these numbers of layers.
    pub sweep_layers: Vec<usize>,
    /// And with each of these caps on the two-qubit gates.
    pub sweep_gates: Vec<usize>,
    /// And with each of these multiples of the calibrated noise.
    pub sweep_noise: Vec<f64>,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            algorithms: Vec::new(),
            threshold: 0.9,
            sweep_layers: Vec::new(),
            sweep_gates: Vec::new(),
            sweep_noise: Vec::new(),
        }
    }
}

/// How each algorithm does on one problem.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// Without its notices and its rows' notes, which depend on the front.
    table: ComparisonTable,
    notices: Vec<Notice>,
}

impl Comparison {
    /// The choices that were made for the user, and reasons to doubt the figures.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// All figures, ready to be written.
    pub fn table(&self) -> ComparisonTable {
        self.table_for(&Library, &[])
    }

    /// As [`Comparison::table`], in the words of `front`. `earlier_notices`, such as the reader's, come first.
    pub fn table_for(&self, front: &dyn Front, earlier_notices: &[String]) -> ComparisonTable {
        let notices = worded_after(earlier_notices, &self.notices, front);
        let mut table = ComparisonTable { notices, ..self.table.clone() };
        for row in table.rows.iter_mut().chain(&mut table.sweeps) {
            row.note = row.error.as_ref().map(|error| error.worded(front));
        }
        table
    }
}

#[derive(Debug, thiserror::Error)]
enum ComparisonNotice {
    #[error(
        "the problem's {} are too many to tune whole, so every circuit keeps to a window of at most \
         {SHARED_WINDOW} around the seed",
        count(*bits, "bit")
    )]
    SharedWindow { bits: usize },
    #[error("the seed is good already, so an algorithm that starts from it need only keep it")]
    GoodSeed,
}

impl Diagnostic for ComparisonNotice {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::SharedWindow { .. } => format!("{} sets its width", front.name(Setting::Qubits)),
            Self::GoodSeed => format!(
                "try {} or another {}",
                front.set(Setting::Seeder, &"random"),
                front.name(Setting::RngSeed)
            ),
        })
    }
}

/// Tunes several algorithms on `problem` from one seed, and sets the seeder and local search beside them.
///
/// All get the same window, target, gate cap and tuner, and are judged under the same noise. The window is that of
/// CBQOA's own run. Each algorithm gets those of `options` that apply to it, and [`Options::algorithm`] is ignored. One
/// that fails has a row that says why. The work runs on the current rayon thread pool.
///
/// # Errors
/// If an option is out of range, if every algorithm fails, if no feasible solution is found, or if the call is
/// cancelled.
pub fn compare(
    problem: &Problem,
    options: &Options,
    entrants: &CompareOptions,
    monitor: &Monitor,
) -> Result<Comparison> {
    compare_with(problem, options, entrants, monitor, &mut |_| {})
}

/// As [`compare`], and shows the table to `on_row` whenever it has gained a row. Until the end it has no notes.
///
/// # Errors
/// As for [`compare`].
pub fn compare_with(
    problem: &Problem,
    options: &Options,
    entrants: &CompareOptions,
    monitor: &Monitor,
    on_row: &mut dyn FnMut(&ComparisonTable),
) -> Result<Comparison> {
    check_ratio(Setting::Threshold, entrants.threshold)?;
    let (mut options, mut notices) = (options.clone(), Vec::new());
    if problem.bits() > WIDEST_COMPARED_WHOLE && options.qubits.is_none() && !options.paper {
        options.qubits = Some(SHARED_WINDOW);
        notices.push(ComparisonNotice::SharedWindow { bits: problem.bits() }.into());
    }
    let (shared, points) = (options_for(Algorithm::Cbqoa, &options), sweep::points(entrants, &options));
    shared.validate()?;
    for point in &points {
        options_for(Algorithm::Cbqoa, &point.options).validate()?;
    }
    let mut algorithms = Algorithm::ALL.to_vec();
    algorithms.retain(|algorithm| entrants.algorithms.is_empty() || entrants.algorithms.contains(algorithm));

    let seed = SharedSeed::find(problem, &shared, monitor)?;
    notices.extend_from_slice(seed.notices());
    let runs = AlgorithmRuns::open(&seed, &options, &algorithms, monitor)?;
    let settings = Settings::new(problem, &shared, &monitor.muted());
    let scorer = RowScorer { problem, seed: seed.seed(), settings: &settings, threshold: entrants.threshold };
    monitor.report("scoring", 0, 1)?;
    let mut table = classical_table(&scorer, runs.leader()?, &options)?;
    table.has_sweeps = !points.is_empty();
    on_row(&table);

    let scale = table.scale(problem);
    let row_of = |runs: &AlgorithmRuns,
                  algorithm: Algorithm,
                  window: Option<&SharedWindow>|
     -> Result<ComparisonRow> {
        let row = match runs.run(algorithm, monitor) {
            Ok(compiled) => scorer.circuit_row(&compiled, scale, window),
            Err(error) => ComparisonRow::failed(error),
        };
        // A row takes any error for its own, even a cancellation.
        monitor.check()?;
        Ok(ComparisonRow { algorithm: algorithm.to_string(), is_quantum: true, ..row })
    };
    for &algorithm in &algorithms {
        let row = row_of(&runs, algorithm, table.window.as_ref())?;
        table.rows.push(row);
        on_row(&table);
    }
    for point in &points {
        let monitor = &monitor.labelled(point.sweep.at(point.value));
        let runs = AlgorithmRuns::open(&seed, &point.options, &algorithms, monitor)?;
        let window = runs.leader().ok().and_then(|leader| scorer.shared_window(leader));
        for &algorithm in &algorithms {
            let row = row_of(&runs, algorithm, window.as_ref())?;
            table.sweeps.push(ComparisonRow {
                sweep: Some(point.sweep),
                sweep_value: Some(point.value),
                ..row
            });
            on_row(&table);
        }
    }

    let circuits = || table.rows.iter().chain(&table.sweeps).filter(|row| row.is_quantum);
    if circuits().all(|row| row.layers.is_none())
        && let Some(first) = circuits().find_map(|row| row.error.clone())
    {
        return Err(first);
    }
    if scale.is_good(problem.sense().sign() * table.seed.objective, table.threshold)
        && algorithms.iter().any(|algorithm| algorithm.is_seeded())
    {
        notices.push(ComparisonNotice::GoodSeed.into());
    }
    Ok(Comparison { table, notices })
}

/// The table with its scale, its window and the classical rows.
fn classical_table(scorer: &RowScorer, leader: &Compiled, options: &Options) -> Result<ComparisonTable> {
    let RowScorer { problem, seed, threshold, .. } = *scorer;
    if leader.classical().best_known.is_none() {
        return Err(StudyError::NothingFeasible.into());
    }
    let (classical, window) = (scorer.classical_runs(options)?, scorer.shared_window(leader));
    let mut table = ComparisonTable {
        format: COMPARISON_FORMAT,
        problem: Outline::of(problem),
        target: options.target.name().into(),
        noise_scale: options.target.is_calibrated().then_some(options.noise_scale),
        seed: seed.clone(),
        seed_ratio: 0.0,
        reference: scorer.reference(leader, window.as_ref(), &classical)?,
        window,
        threshold,
        alpha: options.alpha,
        rows: Vec::new(),
        sweeps: Vec::new(),
        has_sweeps: false,
        notices: Vec::new(),
    };
    let scale = table.scale(problem);
    table.seed_ratio = scale.ratio(problem.sense().sign() * seed.objective);
    let row = |name: &str, shots| ComparisonRow { algorithm: name.into(), ..scorer.row(shots, scale, None) };
    table.rows.push(row(&seed.method, &classical.rounded));
    if seed.method != "local-search" {
        table.rows.push(row("local-search", &classical.searched));
    }
    Ok(table)
}

impl ComparisonTable {
    fn scale(&self, problem: &Problem) -> RatioScale {
        let sign = problem.sense().sign();
        RatioScale::new(problem, sign * self.reference.guess, sign * self.reference.best)
    }
}
