//! Counts from a file or a reply, in any encoding.

mod braket;
mod shot_list;
#[cfg(test)]
mod tests;

use serde_json::{Value, json};

use super::messages::ResultError;
use super::order::Readout;
use super::{ibm, ionq};
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::Bits;
use crate::report::Report;
use crate::report::counts::{self, Counts};
use shot_list::ShotTable;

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
    /// Bit strings with `c[0]` leftmost, as Braket, Cirq, PennyLane, CUDA-Q and the QDK give them
    #[cfg_attr(
        feature = "cli",
        value(
            alias = "leftmost",
            help = "Bit strings with c[0] leftmost, as from Braket, Cirq or PennyLane; also `leftmost`"
        )
    )]
    Braket,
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

    /// The counts over circuit bits in `text`: a table of counts, a list of shots as JSON, text or CSV, or a result
    /// saved from IBM, IonQ or Braket.
    ///
    /// Without `keys`, a bare table is read in whichever encoding fits. Probabilities are shared out over `shots`,
    /// or else over 10,000.
    ///
    /// # Errors
    /// If `text` is none of these, does not fit the circuit, or could be read in two ways.
    pub fn counts(&self, text: &str, keys: Option<KeyEncoding>, shots: Option<u64>) -> Result<Counts> {
        let start = text.trim_start();
        if !start.is_empty() && !start.starts_with(['{', '[']) && !start.starts_with("Counter(") {
            let ShotTable { table, keys } = shot_list::from_lines(text, self.measured.len(), keys)?;
            return self.table_counts(&table, keys, shots);
        }
        let result = as_whole_result(counts::parse(text)?);
        if result.get("status").is_some() && result.get("id").is_some() {
            return Err(ResultError::OnlyStatus.into());
        }
        if let Some(counts) = ibm::results::counts(&result, self.measured.len())? {
            return Ok(counts);
        }
        if let Some(counts) = ionq::results::version_2(&result, self, shots)? {
            return Ok(counts);
        }
        if let Some(counts) = braket::counts(&result, self, shots)? {
            return Ok(counts);
        }
        let table = result.get("counts").unwrap_or(&result);
        if let Some(rows) = table.as_array().filter(|rows| rows.first().is_some_and(Value::is_array)) {
            return self.table_counts(
                &shot_list::from_rows(rows)?,
                keys.unwrap_or(KeyEncoding::Braket),
                shots,
            );
        }
        self.table_counts(table, keys.map_or_else(|| recognise(table, self), Ok)?, shots)
    }

    fn table_counts(&self, table: &Value, keys: KeyEncoding, shots: Option<u64>) -> Result<Counts> {
        // Python writes a probability of one as 1.0, so a plain 1 is a single shot.
        let has_shares = table.as_object().is_some_and(|map| map.values().any(Value::is_f64));
        let shots_if_shares = shots.filter(|_| has_shares);
        match keys {
            KeyEncoding::Qiskit => Counts::from_qiskit(table, self.measured.len(), shots_if_shares),
            KeyEncoding::Ionq => ionq::results::version_1(table, self, shots),
            KeyEncoding::Braket => Counts::from_table(table, shots_if_shares, &|key| self.leftmost_key(key)),
        }
    }

    /// A key with `c[0]` first, which may be a tuple as Python prints it. One that has every qubit loses the ancillas.
    fn leftmost_key(&self, key: &str) -> Result<Bits> {
        let bits = leftmost_bits(key)?;
        match bits.len() {
            found if found == self.measured.len() => Ok(bits),
            found if found == self.qubits => Ok(self.select(&bits)),
            found => {
                Err(counts::wrong_width(&format!("the key {}", quoted(key)), found, self.measured.len()))
            }
        }
    }
}

fn leftmost_bits(key: &str) -> Result<Bits> {
    let digits: String = key.chars().filter(|&c| !" _,()[]".contains(c)).collect();
    Ok(digits.parse().map_err(|_| ResultError::NoBitString { key: key.into() })?)
}

/// Qiskit's encoder saves any part of a result. This puts one back into the layers that were around it.
fn as_whole_result(part: Value) -> Value {
    let data = match part["__type__"].as_str() {
        Some("SamplerPubResult" | "PubResult") => return json!({"pub_results": [part]}),
        Some("DataBin") => part,
        Some("BitArray") => json!({"fields": {"c": part}}),
        _ => return part,
    };
    json!({"pub_results": [{"data": data}]})
}

/// A key such as `100` can be binary or decimal. The table is read only if its keys leave no doubt.
fn recognise(table: &Value, readout: &Readout) -> Result<KeyEncoding> {
    let keys = counts::keys(table)?;
    // A tuple, such as pytket's, lists the bits in their order.
    if keys.first().is_some_and(|key| key.starts_with(['(', '['])) {
        return Ok(KeyEncoding::Braket);
    }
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
