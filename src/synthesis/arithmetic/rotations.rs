//! Controlled rotations and lists of Z rotations, at either level of gates.

use std::f64::consts::FRAC_PI_2;

use crate::circuit::{Angle, Control, Gate, Wire, conjugate};
use crate::synthesis::phase::all_to_all::bare_phase;
use crate::synthesis::phase::controlled::controlled_rz;
use crate::synthesis::settings::GateLevel;

/// Ry(`angle`) on `target` where all controls hold.
pub(crate) fn turn_about_y(controls: &[Control], target: Wire, angle: f64, level: GateLevel) -> Vec<Gate> {
    let angle = angle.into();
    match level {
        _ if controls.is_empty() => vec![Gate::Ry(target, angle)],
        GateLevel::Lowered(_) => {
            conjugate(vec![Gate::Rx(target, FRAC_PI_2.into())], controlled_rz(controls, target, angle))
        }
        GateLevel::Logical => conjugate(
            vec![Gate::Rz(target, (-FRAC_PI_2).into())],
            [Gate::ControlledRx { controls: controls.to_vec(), target, angle }],
        ),
    }
}

/// Rz(`angle`) on `target` where all controls hold.
pub(crate) fn turn_about_z(controls: &[Control], target: Wire, angle: f64, level: GateLevel) -> Vec<Gate> {
    if level != GateLevel::Logical || controls.is_empty() {
        return controlled_rz(controls, target, angle.into());
    }
    let turn = Gate::ControlledRx { controls: controls.to_vec(), target, angle: angle.into() };
    conjugate(vec![Gate::H(target)], [turn])
}

/// The phase exp(i·`angle`) where all literals hold.
pub(crate) fn phase_where(literals: &[Control], angle: f64, level: GateLevel) -> Vec<Gate> {
    match level {
        GateLevel::Lowered(basis) => bare_phase(literals, angle.into(), basis),
        GateLevel::Logical => vec![Gate::Phase(literals.to_vec(), angle.into())],
    }
}

/// exp(-i·`angle`/2·ΠZ) on at least one wire.
#[derive(Clone, Debug)]
pub(crate) struct ZRotation {
    pub(crate) wires: Vec<Wire>,
    pub(crate) angle: Angle,
}

impl ZRotation {
    pub(crate) fn into_gate(self) -> Gate {
        match *self.wires {
            [only] => Gate::Rz(only, self.angle),
            [a, b] => Gate::Zz(a, b, self.angle),
            _ => Gate::Parity(self.wires, self.angle),
        }
    }
}

/// The wires that are in one list and not in the other.
pub(super) fn differing(a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    a.iter().chain(b).copied().filter(|wire| a.contains(wire) != b.contains(wire)).collect()
}

/// All of `rotations`. Those with the same first wire take one CX each if they come in the order of a Gray code.
pub(crate) fn z_rotations(mut rotations: Vec<ZRotation>, level: GateLevel) -> Vec<Gate> {
    rotations.sort_by_key(|rotation| rotation.wires[0]);
    if level == GateLevel::Logical {
        return rotations.into_iter().map(ZRotation::into_gate).collect();
    }
    let mut gates = Vec::new();
    for alike in rotations.chunk_by(|a, b| a.wires[0] == b.wires[0]) {
        // The first wire holds the parity of one product after the other.
        let (first, mut held): (Wire, &[Wire]) = (alike[0].wires[0], &[]);
        for ZRotation { wires, angle } in alike {
            gates.extend(differing(held, &wires[1..]).into_iter().map(|wire| Gate::Cx(wire, first)));
            gates.push(Gate::Rz(first, *angle));
            held = &wires[1..];
        }
        gates.extend(held.iter().map(|&wire| Gate::Cx(wire, first)));
    }
    gates
}
