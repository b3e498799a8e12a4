//! Which gates commute.

use crate::circuit::{Gate, Qubit};

/// A Pauli operator. Two gates commute if on each common qubit they have the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    X,
    Y,
    Z,
}

/// The one Pauli operator through which the gate acts on one of its qubits, if there is such a one.
pub(super) fn axis(gate: &Gate, qubit: Qubit) -> Option<Axis> {
    match *gate {
        Gate::X(_) | Gate::Sx(_) | Gate::Rx(..) => Some(Axis::X),
        Gate::Ry(..) => Some(Axis::Y),
        Gate::Cx(_, target) | Gate::ControlledRx { target, .. } => {
            Some(if qubit == target { Axis::X } else { Axis::Z })
        }
        _ => gate.is_diagonal().then_some(Axis::Z),
    }
}
