//! The exact Fourier transform of a number in mixed radix, whose order is the product of the radices.
//!
//! It is Cooley and Tukey's: a small transform on each digit from the highest down, and after each a phase between
//! its result and the digits below. The digits of the frequency come out in reverse, and are left so.

use std::f64::consts::TAU;

use super::rotations::{phase_where, turn_about_y, turn_about_z};
use crate::circuit::matrix::{Complex, phase};
use crate::circuit::{Control, Gate, Wire};
use crate::synthesis::settings::GateLevel;

/// Smaller rotations are left out.
pub(crate) const LEAST_ROTATION: f64 = 1e-12;

/// Wires that hold a number below `radix`.
#[derive(Clone, Debug)]
pub(crate) struct Digit {
    pub(crate) wires: Vec<Wire>,
    pub(crate) radix: usize,
}

/// A digit for each wire.
pub(crate) fn binary(wires: &[Wire]) -> Vec<Digit> {
    wires.iter().map(|&wire| Digit { wires: vec![wire], radix: 2 }).collect()
}

/// Each wire with the angle that it adds to 2πk/N, where k is the frequency that [`transform`] leaves.
pub(crate) fn frequency_angles(digits: &[Digit]) -> Vec<(Wire, f64)> {
    let (mut angles, mut angle) = (Vec::new(), TAU);
    for digit in digits {
        angle /= digit.radix as f64;
        angles.extend(digit.wires.iter().zip(0..).map(|(&wire, place)| (wire, libm::ldexp(angle, place))));
    }
    angles
}

/// Takes |j⟩ to Σ exp(2πi·jk/N)|k⟩/√N, and then gives each k a phase of its own unless all radices are 2.
///
/// The lowest digit comes first.
pub(crate) fn transform(digits: &[Digit], level: GateLevel) -> Vec<Gate> {
    let mut gates = Vec::new();
    for (place, digit) in digits.iter().enumerate().rev() {
        gates.extend(of_digit(digit, level));
        let mut angle = TAU / digit.radix as f64;
        for lower in digits[..place].iter().rev() {
            angle /= lower.radix as f64;
            if angle * ((digit.radix * lower.radix) as f64) < LEAST_ROTATION {
                break;
            }
            for (&from, low_place) in lower.wires.iter().zip(0..) {
                for (&to, high_place) in digit.wires.iter().zip(0..) {
                    let twiddle = libm::ldexp(angle, low_place + high_place);
                    gates.extend(phase_where(&[(from, true), (to, true)], twiddle, level));
                }
            }
        }
    }
    gates
}

/// The transform of one digit, up to a phase on each result, in r(r - 1)/2 Givens rotations for the radix r.
///
/// They are the rotations that make the inverse transform diagonal, from its last column to its first.
fn of_digit(digit: &Digit, level: GateLevel) -> Vec<Gate> {
    let radix = digit.radix;
    if radix == 2 {
        return vec![Gate::H(digit.wires[0])];
    }
    let entry = |power: usize| phase(-TAU * (power % radix) as f64 / radix as f64);
    let mut columns: Vec<Vec<Complex>> =
        (0..radix).map(|column| (0..radix).map(|row| entry(row * column)).collect()).collect();
    let mut gates = Vec::new();
    for last in (1..radix).rev() {
        for (from, to) in ways_to(last) {
            let (low, high) = (from.min(to), from.max(to));
            let (a, b) = (columns[last][low], columns[last][high]);
            let (size_a, size_b) = (libm::hypot(a.re, a.im), libm::hypot(b.re, b.im));
            let about_z = libm::atan2(a.im, a.re) - libm::atan2(b.im, b.re);
            let half_y = if to == high { libm::atan2(size_a, size_b) } else { -libm::atan2(size_b, size_a) };
            let (sin, cos) = libm::sincos(half_y);
            for column in &mut columns {
                let (a, b) = (column[low] * phase(-about_z / 2.0), column[high] * phase(about_z / 2.0));
                (column[low], column[high]) = (a * cos - b * sin, a * sin + b * cos);
            }

            let mut controls: Vec<Control> =
                digit.wires.iter().enumerate().map(|(place, &wire)| (wire, low >> place & 1 == 1)).collect();
            let (target, _) = controls.remove((low ^ high).ilog2() as usize);
            gates.extend(turn_about_z(&controls, target, about_z, level));
            gates.extend(turn_about_y(&controls, target, 2.0 * half_y, level));
        }
    }
    gates
}

/// Steps (from, to) that each change one bit, and that in their order lead every number below `last` to it.
fn ways_to(last: usize) -> Vec<(usize, usize)> {
    let without_top = |value: usize| value ^ 1 << value.ilog2();
    // Without its top bit, each number leads down to 0. The way from `last` is taken upwards instead.
    let (mut upwards, mut value) = (Vec::new(), last);
    while value > 0 {
        upwards.insert(0, (without_top(value), value));
        value = without_top(value);
    }
    let others = (1..last).rev().filter(|&value| upwards.iter().all(|&(_, on_way)| on_way != value));
    let mut steps: Vec<_> = others.map(|value| (value, without_top(value))).collect();
    steps.extend(upwards);
    steps
}
