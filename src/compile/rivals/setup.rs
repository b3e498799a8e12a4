//! A rival on one region: its penalty, its ε and its angles.

use super::penalty::Relaxed;
use crate::ansatz::{Algorithm, Ansatz, QwoaGraph, Rival};
use crate::base::{Result, progress};
use crate::compile::job::Job;
use crate::device::Effort;
use crate::problem::{Region, Space, Window};
use crate::simulate::cvar;
use crate::simulate::rivals::{Engine, Spectrum, size};
use crate::synthesis::move_order;
use crate::tune::rivals::{Tuned, tune, tune_threshold};
use crate::tune::{Given, Method, Objective};

/// The most strings, and the most work for one layer, that tuning takes on without being asked to.
const MOST_STATES: f64 = (1 << 22) as f64;
const MOST_WORK: f64 = 3.6e7;

/// WS-QAOA's choices of ε. The first is that of its authors, and stands where nothing can be simulated.
const EPSILONS: [f64; 5] = [0.25, 0.04, 0.08, 0.15, 0.38];

/// The safe penalty is halved up to this many times.
const MOST_HALVINGS: i32 = 7;

#[derive(Clone)]
pub(super) struct Setup {
    pub(super) space: Space,
    pub(super) window: Option<Window>,
    pub(super) rival: Rival,
    /// The weight of the penalty on the constraints that CBQOA's moves would keep.
    pub(super) penalty: Option<f64>,
}

/// The rival that the options name, before anything about it is tuned.
fn rival(job: &Job, space: &Space) -> Rival {
    let (options, moves) = (job.options, space.moves.clone());
    match options.algorithm {
        Algorithm::Qaoa => Rival::X,
        Algorithm::WsQaoa => Rival::Warm { epsilon: options.epsilon.unwrap_or(EPSILONS[0]) },
        Algorithm::Alternating => {
            let in_rounds =
                || move_order(space).into_iter().map(|place| space.moves[place].clone()).collect();
            let moves = if options.fixes_order(job.problem) { moves } else { in_rounds() };
            Rival::Moves { trotter_steps: options.trotter_steps.unwrap_or(1), moves }
        }
        Algorithm::Qwoa if options.qwoa_graph.unwrap_or_default() == QwoaGraph::Cycle => {
            Rival::Cycle { moves }
        }
        Algorithm::GmThQaoa => Rival::Grover { threshold: Some(0.0), moves },
        Algorithm::Qwoa | Algorithm::GmQaoa | Algorithm::Cbqoa => Rival::Grover { threshold: None, moves },
    }
}

/// Whether the rival can be tuned on `space` in a moment.
pub(super) fn is_small(job: &Job, space: &Space) -> bool {
    let size = size(&rival(job, space), &space.start);
    size.states <= MOST_STATES && size.work <= MOST_WORK && size.bytes <= job.settings.limits.memory as f64
}

/// The figure that the tuning aims at, if an infeasible shot is worth as much as a random feasible guess.
fn merit(job: &Job, spectrum: &Spectrum, chances: &[f64]) -> f64 {
    let limit =
        if job.method.objective == Objective::Improve { 0.0 } else { spectrum.guess().unwrap_or(0.0) };
    let mut outcomes: Vec<(f64, f64)> =
        spectrum.score.iter().map(|score| score.min(limit)).zip(chances.iter().copied()).collect();
    outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (scores, chances): (Vec<f64>, Vec<f64>) = outcomes.into_iter().unzip();
    cvar(&scores, &chances, if job.method.objective == Objective::Cvar { job.options.alpha } else { 1.0 })
        .value
}

/// Whether a penalty is strong enough that no infeasible string is among the cheapest.
fn is_strict(spectrum: &Spectrum) -> bool {
    let least = |feasible: bool| {
        let costs =
            spectrum.cost.iter().zip(&spectrum.score).filter(|(_, score)| score.is_finite() == feasible);
        costs.fold(f64::INFINITY, |least, (cost, _)| least.min(*cost))
    };
    least(true) + spectrum.tolerance.0 < least(false)
}

impl Setup {
    /// With the user's penalty or the safe one, which is enough to know the size of the circuit.
    pub(super) fn plain(job: &Job, region: &Region) -> Result<Self> {
        let (rival, window) = (rival(job, &region.space), region.window.clone());
        if !job.options.algorithm.needs_penalty() {
            return Ok(Self { space: region.space.clone(), window, rival, penalty: None });
        }
        let relaxed = Relaxed::new(job, region)?;
        let penalty = relaxed.safe_weight().map(|safe| job.problem.given_penalty().unwrap_or(safe));
        Ok(Self { space: relaxed.weighted(penalty.unwrap_or(0.0)), window, rival, penalty })
    }

    /// With the penalty and the ε that do best in short trials.
    ///
    /// The trials ignore given angles, so that angles which were tuned give the same circuit when they are given.
    pub(super) fn chosen(job: &Job, region: &Region) -> Result<Self> {
        let mut setup = Self::plain(job, region)?;
        if !is_small(job, &region.space) {
            return Ok(setup);
        }
        if let Some(safe) = setup.penalty.filter(|_| job.problem.given_penalty().is_none()) {
            setup = setup.with_best_penalty(job, &Relaxed::new(job, region)?, safe)?;
        }
        if matches!(setup.rival, Rival::Warm { .. }) && job.options.epsilon.is_none() {
            let spectrum = Spectrum::new(&setup.space, &setup.rival, &job.settings.limits)?;
            let trials =
                EPSILONS.map(|epsilon| (pilot(job, &spectrum, &Rival::Warm { epsilon }).loss, epsilon));
            let (_, epsilon) =
                trials.into_iter().fold(trials[0], |best, next| if next.0 < best.0 { next } else { best });
            setup.rival = Rival::Warm { epsilon };
        }
        Ok(setup)
    }

    /// A safe penalty drowns the objective. This climbs from the weakest strict one for as long as that helps.
    fn with_best_penalty(self, job: &Job, relaxed: &Relaxed, safe: f64) -> Result<Self> {
        let (mut best, mut misses) = ((f64::INFINITY, self.clone()), 0);
        for halvings in (0..=MOST_HALVINGS).rev() {
            progress::report(
                "choosing the penalty",
                (MOST_HALVINGS - halvings) as usize,
                MOST_HALVINGS as usize + 1,
            );
            let weight = libm::ldexp(safe, -halvings);
            let trial = Self { space: relaxed.weighted(weight), penalty: Some(weight), ..self.clone() };
            let spectrum = Spectrum::new(&trial.space, &trial.rival, &job.settings.limits)?;
            if !is_strict(&spectrum) {
                continue;
            }
            let Tuned { beta, gamma, .. } = pilot(job, &spectrum, &trial.rival);
            let merit =
                merit(job, &spectrum, &spectrum.probabilities(&trial.ansatz(job, beta, gamma), &trial.rival));
            (best, misses) = if merit < best.0 { ((merit, trial), 0) } else { (best, misses + 1) };
            if misses == 2 {
                break;
            }
        }
        Ok(best.1)
    }

    pub(super) fn ansatz(&self, job: &Job, beta: Vec<f64>, gamma: Vec<f64>) -> Ansatz {
        Ansatz {
            algorithm: job.options.algorithm,
            start: self.space.start.clone(),
            t: 0.0,
            theta: 0.0,
            beta,
            gamma,
            cost: self.space.cost.clone(),
            walk: Vec::new(),
            rival: Some(self.rival.clone()),
        }
    }

    /// The ansatz with whatever is open tuned.
    pub(super) fn tuned(&self, job: &Job, layers: usize, effort: Effort) -> Result<Ansatz> {
        if let Some(given) = job.given.complete(layers) {
            return Ok(self.ansatz(job, given.beta, given.gamma));
        }
        let spectrum = Spectrum::new(&self.space, &self.rival, &job.settings.limits)?;
        let mut engine = Engine::new(&spectrum, &self.rival, job.settings.bins);
        let method = Method { quick: effort == Effort::Quick, ..job.method };
        let Rival::Grover { threshold: Some(_), moves } = &self.rival else {
            let Tuned { beta, gamma, .. } = tune(&engine, &self.rival, layers, &job.given, &method);
            return Ok(self.ansatz(job, beta, gamma));
        };
        let (threshold, Tuned { beta, gamma, .. }) =
            tune_threshold(&mut engine, &self.rival, layers, &job.given, &method);
        let rival = Some(Rival::Grover { threshold: Some(threshold), moves: moves.clone() });
        Ok(Ansatz { rival, ..self.ansatz(job, beta, gamma) })
    }
}

/// A rough tuning with every angle open, and as many layers as are cheap.
fn pilot(job: &Job, spectrum: &Spectrum, rival: &Rival) -> Tuned {
    let engine = Engine::new(spectrum, rival, job.settings.bins);
    let affordable = ((2e6 / engine.work()) as usize).clamp(1, 3);
    let layers = job.options.fixed_layers().map_or(affordable, |layers| layers.min(affordable));
    tune(&engine, rival, layers, &Given::default(), &Method { quick: true, ..job.method })
}
