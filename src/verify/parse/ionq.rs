//! The `input` object of an IonQ job, in native gates.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use serde::Deserialize;

use super::{CircuitFile, CircuitFormat, WIDEST_REGISTER, standard};
use crate::base::Result;
use crate::base::text::json_cause;
use crate::circuit::{Circuit, Gate, Wire};
use crate::verify::error::{CircuitFileError, IonqGateFault};

/// Unknown keys are refused: one such as `controls` would change what a gate does.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct IonqInput {
    gateset: Gateset,
    qubits: usize,
    circuit: Vec<ParsedIonqGate>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Gateset {
    Native,
}

#[derive(Deserialize)]
#[serde(tag = "gate", rename_all = "lowercase", deny_unknown_fields)]
enum ParsedIonqGate {
    Gpi { target: u32, phase: f64 },
    Gpi2 { target: u32, phase: f64 },
    Zz { targets: [u32; 2], angle: f64 },
}

pub(super) fn parse(text: &str) -> Result<CircuitFile> {
    let IonqInput { gateset: Gateset::Native, qubits, circuit: entries } = serde_json::from_str(text)
        .map_err(|cause| {
            CircuitFileError::NotIonqJson { cause: json_cause(&cause) }.at_line(cause.line().max(1))
        })?;
    if !(1..=WIDEST_REGISTER).contains(&qubits) {
        return Err(CircuitFileError::IonqWidth { qubits }.into());
    }
    let mut gates = Vec::new();
    for (entry, number) in entries.iter().zip(1..) {
        gates.extend(entry.gates(qubits).map_err(|fault| CircuitFileError::IonqGate { number, fault })?);
    }
    let circuit = Circuit::new(qubits, gates);
    Ok(CircuitFile {
        format: CircuitFormat::IonqJson,
        metrics: circuit.metrics(),
        circuit,
        parameters: Vec::new(),
        physical: false,
        uses: Vec::new(),
    })
}

impl ParsedIonqGate {
    fn gates(&self, qubits: usize) -> std::result::Result<Vec<Gate>, IonqGateFault> {
        let qubit = |index: u32| match index as usize {
            place if place < qubits => Ok(Wire(index)),
            _ => Err(IonqGateFault::QubitBeyond { qubit: index, qubits }),
        };
        let pulse = |target: u32, phase: f64, size: f64| {
            if phase.abs() > 1.0 {
                return Err(IonqGateFault::OutOfRange { what: "phase", turns: phase, range: "[-1, 1]" });
            }
            Ok(standard::pulse(qubit(target)?, (TAU * phase).into(), size))
        };
        match *self {
            Self::Gpi { target, phase } => pulse(target, phase, PI),
            Self::Gpi2 { target, phase } => pulse(target, phase, FRAC_PI_2),
            Self::Zz { targets: [a, b], .. } if a == b => Err(IonqGateFault::RepeatedQubit { qubit: a }),
            Self::Zz { angle, .. } if !(0.0..=0.25).contains(&angle) => {
                Err(IonqGateFault::OutOfRange { what: "angle", turns: angle, range: "[0, 0.25]" })
            }
            Self::Zz { targets: [a, b], angle } => {
                Ok(vec![Gate::Zz(qubit(a)?, qubit(b)?, (TAU * angle).into())])
            }
        }
    }
}
