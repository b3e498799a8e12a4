//! Adds a function of some wires to a register.

use std::f64::consts::TAU;

use super::fourier::{binary, transform};
use super::rotations::{ZRotation, differing, z_rotations};
use crate::circuit::{Gate, Wire, conjugate};
use crate::synthesis::settings::GateLevel;

/// A constant plus multiples of products of Z. The sum must be whole wherever it is added, but no part need be.
#[derive(Clone, Debug, Default)]
pub(crate) struct Addend {
    pub(crate) constant: f64,
    /// The wires of each product, and its coefficient.
    pub(crate) terms: Vec<(Vec<Wire>, f64)>,
}

impl Addend {
    /// The function of the number on `wires` with these values, by its Walsh transform in the order of a Gray code.
    pub(crate) fn table(wires: &[Wire], value: impl Fn(usize) -> f64) -> Self {
        Self::of_values(wires, (0..1 << wires.len()).map(value).collect())
    }

    /// `spectrum` begins as the values, and is transformed in place.
    fn of_values(wires: &[Wire], mut spectrum: Vec<f64>) -> Self {
        for place in 0..wires.len() {
            for low in (0..spectrum.len()).filter(|low| low >> place & 1 == 0) {
                let (a, b) = (spectrum[low], spectrum[low | 1 << place]);
                (spectrum[low], spectrum[low | 1 << place]) = ((a + b) / 2.0, (a - b) / 2.0);
            }
        }
        let mut terms = Vec::new();
        for subset in (1..spectrum.len()).map(|step| step ^ step >> 1) {
            if spectrum[subset] != 0.0 {
                let members = (0..wires.len()).filter(|place| subset >> place & 1 == 1);
                terms.push((members.map(|place| wires[place]).collect(), spectrum[subset]));
            }
        }
        Self { constant: spectrum[0], terms }
    }

    /// The angle by which adding `amount` turns the wire at this place of a transformed register.
    pub(crate) fn turn(amount: f64, place: usize) -> f64 {
        TAU * libm::remainder(libm::ldexp(amount, -(place as i32) - 1), 1.0)
    }
}

/// Adds modulo 2^w to a register of w wires.
pub(crate) fn add(register: &[Wire], addend: &Addend, level: GateLevel) -> Vec<Gate> {
    if register.is_empty() || addend.constant == 0.0 && addend.terms.is_empty() {
        return Vec::new();
    }
    // Rz(θ) is the phase θ on |1⟩ less θ/2 on both states, and θ depends on the addend's wires.
    let amends = addend.terms.iter().map(|(wires, amount)| {
        let turns: f64 = (0..register.len()).map(|place| Addend::turn(*amount, place)).sum();
        ZRotation { wires: wires.clone(), angle: (-turns).into() }
    });
    let phases = [add_by_phases(register, addend, level), z_rotations(amends.collect(), level)].concat();
    conjugate(transform(&binary(register), level), phases)
}

/// The same on a register that is in the Fourier basis, and up to a phase that depends on the addend's wires.
///
/// A term takes w CX, and two more for each further wire in which it differs from the term before.
pub(crate) fn add_by_phases(register: &[Wire], addend: &Addend, level: GateLevel) -> Vec<Gate> {
    let rotations = |amount: f64| {
        register.iter().enumerate().map(move |(place, &wire)| (wire, Addend::turn(amount, place).into()))
    };
    let mut gates: Vec<Gate> =
        rotations(addend.constant).map(|(wire, angle)| Gate::Rz(wire, angle)).collect();
    // Each wire of the register holds its own bit plus the parity of these.
    let mut held: &[Wire] = &[];
    for (wires, amount) in &addend.terms {
        if level == GateLevel::Logical {
            let with_term = |(wire, angle)| ZRotation { wires: [wires, &[wire][..]].concat(), angle };
            gates.extend(rotations(*amount).map(with_term).map(ZRotation::into_gate));
        } else {
            gates.extend(fan_out(&differing(held, wires), register));
            gates.extend(rotations(*amount).map(|(wire, angle)| Gate::Rz(wire, angle)));
            held = wires;
        }
    }
    gates.extend(fan_out(held, register));
    gates
}

/// Adds the parity of `sources` to each of `targets`.
fn fan_out(sources: &[Wire], targets: &[Wire]) -> Vec<Gate> {
    let Some((&last, others)) = sources.split_last() else { return Vec::new() };
    let gather = others.iter().map(|&wire| Gate::Cx(wire, last)).collect();
    conjugate(gather, targets.iter().map(|&target| Gate::Cx(last, target)))
}
