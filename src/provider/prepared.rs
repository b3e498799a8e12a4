//! A circuit file, checked against its report and made ready for a service.

use super::order::{Payload, Provider, Readout};
use crate::base::{Error, Result};
use crate::circuit::Circuit;
use crate::device::Family;
use crate::emit::{self, Dialect};
use crate::report::{self, Report};
use crate::verify::{self, Format};

/// The circuit of a job.
pub(crate) struct Prepared {
    /// With any open parameters bound to the report's values.
    pub(crate) circuit: Circuit,
    pub(crate) payload: Payload,
    pub(crate) readout: Readout,
    pub(crate) digest: String,
}

impl Prepared {
    pub(crate) fn new(report: &Report, text: &str, provider: Provider) -> Result<Self> {
        if !report.owns(text) {
            return Err(Error::input(
                "is not the report's circuit, or was edited, so its shots would be decoded wrongly; compile again \
                 with --report and --qasm (or --ionq-json) in one command",
            ));
        }
        let (dialect, as_compiled) = match (provider, report.target()?.family()) {
            (Provider::Ibm, Family::Device(_)) => (Dialect::Physical, true),
            (Provider::Ionq, Family::Ionq) => (Dialect::Ionq, true),
            (Provider::Ionq, Family::Generic) => (Dialect::Ionq, false),
            _ => {
                let target = if provider == Provider::Ibm { "set to the device" } else { "ionq" };
                return Err(Error::input(format!(
                    "was compiled for the target {}, which {provider} cannot run; compile with --target {target}",
                    report.circuit.target
                )));
            }
        };
        let parsed = verify::parse(text)?;
        verify::check_structure(report, &parsed)?;
        let circuit = parsed.circuit.bound(&report.ansatz.beta, &report.ansatz.gamma);
        let payload = match parsed.format {
            Format::IonqJson => {
                Payload::Json(serde_json::from_str(text).map_err(|cause| Error::input(cause.to_string()))?)
            }
            Format::Qasm3 if as_compiled && parsed.parameters.is_empty() => Payload::Qasm(text.into()),
            // Both services take OpenQASM 3 only, and IonQ takes no parameters.
            _ => Payload::Qasm(emit::qasm(&circuit, dialect, &[])?),
        };
        // IonQ's JSON measures every qubit, the circuit's bits first.
        let measured =
            circuit.measured.iter().take(report.ansatz.start.len()).map(|qubit| qubit.index()).collect();
        Ok(Self {
            readout: Readout { qubits: circuit.qubits, measured },
            circuit,
            payload,
            digest: report::digest(text),
        })
    }
}
