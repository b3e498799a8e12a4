//! The layers whose mixer needs the whole state.

use super::kernels::{shift, turn, turn_slope, unshift};
use super::moves::PairedWalk;
use super::{Adjoint, AmplitudeRows, cycle};
use crate::ansatz::{Axes, Mixer, Program};
use crate::base::Monitor;
use crate::problem::Move;
use crate::simulate::kernel::simd::Lane;

enum VectorMixer {
    /// The axis of each qubit.
    Rotations(Vec<(f64, f64)>),
    Walk(PairedWalk),
    Cycle,
}

/// A cancellation breaks the layers off, so the caller must check for one before it trusts a result.
pub(crate) struct VectorLayers {
    mixer: VectorMixer,
    monitor: Monitor,
}

impl VectorLayers {
    /// `None` for a reflection, which needs only the first probabilities: see [`amplify`](crate::simulate::layers::amplify).
    pub(crate) fn new(program: &Program, strings: &[u64], monitor: &Monitor) -> Option<Self> {
        let rotations =
            |axes: Axes| VectorMixer::Rotations(program.start.iter().map(|&bit| axes.of(bit)).collect());
        let each_flip = (0..program.start.len()).map(Move::flip);
        let mixer = match &program.mixer {
            Mixer::Reflection => return None,
            Mixer::Rotations(axes) => rotations(*axes),
            // Plain flips commute, and one of each bit is the X mixer, which has a faster kernel.
            Mixer::Walk(walk) if walk.moves.iter().cloned().eq(each_flip) => rotations(Axes::X),
            Mixer::Walk(walk) => VectorMixer::Walk(PairedWalk::new(walk, strings)),
            Mixer::Cycle => VectorMixer::Cycle,
        };
        Some(Self { mixer, monitor: monitor.clone() })
    }

    /// The state after the layers. `phase` has a value for each string.
    pub(crate) fn apply(
        &self,
        phase: &[Lane],
        beta: &[f64],
        gamma: &[f64],
        mut state: AmplitudeRows,
    ) -> AmplitudeRows {
        for (&beta, &gamma) in beta.iter().zip(gamma).take_while(|_| !self.monitor.is_cancelled()) {
            shift(phase, gamma, &mut state.rows);
            self.mix(beta, &mut state);
        }
        state
    }

    /// Undoes [`VectorLayers::apply`], and gives the derivatives by β and by γ.
    pub(crate) fn undo(
        &self,
        phase: &[Lane],
        beta: &[f64],
        gamma: &[f64],
        adjoint: &mut Adjoint,
    ) -> [Vec<f64>; 2] {
        let (mut by_beta, mut by_gamma) = (vec![0.0; beta.len()], vec![0.0; beta.len()]);
        for layer in (0..beta.len()).rev().take_while(|_| !self.monitor.is_cancelled()) {
            by_beta[layer] = self.unmix(beta[layer], adjoint);
            by_gamma[layer] = unshift(phase, gamma[layer], &mut adjoint.psi.rows, &mut adjoint.lambda.rows);
        }
        [by_beta, by_gamma]
    }

    fn mix(&self, beta: f64, state: &mut AmplitudeRows) {
        match &self.mixer {
            VectorMixer::Rotations(axes) => turn(axes, beta, &mut state.rows),
            VectorMixer::Walk(walk) => {
                let sincos = libm::sincos(-beta / walk.trotter_steps as f64);
                walk.apply(|_| sincos, state);
            }
            VectorMixer::Cycle => cycle::walk(beta, state),
        }
    }

    /// Undoes the mixer, and gives the derivative by β.
    fn unmix(&self, beta: f64, adjoint: &mut Adjoint) -> f64 {
        let slope = match &self.mixer {
            VectorMixer::Rotations(axes) => turn_slope(axes, &adjoint.psi.rows, &adjoint.lambda.rows),
            VectorMixer::Cycle => cycle::slope(adjoint),
            // Its moves do not commute, so they are undone one by one.
            VectorMixer::Walk(walk) => {
                let steps = walk.trotter_steps as f64;
                let sincos = libm::sincos(-beta / steps);
                return -walk.undo(|_| sincos, adjoint).iter().sum::<f64>() / steps;
            }
        };
        self.mix(-beta, &mut adjoint.psi);
        self.mix(-beta, &mut adjoint.lambda);
        slope
    }
}
