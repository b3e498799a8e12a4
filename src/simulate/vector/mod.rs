//! Any program, exactly, as a vector of amplitudes on the ascending strings that it reaches.
//!
//! A [`FirstState`] is the preparation and [`VectorLayers`] are the layers. Neither knows the other, so any two combine.
//!
//! A step that is undone also gives the derivative by its angle. With the adjoint λ = ψ·∂loss/∂|ψ|², a step
//! exp(-iθH) has ∂loss/∂θ = 2·Im⟨λ|H|ψ⟩, and undoing it on both ψ and λ leads to the step before.

mod cycle;
mod first;
mod kernels;
mod mixers;
mod moves;

use num_complex::Complex64;

pub(super) use self::first::FirstState;
pub(super) use self::mixers::VectorLayers;
use super::kernel::phase::Wave;
use super::kernel::simd::{LANES, Lane, from_lanes, to_lanes};
use super::layers::amplify;
use super::strings::values;
use crate::ansatz::{Angles, Program};
use crate::base::{Monitor, Result};

/// Each string's probability before and after the layers.
pub(super) struct Evolved {
    pub(super) first: Vec<f64>,
    pub(super) last: Vec<f64>,
}

/// Runs `program` on the ascending `strings` that it reaches.
pub(super) fn evolve(
    program: &Program,
    angles: &Angles,
    strings: &[u64],
    monitor: &Monitor,
) -> Result<Evolved> {
    let mut phase = values(&program.cost.polynomial, strings, &program.start);
    if let Some(threshold) = program.cost.threshold {
        let threshold = threshold - program.cost.polynomial.value(&program.start);
        phase = phase.into_iter().map(|value| f64::from(value > threshold)).collect();
    }
    let (preparation, Angles { walk, beta, gamma, .. }) = (FirstState::new(program, strings), angles);
    let first = preparation.probabilities(walk);
    let last = match VectorLayers::new(program, strings, monitor) {
        Some(layers) => layers.apply(&to_lanes(&phase), beta, gamma, preparation.at(walk)).probabilities(),
        None => amplify(&phase, &first, beta, gamma).probabilities,
    };
    monitor.check()?;
    Ok(Evolved { first, last })
}

/// An amplitude for each string, in rows for the vector kernels.
#[derive(Clone)]
pub(crate) struct AmplitudeRows {
    rows: Vec<Wave>,
    len: usize,
}

/// A state ψ and its adjoint λ, on their way back through a program.
pub(crate) struct Adjoint {
    psi: AmplitudeRows,
    lambda: AmplitudeRows,
}

impl AmplitudeRows {
    pub(super) fn probabilities(&self) -> Vec<f64> {
        let squares = |[re, im]: &Wave| Lane(std::array::from_fn(|i| re.0[i] * re.0[i] + im.0[i] * im.0[i]));
        from_lanes(&self.rows.iter().map(squares).collect::<Vec<_>>(), self.len)
    }

    /// `slopes` has the derivative of the loss by each probability.
    pub(super) fn with_adjoint(self, slopes: &[f64]) -> Adjoint {
        let scaled =
            |(row, by): (&Wave, Lane)| row.map(|part| Lane(std::array::from_fn(|i| part.0[i] * by.0[i])));
        let rows = self.rows.iter().zip(to_lanes(slopes)).map(scaled).collect();
        Adjoint { lambda: Self { rows, len: self.len }, psi: self }
    }

    /// The amplitudes one by one, for steps that do not follow the rows.
    fn flat(&self) -> Vec<Complex64> {
        let amplitude = |place: usize| {
            let [re, im] = &self.rows[place / LANES];
            Complex64::new(re.0[place % LANES], im.0[place % LANES])
        };
        (0..self.len).map(amplitude).collect()
    }

    fn set(&mut self, flat: &[Complex64]) {
        for (place, amplitude) in flat.iter().enumerate() {
            let [re, im] = &mut self.rows[place / LANES];
            (re.0[place % LANES], im.0[place % LANES]) = (amplitude.re, amplitude.im);
        }
    }
}

/// The imaginary part of conj(a)·b.
fn cross(a: Complex64, b: Complex64) -> f64 {
    a.re * b.im - a.im * b.re
}
