//! The layers whose mixer needs the whole state.

use super::moves::PairedWalk;
use super::{Adjoint, AmplitudeRows};
use crate::ansatz::{Axes, Mixer, Preparation, Program};
use crate::base::Monitor;
use crate::simulate::kernel::cube::{Cube, LayerAngles};
use crate::simulate::kernel::ring::Ring;
use crate::simulate::kernel::shift::{shift, unshift};
use crate::simulate::kernel::simd::Lane;
use crate::simulate::strings::{StringSet, rotation_axes};

enum VectorMixer {
    Rotations(Cube, Axes),
    Walk(PairedWalk),
    Cycle(Ring),
}

/// A cancellation breaks the layers off, so the caller must check for one before it trusts a result.
pub(crate) struct VectorLayers {
    mixer: VectorMixer,
    /// The cube, if the first layer is the X mixer on its centre alone.
    from_centre: Option<Cube>,
    monitor: Monitor,
}

/// Each qubit's rotation about its axis as one about X, between two equal phases on the value that is not its start.
///
/// Those phases are diagonal, so they join the cost's. The one after the last layer changes no probability.
#[derive(Clone, Copy, Default)]
struct EulerAngles {
    turn: f64,
    phase: f64,
    /// Their derivatives by β.
    turn_slope: f64,
    phase_slope: f64,
}

impl EulerAngles {
    fn new(axes: Axes, beta: f64) -> Self {
        if axes == Axes::X {
            return Self { turn: beta, turn_slope: 1.0, ..Self::default() };
        }
        let ((x, z), (sin, cos)) = (axes.of(false), libm::sincos(beta));
        // The size of the amplitude to stay, which is cos β - i·z·sin β.
        let stay = libm::hypot(cos, z * sin);
        Self {
            turn: libm::atan2(x * sin, stay),
            phase: libm::atan2(-z * sin, cos),
            turn_slope: x * cos / stay,
            phase_slope: -z / (stay * stay),
        }
    }
}

fn layer_angles(axes: Axes, beta: &[f64], gamma: &[f64], layer: usize) -> LayerAngles {
    let own = EulerAngles::new(axes, beta[layer]);
    let before = layer.checked_sub(1).map_or(0.0, |before| EulerAngles::new(axes, beta[before]).phase);
    LayerAngles { phase: gamma[layer], distance: before + own.phase, turn: own.turn }
}

impl VectorLayers {
    /// `None` for a reflection, which needs only the first probabilities: see [`amplify`](crate::simulate::layers::amplify).
    pub(crate) fn new(program: &Program, strings: &StringSet, monitor: &Monitor) -> Option<Self> {
        let is_folded = strings.is_folded();
        let mixer = match (rotation_axes(program), &program.mixer, strings) {
            (Some(axes), ..) => {
                let bits = program.start.len() - usize::from(is_folded);
                VectorMixer::Rotations(Cube { bits, is_folded, centre: program.start.to_index() }, axes)
            }
            (None, Mixer::Walk(walk), StringSet::Listed(strings)) => {
                VectorMixer::Walk(PairedWalk::new(walk, strings))
            }
            (None, Mixer::Cycle, _) => VectorMixer::Cycle(Ring { len: strings.stored(), is_folded }),
            (None, Mixer::Reflection, _) => return None,
            (None, Mixer::Walk(_) | Mixer::Rotations(_), _) => {
                unreachable!("the strings of a walk are listed")
            }
        };
        let from_centre = match (&mixer, &program.preparation, strings) {
            (VectorMixer::Rotations(cube, Axes::X), Preparation::Start, StringSet::Whole { .. }) => {
                Some(*cube)
            }
            _ => None,
        };
        Some(Self { mixer, from_centre, monitor: monitor.clone() })
    }

    /// The state after the layers, up to a phase on each string. `phase` has a value for each string.
    pub(crate) fn apply(
        &self,
        phase: &[Lane],
        beta: &[f64],
        gamma: &[f64],
        mut state: AmplitudeRows,
    ) -> AmplitudeRows {
        for layer in (0..beta.len()).take_while(|_| !self.monitor.is_cancelled()) {
            if let (0, Some(cube)) = (layer, &self.from_centre) {
                cube.turn_centre(beta[0], &mut state.rows);
                continue;
            }
            match &self.mixer {
                VectorMixer::Rotations(cube, axes) => {
                    cube.apply(phase, layer_angles(*axes, beta, gamma, layer), &mut state.rows);
                }
                VectorMixer::Walk(walk) => {
                    shift(phase, gamma[layer], &mut state.rows);
                    let sincos = libm::sincos(-beta[layer] / walk.trotter_steps as f64);
                    walk.apply(|_| sincos, &mut state);
                }
                VectorMixer::Cycle(ring) => {
                    shift(phase, gamma[layer], &mut state.rows);
                    state.rewrite(|from, to| ring.walk(beta[layer], from, to));
                }
            }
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
        let mut by_next_distance = 0.0;
        for layer in (0..beta.len()).rev().take_while(|_| !self.monitor.is_cancelled()) {
            // No walk comes before this layer, so nothing needs it undone.
            if let (0, Some(cube)) = (layer, &self.from_centre) {
                by_beta[0] = cube.centre_slope(beta[0], &adjoint.lambda.rows);
                break;
            }
            by_beta[layer] = match &self.mixer {
                VectorMixer::Rotations(cube, axes) => {
                    let (angles, euler) =
                        (layer_angles(*axes, beta, gamma, layer), EulerAngles::new(*axes, beta[layer]));
                    let by = cube.undo(phase, angles, &mut adjoint.psi.rows, &mut adjoint.lambda.rows);
                    by_gamma[layer] = by.phase;
                    by_beta[layer] =
                        by.turn * euler.turn_slope + (by.distance + by_next_distance) * euler.phase_slope;
                    by_next_distance = by.distance;
                    continue;
                }
                // Its moves do not commute, so they are undone one by one.
                VectorMixer::Walk(walk) => {
                    let steps = walk.trotter_steps as f64;
                    let sincos = libm::sincos(-beta[layer] / steps);
                    -walk.undo(|_| sincos, adjoint).iter().sum::<f64>() / steps
                }
                VectorMixer::Cycle(ring) => {
                    let slope = ring.slope(&adjoint.psi.rows, &adjoint.lambda.rows);
                    for state in [&mut adjoint.psi, &mut adjoint.lambda] {
                        state.rewrite(|from, to| ring.walk(-beta[layer], from, to));
                    }
                    slope
                }
            };
            by_gamma[layer] = unshift(phase, gamma[layer], &mut adjoint.psi.rows, &mut adjoint.lambda.rows);
        }
        [by_beta, by_gamma]
    }
}
