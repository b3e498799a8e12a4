//! The gates of `stdgates.inc` and `qelib1.inc`, in those of a circuit.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use crate::base::Result;
use crate::circuit::{Angle, Control, Gate, Pauli, Wire};
use crate::verify::error::CircuitFileError;

#[derive(Clone, Copy)]
enum BaseGate {
    Identity,
    Pauli(Pauli),
    Rotation(Pauli),
    /// With this angle, or with the call's.
    Phase(Option<f64>),
    H,
    Sx,
    Swap,
    U2,
    U3,
    Zz,
    /// A rotation by this angle, about the axis in the XY plane that the call's angle gives.
    Pulse(f64),
}

/// A base gate under a number of controls.
#[derive(Clone, Copy)]
pub(super) struct StandardGate {
    base: BaseGate,
    controls: usize,
}

impl StandardGate {
    /// IonQ's native gates, with their angles in radians.
    pub(super) const GPI: Self = Self { base: BaseGate::Pulse(PI), controls: 0 };
    pub(super) const GPI2: Self = Self { base: BaseGate::Pulse(FRAC_PI_2), controls: 0 };
    pub(super) const ZZ: Self = Self { base: BaseGate::Zz, controls: 0 };

    /// Without the include file, only the language's own gates are known.
    pub(super) fn named(name: &str, included: bool) -> Option<Self> {
        let (base, controls) = match name {
            "U" => (BaseGate::U3, 0),
            "CX" => (BaseGate::Pauli(Pauli::X), 1),
            _ if !included => return None,
            "id" => (BaseGate::Identity, 0),
            "x" | "cx" | "ccx" => (BaseGate::Pauli(Pauli::X), name.len() - 1),
            "y" | "cy" => (BaseGate::Pauli(Pauli::Y), name.len() - 1),
            "z" | "cz" => (BaseGate::Pauli(Pauli::Z), name.len() - 1),
            "rx" | "crx" => (BaseGate::Rotation(Pauli::X), name.len() - 2),
            "ry" | "cry" => (BaseGate::Rotation(Pauli::Y), name.len() - 2),
            "rz" | "crz" => (BaseGate::Rotation(Pauli::Z), name.len() - 2),
            "p" | "phase" | "u1" => (BaseGate::Phase(None), 0),
            "cp" | "cphase" | "cu1" => (BaseGate::Phase(None), 1),
            "s" => (BaseGate::Phase(Some(FRAC_PI_2)), 0),
            "sdg" => (BaseGate::Phase(Some(-FRAC_PI_2)), 0),
            "t" => (BaseGate::Phase(Some(FRAC_PI_4)), 0),
            "tdg" => (BaseGate::Phase(Some(-FRAC_PI_4)), 0),
            "h" => (BaseGate::H, 0),
            "sx" => (BaseGate::Sx, 0),
            "swap" => (BaseGate::Swap, 0),
            "u2" => (BaseGate::U2, 0),
            "u3" | "u" => (BaseGate::U3, 0),
            _ => return None,
        };
        Some(Self { base, controls })
    }

    pub(super) fn angles(self) -> usize {
        match self.base {
            BaseGate::Rotation(_) | BaseGate::Phase(None) | BaseGate::Zz | BaseGate::Pulse(_) => 1,
            BaseGate::U2 => 2,
            BaseGate::U3 => 3,
            _ => 0,
        }
    }

    pub(super) fn qubits(self) -> usize {
        self.controls + 1 + usize::from(matches!(self.base, BaseGate::Swap | BaseGate::Zz))
    }

    /// The gates for a call with that many angles and qubits, under the modifiers' `controls`.
    pub(super) fn gates(
        self,
        name: &str,
        mut controls: Vec<Control>,
        angles: &[Angle],
        qubits: &[Wire],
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
            (BaseGate::Identity, _) => Vec::new(),
            (BaseGate::Pauli(Pauli::X), []) => vec![Gate::X(target)],
            (BaseGate::Pauli(Pauli::X), &[(control, true)]) => vec![Gate::Cx(control, target)],
            (BaseGate::Pauli(Pauli::Z), &[(control, true)]) => vec![Gate::Cz(control, target)],
            (BaseGate::Pauli(axis), _) => from_z(axis, target, phase(PI.into())),
            (BaseGate::Phase(fixed), _) => vec![phase(fixed.map_or_else(|| angles[0], Angle::from))],
            (BaseGate::Rotation(Pauli::X), []) => vec![Gate::Rx(target, angles[0])],
            (BaseGate::Rotation(Pauli::Y), []) => vec![Gate::Ry(target, angles[0])],
            (BaseGate::Rotation(Pauli::Z), []) => vec![Gate::Rz(target, angles[0])],
            (BaseGate::Rotation(axis), _) => {
                from_x(axis, target, Gate::ControlledRx { controls, target, angle: angles[0] })
            }
            (BaseGate::H, []) => vec![Gate::H(target)],
            (BaseGate::Sx, []) => vec![Gate::Sx(target)],
            (BaseGate::Swap, []) => vec![Gate::Swap(target, qubits[1])],
            (BaseGate::Zz, []) => vec![Gate::Zz(target, qubits[1], angles[0])],
            (BaseGate::Pulse(size), []) => pulse(target, angles[0], size),
            (BaseGate::U2, []) => euler(FRAC_PI_2.into(), angles[0], angles[1]),
            (BaseGate::U3, []) => euler(angles[0], angles[1], angles[2]),
            _ => return Err(CircuitFileError::Uncontrollable { name: name.into() }.into()),
        })
    }
}

/// A rotation by `size` about the axis cos(`axis`)X + sin(`axis`)Y.
pub(super) fn pulse(target: Wire, axis: Angle, size: f64) -> Vec<Gate> {
    vec![Gate::Rz(target, -axis), Gate::Rx(target, size.into()), Gate::Rz(target, axis)]
}

/// `gate`, with its Z axis turned into `axis`.
fn from_z(axis: Pauli, target: Wire, gate: Gate) -> Vec<Gate> {
    match axis {
        Pauli::X => vec![Gate::H(target), gate, Gate::H(target)],
        Pauli::Y => vec![Gate::Rx(target, FRAC_PI_2.into()), gate, Gate::Rx(target, (-FRAC_PI_2).into())],
        Pauli::Z => vec![gate],
    }
}

/// `gate`, with its X axis turned into `axis`.
fn from_x(axis: Pauli, target: Wire, gate: Gate) -> Vec<Gate> {
    match axis {
        Pauli::X => vec![gate],
        Pauli::Y => vec![Gate::Rz(target, (-FRAC_PI_2).into()), gate, Gate::Rz(target, FRAC_PI_2.into())],
        Pauli::Z => vec![Gate::H(target), gate, Gate::H(target)],
    }
}
