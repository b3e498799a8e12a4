//! What all rows of a comparison are measured by.

use super::ratio::{
    RatioScale, best_score, classical_shots, local_search_shots, uniform_program, uniform_shots,
};
use super::table::{ComparisonRow, Reference, SharedWindow};
use crate::base::Result;
use crate::compile::{Compiled, Options, Seed, Settings};
use crate::problem::{Bits, MoveGraph, Problem, Window};
use crate::seed::{SeedSettings, Seeder, find_seeds};
use crate::simulate::{self, Outcome, Shots, unsorted_cvar};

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

pub(super) struct RowScorer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) seed: &'a Seed,
    pub(super) settings: &'a Settings,
    pub(super) threshold: f64,
}

/// The seeder's solutions, and where local search takes some of them.
pub(super) struct ClassicalRuns {
    pub(super) rounded: Shots,
    pub(super) searched: Shots,
}

impl RowScorer<'_> {
    /// Solutions of a seeder in the seed's component, as many as are cheap to score.
    fn roundings(&self, seeder: Option<Seeder>) -> Result<Vec<Bits>> {
        let problem = self.problem;
        let most = if problem.is_penalised() { MOST_PENALISED_ROUNDINGS } else { MOST_ROUNDINGS };
        let roundings = (ROUNDING_WORK / (problem.terms() + problem.bits())).clamp(FEWEST_ROUNDINGS, most);
        let component = Some(problem.component_of(&self.seed.bits));
        Ok(find_seeds(problem, &SeedSettings { seeder, roundings, component, ..self.settings.seed.clone() })?
            .candidates)
    }

    pub(super) fn classical_runs(&self, options: &Options) -> Result<ClassicalRuns> {
        let (seed, monitor) = (&self.seed.bits, &self.settings.seed.monitor);
        let roundings =
            if options.start.is_some() { vec![seed.clone()] } else { self.roundings(options.seeder)? };
        let starts = &roundings[..roundings.len().div_ceil(ROUNDINGS_PER_SEARCH)];
        Ok(ClassicalRuns {
            rounded: classical_shots(self.problem, seed, &roundings, monitor)?,
            searched: local_search_shots(self.problem, seed, starts, monitor)?,
        })
    }

    /// Every string of the seed's component on a window, or on the whole problem, if they can be listed.
    fn all_strings(&self, window: Option<&Window>) -> Option<Shots> {
        if window.map_or(self.problem.bits(), Window::width) > u64::BITS as usize {
            return None;
        }
        let subproblem = match window {
            Some(window) => self.problem.all_moves_in(&self.seed.bits, MoveGraph::All, window),
            None => self.problem.whole(&self.seed.bits, MoveGraph::All),
        };
        let space = subproblem.ok()?.space;
        if simulate::size(&uniform_program(&space)).states > MOST_AVERAGED {
            return None;
        }
        uniform_shots(&space, &self.settings.tuning.simulation).ok()
    }

    /// The window of a run, unless it has the whole problem.
    pub(super) fn shared_window(&self, run: &Compiled) -> Option<SharedWindow> {
        let strings = self.all_strings(Some(run.window()?));
        let best = strings.as_ref().map(best_score).filter(|best| best.is_finite());
        let p_uniform = strings.zip(best).map(|(strings, best)| self.chance_of(&strings, best));
        let best = best.map(|best| self.problem.sense().objective_of(best));
        Some(SharedWindow { bits: run.ansatz.start.len(), best, p_uniform })
    }

    /// The chance of a score as good as `best`.
    fn chance_of(&self, shots: &Shots, best: f64) -> f64 {
        let rounding = self.problem.rounding_in(None);
        shots.chance(|outcome| outcome.score <= best || rounding.ties(outcome.score, best))
    }

    /// The two ends of the ratio's scale. No other circuit can reach more than the `leader` knows of or its `window`
    /// holds, so the scale is settled before they run.
    pub(super) fn reference(
        &self,
        leader: &Compiled,
        window: Option<&SharedWindow>,
        classical: &ClassicalRuns,
    ) -> Result<Reference> {
        let (sense, known, everything) = (self.problem.sense(), leader.classical(), self.all_strings(None));
        let objectives = known.best_known.into_iter().chain(window.and_then(|window| window.best));
        let scores = [&classical.rounded, &classical.searched].into_iter().chain(&everything).map(best_score);
        let best =
            objectives.map(|objective| sense.sign() * objective).chain(scores).fold(f64::INFINITY, f64::min);
        let exact_guess = everything.and_then(|everything| everything.mean_score());
        let guess = match exact_guess {
            Some(guess) => guess,
            None => {
                let drawn = self.roundings(Some(Seeder::Random))?;
                let shots =
                    classical_shots(self.problem, &self.seed.bits, &drawn, &self.settings.seed.monitor)?;
                shots.mean_score().unwrap_or(best)
            }
        };
        Ok(Reference {
            guess: sense.objective_of(guess),
            guess_is_exact: exact_guess.is_some(),
            best: sense.objective_of(best),
            best_is_optimal: known.proven_optimal,
        })
    }

    /// An infeasible shot is never good. In the CVaR it counts as a random guess, as it does in the mean ratio.
    pub(super) fn row(
        &self,
        shots: &Shots,
        scale: RatioScale,
        window: Option<&SharedWindow>,
    ) -> ComparisonRow {
        let score_of = |outcome: &Outcome| if outcome.is_feasible() { outcome.score } else { scale.guess };
        let all = shots.weight(|_| true);
        let mut chances: Vec<(f64, f64)> =
            shots.outcomes.iter().map(|outcome| (score_of(outcome), outcome.weight / all)).collect();
        let cvar = unsorted_cvar(&mut chances, self.settings.tuning.alpha);
        let sense = self.problem.sense();
        ComparisonRow {
            ratio: Some(scale.mean_ratio(shots)),
            pogs: Some(scale.pogs(shots, self.threshold)),
            cvar: Some(sense.objective_of(cvar)),
            feasible: Some(shots.chance(Outcome::is_feasible)),
            p_better: Some(shots.chance(|outcome| outcome.is_better)),
            p_window_best: window
                .and_then(|window| window.best)
                .map(|best| self.chance_of(shots, sense.sign() * best)),
            ..ComparisonRow::default()
        }
    }

    /// The figures without noise, and on a calibrated target with it.
    pub(super) fn circuit_row(
        &self,
        compiled: &Compiled,
        scale: RatioScale,
        window: Option<&SharedWindow>,
    ) -> ComparisonRow {
        let (Compiled { ansatz, space, circuit, .. }, simulation) =
            (compiled, &self.settings.tuning.simulation);
        let ideal = match Shots::ideal(&ansatz.program(), &ansatz.angles(), space, simulation) {
            Ok(shots) => self.row(&shots, scale, window),
            Err(error) => ComparisonRow::failed(error),
        };
        let noisy = match compiled.noisy_shots(simulation) {
            Ok(shots) => shots.map(|shots| self.row(&shots, scale, window)).unwrap_or_default(),
            Err(error) => ComparisonRow::failed(error),
        };
        let noise = circuit.as_ref().ok().and_then(|circuit| circuit.noise.as_ref());
        let missing = circuit.as_ref().err().map(|missing| missing.clone().into());
        ComparisonRow {
            layers: Some(ansatz.beta.len()),
            bits: Some(ansatz.start.len()),
            qubits: compiled.qubits(),
            two_qubit_gates: compiled.two_qubit_gates(),
            two_qubit_depth: compiled.two_qubit_depth(),
            estimated_fidelity: noise.map(|noise| noise.fidelity()),
            noisy_ratio: noisy.ratio,
            noisy_pogs: noisy.pogs,
            noisy_cvar: noisy.cvar,
            noisy_feasible: noisy.feasible,
            noisy_p_better: noisy.p_better,
            noisy_p_window_best: noisy.p_window_best,
            penalty: compiled.penalty,
            error: ideal.error.or(noisy.error).or(missing),
            ..ideal
        }
    }
}
