//! A machine with a fixed coupling graph, and its calibration.

mod error;
mod file;
mod ibm;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub(super) use self::error::CalibrationError;
use crate::base::text::json_cause;
use crate::base::{Error, Result};
use crate::circuit::PhysicalQubit;

/// The tables that work offline. `NOTICE` credits them, and `derive.py` writes them.
const BUILT_IN: [(&str, &str); 2] =
    [("ibm_kingston", include_str!("ibm_kingston.json")), ("ibm_miami", include_str!("ibm_miami.json"))];

/// A device's own two-qubit gate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Entangler {
    /// Runs in both directions.
    #[default]
    Cz,
    /// Runs in the listed direction only.
    Ecr,
    /// Runs in the listed direction only.
    Cx,
}

impl Entangler {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cz => "cz",
            Self::Ecr => "ecr",
            Self::Cx => "cx",
        }
    }
}

/// The error rate of an operation, and its length in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InstructionProperties {
    pub(crate) error: f64,
    pub(crate) seconds: f64,
}

impl InstructionProperties {
    fn works(&self) -> bool {
        self.error < 1.0
    }

    /// The log-infidelity -ln(1 - error), which adds up along a circuit.
    pub(crate) fn loss(&self) -> f64 {
        -libm::log1p(-self.error)
    }
}

/// One physical qubit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct QubitProperties {
    /// `sx`, `x` and `rx`. `rz` is free.
    pub(crate) pulse: InstructionProperties,
    pub(crate) readout: InstructionProperties,
    /// Seconds.
    pub(crate) t1: f64,
    /// Seconds.
    pub(crate) t2: f64,
}

impl QubitProperties {
    pub(crate) fn works(&self) -> bool {
        self.pulse.works() && self.readout.works()
    }
}

/// The gates that work from one qubit to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coupling {
    pub(crate) entangler: Option<InstructionProperties>,
    pub(crate) rzz: Option<InstructionProperties>,
}

/// A coupling graph with native gates, error rates and times.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Device {
    /// What the device was read from, with its gaps unfilled.
    description: file::DeviceDescription,
    qubits: Vec<QubitProperties>,
    couplings: FxHashMap<(usize, usize), Coupling>,
}

impl Device {
    pub(crate) fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    pub(crate) fn built_in(name: &str) -> Option<Self> {
        let (_, table) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Self::from_json(table.as_bytes()).ok()
    }

    /// Reads IBM's backend properties or our own format, whichever `bytes` holds.
    pub(crate) fn from_json(bytes: &[u8]) -> Result<Self> {
        let value: serde_json::Value = parse(bytes)?;
        let has = |key: &str| value.get(key).is_some();
        if has("format") || has("couplings") {
            file::read(bytes, &value)?.into_device()
        } else if has("coupling_map") {
            Err(CalibrationError::Configuration.into())
        } else if has("gates") && has("qubits") {
            ibm::read(bytes)?.into_device()
        } else {
            Err(CalibrationError::NotADevice.into())
        }
    }

    /// Our own format, which [`Device::from_json`] reads back unchanged.
    pub(crate) fn to_json(&self) -> String {
        self.description.to_json()
    }

    pub(crate) fn name(&self) -> &str {
        &self.description.name
    }

    /// The day of the calibration.
    pub(crate) fn calibration_date(&self) -> Option<&str> {
        self.description.calibrated.as_deref()
    }

    /// The seconds that the device rests between two shots, if its description says.
    pub(crate) fn repetition_delay(&self) -> Option<f64> {
        self.description.rep_delay_us.map(|microseconds| 1e-6 * microseconds)
    }

    /// Whether the description gave any error rate.
    pub(crate) fn is_calibrated(&self) -> bool {
        self.description.has_errors()
    }

    pub(crate) fn entangler(&self) -> Entangler {
        self.description.gate
    }

    /// Whether `rx` and `rzz` are available.
    pub(crate) fn has_fractional_gates(&self) -> bool {
        self.couplings.values().any(|coupling| coupling.rzz.is_some())
    }

    /// Every qubit, the broken ones included.
    pub(crate) fn qubits(&self) -> &[QubitProperties] {
        &self.qubits
    }

    pub(crate) fn qubit(&self, qubit: PhysicalQubit) -> &QubitProperties {
        &self.qubits[qubit.index()]
    }

    /// The device's two-qubit gate from `a` to `b`, if it works.
    pub(crate) fn entangler_on(&self, a: PhysicalQubit, b: PhysicalQubit) -> Option<InstructionProperties> {
        self.couplings.get(&(a.index(), b.index()))?.entangler
    }

    /// `rzz` on `a` and `b`, if it works.
    pub(crate) fn rzz_on(&self, a: PhysicalQubit, b: PhysicalQubit) -> Option<InstructionProperties> {
        self.couplings.get(&(a.index(), b.index()))?.rzz
    }

    /// The pairs `a < b` that the two-qubit gate joins in some direction, in ascending order.
    pub(crate) fn edges(&self) -> Vec<(usize, usize)> {
        let working = self.couplings.iter().filter(|(_, coupling)| coupling.entangler.is_some());
        let mut edges: Vec<_> = working.map(|(&(a, b), _)| (a.min(b), a.max(b))).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The largest set of working qubits that working gates connect, in ascending order.
    pub(crate) fn usable(&self) -> Vec<usize> {
        let working = (0..self.qubits.len()).filter(|&qubit| self.qubits[qubit].works());
        largest_component(self.qubits.len(), working, self.edges())
    }
}

/// The largest of the components that hold one of `roots`.
fn largest_component(
    size: usize,
    roots: impl Iterator<Item = usize>,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut sets = petgraph::unionfind::UnionFind::new(size);
    for (a, b) in edges {
        sets.union(a, b);
    }
    let labels = sets.into_labeling();
    let mut sizes = vec![0; size];
    for &label in &labels {
        sizes[label] += 1;
    }
    let best = roots.min_by_key(|&root| std::cmp::Reverse(sizes[labels[root]]));
    (0..size).filter(|&qubit| best.is_some_and(|root| labels[qubit] == labels[root])).collect()
}

/// The middle figure, or the higher of the two in the middle.
pub(crate) fn median(figures: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut all: Vec<f64> = figures.into_iter().collect();
    all.sort_by(f64::total_cmp);
    all.get(all.len() / 2).copied()
}

/// The day of a time such as `2025-02-26T14:43:10-05:00`.
pub(super) fn day_of(time: &str) -> String {
    time.chars().take("YYYY-MM-DD".len()).collect()
}

fn parse<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    serde_json::from_slice(bytes).map_err(|error| {
        Error::from(CalibrationError::Json { cause: json_cause(&error) }).at_line(error.line().max(1))
    })
}
