//! The `input` object of an IonQ job, in native gates.

use super::error::EmitError;
use super::number::decimal;
use crate::base::Result;
use crate::circuit::Circuit;
use crate::device::ionq::{self, IonqCircuit, NativeIonGate};
use crate::device::{Target, TargetKind};

/// Refuses options that have no IonQ JSON. It needs no circuit, so that it can come before any tuning.
pub(crate) fn admit_ionq_json(target: &Target, parametric: bool) -> Result<()> {
    if !matches!(target.kind(), TargetKind::Ionq) {
        return Err(EmitError::NotIonq { target: target.name().into() }.into());
    }
    if parametric {
        return Err(EmitError::IonqParameters.into());
    }
    Ok(())
}

/// One gate a line. Classical bit i is qubit i, and any ancillas follow.
pub(crate) fn ionq_json(circuit: &Circuit) -> Result<String> {
    let IonqCircuit { qubits, gates } = ionq::native(circuit)?;
    let pulse = |name: &str, qubit: usize, phase: f64| {
        format!("\n    {{\"gate\": \"{name}\", \"target\": {qubit}, \"phase\": {}}}", decimal(phase))
    };
    let line = |gate: &NativeIonGate| match *gate {
        NativeIonGate::Gpi { qubit, phase } => pulse("gpi", qubit, phase),
        NativeIonGate::Gpi2 { qubit, phase } => pulse("gpi2", qubit, phase),
        NativeIonGate::Zz { qubits: [a, b], angle } => {
            format!("\n    {{\"gate\": \"zz\", \"targets\": [{a}, {b}], \"angle\": {}}}", decimal(angle))
        }
    };
    let lines = gates.iter().map(line).collect::<Vec<_>>().join(",");
    Ok(format!("{{\n  \"gateset\": \"native\",\n  \"qubits\": {qubits},\n  \"circuit\": [{lines}\n  ]\n}}\n"))
}
