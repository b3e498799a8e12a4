//! The canonical form of a two-qubit unitary: exp(i(aXX + bYY + cZZ)) between one-qubit gates.
//!
//! In the magic basis one-qubit gates are real rotations and the middle factor is diagonal. So for a unitary M
//! there, the eigenvectors of MᵀM give the gates before, and its eigenvalues give a, b and c.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use nalgebra::{Matrix2, Matrix4, Vector4};

use crate::circuit::Rotation;
use crate::circuit::matrix::{Complex, phase};

/// The first qubit is the high bit of an index.
pub(super) type Unitary = Matrix4<Complex>;

/// The largest entry that a diagonalisation may leave off the diagonal.
const OFF_DIAGONAL: f64 = 1e-13;

/// The signs of XX, YY and ZZ on the magic basis.
const SIGNS: [[f64; 4]; 3] = [[1.0, -1.0, 1.0, -1.0], [-1.0, 1.0, 1.0, -1.0], [1.0, 1.0, -1.0, -1.0]];

/// A unitary up to its global phase.
#[derive(Clone, Debug)]
pub(super) struct Canonical {
    pub(super) before: [Rotation; 2],
    /// a, b and c, each in [-π/4, π/4].
    pub(super) coordinates: [f64; 3],
    pub(super) after: [Rotation; 2],
}

/// `None` if rounding would spoil the result.
pub(super) fn canonical(unitary: &Unitary) -> Option<Canonical> {
    let magic = magic_basis();
    let m = magic.adjoint() * unitary * magic;
    let (vectors, values) = diagonalise(&(m.transpose() * m))?;
    let mut halves = values.map(|value| libm::atan2(value.im, value.re) / 2.0);
    let mut after = m * vectors * Unitary::from_diagonal(&halves.map(|half| phase(-half)));
    if after.map(|entry| entry.re).determinant() < 0.0 {
        halves[0] += PI;
        after.column_mut(0).neg_mut();
    }
    let [before, mut after] =
        [vectors.transpose(), after].map(|real| factors(&(magic * real * magic.adjoint())));
    let mut coordinates = SIGNS.map(|signs| Vector4::from(signs).dot(&halves) / 4.0);
    for (axis, coordinate) in coordinates.iter_mut().enumerate() {
        // A quarter phase of a coordinate is its Pauli operator on each qubit.
        let quarters = (*coordinate / FRAC_PI_2).round();
        *coordinate -= quarters * FRAC_PI_2;
        if quarters % 2.0 != 0.0 {
            let [x, y, z] = [0, 1, 2].map(|other| f64::from(other == axis));
            after = after.map(|rotation| rotation * Rotation { w: 0.0, x, y, z });
        }
    }
    Some(Canonical { before, coordinates, after })
}

pub(super) fn matrix(rotation: Rotation) -> Matrix2<Complex> {
    let [[a, b], [c, d]] = rotation.matrix();
    Matrix2::new(a, b, c, d)
}

fn magic_basis() -> Unitary {
    let (o, r, i) = (Complex::ZERO, Complex::new(FRAC_1_SQRT_2, 0.0), Complex::new(0.0, FRAC_1_SQRT_2));
    Unitary::new(r, i, o, o, o, o, i, r, o, o, i, -r, r, -i, o, o)
}

/// A real rotation that makes a symmetric unitary diagonal, and that diagonal.
///
/// Its real and imaginary parts commute, so almost any mixture of them has the eigenvectors.
fn diagonalise(symmetric: &Unitary) -> Option<(Unitary, Vector4<Complex>)> {
    // Any numbers serve that are unrelated to each other.
    [0.6180339887, -1.7320508076, 0.1234567891, 7.389056099].into_iter().find_map(|share| {
        let vectors = eigenvectors(symmetric.map(|entry| entry.re + share * entry.im)).map(Complex::from);
        let diagonal = vectors.transpose() * symmetric * vectors;
        let rest = diagonal - Unitary::from_diagonal(&diagonal.diagonal());
        rest.iter().all(|entry| entry.l1_norm() < OFF_DIAGONAL).then(|| (vectors, diagonal.diagonal()))
    })
}

/// Jacobi's method. It stays accurate on repeated eigenvalues, which are the rule here, and gives a proper rotation.
fn eigenvectors(mut symmetric: Matrix4<f64>) -> Matrix4<f64> {
    let mut vectors = Matrix4::identity();
    // Ten sweeps are ample, since the method converges quadratically.
    for (p, q) in [(0, 1), (2, 3), (0, 2), (1, 3), (0, 3), (1, 2)].into_iter().cycle().take(60) {
        if symmetric[(p, q)].abs() > 1e-16 {
            let angle = libm::atan(2.0 * symmetric[(p, q)] / (symmetric[(q, q)] - symmetric[(p, p)])) / 2.0;
            let (sin, cos) = libm::sincos(angle);
            let mut plane = Matrix4::identity();
            (plane[(p, p)], plane[(p, q)], plane[(q, p)], plane[(q, q)]) = (cos, sin, -sin, cos);
            symmetric = plane.transpose() * symmetric * plane;
            vectors *= plane;
        }
    }
    vectors
}

/// The two factors of a Kronecker product.
fn factors(product: &Unitary) -> [Rotation; 2] {
    let entries = (0..4).flat_map(|row| (0..4).map(move |column| (row, column)));
    let largest = entries.max_by(|&a, &b| product[a].norm_sqr().total_cmp(&product[b].norm_sqr()));
    let (row, column) = largest.expect("a matrix has entries");
    [
        Matrix2::from_fn(|i, j| product[(2 * i + row % 2, 2 * j + column % 2)]),
        Matrix2::from_fn(|i, j| product[(row / 2 * 2 + i, column / 2 * 2 + j)]),
    ]
    .map(|multiple| {
        let determinant = multiple[(0, 0)] * multiple[(1, 1)] - multiple[(0, 1)] * multiple[(1, 0)];
        let scale =
            phase(-libm::atan2(determinant.im, determinant.re) / 2.0) / determinant.norm_sqr().sqrt().sqrt();
        let (top, bottom) = (multiple[(0, 0)] * scale, multiple[(1, 0)] * scale);
        Rotation { w: top.re, x: -bottom.im, y: bottom.re, z: -top.im }
    })
}
