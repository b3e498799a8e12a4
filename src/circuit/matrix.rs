//! Small complex matrices, by rows. In a two-qubit matrix the first qubit is the low bit of an index.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) type Complex = num_complex::Complex<f64>;
pub(crate) type SmallMatrix<const N: usize> = [[Complex; N]; N];

pub(super) const ZERO: Complex = Complex::new(0.0, 0.0);
pub(super) const ONE: Complex = Complex::new(1.0, 0.0);
pub(super) const I: Complex = Complex::new(0.0, 1.0);
pub(super) const IDENTITY: SmallMatrix<2> = [[ONE, ZERO], [ZERO, ONE]];
pub(super) const X: SmallMatrix<2> = [[ZERO, ONE], [ONE, ZERO]];
pub(super) const H: SmallMatrix<2> = {
    let half = Complex::new(FRAC_1_SQRT_2, 0.0);
    [[half, half], [half, Complex::new(-FRAC_1_SQRT_2, 0.0)]]
};

/// exp(iθ).
pub(crate) fn phase(angle: f64) -> Complex {
    Complex::new(libm::cos(angle), libm::sin(angle))
}

pub(super) fn rx(angle: f64) -> SmallMatrix<2> {
    let half = phase(angle / 2.0);
    [[ONE * half.re, -I * half.im], [-I * half.im, ONE * half.re]]
}

pub(super) fn ry(angle: f64) -> SmallMatrix<2> {
    let half = phase(angle / 2.0);
    [[ONE * half.re, -ONE * half.im], [ONE * half.im, ONE * half.re]]
}

pub(super) fn rz(angle: f64) -> SmallMatrix<2> {
    diagonal([phase(-angle / 2.0), phase(angle / 2.0)])
}

pub(super) fn diagonal<const N: usize>(entries: [Complex; N]) -> SmallMatrix<N> {
    from_fn(|row| from_fn(|column| if row == column { entries[row] } else { ZERO }))
}

/// The matrix that maps basis state i to `images[i]`.
pub(super) fn permutation(images: [usize; 4]) -> SmallMatrix<4> {
    from_fn(|row| from_fn(|column| if images[column] == row { ONE } else { ZERO }))
}

/// `later · earlier`.
pub(super) fn product<const N: usize>(later: &SmallMatrix<N>, earlier: &SmallMatrix<N>) -> SmallMatrix<N> {
    from_fn(|row| from_fn(|column| (0..N).map(|k| later[row][k] * earlier[k][column]).sum()))
}

pub(super) fn adjoint<const N: usize>(matrix: &SmallMatrix<N>) -> SmallMatrix<N> {
    from_fn(|row| from_fn(|column| matrix[column][row].conj()))
}

/// `first` on the first qubit and `second` on the second.
pub(super) fn pair(first: &SmallMatrix<2>, second: &SmallMatrix<2>) -> SmallMatrix<4> {
    from_fn(|row| from_fn(|column| first[row & 1][column & 1] * second[row >> 1][column >> 1]))
}

/// The same gate with its qubits named in the other order.
pub(super) fn exchanged(matrix: &SmallMatrix<4>) -> SmallMatrix<4> {
    const OTHER: [usize; 4] = [0, 2, 1, 3];
    from_fn(|row| from_fn(|column| matrix[OTHER[row]][OTHER[column]]))
}

#[inline]
pub(super) fn apply<const N: usize>(matrix: &SmallMatrix<N>, vector: &[Complex; N]) -> [Complex; N] {
    let mut image = [ZERO; N];
    for row in 0..N {
        for column in 0..N {
            image[row] += matrix[row][column] * vector[column];
        }
    }
    image
}
