//! A circuit file, checked against its report and made ready for a service.

use serde_json::Value;

use super::messages::RequestError;
use super::order::{JobCircuit, Payload, Provider, Readout};
use crate::base::{Monitor, Result};
use crate::circuit::{AnyCircuit, Circuit, PhysicalQubit};
use crate::device::TargetKind;
use crate::emit::{Dialect, ionq_json, open_qasm};
use crate::report::Report;
use crate::verify::{CircuitFile, CircuitFormat};

/// A circuit that is known to belong to its report, so that its shots will be decoded rightly.
#[derive(Clone, Debug)]
pub struct CheckedCircuit {
    pub(super) report: Report,
    /// The report as it was written, so that a job file loses no field that this release does not know.
    pub(super) report_json: Value,
    pub(super) text: String,
    format: CircuitFormat,
    has_inputs: bool,
    /// With any open parameters bound to the report's values.
    pub(super) gates: Circuit,
}

impl CheckedCircuit {
    /// Takes a report as JSON, and its circuit as OpenQASM or as IonQ's JSON.
    ///
    /// # Errors
    /// If the report is damaged, or if the circuit is not the text that was written with it.
    pub fn new(report_json: &str, circuit: &str, monitor: &Monitor) -> Result<Self> {
        let report = Report::from_json(report_json.as_bytes())?;
        if !report.owns(circuit) {
            return Err(RequestError::ForeignCircuit.into());
        }
        let text = circuit.trim_start_matches('\u{feff}');
        let file = CircuitFile::parse(text.as_bytes(), monitor)?;
        file.check(&report)?;
        Ok(Self {
            report_json: parse_json(report_json.trim_start_matches('\u{feff}'))?,
            text: text.into(),
            format: file.format,
            has_inputs: !file.parameters.is_empty(),
            gates: file.circuit.with_angles(&report.ansatz.angles(), false),
            report,
        })
    }

    /// What `provider` is sent, if it can run the report's target. With `recompile`, IonQ is sent OpenQASM.
    pub(super) fn for_job(&self, provider: Provider, recompile: bool, shots: u64) -> Result<JobCircuit> {
        let (dialect, is_in_dialect) = match (provider, self.report.target()?.kind()) {
            (Provider::Ibm, TargetKind::Device(_)) => (Dialect::Physical, true),
            (Provider::Ionq, TargetKind::Ionq) => (Dialect::Ionq, true),
            (Provider::Ionq, TargetKind::Generic) => (Dialect::Ionq, false),
            _ => {
                let target = self.report.circuit.target.clone();
                return Err(RequestError::WrongTarget { target, provider }.into());
            }
        };
        let payload = match self.format {
            CircuitFormat::IonqJson if recompile => return Err(RequestError::RecompiledJson.into()),
            CircuitFormat::IonqJson => Payload::Json(parse_json(&self.text)?),
            _ if provider == Provider::Ionq && !recompile => return JobCircuit::for_ions(&self.gates, shots),
            CircuitFormat::Qasm3 if is_in_dialect && !self.has_inputs => Payload::Qasm(self.text.clone()),
            // Both services take OpenQASM 3 only, and IonQ takes no parameters.
            _ => {
                let gates: AnyCircuit = match provider {
                    Provider::Ibm => on_device(&self.gates).into(),
                    Provider::Ionq => self.gates.clone().into(),
                };
                Payload::Qasm(open_qasm(&gates, dialect, &[])?)
            }
        };
        Ok(JobCircuit { gates: self.gates.clone(), payload, shots })
    }
}

impl JobCircuit {
    /// The circuit in IonQ's native gates, with the ions numbered as that JSON numbers them.
    pub(super) fn for_ions(gates: &Circuit, shots: u64) -> Result<Self> {
        let text = ionq_json(gates)?;
        let gates = CircuitFile::parse(text.as_bytes(), &Monitor::default())?.circuit;
        Ok(Self { gates, payload: Payload::Json(parse_json(&text)?), shots })
    }

    /// Where the circuit's `bits` are in the result. IonQ's JSON measures every qubit, those bits first.
    pub(super) fn readout(&self, bits: usize) -> Readout {
        let measured = self.gates.measured.iter().take(bits);
        Readout { qubits: self.gates.qubits, measured: measured.map(|qubit| qubit.index()).collect() }
    }
}

/// A file for a device calls its qubits `$n`, and each is read back as the wire n.
pub(super) fn on_device(gates: &Circuit) -> Circuit<PhysicalQubit> {
    gates.map_qubits(|wire| PhysicalQubit::new(wire.index()))
}

fn parse_json(text: &str) -> Result<Value> {
    Ok(serde_json::from_str(text).map_err(|cause| RequestError::NotJson { cause: cause.to_string() })?)
}
