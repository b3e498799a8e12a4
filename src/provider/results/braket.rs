//! The `results.json` of an Amazon Braket task.

use serde_json::Value;

use super::{leftmost_bits, shot_list};
use crate::base::Result;
use crate::problem::Bits;
use crate::provider::messages::ResultError;
use crate::provider::order::Readout;
use crate::report::counts::{Counts, wrong_width};

/// The counts in `result`, or `None` if it is not Braket's. The SDK's own objects name the fields in snake case.
pub(super) fn counts(result: &Value, readout: &Readout, shots: Option<u64>) -> Result<Option<Counts>> {
    let field = |names: [&str; 2]| names.into_iter().map(|name| &result[name]).find(|value| !value.is_null());
    let Some(qubits) = field(["measuredQubits", "measured_qubits"]) else {
        let fault = "it has no `measuredQubits`; give the result of one task that was run with shots";
        return match result.get("braketSchemaHeader") {
            Some(_) => Err(ResultError::MalformedBraket { fault }.into()),
            None => Ok(None),
        };
    };
    let qubits: Vec<usize> = serde_json::from_value(qubits.clone())
        .map_err(|_| ResultError::MalformedBraket { fault: "its `measuredQubits` are no list of qubits" })?;
    let columns = columns(&qubits, readout)?;
    let read_key = |key: &str| -> Result<Bits> {
        let bits = leftmost_bits(key)?;
        if bits.len() != qubits.len() {
            return Err(
                ResultError::MalformedBraket { fault: "a shot has not one bit for each qubit" }.into()
            );
        }
        Ok(bits.select(&columns))
    };
    if let Some(rows) = result["measurements"].as_array() {
        return Counts::from_table(&shot_list::from_rows(rows)?, None, &read_key).map(Some);
    }
    // Some devices give only the share of each string.
    let shares = field(["measurementProbabilities", "measurement_probabilities"]).ok_or(
        ResultError::MalformedBraket { fault: "it has neither measurements nor their probabilities" },
    )?;
    let stated = field(["taskMetadata", "task_metadata"]).and_then(|task| task["shots"].as_u64());
    Counts::from_table(shares, stated.filter(|&shots| shots > 0).or(shots), &read_key).map(Some)
}

/// The column of each circuit bit. Braket labels its columns by qubit, and promises no order.
fn columns(qubits: &[usize], readout: &Readout) -> Result<Vec<usize>> {
    let width = readout.measured.len();
    if qubits.len() != width && qubits.len() != readout.qubits {
        return Err(wrong_width("the result", qubits.len(), width));
    }
    let column = |wanted: &usize| qubits.iter().position(|qubit| qubit == wanted);
    let fault = "it measures other qubits than the report's circuit";
    Ok(readout
        .measured
        .iter()
        .map(column)
        .collect::<Option<_>>()
        .ok_or(ResultError::MalformedBraket { fault })?)
}
