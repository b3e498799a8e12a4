//! The rival algorithms, exactly, on the strings that each can reach.
//!
//! A [`Spectrum`] lists those strings with their costs. An [`Engine`] runs the layers for the tuner, with their
//! gradient, and [`forecast`] gives the figures of a finished ansatz.

mod engine;
mod mixer;
mod product;
mod spectrum;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use engine::Engine;
pub(crate) use spectrum::Spectrum;
pub(crate) use strings::size;

// LEFTOVER: all below.
use crate::ansatz::{Algorithm, Angles, Ansatz, Cost, Mixer, Preparation, Program, Rival};
use crate::base::{Monitor, Result};

mod strings {
    use super::*;
    use crate::problem::{Bits, Polynomial, Rounding};
    pub(super) use crate::simulate::strings::values;
    pub(super) fn moved(tau: &crate::problem::Move, x: u64) -> u64 {
        tau.apply_to_index(x)
    }
    use crate::simulate::{Limits, SimulationSize};

    fn program(rival: &Rival, start: &Bits) -> Program {
        let (preparation, mixer) = match rival.clone() {
            Rival::X | Rival::Warm { .. } => (Preparation::Start, Mixer::Rotations(crate::ansatz::Axes::X)),
            Rival::Moves { trotter_steps, moves } => {
                (Preparation::Start, Mixer::Walk(crate::ansatz::Walk { moves, trotter_steps }))
            }
            Rival::Grover { moves, .. } => (Preparation::Uniform(moves), Mixer::Reflection),
            Rival::Cycle { moves } => (Preparation::Uniform(moves), Mixer::Cycle),
        };
        let cost = Cost { polynomial: Polynomial::default(), threshold: None };
        Program { start: start.clone(), preparation, cost, mixer, layers: 1 }
    }

    pub(crate) fn size(rival: &Rival, start: &Bits) -> SimulationSize {
        crate::simulate::size(&program(rival, start))
    }

    pub(super) fn list(rival: &Rival, start: &Bits, limits: &Limits) -> Result<Vec<u64>> {
        crate::simulate::strings::list(
            &program(rival, start),
            &crate::simulate::leftover::settings(limits, 0),
        )
    }

    pub(super) fn tolerance(polynomial: &Polynomial) -> f64 {
        Rounding::of(polynomial).tolerance()
    }
}

pub(super) struct Evolved {
    pub(super) first: Vec<f64>,
    pub(super) last: Vec<f64>,
}

pub(super) fn evolve(program: &Program, angles: &Angles, strings: &[u64], _: &Monitor) -> Result<Evolved> {
    let ansatz = Ansatz::new(Algorithm::Qaoa, program, &Default::default(), angles);
    let rival = ansatz.rival.as_ref().expect("a baseline");
    let cost = strings::values(&ansatz.cost, strings, &ansatz.start);
    let first = mixer::first_probabilities(rival, &ansatz.start, strings);
    Ok(Evolved { first, last: probabilities(&ansatz, rival, strings, &cost) })
}

fn probabilities(ansatz: &Ansatz, rival: &Rival, strings: &[u64], cost: &[f64]) -> Vec<f64> {
    use super::layers::amplify;
    let Ansatz { start, beta, gamma, .. } = ansatz;
    if let Some(evolution) = mixer::Evolution::new(rival, start, strings, cost) {
        return evolution.probabilities(&evolution.run(beta, gamma));
    }
    let masses = mixer::first_probabilities(rival, start, strings);
    let Rival::Grover { threshold: Some(threshold), .. } = rival else {
        return amplify(cost, &masses, beta, gamma).probabilities;
    };
    let threshold = threshold - ansatz.cost.value(start);
    let above: Vec<f64> = cost.iter().map(|&cost| f64::from(cost > threshold)).collect();
    amplify(&above, &masses, beta, gamma).probabilities
}

impl Spectrum {
    pub(crate) fn probabilities(&self, ansatz: &Ansatz, rival: &Rival) -> Vec<f64> {
        probabilities(ansatz, rival, &self.strings, &self.cost)
    }
}
