//! Every algorithm on one problem, from one seed and on the same bits.

use rayon::prelude::*;

use super::ratio::{Scale, mean, pogs};
use super::table::{FORMAT, Reference, Row, Table};
use crate::ansatz::{Algorithm, Rival};
use crate::base::text::count;
use crate::base::{Error, Result, progress};
use crate::compile::{Compiled, Job, Options, compile_each};
use crate::problem::{Bits, MoveGraph, Problem};
use crate::report::Outline;
use crate::seed::{self, Request, Seeder};
use crate::simulate::rivals::{Spectrum, size};
use crate::simulate::{cvar, leftover::distribution};

/// Every algorithm can be tuned on this many bits. On larger problems all take one window.
const WIDEST_WHOLE: usize = 20;
const WINDOW: usize = 16;

/// The most solutions that are listed to find their mean.
const MOST_LISTED: f64 = (1 << 22) as f64;

/// The cost without a penalty of each outcome, infinite if it is infeasible, and its chance.
type Outcomes = Vec<(f64, f64)>;

/// The options of one algorithm: those of `shared` that apply to it.
fn entrant(shared: &Options, algorithm: Algorithm) -> Options {
    let has_moves = matches!(algorithm, Algorithm::Cbqoa | Algorithm::Alternating);
    Options {
        algorithm,
        trotter_steps: shared.trotter_steps.filter(|_| has_moves),
        moves: if has_moves { shared.moves } else { MoveGraph::All },
        qwoa_graph: shared.qwoa_graph.filter(|_| algorithm == Algorithm::Qwoa),
        ..shared.clone()
    }
}

/// Tunes each of `algorithms`. A solution is good from the ratio `threshold` on.
pub(crate) fn compare(
    problem: &Problem,
    options: &Options,
    algorithms: &[Algorithm],
    threshold: f64,
) -> Result<Table> {
    entrant(options, Algorithm::Cbqoa).validate()?;
    let (mut shared, mut notices) = (options.clone(), Vec::new());
    if problem.bits() > WIDEST_WHOLE && options.qubits.is_none() && !options.paper {
        shared.qubits = Some(WINDOW);
        notices.push(format!(
            "the problem's {} are too many to tune whole, so every circuit keeps to a window of at most {WINDOW} \
             around the seed; --qubits sets its width",
            count(problem.bits(), "bit")
        ));
    }
    let entrants: Vec<Options> = algorithms.iter().map(|&algorithm| entrant(&shared, algorithm)).collect();
    let (seed, runs) = compile_each(problem, &shared, &entrants, &mut notices)?;
    if let (Some(Err(error)), true) = (runs.first(), runs.iter().all(Result::is_err)) {
        return Err(error.clone());
    }
    if runs.iter().flatten().all(|run| run.classical().best_known.is_none()) {
        return Err(Error::input(
            "no feasible solution was found, so there is nothing to compare; check the constraints, or give a --start",
        ));
    }
    let job = Job::new(problem, &shared, seed.bits.clone());
    progress::report("scoring", 0, 1);
    let rounded = progress::muted(|| roundings(&job, options.seeder, options.start.is_some()))?;
    let searched: Vec<Bits> =
        rounded.par_iter().take(rounded.len().div_ceil(5)).map(|x| seed::local_search(problem, x)).collect();
    let classical =
        [(seed.method.as_str(), drawn(problem, &rounded)), ("local-search", drawn(problem, &searched))];

    let reference = reference(&job, &runs, classical.iter().flat_map(|(_, outcomes)| outcomes))?;
    let judge = Judge {
        job: &job,
        threshold,
        scale: reference.scale(problem),
        seed: problem.sense().sign() * seed.objective,
    };
    let mut rows: Vec<Row> = classical.iter().map(|(name, outcomes)| judge.row(name, outcomes)).collect();
    if rows[0].algorithm == rows[1].algorithm {
        rows.pop();
    }
    rows.extend(
        algorithms.iter().zip(&runs).map(|(algorithm, run)| judge.quantum(&algorithm.to_string(), run)),
    );
    if judge.scale.ratio(judge.seed) >= threshold && algorithms.iter().any(|algorithm| algorithm.is_seeded())
    {
        notices.push(
            "the seed is good already, so an algorithm that starts from it need only keep it; \
             try --seeder random or another --rng-seed"
                .into(),
        );
    }
    Ok(Table {
        format: FORMAT,
        problem: Outline::of(problem),
        target: options.target.name().into(),
        seed_ratio: judge.scale.ratio(judge.seed),
        alpha: options.alpha,
        seed,
        reference,
        threshold,
        rows,
        notices,
    })
}

/// Solutions of a seeder, as many as are cheap to score. A given seed is the only one.
fn roundings(job: &Job, seeder: Option<Seeder>, is_given: bool) -> Result<Vec<Bits>> {
    let Job { problem, options, .. } = *job;
    if is_given {
        return Ok(vec![job.seed.clone()]);
    }
    // A rounding that breaks a constraint takes long to mend.
    let most = if problem.is_penalised() { 200 } else { 2000 };
    let roundings = (2_000_000 / (problem.terms() + problem.bits())).clamp(10, most);
    let component = Some(problem.component_of(&job.seed));
    Ok(seed::find(problem, &Request { seeder, roundings, rng_seed: options.rng_seed, component })?.candidates)
}

fn drawn(problem: &Problem, solutions: &[Bits]) -> Outcomes {
    let score = |x: &Bits| {
        if problem.is_feasible(x) { problem.sense().sign() * problem.objective(x) } else { f64::INFINITY }
    };
    solutions.par_iter().map(|x| (score(x), (solutions.len() as f64).recip())).collect()
}

/// The mean score of all feasible solutions in the seed's component, if they can be listed.
fn listed_guess(job: &Job) -> Option<f64> {
    let space = (job.problem.bits() <= 64).then(|| job.problem.whole(&job.seed, MoveGraph::All))?.ok()?.space;
    let uniform = Rival::Grover { threshold: None, moves: space.moves.clone() };
    (size(&uniform, &space.start).states <= MOST_LISTED).then_some(())?;
    let spectrum = Spectrum::new(&space, &uniform, &job.settings.limits).ok()?;
    Some(spectrum.origin.1 + spectrum.guess()?)
}

/// The two ends of the ratio's scale, from everything that any algorithm met.
fn reference<'a>(
    job: &Job,
    runs: &[Result<Compiled>],
    classical: impl Iterator<Item = &'a (f64, f64)>,
) -> Result<Reference> {
    let sign = job.problem.sense().sign();
    let known = || runs.iter().flatten().map(Compiled::classical);
    let met =
        known().filter_map(|known| Some(sign * known.best_known?)).chain(classical.map(|&(score, _)| score));
    let (best, listed) = (met.fold(f64::INFINITY, f64::min), listed_guess(job));
    let guess = match listed {
        Some(guess) => guess,
        None => {
            let guesses =
                drawn(job.problem, &progress::muted(|| roundings(job, Some(Seeder::Random), false))?);
            Some(mean(&guesses)).filter(|guess| guess.is_finite()).unwrap_or(best)
        }
    };
    Ok(Reference {
        guess: sign * guess + 0.0,
        guess_is_exact: listed.is_some(),
        best: sign * best + 0.0,
        best_is_optimal: known().any(|known| known.proven_optimal),
    })
}

impl Reference {
    fn scale(&self, problem: &Problem) -> Scale {
        let [guess, best] = [self.guess, self.best].map(|objective| problem.sense().sign() * objective);
        Scale { guess: if guess - best > 1e-12 * best.abs() { guess } else { best }, best }
    }
}

struct Judge<'a> {
    job: &'a Job<'a>,
    scale: Scale,
    threshold: f64,
    /// The seed's score.
    seed: f64,
}

impl Judge<'_> {
    /// An infeasible shot is never good. In the means it counts as a random guess, which its owner could make instead.
    fn row(&self, algorithm: &str, outcomes: &[(f64, f64)]) -> Row {
        let (scale, feasible) = (self.scale, || outcomes.iter().filter(|(score, _)| score.is_finite()));
        let ratios: Outcomes = feasible().map(|&(score, chance)| (scale.ratio(score), chance)).collect();
        let mut scores: Outcomes = outcomes
            .iter()
            .map(|&(score, chance)| (if score.is_finite() { score } else { scale.guess }, chance))
            .collect();
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (scores, chances): (Vec<f64>, Vec<f64>) = scores.into_iter().unzip();
        let to_beat = match self.job.problem.is_feasible(&self.job.seed) {
            true => self.seed - 1e-9 * (scale.guess - scale.best).max(1e-3 * self.seed.abs()),
            false => f64::INFINITY,
        };
        let below = |limit: f64| {
            feasible().filter(|(score, _)| *score < limit).fold(0.0, |sum, (_, chance)| sum + chance).min(1.0)
        };
        Row {
            algorithm: algorithm.into(),
            ratio: Some(mean(&ratios)),
            pogs: Some(pogs(&ratios, self.threshold)),
            cvar: Some(
                self.job.problem.sense().sign() * cvar(&scores, &chances, self.job.options.alpha).value + 0.0,
            ),
            feasible: Some(if ratios.len() == outcomes.len() { 1.0 } else { below(f64::INFINITY) }),
            p_better: Some(below(to_beat)),
            ..Row::default()
        }
    }

    fn outcomes(&self, compiled: &Compiled) -> Result<Outcomes> {
        let (strings, chances): (_, Vec<f64>) =
            distribution(&compiled.ansatz, &self.job.settings.limits)?.into_iter().unzip();
        let spectrum = Spectrum::on(&compiled.space, strings);
        Ok(spectrum.score.iter().map(|score| spectrum.origin.1 + score).zip(chances).collect())
    }

    fn quantum(&self, algorithm: &str, run: &Result<Compiled>) -> Row {
        let failed = |why: &crate::Error| Row {
            algorithm: algorithm.into(),
            note: Some(why.to_string()),
            ..Row::default()
        };
        let compiled = match run {
            Ok(compiled) => compiled,
            Err(why) => return failed(why),
        };
        let row = self
            .outcomes(compiled)
            .map_or_else(|why| failed(&why), |outcomes| self.row(algorithm, &outcomes));
        let noise = compiled.built.as_ref().ok().and_then(|built| built.noise.as_ref());
        Row {
            layers: Some(compiled.ansatz.beta.len()),
            bits: Some(compiled.ansatz.start.len()),
            qubits: compiled.qubits(),
            two_qubit_gates: compiled.two_qubit_gates(),
            two_qubit_depth: compiled.two_qubit_depth(),
            estimated_fidelity: noise.map(|noise| noise.fidelity()),
            noisy_p_better: compiled
                .prediction()
                .and_then(|ideal| ideal.noisy.as_ref())
                .map(|noisy| noisy.p_better),
            penalty: compiled.penalty,
            note: row.note.clone().or(compiled.built.as_ref().err().map(ToString::to_string)),
            ..row
        }
    }
}
