//! One tuner for every program.

use super::rivals::{Tuned, tune, tune_threshold};
use super::{Given, Landscape, Method, Objective, Optimizer, schedule};
use crate::ansatz::{Algorithm, Ansatz, Parameters, Preparation, Program, Rival, Shape};
use crate::base::{Effort, Result};
use crate::problem::Space;
use crate::simulate::rivals::{Engine, Spectrum, size};
use crate::simulate::{Classes, Settings, Walker, cvar};

/// What the tuner is told.
#[derive(Clone, Debug)]
pub(crate) struct TuningSettings {
    pub(crate) given: Given,
    pub(crate) objective: Objective,
    pub(crate) alpha: f64,
    pub(crate) optimizer: Optimizer,
    pub(crate) joint: bool,
    pub(crate) longest_turn: f64,
    pub(crate) simulation: crate::simulate::SimulationSettings,
}

impl TuningSettings {
    fn old(&self) -> Settings {
        Settings {
            bins: self.simulation.bins,
            limits: self.simulation.limits,
            rng_seed: self.simulation.rng_seed,
        }
    }

    fn method(&self, effort: Effort) -> Method {
        let Self { objective, alpha, optimizer, joint, longest_turn, .. } = *self;
        Method { objective, alpha, optimizer, joint, quick: effort == Effort::Quick, longest_turn }
    }
}

impl Given {
    /// All parameters of `program`, if nothing is left to tune.
    pub(crate) fn complete_for(&self, program: &Program) -> Option<Parameters> {
        if program.cost.threshold.is_some() {
            return None;
        }
        match program.preparation {
            Preparation::Walk(_) => self.complete(program.layers),
            _ => Self { t: Some(0.0), theta: Some(0.0), ..self.clone() }.complete(program.layers),
        }
    }
}

/// The classes of strings, and the probability of each.
pub(crate) struct ClassOutcomes<'a> {
    pub(crate) classes: &'a Classes,
    pub(crate) probabilities: Vec<f64>,
}

pub(crate) struct Tuner {
    settings: TuningSettings,
    effort: Effort,
    threshold: Option<f64>,
    inner: Inner,
}

enum Inner {
    Walk(schedule::Tuner<'static>, usize),
    Other(Engine, Rival, Tuned),
}

fn record(program: &Program, tuned: &Tuned) -> Ansatz {
    let parameters = Parameters { t: 0.0, theta: 0.0, beta: tuned.beta.clone(), gamma: tuned.gamma.clone() };
    Ansatz::new(Algorithm::Qaoa, program, &parameters, &parameters.angles(program, &[]))
}

const UNTUNED: Tuned = Tuned { beta: Vec::new(), gamma: Vec::new(), loss: 0.0 };

fn shape(program: &Program, space: Space) -> Shape {
    Shape {
        pruned_cost: (program.cost.polynomial != space.cost).then(|| program.cost.polynomial.clone()),
        space,
        trotter_steps: program.walk().map_or(1, |walk| walk.trotter_steps),
        layers: program.layers,
    }
}

impl Tuner {
    pub(crate) fn new(
        program: &Program,
        space: &Space,
        settings: &TuningSettings,
        effort: Effort,
    ) -> Result<Self> {
        let (method, simulation) = (settings.method(effort), &settings.old());
        let inner = match record(program, &UNTUNED).rival {
            None => {
                let shape = shape(program, space.clone());
                Inner::Walk(schedule::Tuner::new(&shape, &settings.given, &method, simulation)?, 0)
            }
            Some(rival) => {
                let spectrum = Spectrum::new(space, &rival, &simulation.limits)?;
                Inner::Other(Engine::new(&spectrum, &rival, simulation.bins), rival, UNTUNED)
            }
        };
        Ok(Self { settings: settings.clone(), effort, threshold: program.cost.threshold, inner })
    }

    pub(crate) fn grow_to(&mut self, layers: usize) -> Result<()> {
        let (given, method) = (&self.settings.given, self.settings.method(self.effort));
        match &mut self.inner {
            Inner::Walk(tuner, depth) => {
                while *depth < layers {
                    tuner.grow();
                    *depth += 1;
                }
            }
            Inner::Other(engine, rival, tuned) if self.threshold.is_some() => {
                let found = tune_threshold(engine, rival, layers, given, &method);
                (self.threshold, *tuned) = (Some(found.0), found.1);
            }
            Inner::Other(engine, rival, tuned) => *tuned = tune(engine, rival, layers, given, &method),
        }
        Ok(())
    }

    pub(crate) fn consider(&mut self, parameters: &Parameters) {
        if let Inner::Walk(tuner, _) = &mut self.inner {
            tuner.consider(parameters);
        }
    }

    pub(crate) fn polish(&mut self) -> Result<()> {
        match &mut self.inner {
            Inner::Walk(tuner, _) => tuner.polish(&self.settings.old()),
            Inner::Other(..) => Ok(()),
        }
    }

    pub(crate) fn parameters(&self) -> Parameters {
        match &self.inner {
            Inner::Walk(tuner, _) => tuner.parameters(),
            Inner::Other(_, _, tuned) => {
                Parameters { t: 0.0, theta: 0.0, beta: tuned.beta.clone(), gamma: tuned.gamma.clone() }
            }
        }
    }

    pub(crate) fn threshold(&self) -> Option<f64> {
        self.threshold
    }

    pub(crate) fn outcomes(&self) -> ClassOutcomes<'_> {
        match &self.inner {
            Inner::Walk(tuner, _) => {
                let (classes, probabilities) = tuner.outcomes();
                ClassOutcomes { classes, probabilities }
            }
            Inner::Other(engine, _, tuned) => ClassOutcomes {
                classes: engine.classes(),
                probabilities: engine.probabilities(&tuned.beta, &tuned.gamma),
            },
        }
    }

    pub(crate) fn figure(&self) -> f64 {
        let ClassOutcomes { classes, probabilities } = self.outcomes();
        match self.settings.objective {
            Objective::Cvar => cvar(&classes.cost, &probabilities, self.settings.alpha).value,
            Objective::Mean => super::optimizer::dot(&classes.cost, &probabilities),
            Objective::Improve => -super::optimizer::dot(&classes.better, &probabilities),
        }
    }

    pub(crate) fn landscape(&self) -> Option<Landscape> {
        match &self.inner {
            Inner::Walk(tuner, _) => tuner.landscape(),
            Inner::Other(..) => None,
        }
    }
}

/// Whether `program` can be tuned in a moment, and within the memory limit.
pub(crate) fn is_quick_to_tune(program: &Program, settings: &TuningSettings) -> bool {
    let memory = settings.simulation.limits.memory as f64;
    let Some(rival) = record(program, &UNTUNED).rival else {
        let moves = program.moves().unwrap_or_default().to_vec();
        let (start, cost, gains) =
            (program.start.clone(), program.cost.polynomial.clone(), vec![0.0; moves.len()]);
        return Walker::bytes(&shape(program, Space { start, cost, moves, gains, penalised: None }))
            <= memory;
    };
    let size = size(&rival, &program.start);
    size.states <= f64::from(1 << 22) && size.work <= 3.6e7 && size.bytes <= memory
}

fn pilot(program: &Program, spectrum: &Spectrum, rival: &Rival, settings: &TuningSettings) -> Tuned {
    let engine = Engine::new(spectrum, rival, settings.simulation.bins);
    let layers = ((2e6 / engine.work()) as usize).clamp(1, 3).min(program.layers);
    tune(&engine, rival, layers, &Given::default(), &settings.method(Effort::Quick))
}

/// The ε with which a short trial does best.
pub(crate) fn best_epsilon(
    program_for: &dyn Fn(f64) -> Program,
    space: &Space,
    settings: &TuningSettings,
) -> Result<f64> {
    let spectrum = Spectrum::new(space, &Rival::X, &settings.simulation.limits)?;
    let mut best = (f64::INFINITY, 0.25);
    for epsilon in [0.25, 0.04, 0.08, 0.15, 0.38] {
        let loss = pilot(&program_for(epsilon), &spectrum, &Rival::Warm { epsilon }, settings).loss;
        if loss < best.0 {
            best = (loss, epsilon);
        }
    }
    Ok(best.1)
}

/// The weight of the penalty with which a short trial does best.
pub(crate) fn best_penalty(
    safe: f64,
    with_weight: &dyn Fn(f64) -> (Program, Space),
    settings: &TuningSettings,
) -> Result<f64> {
    let (mut best, mut misses) = ((f64::INFINITY, safe), 0);
    for halvings in (0..=7).rev() {
        let weight = libm::ldexp(safe, -halvings);
        let (program, space) = with_weight(weight);
        let Some(rival) = record(&program, &UNTUNED).rival else { break };
        let spectrum = Spectrum::new(&space, &rival, &settings.simulation.limits)?;
        let least = |feasible: bool| {
            let costs =
                spectrum.cost.iter().zip(&spectrum.score).filter(|(_, score)| score.is_finite() == feasible);
            costs.fold(f64::INFINITY, |least, (cost, _)| least.min(*cost))
        };
        if least(true) + spectrum.tolerance.0 >= least(false) {
            continue;
        }
        let chances =
            spectrum.probabilities(&record(&program, &pilot(&program, &spectrum, &rival, settings)), &rival);
        let limit =
            if settings.objective == Objective::Improve { 0.0 } else { spectrum.guess().unwrap_or(0.0) };
        let mut outcomes: Vec<(f64, f64)> =
            spectrum.score.iter().map(|score| score.min(limit)).zip(chances).collect();
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (scores, chances): (Vec<f64>, Vec<f64>) = outcomes.into_iter().unzip();
        let alpha = if settings.objective == Objective::Cvar { settings.alpha } else { 1.0 };
        let merit = cvar(&scores, &chances, alpha).value;
        (best, misses) = if merit < best.0 { ((merit, weight), 0) } else { (best, misses + 1) };
        if misses == 2 {
            break;
        }
    }
    Ok(best.1)
}
