//! The `input` object of an IonQ job, in native gates.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use serde::Deserialize;

use super::{Format, Parsed, WIDEST};
use crate::base::{Error, Result};
use crate::circuit::{Circuit, Gate, Qubit};

/// Unknown keys are refused: one such as `controls` would change what a gate does.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Input {
    gateset: Gateset,
    qubits: usize,
    circuit: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Gateset {
    Native,
}

#[derive(Deserialize)]
#[serde(tag = "gate", rename_all = "lowercase", deny_unknown_fields)]
enum Entry {
    Gpi { target: u32, phase: f64 },
    Gpi2 { target: u32, phase: f64 },
    Zz { targets: [u32; 2], angle: f64 },
}

pub(super) fn parse(text: &str) -> Result<Parsed> {
    let Input { gateset: Gateset::Native, qubits, circuit: entries } =
        serde_json::from_str(text).map_err(|cause| {
            let message = cause.to_string();
            let message: String =
                message.split(" at line ").next().unwrap_or_default().chars().take(200).collect();
            Error::input(format!(
                "this is not IonQ's native JSON ({message}); give the file that --ionq-json wrote"
            ))
            .at_line(cause.line().max(1))
        })?;
    if !(1..=WIDEST).contains(&qubits) {
        return Err(Error::input(format!("`qubits` must be 1 to {WIDEST}, not {qubits}")));
    }
    let mut gates = Vec::new();
    for (entry, number) in entries.iter().zip(1..) {
        let named = |fault: String| Error::input(format!("gate {number} of `circuit`: {fault}"));
        gates.extend(entry.gates(qubits).map_err(named)?);
    }
    let circuit = Circuit::new(qubits, gates);
    Ok(Parsed {
        format: Format::IonqJson,
        metrics: circuit.metrics(),
        circuit,
        parameters: Vec::new(),
        physical: false,
        uses: Vec::new(),
    })
}

impl Entry {
    fn gates(&self, qubits: usize) -> std::result::Result<Vec<Gate>, String> {
        let qubit = |index: u32| match index as usize {
            place if place < qubits => Ok(Qubit(index)),
            _ => Err(format!("qubit {index} is outside the {qubits} that `qubits` declares")),
        };
        let pulse = |target: u32, phase: f64, size: f64| {
            if phase.abs() > 1.0 {
                return Err(format!("the phase {phase:?} is outside [-1, 1]; phases are in turns"));
            }
            let (target, axis) = (qubit(target)?, TAU * phase);
            Ok(vec![
                Gate::Rz(target, (-axis).into()),
                Gate::Rx(target, size.into()),
                Gate::Rz(target, axis.into()),
            ])
        };
        match *self {
            Self::Gpi { target, phase } => pulse(target, phase, PI),
            Self::Gpi2 { target, phase } => pulse(target, phase, FRAC_PI_2),
            Self::Zz { targets: [a, b], .. } if a == b => Err(format!("qubit {a} is named twice")),
            Self::Zz { angle, .. } if !(0.0..=0.25).contains(&angle) => {
                Err(format!("the angle {angle:?} is outside [0, 0.25]; angles are in turns"))
            }
            Self::Zz { targets: [a, b], angle } => {
                Ok(vec![Gate::Zz(qubit(a)?, qubit(b)?, (TAU * angle).into())])
            }
        }
    }
}
