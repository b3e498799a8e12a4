//! Every algorithm on one problem, from one seed and on the same bits.

use super::error::{StudyError, check_ratio};
use super::ratio::{
    RatioScale, best_score, classical_shots, local_search_shots, uniform_program, uniform_shots,
};
use super::table::{COMPARISON_FORMAT, ComparisonRow, ComparisonTable, Reference};
use crate::ansatz::Algorithm;
use crate::base::text::count;
use crate::base::{Diagnostic, Error, Front, Library, Monitor, Notice, Result, Setting};
use crate::compile::{Compilations, Compiled, Options, Settings, compile_each};
use crate::problem::{Bits, MoveGraph, Problem};
use crate::report::Outline;
use crate::seed::{SeedSettings, Seeder, find_seeds};
use crate::simulate::{self, Outcome, Shots, cvar};

/// Every algorithm can be tuned on this many bits. On larger problems all take one window of the second width.
const WIDEST_COMPARED_WHOLE: usize = 20;
const SHARED_WINDOW: usize = 16;

/// The most solutions that are listed to find their mean. That takes about a second.
const MOST_AVERAGED: f64 = (1 << 22) as f64;

/// The seeder gives as many solutions as have about this many terms and bits together, within the limits below.
const ROUNDING_WORK: usize = 2_000_000;
const FEWEST_ROUNDINGS: usize = 10;
const MOST_ROUNDINGS: usize = 2000;
/// A rounding that breaks a constraint takes long to mend.
const MOST_PENALISED_ROUNDINGS: usize = 200;
/// Local search takes longer than a rounding, so it starts from only one in so many.
const ROUNDINGS_PER_SEARCH: usize = 5;

/// What [`compare`] needs beyond the options of a compilation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The quantum algorithms, or all if it is empty. Their rows come in the order of [`Algorithm::ALL`].
    pub algorithms: Vec<Algorithm>,
    /// The ratio from which a solution is good.
    pub threshold: f64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self { algorithms: Vec::new(), threshold: 0.9 }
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
        let mut table = ComparisonTable { notices: earlier_notices.to_vec(), ..self.table.clone() };
        table.notices.extend(self.notices.iter().map(|notice| notice.worded(front)));
        for row in &mut table.rows {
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
/// Each gets those of `options` that apply to it, and [`Options::algorithm`] is ignored. One that fails has a row
/// that says why. The work runs on the current rayon thread pool.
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
    let threshold = entrants.threshold;
    check_ratio(Setting::Threshold, threshold)?;
    let (mut options, mut notices) = (options.clone(), Vec::new());
    if problem.bits() > WIDEST_COMPARED_WHOLE && options.qubits.is_none() && !options.paper {
        options.qubits = Some(SHARED_WINDOW);
        notices.push(ComparisonNotice::SharedWindow { bits: problem.bits() }.into());
    }
    let shared = options_for(Algorithm::Cbqoa, &options);
    shared.validate()?;

    let mut algorithms = Algorithm::ALL.to_vec();
    algorithms.retain(|algorithm| entrants.algorithms.is_empty() || entrants.algorithms.contains(algorithm));
    let each: Vec<Options> = algorithms.iter().map(|&algorithm| options_for(algorithm, &options)).collect();
    let Compilations { seed, notices: of_seeder, runs } = compile_each(problem, &shared, &each, monitor)?;
    notices.extend(of_seeder);
    if let (Err(first), true) = (&runs[0], runs.iter().all(Result::is_err)) {
        return Err(first.clone());
    }
    if runs.iter().flatten().all(|run| run.classical().best_known.is_none()) {
        return Err(StudyError::NothingFeasible.into());
    }

    monitor.report("scoring", 0, 1)?;
    let settings = Settings::new(problem, &shared, &monitor.muted());
    let contest = Contest { problem, seed: &seed.bits, settings: &settings, threshold };
    let roundings =
        if options.start.is_some() { vec![seed.bits.clone()] } else { contest.roundings(options.seeder)? };
    let rounded = classical_shots(problem, &seed.bits, &roundings, monitor)?;
    let starts = &roundings[..roundings.len().div_ceil(ROUNDINGS_PER_SEARCH)];
    let searched = local_search_shots(problem, &seed.bits, starts, monitor)?;
    let reference = contest.reference(&runs, best_score(&rounded).min(best_score(&searched)))?;
    let sign = problem.sense().sign();
    let scale = RatioScale::new(problem, sign * reference.guess, sign * reference.best);

    let mut rows = vec![contest.row(&seed.method, &rounded, scale)];
    if seed.method != "local-search" {
        rows.push(contest.row("local-search", &searched, scale));
    }
    for (algorithm, run) in algorithms.iter().zip(&runs) {
        let row = run.as_ref().map_or_else(failed_row, |compiled| contest.circuit_row(compiled, scale));
        rows.push(ComparisonRow { algorithm: algorithm.to_string(), is_quantum: true, ..row });
    }
    // A row takes any error for its own, even a cancellation.
    monitor.check()?;
    if scale.is_good(sign * seed.objective, threshold)
        && algorithms.iter().any(|algorithm| algorithm.is_seeded())
    {
        notices.push(ComparisonNotice::GoodSeed.into());
    }
    let table = ComparisonTable {
        format: COMPARISON_FORMAT,
        problem: Outline::of(problem),
        target: options.target.name().into(),
        seed_ratio: scale.ratio(sign * seed.objective),
        alpha: options.alpha,
        seed,
        reference,
        threshold,
        rows,
        notices: Vec::new(),
    };
    Ok(Comparison { table, notices })
}

/// Those of `shared` that apply to `algorithm`.
fn options_for(algorithm: Algorithm, shared: &Options) -> Options {
    Options {
        algorithm,
        trotter_steps: shared.trotter_steps.filter(|_| algorithm.takes(Setting::TrotterSteps)),
        moves: if algorithm.takes(Setting::Moves) { shared.moves } else { MoveGraph::All },
        qwoa_graph: shared.qwoa_graph.filter(|_| algorithm.takes(Setting::QwoaGraph)),
        epsilon: shared.epsilon.filter(|_| algorithm.takes(Setting::Epsilon)),
        t: shared.t.filter(|_| algorithm.takes(Setting::T)),
        theta: shared.theta.filter(|_| algorithm.takes(Setting::Theta)),
        prune: shared.prune.filter(|&share| share == 0.0 || algorithm.takes(Setting::Prune)),
        ..shared.clone()
    }
}

fn failed_row(error: &Error) -> ComparisonRow {
    ComparisonRow { error: Some(error.clone()), ..ComparisonRow::default() }
}

/// What all rows are measured by.
struct Contest<'a> {
    problem: &'a Problem,
    seed: &'a Bits,
    settings: &'a Settings,
    threshold: f64,
}

impl Contest<'_> {
    /// Solutions of a seeder in the seed's component, as many as are cheap to score.
    fn roundings(&self, seeder: Option<Seeder>) -> Result<Vec<Bits>> {
        let problem = self.problem;
        let most = if problem.is_penalised() { MOST_PENALISED_ROUNDINGS } else { MOST_ROUNDINGS };
        let roundings = (ROUNDING_WORK / (problem.terms() + problem.bits())).clamp(FEWEST_ROUNDINGS, most);
        let component = Some(problem.component_of(self.seed));
        Ok(find_seeds(problem, &SeedSettings { seeder, roundings, component, ..self.settings.seed.clone() })?
            .candidates)
    }

    /// The mean score of all feasible solutions in the seed's component, if they can be listed.
    fn exact_guess(&self) -> Option<f64> {
        if self.problem.bits() > u64::BITS as usize {
            return None;
        }
        let space = self.problem.whole(self.seed, MoveGraph::All).ok()?.space;
        if simulate::size(&uniform_program(&space)).states > MOST_AVERAGED {
            return None;
        }
        uniform_shots(&space, &self.settings.tuning.simulation).ok()?.mean_score()
    }

    /// The two ends of the ratio's scale, from everything that any algorithm met.
    fn reference(&self, runs: &[Result<Compiled>], best_classical: f64) -> Result<Reference> {
        let (sign, mut best, mut best_is_optimal) = (self.problem.sense().sign(), best_classical, false);
        for known in runs.iter().flatten().map(Compiled::classical) {
            best = best.min(known.best_known.map_or(f64::INFINITY, |objective| sign * objective));
            best_is_optimal |= known.proven_optimal;
        }
        let exact_guess = self.exact_guess();
        let guess = match exact_guess {
            Some(guess) => guess,
            None => {
                let drawn = self.roundings(Some(Seeder::Random))?;
                let shots = classical_shots(self.problem, self.seed, &drawn, &self.settings.seed.monitor)?;
                shots.mean_score().unwrap_or(best)
            }
        };
        // Adding 0 turns -0 into 0.
        Ok(Reference {
            guess: sign * guess + 0.0,
            guess_is_exact: exact_guess.is_some(),
            best: sign * best + 0.0,
            best_is_optimal,
        })
    }

    /// An infeasible shot is never good. In the CVaR it counts as a random guess, as it does in the mean ratio.
    fn row(&self, algorithm: &str, shots: &Shots, scale: RatioScale) -> ComparisonRow {
        let score_of = |outcome: &Outcome| if outcome.is_feasible() { outcome.score } else { scale.guess };
        let (mut ranked, all) = (Vec::from_iter(&shots.outcomes), shots.weight(|_| true));
        ranked.sort_by(|a, b| score_of(a).total_cmp(&score_of(b)));
        let (scores, chances): (Vec<f64>, Vec<f64>) =
            ranked.into_iter().map(|outcome| (score_of(outcome), outcome.weight / all)).unzip();
        let cvar = cvar(&scores, &chances, self.settings.tuning.alpha).value;
        ComparisonRow {
            algorithm: algorithm.into(),
            ratio: Some(scale.mean_ratio(shots)),
            pogs: Some(scale.pogs(shots, self.threshold)),
            cvar: Some(self.problem.sense().sign() * cvar + 0.0),
            feasible: Some(shots.chance(Outcome::is_feasible)),
            p_better: Some(shots.chance(|outcome| outcome.is_better)),
            ..ComparisonRow::default()
        }
    }

    fn circuit_row(&self, compiled: &Compiled, scale: RatioScale) -> ComparisonRow {
        let Compiled { ansatz, space, circuit, .. } = compiled;
        let row = match Shots::ideal(
            &ansatz.program(),
            &ansatz.angles(),
            space,
            &self.settings.tuning.simulation,
        ) {
            Ok(shots) => self.row(&ansatz.algorithm.to_string(), &shots, scale),
            Err(error) => failed_row(&error),
        };
        let noise = circuit.as_ref().ok().and_then(|circuit| circuit.noise.as_ref());
        let noisy = compiled.prediction().and_then(|ideal| ideal.noisy.as_ref());
        ComparisonRow {
            layers: Some(ansatz.beta.len()),
            bits: Some(ansatz.start.len()),
            qubits: compiled.qubits(),
            two_qubit_gates: compiled.two_qubit_gates(),
            two_qubit_depth: compiled.two_qubit_depth(),
            estimated_fidelity: noise.map(|noise| noise.fidelity()),
            noisy_p_better: noisy.map(|noisy| noisy.p_better),
            penalty: compiled.penalty,
            error: row.error.or_else(|| circuit.as_ref().err().map(|missing| missing.clone().into())),
            ..row
        }
    }
}
