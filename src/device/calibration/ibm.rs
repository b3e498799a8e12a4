//! IBM's backend properties, as `GET /backends/{name}/properties` returns them.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::file::{CouplingEntry, DeviceDescription, QubitEntry};
use super::{CalibrationError, Entangler, day_of, parse};
use crate::base::{Error, Result};

#[derive(Deserialize)]
struct BackendProperties {
    backend_name: Option<String>,
    last_update_date: Option<String>,
    /// In microseconds. IBM has it in the backend's configuration, from where our client copies it.
    default_rep_delay: Option<f64>,
    qubits: Vec<Vec<NamedValue>>,
    gates: Vec<GateEntry>,
}

#[derive(Deserialize)]
struct GateEntry {
    gate: String,
    qubits: Vec<usize>,
    #[serde(default)]
    parameters: Vec<NamedValue>,
}

#[derive(Deserialize)]
struct NamedValue {
    name: String,
    #[serde(default)]
    value: Value,
    unit: Option<String>,
}

impl NamedValue {
    fn number(&self, name: &'static str) -> Result<f64> {
        let refusal = || CalibrationError::NotANumber { name, found: self.value.to_string() }.into();
        self.value.as_f64().ok_or_else(refusal)
    }
}

fn find<'a>(list: &'a [NamedValue], name: &str) -> Option<&'a NamedValue> {
    list.iter().find(|entry| entry.name == name && !entry.value.is_null())
}

/// The error rate called `name`, or 1 for a part that is marked as not operational.
fn error(list: &[NamedValue], name: &'static str) -> Result<Option<f64>> {
    let off = list.iter().any(|entry| {
        entry.name == "operational" && (entry.value.as_f64() == Some(0.0) || entry.value == false)
    });
    if off { Ok(Some(1.0)) } else { find(list, name).map(|entry| entry.number(name)).transpose() }
}

/// The time called `name`, in units of `unit_ns` nanoseconds.
fn time(list: &[NamedValue], name: &'static str, unit_ns: f64) -> Result<Option<f64>> {
    let Some(entry) = find(list, name) else { return Ok(None) };
    let value = entry.number(name)?;
    let ns = match entry.unit.as_deref().unwrap_or_default() {
        "" => unit_ns,
        "ps" => 1e-3,
        "ns" => 1.0,
        "us" | "\u{b5}s" | "\u{3bc}s" => 1e3,
        "ms" => 1e6,
        "s" => 1e9,
        unit => {
            return Err(CalibrationError::UnknownUnit { name, unit: unit.into() }.into());
        }
    };
    Ok(Some(value * (ns / unit_ns)))
}

pub(super) fn read(bytes: &[u8]) -> Result<DeviceDescription> {
    let properties: BackendProperties = parse(bytes)?;
    let gate = entangler(&properties)?;
    let description = DeviceDescription {
        qubits: qubits(&properties)?,
        couplings: couplings(&properties, gate)?,
        gate,
        rep_delay_us: properties.default_rep_delay,
        name: properties.backend_name.unwrap_or_else(|| "device".into()),
        calibrated: properties.last_update_date.as_deref().map(day_of),
    };
    description.validate()?;
    Ok(description)
}

/// The two-qubit gate that is calibrated on the most pairs.
fn entangler(properties: &BackendProperties) -> Result<Entangler> {
    let pairs = |gate: &Entangler| properties.gates.iter().filter(|entry| entry.gate == gate.name()).count();
    let best = [Entangler::Cx, Entangler::Ecr, Entangler::Cz].into_iter().max_by_key(pairs);
    best.filter(|gate| pairs(gate) > 0).ok_or_else(|| CalibrationError::NoEntangler.into())
}

fn qubits(properties: &BackendProperties) -> Result<Vec<QubitEntry>> {
    let entry = |list: &Vec<NamedValue>| {
        Ok(QubitEntry {
            readout_error: error(list, "readout_error")?,
            readout_ns: time(list, "readout_length", 1.0)?,
            t1_us: time(list, "T1", 1e3)?,
            t2_us: time(list, "T2", 1e3)?,
            ..QubitEntry::default()
        })
    };
    let mut qubits: Vec<QubitEntry> = properties.qubits.iter().map(entry).collect::<Result<_>>()?;
    for gate in properties.gates.iter().filter(|gate| ["sx", "x", "rx"].contains(&gate.gate.as_str())) {
        let qubit = match gate.qubits[..] {
            [qubit] if qubit < qubits.len() => &mut qubits[qubit],
            _ => return Err(misplaced(gate, properties)),
        };
        if let Some(error) = error(&gate.parameters, "gate_error")? {
            qubit.error = Some(qubit.error.filter(|&other| other > error && error >= 0.0).unwrap_or(error));
        }
        qubit.ns = qubit.ns.or(time(&gate.parameters, "gate_length", 1.0)?);
    }
    Ok(qubits)
}

fn couplings(properties: &BackendProperties, entangler: Entangler) -> Result<Vec<CouplingEntry>> {
    let mut couplings = BTreeMap::new();
    for name in [entangler.name(), "rzz"] {
        for gate in properties.gates.iter().filter(|gate| gate.gate == name) {
            let [a, b] = gate.qubits[..] else { return Err(misplaced(gate, properties)) };
            let (error, ns) =
                (error(&gate.parameters, "gate_error")?, time(&gate.parameters, "gate_length", 1.0)?);
            if name != "rzz" {
                couplings
                    .insert([a, b], CouplingEntry { qubits: [a, b], error, ns, ..CouplingEntry::default() });
            } else if let Some(coupling) = couplings.get_mut(&[a, b]) {
                (coupling.rzz_error, coupling.rzz_ns) = (error.or(coupling.error), ns);
            }
        }
    }
    let repeats = |coupling: &CouplingEntry| {
        let [a, b] = coupling.qubits;
        let reverse = couplings.get(&[b, a]).filter(|_| a > b && entangler == Entangler::Cz);
        reverse.is_some_and(|reverse| CouplingEntry { qubits: [a, b], ..reverse.clone() } == *coupling)
    };
    Ok(couplings.values().filter(|coupling| !repeats(coupling)).cloned().collect())
}

fn misplaced(gate: &GateEntry, properties: &BackendProperties) -> Error {
    let size = properties.qubits.len();
    CalibrationError::MisplacedGate { gate: gate.gate.clone(), qubits: gate.qubits.clone(), size }.into()
}
