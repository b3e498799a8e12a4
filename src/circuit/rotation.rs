//! One-qubit unitaries as rotations, which the passes multiply and spell as gates again.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};
use std::ops::Mul;

use super::matrix::{Complex, SmallMatrix};
use super::{Angle, Gate, Wire};

/// The one-qubit unitary w - i(xX + yY + zZ), a unit quaternion. It stands for a gate up to a global phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rotation {
    pub(crate) w: f64,
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) z: f64,
}

/// `Rz(before)`, then `Ry(tilt)` with `tilt` in [0, π], then `Rz(after)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Euler {
    pub(crate) before: f64,
    pub(crate) tilt: f64,
    pub(crate) after: f64,
}

impl Rotation {
    pub(crate) const IDENTITY: Self = Self { w: 1.0, x: 0.0, y: 0.0, z: 0.0 };
    pub(crate) const X: Self = Self { w: 0.0, x: 1.0, y: 0.0, z: 0.0 };
    pub(crate) const H: Self = Self { w: 0.0, x: FRAC_1_SQRT_2, y: 0.0, z: FRAC_1_SQRT_2 };

    /// The rotation by `angle` about a unit axis.
    pub(crate) fn about([x, y, z]: [f64; 3], angle: f64) -> Self {
        let (sin, w) = libm::sincos(angle / 2.0);
        Self { w, x: sin * x, y: sin * y, z: sin * z }
    }

    pub(crate) fn rx(angle: f64) -> Self {
        Self::about([1.0, 0.0, 0.0], angle)
    }

    pub(crate) fn ry(angle: f64) -> Self {
        Self::about([0.0, 1.0, 0.0], angle)
    }

    pub(crate) fn rz(angle: f64) -> Self {
        Self::about([0.0, 0.0, 1.0], angle)
    }

    pub(crate) fn inverse(self) -> Self {
        Self { w: self.w, x: -self.x, y: -self.y, z: -self.z }
    }

    /// The matrix of determinant 1, by rows.
    pub(crate) fn matrix(self) -> SmallMatrix<2> {
        let Self { w, x, y, z } = self;
        [[Complex::new(w, -z), Complex::new(-y, -x)], [Complex::new(y, -x), Complex::new(w, z)]]
    }

    /// The Euler angles, in [-π, π]. A tilt within rounding of 0 or π is made exact, and `before` is then 0.
    pub(crate) fn euler(self) -> Euler {
        let Self { w, x, y, z } = self;
        let tilt = 2.0 * libm::atan2((x * x + y * y).sqrt(), (w * w + z * z).sqrt());
        let (half_sum, half_difference) = (libm::atan2(z, w), libm::atan2(-x, y));
        let (before, tilt, after) = if tilt < Angle::TOLERANCE {
            (0.0, 0.0, 2.0 * half_sum)
        } else if PI - tilt < Angle::TOLERANCE {
            (0.0, PI, 2.0 * half_difference)
        } else {
            (half_sum - half_difference, tilt, half_sum + half_difference)
        };
        Euler { before: libm::remainder(before, TAU), tilt, after: libm::remainder(after, TAU) }
    }

    /// The fewest of `X`, `H`, `Sx`, `Rx`, `Ry` and `Rz` that the Euler forms give: at most three.
    pub(crate) fn gates(self, qubit: Wire) -> Vec<Gate> {
        let near = |a: f64, b: f64| Angle::from(a - b).is_multiple_of(TAU);
        let rz = |angle: f64| (!near(angle, 0.0)).then(|| Gate::Rz(qubit, tidy(angle)));
        let Euler { before, tilt, after } = self.euler();
        if tilt == 0.0 {
            return rz(after).into_iter().collect();
        }
        if tilt == PI {
            return [Some(Gate::X(qubit)), rz(after + PI)].into_iter().flatten().collect();
        }
        let mut forms = vec![
            (before, Gate::Ry(qubit, tidy(tilt)), after),
            (before + PI, Gate::Ry(qubit, tidy(-tilt)), after - PI),
            (before - FRAC_PI_2, Gate::Rx(qubit, tidy(tilt)), after + FRAC_PI_2),
            (before + FRAC_PI_2, Gate::Rx(qubit, tidy(-tilt)), after - FRAC_PI_2),
        ];
        if near(tilt, FRAC_PI_2) {
            forms.insert(0, (before + PI, Gate::H(qubit), after));
        }
        let spelled = forms.into_iter().map(|(before, middle, after)| {
            [rz(before), Some(middle), rz(after)].into_iter().flatten().collect::<Vec<_>>()
        });
        spelled.min_by_key(Vec::len).expect("there are four forms or five")
    }
}

/// The angle in (-π, π], made exact if it is within rounding of a multiple of π/4.
fn tidy(angle: f64) -> Angle {
    let angle = Angle::from(angle).wrapped();
    if !angle.is_multiple_of(PI / 4.0) {
        return angle;
    }
    let eighths = (angle.constant / (PI / 4.0)).round();
    (if eighths == -4.0 { PI } else { eighths * (PI / 4.0) }).into()
}

/// The matrix product: `a * b` applies `b` first.
impl Mul for Rotation {
    type Output = Self;

    fn mul(self, b: Self) -> Self {
        let a = self;
        Self {
            w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
            x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
            y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
            z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
        }
    }
}
