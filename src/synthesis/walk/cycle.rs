//! The walk on the cycle of all strings: a Fourier transform, the eigenvalues 2·cos(2πk/2ⁿ), and the way back.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::ansatz::Program;
use crate::circuit::{Angle, Gate, Parameter, Wire, conjugate};
use crate::synthesis::phase::all_to_all::bare_phase;
use crate::synthesis::prepare::spread;
use crate::synthesis::settings::GateLevel;

/// Smaller rotations are left out, which caps the 2ⁿ⁻¹ terms of the eigenvalues at about 12,000.
const LEAST_ROTATION: f64 = 1e-12;

/// Bits further apart than this in the transform would get a negligible rotation.
const FOURIER_RANGE: usize = 42;

/// The bits on which S adds 1, lowest first, if the preparation reaches every value of those and changes no other.
pub(crate) fn counter_bits(program: &Program) -> Option<Vec<usize>> {
    let set = spread(program)?;
    set.groups.iter().all(|group| group.ones == 0 || group.ones == group.bits.len()).then_some(set.free)
}

/// exp(-iβ(S + S†)).
pub(crate) fn gates(program: &Program, level: GateLevel) -> Vec<Gate> {
    let bits = counter_bits(program).expect("a program without a circuit was refused");
    let wires: Vec<Wire> = bits.into_iter().map(Wire::new).collect();
    let Some(&top) = wires.first() else { return Vec::new() };
    let members = |subset: u64| {
        wires
            .iter()
            .take(FOURIER_RANGE)
            .enumerate()
            .filter(move |(j, _)| subset >> j & 1 == 1)
            .map(|(_, &q)| q)
    };
    let (mut phases, mut held) = (Vec::new(), 0);
    for (subset, coefficient) in eigenvalue_terms(wires.len()) {
        let angle = Angle::from(Parameter::Beta(0)) * (2.0 * coefficient);
        if level != GateLevel::Logical {
            // The top wire holds the parity of one subset after the other.
            phases.extend(members(held ^ subset).map(|wire| Gate::Cx(wire, top)));
            held = subset;
            phases.push(Gate::Rz(top, angle));
            continue;
        }
        phases.push(match *members(subset | 1).collect::<Vec<_>>() {
            [only] => Gate::Rz(only, angle),
            [a, b] => Gate::Zz(a, b, angle),
            ref all => Gate::Parity(all.to_vec(), angle),
        });
    }
    phases.extend(members(held).map(|wire| Gate::Cx(wire, top)));
    conjugate(fourier(&wires, level), phases)
}

/// Without its swaps, so that wire j ends with the digit of k whose phase is π/2ʲ.
fn fourier(wires: &[Wire], level: GateLevel) -> Vec<Gate> {
    let mut gates = Vec::new();
    for j in (0..wires.len()).rev() {
        gates.push(Gate::H(wires[j]));
        for distance in 1..=j.min(FOURIER_RANGE) {
            let both = vec![(wires[j - distance], true), (wires[j], true)];
            let angle = libm::ldexp(PI, -(distance as i32)).into();
            match level {
                GateLevel::Lowered(basis) => gates.extend(bare_phase(&both, angle, basis)),
                GateLevel::Logical => gates.push(Gate::Phase(both, angle)),
            }
        }
    }
    gates
}

/// The eigenvalue as a sum of Z₀ times products of other Z, in the order of a Gray code, which takes one CX for each.
///
/// A digit of phase φ gives the factor exp(iφ/2)·(cos(φ/2) - i·sin(φ/2)·Z), and the first gives Z.
fn eigenvalue_terms(bits: usize) -> Vec<(u64, f64)> {
    let (mut terms, mut common) = (vec![(0u64, 2.0)], 0.0);
    for j in 1..bits.min(FOURIER_RANGE) {
        let half = libm::ldexp(FRAC_PI_2, -(j as i32));
        let (sin, cos) = libm::sincos(half);
        let with = terms.iter().rev().map(|(subset, size)| (subset | 1 << j, size * sin));
        let without = terms.iter().map(|&(subset, size)| (subset, size * cos));
        terms = without.chain(with).filter(|&(_, size)| size > LEAST_ROTATION).collect();
        common += half;
    }
    let real = |(subset, size): (u64, f64)| {
        (subset, size * libm::cos(common - FRAC_PI_2 * f64::from(subset.count_ones())))
    };
    terms.into_iter().map(real).filter(|(_, coefficient)| coefficient.abs() > LEAST_ROTATION).collect()
}
