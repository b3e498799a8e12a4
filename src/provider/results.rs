//! Counts from a file or a reply, in any encoding.

use serde_json::Value;

use super::messages::ResultError;
use super::order::Readout;
use super::{ibm, ionq};
use crate::base::Result;
use crate::base::text::quoted;
use crate::report::Report;
use crate::report::counts::{self, Counts};

/// Whose convention the keys of a bare table follow. Every other result names its own format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum KeyEncoding {
    /// Bit strings with `c[0]` rightmost, or hexadecimal numbers
    #[cfg_attr(feature = "cli", value(help = "Bit strings with c[0] rightmost, or hexadecimal numbers"))]
    Qiskit,
    /// Decimal numbers with qubit 0 as the lowest bit, as in IonQ's version 1
    Ionq,
}

impl Readout {
    /// The readout of a circuit whose bits come first, and its ancillas after them.
    ///
    /// # Errors
    /// If the report's number of qubits is damaged.
    pub fn of(report: &Report) -> Result<Self> {
        let width = report.ansatz.start.len();
        let readout =
            Self { qubits: report.circuit.qubits.unwrap_or(0).max(width), measured: (0..width).collect() };
        if readout.is_valid() { Ok(readout) } else { Err(ResultError::TooManyQubits.into()) }
    }

    /// The counts over circuit bits in `text`: Qiskit's counts, or a result saved from IBM or IonQ.
    ///
    /// Without `keys`, a bare table is read in whichever encoding fits. Probabilities are shared out over `shots`,
    /// or else over 10,000.
    ///
    /// # Errors
    /// If `text` is none of these, does not fit the circuit, or could be read in two ways.
    pub fn counts(&self, text: &str, keys: Option<KeyEncoding>, shots: Option<u64>) -> Result<Counts> {
        let (result, width) = (counts::parse(text)?, self.measured.len());
        if result.get("status").is_some() && result.get("id").is_some() {
            return Err(ResultError::OnlyStatus.into());
        }
        if let Some(counts) = ibm::results::counts(&result, width)? {
            return Ok(counts);
        }
        if let Some(counts) = ionq::results::version_2(&result, self, shots)? {
            return Ok(counts);
        }
        let table = result.get("counts").unwrap_or(&result);
        match keys.map_or_else(|| recognise(table, self), Ok)? {
            KeyEncoding::Qiskit => {
                // Python writes a probability of one as 1.0, so a plain 1 is a single shot.
                let has_shares = table.as_object().is_some_and(|map| map.values().any(Value::is_f64));
                Counts::from_qiskit(table, width, shots.filter(|_| has_shares))
            }
            KeyEncoding::Ionq => ionq::results::version_1(table, self, shots),
        }
    }
}

/// A key such as `100` can be binary or decimal. The table is read only if its keys leave no doubt.
fn recognise(table: &Value, readout: &Readout) -> Result<KeyEncoding> {
    let keys = counts::keys(table)?;
    let unpadded =
        |key: &&str| key.bytes().all(|byte| byte.is_ascii_digit()) && (*key == "0" || !key.starts_with('0'));
    let width = readout.measured.len();
    if !keys.iter().all(unpadded) || keys.iter().all(|key| key.len() == width && is_binary(key)) {
        return Ok(KeyEncoding::Qiskit);
    }
    if !keys.iter().all(|key| is_binary(key)) {
        return Ok(KeyEncoding::Ionq);
    }
    let fits = keys.iter().all(|key| counts::integer_key(key, 10, readout.qubits).is_some());
    match keys.iter().find(|key| key.len() != width) {
        Some(key) if fits => {
            let cause = counts::wrong_width(&format!("the key {}", quoted(key)), key.len(), width);
            Err(ResultError::MaybeDecimal { cause }.into())
        }
        _ => Ok(KeyEncoding::Qiskit),
    }
}

fn is_binary(key: &str) -> bool {
    key.bytes().all(|byte| matches!(byte, b'0' | b'1'))
}
