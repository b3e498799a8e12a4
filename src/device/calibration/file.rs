//! Our own device format, in which every figure is optional.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    CalibrationError, Coupling, Device, Entangler, InstructionProperties, QubitProperties, largest_component,
    median, parse,
};
use crate::base::Result;
use crate::base::text::{cut_short, json_cause, printable};

pub(super) const FORMAT: u64 = 1;
/// Routing keeps a table of all distances.
pub(super) const MOST_DEVICE_QUBITS: usize = 2048;
/// Sixteen neighbours for each qubit of the largest device.
pub(super) const MOST_COUPLINGS: usize = 16384;
/// In any unit. Below it, the sums of times along a circuit stay finite.
pub(super) const LONGEST_TIME: f64 = 1e15;
/// In characters. Messages and summaries repeat the name and the date on one line.
const LONGEST_DEVICE_NAME: usize = 80;
const LONGEST_DATE: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct QubitEntry {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) readout_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) readout_ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) t1_us: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) t2_us: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CouplingEntry {
    pub(super) qubits: [usize; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rzz_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rzz_ns: Option<f64>,
}

/// A device as its file gives it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct DeviceDescription {
    pub(super) name: String,
    pub(super) calibrated: Option<String>,
    pub(super) gate: Entangler,
    pub(super) rep_delay_us: Option<f64>,
    pub(super) qubits: Vec<QubitEntry>,
    pub(super) couplings: Vec<CouplingEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DeviceFile {
    #[serde(rename = "format")]
    _format: u64,
    name: Option<String>,
    calibrated: Option<String>,
    #[serde(default)]
    gate: Entangler,
    rep_delay_us: Option<f64>,
    qubits: Value,
    couplings: Vec<Value>,
}

pub(super) fn read(bytes: &[u8], value: &Value) -> Result<DeviceDescription> {
    match value.get("format").and_then(Value::as_u64) {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => {
            return Err(CalibrationError::NewerFormat { format: newer }.into());
        }
        _ => return Err(CalibrationError::NoFormat.into()),
    }
    let file: DeviceFile = parse(bytes)?;
    let qubits = match (file.qubits.as_u64(), file.qubits.as_array()) {
        (Some(count), _) => vec![QubitEntry::default(); checked_size(count)?],
        (_, Some(entries)) => entries_of("qubit", entries, Value::clone)?,
        _ => return Err(CalibrationError::QubitsField.into()),
    };
    let pair_or_object =
        |entry: &Value| if entry.is_array() { serde_json::json!({ "qubits": entry }) } else { entry.clone() };
    let couplings = entries_of("coupling", &file.couplings, pair_or_object)?;
    let name = file.name.unwrap_or_else(|| "device".into());
    let description = DeviceDescription {
        name,
        calibrated: file.calibrated,
        gate: file.gate,
        rep_delay_us: file.rep_delay_us,
        qubits,
        couplings,
    };
    description.validate()?;
    description.expect_connected()?;
    Ok(description)
}

fn entries_of<T: serde::de::DeserializeOwned>(
    noun: &'static str,
    entries: &[Value],
    normalise: impl Fn(&Value) -> Value,
) -> Result<Vec<T>> {
    let entry = |(index, entry)| {
        serde_json::from_value(normalise(entry)).map_err(|error| {
            let cause = json_cause(&error);
            CalibrationError::InvalidEntry { noun, index, cause }.into()
        })
    };
    entries.iter().enumerate().map(entry).collect()
}

fn checked_size(count: u64) -> Result<usize> {
    let size = usize::try_from(count).ok().filter(|size| (1..=MOST_DEVICE_QUBITS).contains(size));
    size.ok_or_else(|| CalibrationError::QubitCount { qubits: count }.into())
}

/// The median of the working entries, or `typical` if there are none.
fn usual(values: impl Iterator<Item = Option<f64>>, limit: f64, typical: f64) -> f64 {
    median(values.flatten().filter(|&value| value < limit)).unwrap_or(typical)
}

impl DeviceDescription {
    pub(super) fn has_errors(&self) -> bool {
        let is_rate = |error: Option<f64>| error.is_some_and(|error| error < 1.0);
        self.qubits.iter().any(|qubit| is_rate(qubit.error) || is_rate(qubit.readout_error))
            || self.couplings.iter().any(|coupling| is_rate(coupling.error))
    }

    pub(super) fn validate(&self) -> Result<()> {
        let size = checked_size(self.qubits.len() as u64)?;
        let within = |place: &str, errors: &[Option<f64>], times: &[Option<f64>]| -> Result<()> {
            if let Some(error) = errors.iter().flatten().find(|error| !(0.0..=1.0).contains(*error)) {
                return Err(CalibrationError::ErrorRate { place: place.into(), rate: *error }.into());
            }
            match times.iter().flatten().find(|time| !(0.0..LONGEST_TIME).contains(*time)) {
                Some(time) => Err(CalibrationError::Time { place: place.into(), time: *time }.into()),
                None => Ok(()),
            }
        };
        within("`rep_delay_us`", &[], &[self.rep_delay_us])?;
        for (index, q) in self.qubits.iter().enumerate() {
            let times = [q.ns, q.readout_ns, q.t1_us, q.t2_us];
            within(&format!("qubit {index}"), &[q.error, q.readout_error], &times)?;
        }
        if self.couplings.len() > MOST_COUPLINGS {
            return Err(CalibrationError::CouplingCount { couplings: self.couplings.len() }.into());
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for c in &self.couplings {
            let [a, b] = c.qubits;
            if a == b || a.max(b) >= size {
                return Err(CalibrationError::CouplingEnds { qubits: c.qubits, last: size - 1 }.into());
            }
            if !seen.insert((a, b)) {
                return Err(CalibrationError::RepeatedCoupling { qubits: c.qubits }.into());
            }
            within(&format!("the coupling [{a}, {b}]"), &[c.error, c.rzz_error], &[c.ns, c.rzz_ns])?;
        }
        Ok(())
    }

    /// A qubit that no listed coupling reaches is far more often a slip than a fact.
    fn expect_connected(&self) -> Result<()> {
        let size = self.qubits.len();
        let working = || (0..size).filter(|&qubit| self.qubits[qubit].error != Some(1.0));
        let edges = self.couplings.iter().map(|coupling| coupling.qubits.into());
        let main = largest_component(size, working(), edges);
        match working().find(|qubit| main.binary_search(qubit).is_err()) {
            Some(lost) => Err(CalibrationError::Unreachable { qubit: lost, other: main[0] }.into()),
            None => Ok(()),
        }
    }

    /// Fills each gap with the device's median, and drops what is broken.
    pub(super) fn into_device(mut self) -> Result<Device> {
        self.name = printable(&cut_short(&self.name, LONGEST_DEVICE_NAME));
        self.calibrated = self.calibrated.map(|date| printable(&cut_short(&date, LONGEST_DATE)));
        let qubits = self.qubit_properties();
        let couplings = self.working_couplings(&qubits);
        let mut device = Device { description: self, qubits, couplings };
        let usable = device.usable();
        let working = device.qubits.iter().filter(|qubit| qubit.works()).count();
        if 2 * usable.len() <= working || usable.is_empty() {
            return Err(
                CalibrationError::MostlyBroken { usable: usable.len(), qubits: device.qubits.len() }.into()
            );
        }
        for (qubit, entry) in device.description.qubits.iter_mut().enumerate() {
            if usable.binary_search(&qubit).is_err() {
                entry.error = Some(1.0);
            }
        }
        device.qubits = device.description.qubit_properties();
        device.couplings = device.description.working_couplings(&device.qubits);
        Ok(device)
    }

    /// The typical figures are those of IBM's Heron processors.
    fn qubit_properties(&self) -> Vec<QubitProperties> {
        let filled = |field: fn(&QubitEntry) -> Option<f64>, limit: f64, typical: f64| {
            let usual = usual(self.qubits.iter().map(field), limit, typical);
            move |qubit: &QubitEntry| field(qubit).unwrap_or(usual)
        };
        let error = filled(|q| q.error, 1.0, 2.5e-4);
        let ns = filled(|q| q.ns, f64::MAX, 32.0);
        let readout_error = filled(|q| q.readout_error, 1.0, 0.01);
        let readout_ns = filled(|q| q.readout_ns, f64::MAX, 2000.0);
        let t1_us = filled(|q| q.t1_us.filter(|&time| time > 0.0), f64::MAX, 250.0);
        let t2_us = filled(|q| q.t2_us.filter(|&time| time > 0.0), f64::MAX, 150.0);
        let properties = |q: &QubitEntry| QubitProperties {
            pulse: InstructionProperties { error: error(q), seconds: ns(q) * 1e-9 },
            readout: InstructionProperties { error: readout_error(q), seconds: readout_ns(q) * 1e-9 },
            t1: t1_us(q) * 1e-6,
            t2: t2_us(q) * 1e-6,
        };
        self.qubits.iter().map(properties).collect()
    }

    /// The couplings between qubits that work, with a Heron's typical figures too.
    fn working_couplings(&self, qubits: &[QubitProperties]) -> FxHashMap<(usize, usize), Coupling> {
        let error = usual(self.couplings.iter().map(|c| c.error), 1.0, 2e-3);
        let ns = usual(self.couplings.iter().map(|c| c.ns), f64::MAX, 68.0);
        let mut couplings = FxHashMap::default();
        for c in self.couplings.iter().filter(|c| c.qubits.iter().all(|&qubit| qubits[qubit].works())) {
            let ns = c.ns.unwrap_or(ns);
            let entangler = InstructionProperties { error: c.error.unwrap_or(error), seconds: ns * 1e-9 };
            let rzz = c
                .rzz_error
                .map(|error| InstructionProperties { error, seconds: c.rzz_ns.unwrap_or(ns) * 1e-9 });
            let coupling = Coupling {
                entangler: Some(entangler).filter(InstructionProperties::works),
                rzz: rzz.filter(InstructionProperties::works),
            };
            let [a, b] = c.qubits;
            couplings.insert((a, b), coupling);
            if self.gate == Entangler::Cz {
                couplings.entry((b, a)).or_insert(coupling);
            }
        }
        couplings
    }

    /// One line for each qubit and coupling, so that two calibrations can be compared line by line.
    pub(super) fn to_json(&self) -> String {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).unwrap_or_default()
        }
        fn lines<T: Serialize>(entries: &[T]) -> String {
            entries.iter().map(json).collect::<Vec<_>>().join(",\n")
        }
        let rest =
            self.rep_delay_us.map(|time| format!("\"rep_delay_us\":{},", json(&time))).unwrap_or_default();
        format!(
            "{{\"format\":{FORMAT},\"name\":{},\"calibrated\":{},\"gate\":{},{rest}\n\"qubits\":[\n{}\n],\n\
             \"couplings\":[\n{}\n]}}\n",
            json(&self.name),
            json(&self.calibrated),
            json(&self.gate),
            lines(&self.qubits),
            lines(&self.couplings)
        )
    }
}
