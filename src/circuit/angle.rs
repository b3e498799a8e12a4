//! Angles that may depend linearly on one open parameter.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::{Add, Mul, Neg};

use crate::ansatz::Angles;

/// A number that a circuit leaves open: a place in one of the lists of [`Angles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Parameter {
    Beta(u32),
    Gamma(u32),
    /// The angle of a move of the walk. It is open only during synthesis, and never in a file.
    Move(u32),
    /// The cost's threshold. It too is open only during synthesis.
    Threshold,
}

impl Parameter {
    /// The layer of a β or a γ, counted from 0.
    pub(crate) fn layer(self) -> Option<usize> {
        match self {
            Self::Beta(layer) | Self::Gamma(layer) => Some(layer as usize),
            Self::Move(_) | Self::Threshold => None,
        }
    }
}

/// `beta_3`. The width of the format pads the number with zeros.
impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, place) = match self {
            Self::Beta(layer) => ("beta", layer),
            Self::Gamma(layer) => ("gamma", layer),
            Self::Move(place) => ("move", place),
            Self::Threshold => return write!(f, "threshold"),
        };
        write!(f, "{name}_{place:0digits$}", digits = f.width().unwrap_or(0))
    }
}

/// `constant + factor * parameter`, in radians.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

    pub(crate) fn parameter(self) -> Option<Parameter> {
        self.scaled.map(|(_, parameter)| parameter)
    }

    pub(crate) fn is_finite(self) -> bool {
        self.constant.is_finite() && self.scaled.is_none_or(|(factor, _)| factor.is_finite())
    }

    /// Puts in the parameter's value, if `angles` has one. With `parametric`, β and γ stay open.
    pub(crate) fn with_angles(self, angles: &Angles, parametric: bool) -> Self {
        let Some((factor, parameter)) = self.scaled else { return self };
        let value = match parameter {
            Parameter::Move(place) => angles.walk.get(place as usize),
            Parameter::Threshold => angles.threshold.as_ref(),
            _ if parametric => None,
            Parameter::Beta(layer) => angles.beta.get(layer as usize),
            Parameter::Gamma(layer) => angles.gamma.get(layer as usize),
        };
        value.map_or(self, |value| (self.constant + factor * value).into())
    }

    /// The same angle in the β or the γ of another layer.
    pub(super) fn in_layer(mut self, layer: usize) -> Self {
        if let Some((_, Parameter::Beta(own) | Parameter::Gamma(own))) = &mut self.scaled {
            *own = layer as u32;
        }
        self
    }

    /// The sum, unless it would depend on two parameters.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        let scaled = match (self.scaled, other.scaled) {
            (Some((a, first)), Some((b, second))) if first == second => {
                if a + b == 0.0 {
                    None
                } else {
                    Some((a + b, first))
                }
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
