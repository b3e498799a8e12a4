//! Counts from a file or a reply, in any encoding.

use serde_json::Value;

use super::order::Readout;
use super::{ibm, ionq};
use crate::base::text::quoted;
use crate::base::{Error, Result};
use crate::report::counts::{self, Counts};

/// Whose convention the keys of a bare table follow. Every other result names its own format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Encoding {
    /// Bit strings with c[0] rightmost, or hexadecimal numbers
    Qiskit,
    /// Decimal numbers with qubit 0 as the lowest bit, as in IonQ's version 1
    Ionq,
}

/// The counts over circuit bits in `text`. Probabilities are shared out over `shots`.
pub(crate) fn read_counts(
    text: &str,
    readout: &Readout,
    keys: Option<Encoding>,
    shots: Option<u64>,
) -> Result<Counts> {
    let (result, width) = (counts::parse(text)?, readout.measured.len());
    if result.get("status").is_some() && result.get("id").is_some() {
        return Err(Error::input("it describes a job, but holds no shots; save the job's results instead"));
    }
    if let Some(counts) =
        ibm::results::counts(&result, width).or_else(|| ionq::results::version_2(&result, readout, shots))
    {
        return counts;
    }
    let table = result.get("counts").unwrap_or(&result);
    match keys.map_or_else(|| recognise(table, readout), Ok)? {
        Encoding::Qiskit => {
            // Python writes a probability of one as 1.0, so a plain 1 is a single shot.
            let has_shares = table.as_object().is_some_and(|map| map.values().any(Value::is_f64));
            Counts::from_qiskit(table, width, shots.filter(|_| has_shares))
        }
        Encoding::Ionq => ionq::results::version_1(table, readout, shots),
    }
}

/// A key such as `100` can be binary or decimal. The table is read only if its keys leave no doubt.
fn recognise(table: &Value, readout: &Readout) -> Result<Encoding> {
    let keys = counts::keys(table)?;
    let unpadded =
        |key: &&str| key.bytes().all(|byte| byte.is_ascii_digit()) && (*key == "0" || !key.starts_with('0'));
    let width = readout.measured.len();
    if !keys.iter().all(unpadded) || keys.iter().all(|key| key.len() == width && is_binary(key)) {
        return Ok(Encoding::Qiskit);
    }
    if !keys.iter().all(|key| is_binary(key)) {
        return Ok(Encoding::Ionq);
    }
    let fits = keys.iter().all(|key| counts::integer_key(key, 10, readout.qubits).is_some());
    match keys.iter().find(|key| key.len() != width) {
        Some(key) if fits => Err(Error::input(format!(
            "{}; if the keys are IonQ's decimal numbers, say so with `--keys ionq`",
            counts::wrong_width(&format!("the key {}", quoted(key)), key.len(), width)
        ))),
        _ => Ok(Encoding::Qiskit),
    }
}

fn is_binary(key: &str) -> bool {
    key.bytes().all(|byte| matches!(byte, b'0' | b'1'))
}
