//! Gates, and the questions that the table of gates answers.

mod one_qubit;
mod properties;
mod table;
mod two_qubit;

use std::slice::from_ref;

pub(crate) use properties::{OneQubitGate, Pauli, Spelling, TwoQubitGate};
pub(crate) use table::*;

use super::{Angle, Control, Numbered, Rotation};
use crate::ansatz::Angles;

impl<Q: Numbered> Gate<Q> {
    /// The qubits in the order of the variant's fields.
    #[inline]
    pub(crate) fn qubits(&self) -> impl Iterator<Item = Q> + Clone + '_ {
        let (mut tested, mut first, mut second): (&[Control<Q>], &[Q], &[Q]) = (&[], &[], &[]);
        if let Some((_, qubit)) = self.one_qubit() {
            first = from_ref(qubit);
        } else if let Some((_, [a, b])) = self.two_qubit() {
            (first, second) = (from_ref(a), from_ref(b));
        }
        match self {
            Self::Parity(qubits, _) => first = qubits,
            Self::Phase(controls, _) => tested = controls,
            Self::ControlledRx { controls, target, .. } => (tested, first) = (controls, from_ref(target)),
            Self::SegmentSwap { a, b, .. } => (first, second) = (a, b),
            _ => {}
        }
        tested.iter().map(|&(qubit, _)| qubit).chain(first.iter().chain(second).copied())
    }

    /// The number of qubits.
    pub(crate) fn width(&self) -> usize {
        self.qubits().size_hint().0
    }

    /// The qubit of a gate that is one-qubit by its kind.
    pub(crate) fn single(&self) -> Option<Q> {
        self.one_qubit().map(|(_, &qubit)| qubit)
    }

    /// The qubits of a gate that is two-qubit by its kind.
    pub(crate) fn pair(&self) -> Option<(Q, Q)> {
        self.two_qubit().map(|(_, [&a, &b])| (a, b))
    }

    /// How a gate of the table is written.
    pub(crate) fn spelling(&self) -> Option<&'static Spelling> {
        let of_one = self.one_qubit().map(|(entry, _)| &entry.spelling);
        of_one.or(self.two_qubit().map(|(entry, _)| &entry.spelling))
    }

    /// The number that the table's functions take: the angle, or 0 without one. `None` if it is still open.
    pub(crate) fn angle_value(&self) -> Option<f64> {
        self.angle().unwrap_or_default().value()
    }

    /// The unitary of a one-qubit gate whose angle is not open.
    pub(crate) fn rotation(&self) -> Option<Rotation> {
        let (entry, _) = self.one_qubit()?;
        self.angle_value().map(entry.rotation)
    }

    /// The one Pauli operator through which the gate acts on one of its qubits, if there is such a one.
    #[inline]
    pub(crate) fn axis(&self, qubit: Q) -> Option<Pauli> {
        if let Some((entry, _)) = self.one_qubit() {
            return entry.axis;
        }
        if let Some((entry, [_, &second])) = self.two_qubit() {
            return entry.axes[usize::from(qubit == second)];
        }
        match *self {
            Self::ControlledRx { target, .. } if qubit == target => Some(Pauli::X),
            Self::SegmentSwap { .. } => None,
            _ => Some(Pauli::Z),
        }
    }

    /// Whether the gate is diagonal by its kind.
    pub(crate) fn is_diagonal(&self) -> bool {
        self.qubits().all(|qubit| self.axis(qubit) == Some(Pauli::Z))
    }

    /// See [`Angle::with_angles`].
    pub(crate) fn with_angles(self, angles: &Angles, parametric: bool) -> Self {
        self.map_angle(|angle| angle.with_angles(angles, parametric))
    }

    /// A gate of the first layer as it is in `layer`.
    pub(crate) fn in_layer(&self, layer: usize) -> Self {
        self.clone().map_angle(|angle: Angle| angle.in_layer(layer))
    }
}

impl Gate {
    /// The inverse, up to a global phase.
    pub(crate) fn inverse(&self) -> Self {
        match (self.one_qubit(), self.two_qubit()) {
            (Some((OneQubitGate { inverse: Some(inverse), .. }, &qubit)), _) => inverse(qubit),
            (_, Some((TwoQubitGate { inverse: Some(inverse), .. }, [&a, &b]))) => inverse(a, b),
            _ => self.clone().map_angle(|angle| -angle),
        }
    }
}

/// The number of wires up to the highest that `gates` touch.
pub(crate) fn wires_needed(gates: &[Gate]) -> usize {
    gates.iter().flat_map(Gate::qubits).map(|wire| wire.index() + 1).max().unwrap_or(0)
}

/// The gates that undo `gates`.
pub(crate) fn inverse(gates: &[Gate]) -> Vec<Gate> {
    gates.iter().rev().map(Gate::inverse).collect()
}

/// `outer`, then `inner`, then the inverse of `outer`.
pub(crate) fn conjugate(mut outer: Vec<Gate>, inner: impl IntoIterator<Item = Gate>) -> Vec<Gate> {
    let undo = inverse(&outer);
    outer.extend(inner);
    outer.extend(undo);
    outer
}
