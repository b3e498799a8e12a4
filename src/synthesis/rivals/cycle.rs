//! The walk on the cycle of all strings: a Fourier transform, the eigenvalues 2·cos(2πk/2ⁿ), and the way back.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::circuit::{Angle, Gate, Qubit, conjugate};
use crate::synthesis::options::Options;
use crate::synthesis::phase::bare_phase;

/// Smaller rotations are left out, which caps the 2ⁿ⁻¹ terms of the eigenvalues at about 12,000.
const NEGLIGIBLE: f64 = 1e-12;

/// Bits further apart than this in the transform would get a negligible rotation.
const REACH: usize = 42;

/// exp(-iβ(S + S†)), where S adds 1 to the number on `bits`, lowest first.
pub(super) fn walk(bits: &[usize], beta: Angle, options: Option<&Options>) -> Vec<Gate> {
    let qubits: Vec<Qubit> = bits.iter().copied().map(Qubit::new).collect();
    let Some(&top) = qubits.first() else { return Vec::new() };
    let members = |subset: u64| {
        qubits.iter().take(REACH).enumerate().filter(move |(j, _)| subset >> j & 1 == 1).map(|(_, &q)| q)
    };
    let (mut phases, mut held) = (Vec::new(), 0);
    for (subset, coefficient) in eigenvalue_terms(qubits.len()) {
        let angle = beta * (2.0 * coefficient);
        if options.is_some() {
            phases.extend(
                members(std::mem::replace(&mut held, subset) ^ subset).map(|qubit| Gate::Cx(qubit, top)),
            );
            phases.push(Gate::Rz(top, angle));
            continue;
        }
        phases.push(match *members(subset | 1).collect::<Vec<_>>() {
            [only] => Gate::Rz(only, angle),
            [a, b] => Gate::Zz(a, b, angle),
            ref all => Gate::Parity(all.to_vec(), angle),
        });
    }
    phases.extend(members(held).map(|qubit| Gate::Cx(qubit, top)));
    conjugate(fourier(&qubits, options), phases)
}

/// Without its swaps, so that qubit j ends with the digit of k whose phase is π/2ʲ.
fn fourier(qubits: &[Qubit], options: Option<&Options>) -> Vec<Gate> {
    let mut gates = Vec::new();
    for j in (0..qubits.len()).rev() {
        gates.push(Gate::H(qubits[j]));
        for distance in 1..=j.min(REACH) {
            let both = vec![(qubits[j - distance], true), (qubits[j], true)];
            let angle = libm::ldexp(PI, -(distance as i32)).into();
            match options {
                Some(options) => gates.extend(bare_phase(&both, angle, options.basis)),
                None => gates.push(Gate::Phase(both, angle)),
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
    for j in 1..bits.min(REACH) {
        let half = libm::ldexp(FRAC_PI_2, -(j as i32));
        let (sin, cos) = libm::sincos(half);
        let with = terms.iter().rev().map(|(subset, size)| (subset | 1 << j, size * sin));
        let without = terms.iter().map(|&(subset, size)| (subset, size * cos));
        terms = without.chain(with).filter(|&(_, size)| size > NEGLIGIBLE).collect();
        common += half;
    }
    let real = |(subset, size): (u64, f64)| {
        (subset, size * libm::cos(common - FRAC_PI_2 * f64::from(subset.count_ones())))
    };
    terms.into_iter().map(real).filter(|(_, coefficient)| coefficient.abs() > NEGLIGIBLE).collect()
}
