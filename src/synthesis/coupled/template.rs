//! A routed circuit whose angles are all still open.
//!
//! The angle of each move of the walk is a parameter too, numbered as a β beyond the last layer. Moves are
//! counted in the shape's original order, so that a routed walk keeps its meaning when the order changes.

use crate::ansatz::Ansatz;
use crate::circuit::{Angle, Circuit, Gate, Parameter};
use crate::device::route::PlacedCircuit as Placed;

/// The angle of the move at `place` in the walk of the shape before it is reordered.
pub(super) fn move_angle(layers: usize, place: usize) -> Angle {
    Parameter::Beta((layers + place) as u32).into()
}

/// The place that [`move_angle`] was given.
pub(super) fn move_of(layers: usize, angle: Angle) -> Option<usize> {
    match angle.scaled? {
        (_, Parameter::Beta(index)) => (index as usize).checked_sub(layers),
        _ => None,
    }
}

/// A gate of the first layer as it is in `layer`.
pub(super) fn in_layer(gate: &Gate, layer: usize) -> Gate {
    let renumbered = |(factor, parameter)| match parameter {
        Parameter::Beta(_) => (factor, Parameter::Beta(layer as u32)),
        Parameter::Gamma(_) => (factor, Parameter::Gamma(layer as u32)),
        Parameter::Move(_) => (factor, parameter),
    };
    gate.clone().map_angle(|angle| Angle { scaled: angle.scaled.map(renumbered), ..angle })
}

/// The circuits of one shape on one device.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// The order of the moves of a step.
    pub(crate) order: Vec<usize>,
    pub(super) placed: Placed,
}

impl Template {
    /// The circuit of an ansatz of the reordered shape, with β and γ left open if `parametric`.
    pub(crate) fn bind(&self, ansatz: &Ansatz, parametric: bool) -> Placed {
        let (layers, moves) = (ansatz.beta.len(), self.order.len());
        let mut angles = [ansatz.beta.clone(), vec![0.0; ansatz.walk.len()]].concat();
        for (place, step) in ansatz.walk.iter().enumerate() {
            angles[layers + place - place % moves + self.order[place % moves]] = step.angle;
        }
        let bound = |angle: Angle| {
            if parametric && move_of(layers, angle).is_none() {
                angle
            } else {
                angle.bind(&angles, &ansatz.gamma).into()
            }
        };
        let Placed { circuit, qubits, initial } = &self.placed;
        let gates = circuit.gates.iter().map(|gate| gate.clone().map_angle(bound)).collect();
        let circuit = Circuit { qubits: circuit.qubits, gates, measured: circuit.measured.clone() };
        Placed { circuit, qubits: qubits.clone(), initial: initial.clone() }
    }
}
