//! Angles that may depend linearly on one open parameter.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Neg};

/// A number that a parametric circuit leaves open, with its layer counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Parameter {
    Beta(u32),
    Gamma(u32),
}

/// `constant + factor * parameter`, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub(crate) constant: f64,
    pub(crate) scaled: Option<(f64, Parameter)>,
}

impl From<f64> for Angle {
    fn from(constant: f64) -> Self {
        Self { constant, scaled: None }
    }
}

impl From<Parameter> for Angle {
    fn from(parameter: Parameter) -> Self {
        Self { constant: 0.0, scaled: Some((1.0, parameter)) }
    }
}

impl Angle {
    /// Below this a constant angle is rounding residue.
    pub(crate) const TOLERANCE: f64 = 1e-12;

    /// The value, unless it depends on a parameter.
    pub(crate) fn value(self) -> Option<f64> {
        self.scaled.is_none().then_some(self.constant)
    }

    /// The value once the parameters are known.
    pub(crate) fn bind(self, beta: &[f64], gamma: &[f64]) -> f64 {
        match self.scaled {
            None => self.constant,
            Some((factor, Parameter::Beta(layer))) => self.constant + factor * beta[layer as usize],
            Some((factor, Parameter::Gamma(layer))) => self.constant + factor * gamma[layer as usize],
        }
    }

    /// The sum, unless it would depend on two parameters.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        let scaled = match (self.scaled, other.scaled) {
            (Some((a, first)), Some((b, second))) if first == second => {
                (a + b != 0.0).then_some((a + b, first))
            }
            (Some(_), Some(_)) => return None,
            (first, second) => first.or(second),
        };
        Some(Self { constant: self.constant + other.constant, scaled })
    }

    /// Whether this is a constant and a whole multiple of `period`, up to rounding.
    pub(crate) fn is_multiple_of(self, period: f64) -> bool {
        self.value().is_some_and(|value| libm::remainder(value, period).abs() < Self::TOLERANCE)
    }

    /// The same angle with its constant in [-π, π].
    pub(crate) fn wrapped(self) -> Self {
        Self { constant: libm::remainder(self.constant, TAU), ..self }
    }
}

impl Add<f64> for Angle {
    type Output = Self;

    fn add(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }
}

impl Mul<f64> for Angle {
    type Output = Self;

    fn mul(self, by: f64) -> Self {
        let scaled = self.scaled.filter(|_| by != 0.0).map(|(factor, parameter)| (factor * by, parameter));
        // Adding zero turns -0 into 0.
        Self { constant: self.constant * by + 0.0, scaled }
    }
}

impl Neg for Angle {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}
