//! A comparison repeated with one option changed.

use serde::Serialize;

use super::comparison::CompareOptions;
use crate::base::text::{count, number};
use crate::compile::Options;

/// The option that a sweep changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sweep {
    /// [`Options::layers`].
    Layers,
    /// [`Options::max_two_qubit_gates`].
    Gates,
    /// [`Options::noise_scale`].
    Noise,
}

impl Sweep {
    pub(super) const ALL: [Self; 3] = [Self::Layers, Self::Gates, Self::Noise];

    /// What its values are, for the axis of a chart.
    pub(super) fn quantity(self) -> &'static str {
        match self {
            Self::Layers => "layers",
            Self::Gates => "cap on two-qubit gates",
            Self::Noise => "multiple of the calibrated noise",
        }
    }

    /// "with 2 layers".
    pub(super) fn at(self, value: f64) -> String {
        match self {
            Self::Layers => format!("with {}", count(value as usize, "layer")),
            Self::Gates => format!("with at most {}", count(value as usize, "two-qubit gate")),
            Self::Noise => format!("with {} times the calibrated noise", number(value)),
        }
    }
}

/// One value of a sweep, and the options that it gives.
pub(super) struct SweepPoint {
    pub(super) sweep: Sweep,
    pub(super) value: f64,
    pub(super) options: Options,
}

/// Each sweep in turn, with its values ascending and without repeats.
pub(super) fn points(entrants: &CompareOptions, base: &Options) -> Vec<SweepPoint> {
    let mut points = Vec::new();
    for &layers in &entrants.sweep_layers {
        let options = Options { layers: Some(layers), ..base.clone() };
        points.push(SweepPoint { sweep: Sweep::Layers, value: layers as f64, options });
    }
    for &gates in &entrants.sweep_gates {
        let options = Options { max_two_qubit_gates: Some(gates), ..base.clone() };
        points.push(SweepPoint { sweep: Sweep::Gates, value: gates as f64, options });
    }
    for &noise_scale in &entrants.sweep_noise {
        let options = Options { noise_scale, ..base.clone() };
        points.push(SweepPoint { sweep: Sweep::Noise, value: noise_scale, options });
    }
    points.sort_by(|a, b| (a.sweep as u8).cmp(&(b.sweep as u8)).then(a.value.total_cmp(&b.value)));
    points.dedup_by_key(|point| (point.sweep, point.value));
    points
}
