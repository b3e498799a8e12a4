//! The one-qubit gates.

use std::f64::consts::FRAC_PI_2;

use super::{Gate, OneQubitGate, Pauli, Spelling};
use crate::circuit::{Rotation, matrix};

pub(super) const X: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "x", definition: None, marks: &["X"] },
    axis: Some(Pauli::X),
    inverse: None,
    matrix: |_| matrix::X,
    rotation: |_| Rotation::X,
};

pub(super) const H: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "h", definition: None, marks: &["H"] },
    axis: None,
    inverse: None,
    matrix: |_| matrix::H,
    rotation: |_| Rotation::H,
};

/// √X.
pub(super) const SX: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "sx", definition: None, marks: &["SX"] },
    axis: Some(Pauli::X),
    inverse: Some(|qubit| Gate::Rx(qubit, (-FRAC_PI_2).into())),
    matrix: |_| matrix::rx(FRAC_PI_2),
    rotation: |_| Rotation::rx(FRAC_PI_2),
};

pub(super) const RX: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "rx", definition: None, marks: &["RX"] },
    axis: Some(Pauli::X),
    inverse: None,
    matrix: matrix::rx,
    rotation: Rotation::rx,
};

pub(super) const RY: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "ry", definition: None, marks: &["RY"] },
    axis: Some(Pauli::Y),
    inverse: None,
    matrix: matrix::ry,
    rotation: Rotation::ry,
};

pub(super) const RZ: OneQubitGate = OneQubitGate {
    spelling: Spelling { name: "rz", definition: None, marks: &["RZ"] },
    axis: Some(Pauli::Z),
    inverse: None,
    matrix: matrix::rz,
    rotation: Rotation::rz,
};
