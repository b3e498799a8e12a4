//! Walks: exp(i·angle·H) for each move in turn, and the two mixers that walk on all strings.
//!
//! [`all_to_all`] lowers the moves, with [`flips`] and [`swaps`] for each kind. On a device the router takes those
//! gates, in an order of the moves that [`coupled`] proposes.

pub(crate) mod all_to_all;
pub(crate) mod coupled;
pub(crate) mod cycle;
mod flips;
mod order;
mod swaps;
#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_2;

pub(crate) use order::{chained_order, order};

use super::invariants::Invariants;
use super::prepare::tilts;
use super::register::WalkStep;
use crate::ansatz::Axes;
use crate::circuit::{Angle, Gate, Parameter, Wire, conjugate};
use crate::problem::{Bits, Move};

/// One gate for each move, on states that obey `invariants`.
pub(crate) fn logical(steps: &[WalkStep], invariants: &Invariants) -> Vec<Gate> {
    let wires = |bits: &[usize]| bits.iter().copied().map(Wire::new).collect::<Vec<_>>();
    let mut gates = Vec::new();
    for &WalkStep { ref tau, angle, .. } in steps {
        match tau {
            Move::Flip { bit, controls, .. } if controls.is_empty() => {
                gates.push(Gate::Rx(Wire::new(*bit), angle * -2.0));
            }
            Move::Flip { bit, controls, when } => {
                let controls = wires(controls).into_iter().map(|wire| (wire, *when != 0)).collect();
                gates.push(Gate::ControlledRx { controls, target: Wire::new(*bit), angle: angle * -2.0 });
            }
            Move::Swap { a, b } if a.len() == 1 => {
                gates.push(Gate::Xy(Wire::new(a[0]), Wire::new(b[0]), angle))
            }
            Move::Swap { a, b } => {
                let may_be_equal = !invariants.is_distinct(a);
                let (a, b) = (wires(a), wires(b));
                if may_be_equal {
                    // The gate gives equal segments a phase, and the move does not.
                    let differences = a.iter().zip(&b).map(|(&a, &b)| Gate::Cx(a, b)).collect();
                    let equal = Gate::Phase(b.iter().map(|&wire| (wire, false)).collect(), -angle);
                    gates.extend(conjugate(differences, [equal]));
                }
                gates.push(Gate::SegmentSwap { a, b, angle });
            }
        }
    }
    gates
}

/// Turns each wire about its axis by 2β.
pub(crate) fn rotations(axes: Axes, start: &Bits) -> Vec<Gate> {
    let turn = Angle::from(Parameter::Beta(0)) * 2.0;
    let mut gates = Vec::new();
    for (wire, tilt) in tilts(axes, start) {
        if tilt == FRAC_PI_2 {
            gates.push(Gate::Rx(wire, turn));
        } else {
            gates.extend(conjugate(vec![Gate::Ry(wire, (-tilt).into())], [Gate::Rz(wire, turn)]));
        }
    }
    gates
}
