//! The two-qubit gates.

use std::f64::consts::FRAC_PI_2;

use super::Gate::{Cx, H, Rx, Rz, Sx, X, Zz};
use super::{Gate, Pauli, Spelling, TwoQubitGate};
use crate::circuit::matrix::{self, I, IDENTITY, ONE, ZERO};
use crate::circuit::{Angle, Wire};

const QUARTER: Angle = Angle { constant: FRAC_PI_2, scaled: None };
const QUARTER_BACK: Angle = Angle { constant: -FRAC_PI_2, scaled: None };

fn cz_in_zz(a: Wire, b: Wire) -> [Gate; 3] {
    [Zz(a, b, QUARTER), Rz(a, QUARTER_BACK), Rz(b, QUARTER_BACK)]
}

/// The control comes first.
pub(super) const CX: TwoQubitGate = TwoQubitGate {
    spelling: Spelling { name: "cx", definition: None, marks: &["●", "X"] },
    axes: [Some(Pauli::Z), Some(Pauli::X)],
    symmetric: false,
    inverse: None,
    matrix: |_| matrix::permutation([0, 3, 2, 1]),
    to_cx: |a, b, _, gates| gates.push(Cx(a, b)),
    cx_count: 1,
    to_zz: Some(|a, b, _, gates| gates.extend([H(b)].into_iter().chain(cz_in_zz(a, b)).chain([H(b)]))),
    zz_count: 1,
};

pub(super) const CZ: TwoQubitGate = TwoQubitGate {
    spelling: Spelling { name: "cz", definition: None, marks: &["●", "●"] },
    axes: [Some(Pauli::Z); 2],
    symmetric: true,
    inverse: None,
    matrix: |_| matrix::diagonal([ONE, ONE, ONE, -ONE]),
    to_cx: |a, b, _, gates| gates.extend([H(b), Cx(a, b), H(b)]),
    cx_count: 1,
    to_zz: Some(|a, b, _, gates| gates.extend(cz_in_zz(a, b))),
    zz_count: 1,
};

/// The echoed cross-resonance gate of some of IBM's devices: (X⊗1 - Y⊗X)/√2.
pub(super) const ECR: TwoQubitGate = TwoQubitGate {
    spelling: Spelling {
        name: "ecr",
        definition: Some(" a, b { s a; sx b; cx a, b; x a; }"),
        marks: &["ECR0", "ECR1"],
    },
    axes: [None; 2],
    symmetric: false,
    inverse: None,
    matrix: |_| {
        let before = matrix::pair(&matrix::rz(FRAC_PI_2), &matrix::rx(FRAC_PI_2));
        matrix::product(&matrix::pair(&matrix::X, &IDENTITY), &matrix::product(&(CX.matrix)(0.0), &before))
    },
    to_cx: |a, b, _, gates| gates.extend([Rz(a, QUARTER), Sx(b), Cx(a, b), X(a)]),
    cx_count: 1,
    to_zz: None,
    zz_count: 1,
};

pub(super) const SWAP: TwoQubitGate = TwoQubitGate {
    spelling: Spelling { name: "swap", definition: None, marks: &["×", "×"] },
    axes: [None; 2],
    symmetric: true,
    inverse: None,
    matrix: |_| matrix::permutation([0, 2, 1, 3]),
    to_cx: |a, b, _, gates| gates.extend([Cx(a, b), Cx(b, a), Cx(a, b)]),
    cx_count: 3,
    to_zz: None,
    zz_count: 3,
};

/// exp(-iθZZ/2).
pub(super) const ZZ: TwoQubitGate = TwoQubitGate {
    spelling: Spelling {
        name: "rzz",
        definition: Some("(theta) a, b { cx a, b; rz(theta) b; cx a, b; }"),
        marks: &["ZZ", "ZZ"],
    },
    axes: [Some(Pauli::Z); 2],
    symmetric: true,
    inverse: None,
    matrix: |angle| {
        let odd = matrix::phase(angle / 2.0);
        matrix::diagonal([odd.conj(), odd, odd, odd.conj()])
    },
    to_cx: |a, b, angle, gates| gates.extend([Cx(a, b), Rz(b, angle), Cx(a, b)]),
    cx_count: 2,
    to_zz: Some(|a, b, angle, gates| gates.push(Zz(a, b, angle))),
    zz_count: 1,
};

/// exp(iθ(XX + YY)/2), which is the swap move at the angle θ.
///
/// A quarter turn about X on both qubits takes XX + YY to XX + ZZ, and a CX takes that to X + Z.
pub(super) const XY: TwoQubitGate = TwoQubitGate {
    spelling: Spelling {
        name: "xy",
        // It has no controlled rotation, whose sign a reader loses if it takes θ modulo 2π.
        definition: Some(
            "(theta) a, b { rx(pi/2) a; rx(pi/2) b; cx a, b; rx(-theta) a; rz(-theta) b; cx a, b; rx(-pi/2) a; rx(-pi/2) b; }",
        ),
        marks: &["XY", "XY"],
    },
    axes: [None; 2],
    symmetric: true,
    inverse: None,
    matrix: |angle| {
        let turn = matrix::phase(angle);
        let (stay, go, o) = (ONE * turn.re, I * turn.im, ZERO);
        [[ONE, o, o, o], [o, stay, go, o], [o, go, stay, o], [o, o, o, ONE]]
    },
    to_cx: |a, b, angle, gates| {
        gates.extend([Rx(a, QUARTER), Rx(b, QUARTER)]);
        gates.extend([Cx(a, b), Rx(a, -angle), Rz(b, -angle), Cx(a, b)]);
        gates.extend([Rx(a, QUARTER_BACK), Rx(b, QUARTER_BACK)]);
    },
    cx_count: 2,
    to_zz: Some(|a, b, angle, gates| {
        gates.extend([Rx(a, QUARTER), Rx(b, QUARTER)]);
        gates.extend([Zz(a, b, -angle), H(a), H(b), Zz(a, b, -angle), H(a), H(b)]);
        gates.extend([Rx(a, QUARTER_BACK), Rx(b, QUARTER_BACK)]);
    }),
    zz_count: 2,
};
