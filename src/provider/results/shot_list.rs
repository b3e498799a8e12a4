//! Shots as lines of text, as CSV, or as rows of bits. Each becomes a table with one entry for each distinct shot.

use std::collections::BTreeMap;

use serde_json::Value;

use super::KeyEncoding;
use crate::base::{Error, Result};
use crate::provider::messages::ResultError;

/// The heads under which pandas and others number the rows.
const INDEX_HEADS: [&str; 3] = ["", "index", "shot"];

/// `{key: count}`, and how to read its keys.
pub(super) struct ShotTable {
    pub(super) table: Value,
    pub(super) keys: KeyEncoding,
}

/// What a line of a file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineForm {
    Key,
    KeyAndWeight,
    BitColumns,
}

struct ShotLine {
    form: LineForm,
    key: String,
    weight: f64,
}

/// What a first line of names says about the columns.
#[derive(Default)]
struct ColumnHeads {
    has_index: bool,
    /// The column of each bit, if the names number them, as `c[1],c[0]` do.
    order: Option<Vec<usize>>,
}

/// A JSON list with a list of bits for each shot. A key has the bits in the order of the list.
pub(super) fn from_rows(rows: &[Value]) -> Result<Value> {
    let digit = |value: &Value| match value {
        Value::Bool(bit) => Some(if *bit { '1' } else { '0' }),
        other => bit_digit(other.as_f64()?),
    };
    let mut tally: BTreeMap<String, u64> = BTreeMap::new();
    for row in rows {
        let key = row.as_array().and_then(|bits| bits.iter().map(digit).collect());
        *tally.entry(key.ok_or_else(|| ResultError::BadShot { found: row.to_string() })?).or_default() += 1;
    }
    Ok(tally.into_iter().collect())
}

/// Lines of `0011`, of `0011,17` or of `1,1,0,0`, for a circuit of `width` bits. The first may name the columns.
///
/// Unless `keys` say otherwise, a bit string has `c[0]` rightmost, and columns begin with it.
pub(super) fn from_lines(text: &str, width: usize, keys: Option<KeyEncoding>) -> Result<ShotTable> {
    let bad_line =
        |line: &str, number| Error::from(ResultError::BadLine { line: line.into() }).at_line(number);
    let is_content = |&(line, _): &(&str, usize)| !line.trim().is_empty() && !line.starts_with('#');
    let mut lines = text.lines().zip(1..).filter(is_content).peekable();
    let first = lines.peek().copied().unwrap_or_default();
    let heads = ColumnHeads::of(&cells(first.0));
    if heads.is_some() {
        lines.next();
    }
    let heads = heads.unwrap_or_default();

    let (mut tally, mut form) = (BTreeMap::<String, f64>::new(), None);
    for (line, number) in lines {
        let cells = cells(line);
        let shot = heads
            .read(&cells[usize::from(heads.has_index)..], width)
            .ok_or_else(|| bad_line(line, number))?;
        if *form.get_or_insert(shot.form) != shot.form {
            return Err(Error::from(ResultError::UnevenLine { line: line.into() }).at_line(number));
        }
        *tally.entry(shot.key).or_default() += shot.weight;
    }
    let keys = match form.ok_or_else(|| bad_line(first.0, first.1.max(1)))? {
        LineForm::BitColumns if heads.order.is_some() => KeyEncoding::Braket,
        LineForm::BitColumns if keys == Some(KeyEncoding::Qiskit) => KeyEncoding::Qiskit,
        LineForm::BitColumns => KeyEncoding::Braket,
        LineForm::Key | LineForm::KeyAndWeight => keys.unwrap_or(KeyEncoding::Qiskit),
    };
    // A whole number must stay one, or a single shot would read as a probability of 1.
    let entry = |(key, weight): (String, f64)| match weight.fract() {
        0.0 => (key, Value::from(weight as u64)),
        _ => (key, Value::from(weight)),
    };
    Ok(ShotTable { table: tally.into_iter().map(entry).collect(), keys })
}

/// There is at least one.
fn cells(line: &str) -> Vec<&str> {
    const SEPARATORS: [char; 4] = [',', ';', '\t', ':'];
    if line.contains(SEPARATORS) || line.trim().is_empty() {
        line.split(SEPARATORS).map(|cell| cell.trim_matches([' ', '"', '\''])).collect()
    } else {
        line.split_whitespace().map(|cell| cell.trim_matches(['"', '\''])).collect()
    }
}

fn bit_digit(value: f64) -> Option<char> {
    match value {
        0.0 => Some('0'),
        1.0 => Some('1'),
        _ => None,
    }
}

/// A bit as a number, which NumPy writes `1.000e+00`, or as a truth value. `01` is a string of two bits.
fn bit_cell(cell: &str) -> Option<char> {
    match cell {
        "0" | "False" | "false" => Some('0'),
        "1" | "True" | "true" => Some('1'),
        _ if cell.contains('.') => bit_digit(cell.parse().ok()?),
        _ => None,
    }
}

impl ColumnHeads {
    /// `None` if the line is data, or damaged data.
    fn of(cells: &[&str]) -> Option<Self> {
        let has_index = cells.len() > 1 && INDEX_HEADS.contains(&cells[0].to_lowercase().as_str());
        let names = &cells[usize::from(has_index)..];
        let is_word =
            |name: &&str| !name.starts_with(|c: char| c.is_ascii_digit()) && bit_cell(name).is_none();
        // pandas calls unnamed columns 0, 1, 2 and so on.
        let counts_up =
            names.len() > 2 && names.iter().zip(0..).all(|(name, i)| name.parse::<usize>() == Ok(i));
        if !has_index && !counts_up && !names.iter().all(is_word) {
            return None;
        }
        let number = |name: &str| name.trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().ok();
        let numbers: BTreeMap<usize, usize> =
            names.iter().enumerate().filter_map(|(column, name)| Some((number(name)?, column))).collect();
        let order = (numbers.len() == names.len()).then(|| numbers.into_values().collect());
        Some(Self { has_index, order })
    }

    fn read(&self, cells: &[&str], width: usize) -> Option<ShotLine> {
        let is_key = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
        let bits: Option<Vec<char>> = cells.iter().map(|cell| bit_cell(cell)).collect();
        match (cells, bits) {
            // For one bit, `0,1` is a key and its count.
            (_, Some(bits)) if bits.len() > 2 || bits.len() == width => {
                let key = match &self.order {
                    None => bits.into_iter().collect(),
                    Some(order) if order.len() == bits.len() => {
                        order.iter().map(|&column| bits[column]).collect()
                    }
                    Some(_) => return None,
                };
                Some(ShotLine { form: LineForm::BitColumns, key, weight: 1.0 })
            }
            (&[key], _) if is_key(key) => {
                Some(ShotLine { form: LineForm::Key, key: key.into(), weight: 1.0 })
            }
            (&[key, weight], _) if is_key(key) => {
                let weight =
                    weight.parse().ok().filter(|weight: &f64| weight.is_finite() && *weight >= 0.0)?;
                Some(ShotLine { form: LineForm::KeyAndWeight, key: key.into(), weight })
            }
            _ => None,
        }
    }
}
