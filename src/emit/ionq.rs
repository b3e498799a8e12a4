//! The `input` object of an IonQ job, in native gates.

use super::number::decimal;
use crate::base::{Error, Result};
use crate::circuit::Circuit;
use crate::device::ionq::{self, Native};
use crate::device::{Family, Target};

/// Refuses options that have no IonQ JSON. It needs no circuit, so that it can come before any tuning.
pub(crate) fn admit_ionq_json(target: &Target, parametric: bool) -> Result<()> {
    if !matches!(target.family(), Family::Ionq) {
        return Err(Error::input(format!(
            "--ionq-json holds IonQ's native gates, but the target is {}; use --target ionq",
            target.name()
        )));
    }
    if parametric {
        return Err(Error::input(
            "IonQ's JSON has no parameters; drop --parametric, or write --qasm instead",
        ));
    }
    Ok(())
}

/// One gate a line. Classical bit i is qubit i, and any ancillas follow.
pub(crate) fn ionq_json(circuit: &Circuit) -> Result<String> {
    let (qubits, gates) = ionq::native(circuit)?;
    let pulse = |name: &str, qubit: usize, phase: f64| {
        format!("\n    {{\"gate\": \"{name}\", \"target\": {qubit}, \"phase\": {}}}", decimal(phase))
    };
    let line = |gate: &Native| match *gate {
        Native::Gpi { qubit, phase } => pulse("gpi", qubit, phase),
        Native::Gpi2 { qubit, phase } => pulse("gpi2", qubit, phase),
        Native::Zz { qubits: [a, b], angle } => {
            format!("\n    {{\"gate\": \"zz\", \"targets\": [{a}, {b}], \"angle\": {}}}", decimal(angle))
        }
    };
    let lines = gates.iter().map(line).collect::<Vec<_>>().join(",");
    Ok(format!("{{\n  \"gateset\": \"native\",\n  \"qubits\": {qubits},\n  \"circuit\": [{lines}\n  ]\n}}\n"))
}
