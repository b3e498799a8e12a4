//! IonQ's results. Version 1 has decimal keys with qubit 0 lowest, version 2 has strings with qubit 0 leftmost.

use serde_json::Value;

use crate::base::Result;
use crate::problem::Bits;
use crate::provider::messages::ResultError;
use crate::provider::order::Readout;
use crate::report::counts::{Counts, integer_key, no_integer, wrong_width};

/// The register that every job has: the readout of all qubits.
const ALL_QUBITS: &str = "output_all";

/// Probabilities, a histogram or shots of version 1. The keys are unpadded, so the width is the circuit's.
pub(in crate::provider) fn version_1(table: &Value, readout: &Readout, shots: Option<u64>) -> Result<Counts> {
    Counts::from_table(table, shots, &|key| {
        let qubits = integer_key(key, 10, readout.qubits).ok_or_else(|| no_integer(key, readout.qubits))?;
        Ok(readout.select(&qubits))
    })
}

/// The counts in `result`, or `None` if it is not of version 2.
pub(in crate::provider) fn version_2(
    result: &Value,
    readout: &Readout,
    shots: Option<u64>,
) -> Result<Option<Counts>> {
    if let Some(list) = result["shots"].as_array() {
        return Counts::new(list.iter().map(|shot| Ok((single_shot(shot, readout)?, 1)))).map(Some);
    }
    let registers = ["histogram", "probabilities"].iter().find_map(|&name| result[name].get("registers"));
    let Some(registers) = registers else { return Ok(None) };
    // IonQ fixes the order of a key's characters for this register only.
    let table = registers.get(ALL_QUBITS).ok_or(ResultError::NoIonqReadout)?;
    Counts::from_table(table, shots, &|key| circuit_bits(ALL_QUBITS, key.parse()?, readout)).map(Some)
}

/// The register of a single shot, in which element i is bit i. Only an OpenQASM job has the program's `c`.
fn register(registers: &Value) -> Result<(&'static str, &Value)> {
    let found = ["c", ALL_QUBITS].into_iter().find_map(|name| Some((name, registers.get(name)?)));
    Ok(found.ok_or(ResultError::NoIonqRegister)?)
}

fn circuit_bits(register: &str, bits: Bits, readout: &Readout) -> Result<Bits> {
    let width = if register == "c" { readout.measured.len() } else { readout.qubits };
    if bits.len() != width {
        return Err(wrong_width(&format!("the register `{register}`"), bits.len(), width));
    }
    Ok(if register == "c" { bits } else { readout.select(&bits) })
}

fn single_shot(shot: &Value, readout: &Readout) -> Result<Bits> {
    let (name, values) = register(&shot["registers"])?;
    let bit = |value: &Value| value.as_f64().filter(|&bit| bit == 0.0 || bit == 1.0).map(|bit| bit == 1.0);
    let bits = values.as_array().and_then(|values| values.iter().map(bit).collect());
    let bits = bits.ok_or_else(|| ResultError::BadShot { found: values.to_string() })?;
    circuit_bits(name, bits, readout)
}
