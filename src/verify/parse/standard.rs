//! The gates of `stdgates.inc` and `qelib1.inc`, in terms of the IR.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use crate::base::{Error, Result, text::quoted};
use crate::circuit::{Angle, Gate, Qubit};

#[derive(Clone, Copy)]
enum Axis {
    X,
    Y,
    Z,
}

#[derive(Clone, Copy)]
enum Base {
    Identity,
    Pauli(Axis),
    Rotation(Axis),
    /// With this angle, or with the call's.
    Phase(Option<f64>),
    H,
    Sx,
    Swap,
    U2,
    U3,
}

/// A base gate under a number of controls.
#[derive(Clone, Copy)]
pub(super) struct Standard {
    base: Base,
    controls: usize,
}

impl Standard {
    /// Without the include file, only the language's own gates are known.
    pub(super) fn named(name: &str, included: bool) -> Option<Self> {
        let (base, controls) = match name {
            "U" => (Base::U3, 0),
            "CX" => (Base::Pauli(Axis::X), 1),
            _ if !included => return None,
            "id" => (Base::Identity, 0),
            "x" | "cx" | "ccx" => (Base::Pauli(Axis::X), name.len() - 1),
            "y" | "cy" => (Base::Pauli(Axis::Y), name.len() - 1),
            "z" | "cz" => (Base::Pauli(Axis::Z), name.len() - 1),
            "rx" | "crx" => (Base::Rotation(Axis::X), name.len() - 2),
            "ry" | "cry" => (Base::Rotation(Axis::Y), name.len() - 2),
            "rz" | "crz" => (Base::Rotation(Axis::Z), name.len() - 2),
            "p" | "phase" | "u1" => (Base::Phase(None), 0),
            "cp" | "cphase" | "cu1" => (Base::Phase(None), 1),
            "s" => (Base::Phase(Some(FRAC_PI_2)), 0),
            "sdg" => (Base::Phase(Some(-FRAC_PI_2)), 0),
            "t" => (Base::Phase(Some(FRAC_PI_4)), 0),
            "tdg" => (Base::Phase(Some(-FRAC_PI_4)), 0),
            "h" => (Base::H, 0),
            "sx" => (Base::Sx, 0),
            "swap" => (Base::Swap, 0),
            "u2" => (Base::U2, 0),
            "u3" | "u" => (Base::U3, 0),
            _ => return None,
        };
        Some(Self { base, controls })
    }

    /// The numbers of angles and of qubits.
    pub(super) fn signature(self) -> (usize, usize) {
        let angles = match self.base {
            Base::Rotation(_) | Base::Phase(None) => 1,
            Base::U2 => 2,
            Base::U3 => 3,
            _ => 0,
        };
        (angles, self.controls + 1 + usize::from(matches!(self.base, Base::Swap)))
    }

    /// The gates for a call that fits the signature, under the modifiers' `controls`.
    pub(super) fn gates(
        self,
        name: &str,
        mut controls: Vec<(Qubit, bool)>,
        angles: &[Angle],
        qubits: &[Qubit],
    ) -> Result<Vec<Gate>> {
        controls.extend(qubits[..self.controls].iter().map(|&qubit| (qubit, true)));
        let target = qubits[self.controls];
        let phase = |angle: Angle| match controls.as_slice() {
            [] => Gate::Rz(target, angle),
            _ => Gate::Phase([controls.as_slice(), &[(target, true)]].concat(), angle),
        };
        let euler = |tilt, after, before| {
            vec![Gate::Rz(target, before), Gate::Ry(target, tilt), Gate::Rz(target, after)]
        };
        Ok(match (self.base, controls.as_slice()) {
            (Base::Identity, _) => Vec::new(),
            (Base::Pauli(Axis::X), []) => vec![Gate::X(target)],
            (Base::Pauli(Axis::X), &[(control, true)]) => vec![Gate::Cx(control, target)],
            (Base::Pauli(Axis::Z), &[(control, true)]) => vec![Gate::Cz(control, target)],
            (Base::Pauli(axis), _) => from_z(axis, target, phase(PI.into())),
            (Base::Phase(fixed), _) => vec![phase(fixed.map_or_else(|| angles[0], Angle::from))],
            (Base::Rotation(Axis::X), []) => vec![Gate::Rx(target, angles[0])],
            (Base::Rotation(Axis::Y), []) => vec![Gate::Ry(target, angles[0])],
            (Base::Rotation(Axis::Z), []) => vec![Gate::Rz(target, angles[0])],
            (Base::Rotation(axis), _) => {
                from_x(axis, target, Gate::ControlledRx { controls, target, angle: angles[0] })
            }
            (Base::H, []) => vec![Gate::H(target)],
            (Base::Sx, []) => vec![Gate::Sx(target)],
            (Base::Swap, []) => vec![Gate::Swap(target, qubits[1])],
            (Base::U2, []) => euler(FRAC_PI_2.into(), angles[0], angles[1]),
            (Base::U3, []) => euler(angles[0], angles[1], angles[2]),
            _ => return Err(uncontrollable(name)),
        })
    }
}

pub(super) fn uncontrollable(name: &str) -> Error {
    Error::input(format!(
        "controls on {} are not supported; use them on Pauli, rotation and phase gates",
        quoted(name)
    ))
}

/// `gate`, with its Z axis turned into `axis`.
fn from_z(axis: Axis, target: Qubit, gate: Gate) -> Vec<Gate> {
    match axis {
        Axis::X => vec![Gate::H(target), gate, Gate::H(target)],
        Axis::Y => vec![Gate::Rx(target, FRAC_PI_2.into()), gate, Gate::Rx(target, (-FRAC_PI_2).into())],
        Axis::Z => vec![gate],
    }
}

/// `gate`, with its X axis turned into `axis`.
fn from_x(axis: Axis, target: Qubit, gate: Gate) -> Vec<Gate> {
    match axis {
        Axis::X => vec![gate],
        Axis::Y => vec![Gate::Rz(target, (-FRAC_PI_2).into()), gate, Gate::Rz(target, FRAC_PI_2.into())],
        Axis::Z => vec![Gate::H(target), gate, Gate::H(target)],
    }
}
