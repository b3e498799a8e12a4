//! The walk on the cycle of N strings: their index, its Fourier transform, the eigenvalues 2·cos(2πk/N), and the way back.

use std::f64::consts::FRAC_PI_2;

use crate::ansatz::Program;
use crate::circuit::{Angle, Gate, Parameter, conjugate};
use crate::synthesis::arithmetic::fourier::{LEAST_ROTATION, frequency_angles, transform};
use crate::synthesis::arithmetic::rotations::{ZRotation, z_rotations};
use crate::synthesis::index::{Indexing, indexing};
use crate::synthesis::settings::GateLevel;

/// exp(-iβ(S + S†)).
pub(crate) fn gates(program: &Program, level: GateLevel) -> Vec<Gate> {
    let Indexing { mut gates, digits } = indexing(program, level);
    gates.extend(transform(&digits, level));
    let (wires, angles): (Vec<_>, Vec<f64>) = frequency_angles(&digits).into_iter().unzip();
    let rotation = |(places, coefficient): (Vec<usize>, f64)| ZRotation {
        wires: places.into_iter().map(|place| wires[place]).collect(),
        angle: Angle::from(Parameter::Beta(0)) * (2.0 * coefficient),
    };
    conjugate(gates, z_rotations(eigenvalue_terms(&angles).into_iter().map(rotation).collect(), level))
}

/// 2·cos(Σ φⱼbⱼ) as a sum of products of Z, without its constant, in the order of a Gray code.
///
/// A bit of angle φ gives the factor exp(iφ/2)·(cos(φ/2) - i·sin(φ/2)·Z). The angles fall geometrically, so leaving
/// out the negligible terms caps their number: at about 12,000 if all radices are 2.
fn eigenvalue_terms(angles: &[f64]) -> Vec<(Vec<usize>, f64)> {
    let (mut terms, mut common) = (vec![(Vec::new(), 2.0f64)], 0.0);
    for (place, angle) in angles.iter().enumerate().filter(|&(_, &angle)| angle > LEAST_ROTATION) {
        let (sin, cos) = libm::sincos(angle / 2.0);
        let mut with = Vec::new();
        for (places, size) in terms.iter_mut().rev() {
            if (*size * sin).abs() > LEAST_ROTATION {
                with.push(([&places[..], &[place]].concat(), *size * sin));
            }
            *size *= cos;
        }
        terms.retain(|(_, size)| size.abs() > LEAST_ROTATION);
        terms.extend(with);
        common += angle / 2.0;
    }
    for (places, size) in &mut terms {
        *size *= libm::cos(common - FRAC_PI_2 * places.len() as f64);
    }
    terms.retain(|(places, coefficient)| !places.is_empty() && coefficient.abs() > LEAST_ROTATION);
    terms
}
