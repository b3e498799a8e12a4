//! A walk on a list of strings, as the pairs of places that each move exchanges.

use num_complex::Complex64;

use super::{Adjoint, AmplitudeRows};
use crate::ansatz::Walk;
use crate::problem::Move;

pub(super) struct PairedWalk {
    moves: Vec<Vec<[u32; 2]>>,
    pub(super) trotter_steps: usize,
}

/// Strings that a move raises keep their order, so one pass finds all their partners unless it swaps segments.
fn pairs(tau: &Move, strings: &[u64]) -> Vec<[u32; 2]> {
    let (mut found, mut partner) = (Vec::new(), 0);
    for (place, &x) in strings.iter().enumerate() {
        let y = tau.apply_to_index(x);
        if y > x {
            partner = match strings.get(partner + 1) {
                Some(&next) if next == y => partner + 1,
                _ => strings.binary_search(&y).expect("a program's moves keep to its strings"),
            };
            found.push([place as u32, partner as u32]);
        }
    }
    found
}

/// exp(i·angle·H) for the move that exchanges these pairs.
fn rotate(pairs: &[[u32; 2]], sin: f64, cos: f64, state: &mut [Complex64]) {
    for &[i, j] in pairs {
        let (a, b) = (state[i as usize], state[j as usize]);
        state[i as usize] = Complex64::new(cos * a.re - sin * b.im, cos * a.im + sin * b.re);
        state[j as usize] = Complex64::new(cos * b.re - sin * a.im, cos * b.im + sin * a.re);
    }
}

/// The imaginary part of conj(a)·b.
fn cross(a: Complex64, b: Complex64) -> f64 {
    a.re * b.im - a.im * b.re
}

impl PairedWalk {
    pub(super) fn new(walk: &Walk, strings: &[u64]) -> Self {
        Self {
            moves: walk.moves.iter().map(|tau| pairs(tau, strings)).collect(),
            trotter_steps: walk.trotter_steps,
        }
    }

    /// `sincos` gives the sine and cosine of the angle at each place of the unrolled walk.
    pub(super) fn apply(&self, sincos: impl Fn(usize) -> (f64, f64), state: &mut AmplitudeRows) {
        let mut flat = state.flat();
        for place in 0..self.moves.len() * self.trotter_steps {
            let (sin, cos) = sincos(place);
            rotate(&self.moves[place % self.moves.len()], sin, cos, &mut flat);
        }
        state.set(&flat);
    }

    /// Undoes [`PairedWalk::apply`], and gives the derivative by each move's angle, summed over the Trotter steps.
    pub(super) fn undo(&self, sincos: impl Fn(usize) -> (f64, f64), adjoint: &mut Adjoint) -> Vec<f64> {
        let (mut psi, mut lambda) = (adjoint.psi.flat(), adjoint.lambda.flat());
        let mut slopes = vec![0.0; self.moves.len()];
        for place in (0..self.moves.len() * self.trotter_steps).rev() {
            let (number, (sin, cos)) = (place % self.moves.len(), sincos(place));
            let pairs = self.moves[number].iter().map(|pair| pair.map(|place| place as usize));
            slopes[number] -=
                2.0 * pairs.map(|[i, j]| cross(lambda[i], psi[j]) + cross(lambda[j], psi[i])).sum::<f64>();
            rotate(&self.moves[number], -sin, cos, &mut psi);
            rotate(&self.moves[number], -sin, cos, &mut lambda);
        }
        adjoint.psi.set(&psi);
        adjoint.lambda.set(&lambda);
        slopes
    }
}
