//! How often each string was measured, and Qiskit's way of writing that down.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::Value;

use super::error::CountsError;
use crate::base::text::{file_text, quoted};
use crate::base::{Error, Result};
use crate::problem::Bits;

/// The shots over which probabilities are shared out when nobody knows the true number.
const NOMINAL_SHOTS: u64 = 10_000;

/// A smaller probability is a simulator's rounding error.
const LEAST_PROBABILITY: f64 = 1e-14;

/// What probabilities may add up to. IonQ leaves out the smallest, so the sum can fall a little short.
const PLAUSIBLE_TOTALS: Range<f64> = 0.9..1.01;

/// A parsed value takes about 100 bytes. IBM's largest job has ten million shots.
pub(super) const MOST_VALUES: usize = 16_000_000;

/// How often each string of circuit bits was measured. There is at least one shot.
#[derive(Clone, Debug, PartialEq)]
pub struct Counts {
    tally: BTreeMap<Bits, u64>,
    shots: u64,
    /// Where probabilities were given, each times the shots. The tally rounds these, and so loses the rare strings.
    expected: Option<BTreeMap<Bits, f64>>,
    /// Whether the number of shots is [`NOMINAL_SHOTS`], for want of the true one.
    is_nominal: bool,
}

// No weight is NaN.
impl Eq for Counts {}

impl Counts {
    /// The most shots in one set of counts. Up to here an `f64` holds every count exactly.
    pub const MOST_SHOTS: u64 = 1 << 53;

    /// Adds up the counts of equal strings. Bit i of each is `c[i]`, the reverse of Qiskit's keys.
    ///
    /// # Errors
    /// If there are no shots, or more than [`Counts::MOST_SHOTS`].
    pub fn from_pairs(pairs: impl IntoIterator<Item = (Bits, u64)>) -> Result<Self> {
        Self::new(pairs.into_iter().map(Ok))
    }

    /// Reads Qiskit's counts for a circuit that measures `width` bits: `{"0011": 17}` with `c[0]` rightmost,
    /// `{"0x3": 17}`, or a list of one key for each shot. Probabilities are shared out over 10,000 shots.
    ///
    /// # Errors
    /// If `bytes` are none of these, or a key does not fit the width.
    pub fn from_json(bytes: &[u8], width: usize) -> Result<Self> {
        Self::from_qiskit(&parse(&file_text(bytes))?, width, None)
    }

    /// The shots of several runs of one circuit, together.
    ///
    /// # Errors
    /// If there is no run, or there are more than [`Counts::MOST_SHOTS`].
    pub fn sum(runs: impl IntoIterator<Item = Self>) -> Result<Self> {
        let runs: Vec<Self> = runs.into_iter().collect();
        let is_nominal = runs.iter().any(|run| run.is_nominal);
        let mut expected = None;
        if runs.iter().any(Self::are_from_probabilities) {
            let sums = expected.insert(BTreeMap::new());
            for (bits, weight) in runs.iter().flat_map(Self::weights) {
                *sums.entry(bits.clone()).or_insert(0.0) += weight;
            }
        }
        Ok(Self { expected, is_nominal, ..Self::from_pairs(runs.into_iter().flat_map(|run| run.tally))? })
    }

    /// As [`Counts::from_pairs`], for a reader that can fail at any entry.
    pub(crate) fn new(entries: impl IntoIterator<Item = Result<(Bits, u64)>>) -> Result<Self> {
        Self::add_up(&mut entries.into_iter())
    }

    /// The body of [`Counts::new`], which is compiled once for its many callers.
    fn add_up(entries: &mut dyn Iterator<Item = Result<(Bits, u64)>>) -> Result<Self> {
        let (mut tally, mut shots) = (BTreeMap::new(), 0u64);
        for entry in entries {
            let (bits, times) = entry?;
            shots = shots.saturating_add(times);
            if shots > Self::MOST_SHOTS {
                return Err(CountsError::TooManyShots.into());
            }
            if times > 0 {
                *tally.entry(bits).or_insert(0) += times;
            }
        }
        if shots == 0 {
            return Err(CountsError::NoShots.into());
        }
        Ok(Self { tally, shots, expected: None, is_nominal: false })
    }

    /// Reads `{key: count}`, `{key: probability}` or one key per shot. Probabilities become `shots` counts.
    pub(crate) fn from_table(
        table: &Value,
        shots: Option<u64>,
        read_key: &dyn Fn(&str) -> Result<Bits>,
    ) -> Result<Self> {
        let Value::Object(map) = table else {
            return Self::new(keys(table)?.into_iter().map(|key| Ok((read_key(key)?, 1))));
        };
        let mut weights = BTreeMap::new();
        for (key, value) in map {
            let bits = read_key(key)?;
            let weight = value
                .as_f64()
                .filter(|&weight| weight >= 0.0)
                .ok_or_else(|| CountsError::BadCount { key: key.clone(), value: value.to_string() })?;
            *weights.entry(bits).or_insert(0.0) += weight;
        }
        let total: f64 = weights.values().sum();
        let whole = map.values().filter_map(Value::as_f64).all(|weight| weight.fract() == 0.0);
        // A lone 1 is a single shot, unless it is written as 1.0 or comes with a number of shots.
        let certain = total == 1.0 && (shots.is_some() || map.values().any(Value::is_f64));
        if whole && !certain {
            return Self::new(weights.into_iter().map(|(bits, weight)| Ok((bits, weight as u64))));
        }
        if !PLAUSIBLE_TOTALS.contains(&total) {
            return Err(CountsError::BadTotal { total }.into());
        }
        Self::from_probabilities(weights, shots)
    }

    /// `weights` add up to about 1.
    fn from_probabilities(mut weights: BTreeMap<Bits, f64>, known_shots: Option<u64>) -> Result<Self> {
        weights.retain(|_, weight| *weight >= LEAST_PROBABILITY);
        let (shots, total) = (known_shots.unwrap_or(NOMINAL_SHOTS), weights.values().sum::<f64>());
        let (mut running, mut left, mut shares) = (RunningShots::default(), shots, Vec::new());
        let last = weights.len().saturating_sub(1);
        for (place, (bits, weight)) in weights.iter_mut().enumerate() {
            *weight *= shots as f64 / total;
            // Near 2⁵³ shots the running sum itself is off by some.
            let share = if place == last { left } else { running.share(*weight).min(left) };
            left -= share;
            if share > 0 {
                shares.push((bits.clone(), share));
            }
        }
        Ok(Self { expected: Some(weights), is_nominal: known_shots.is_none(), ..Self::from_pairs(shares)? })
    }

    /// Reads Qiskit's counts or memory for a circuit of `width` bits.
    pub(crate) fn from_qiskit(table: &Value, width: usize, shots: Option<u64>) -> Result<Self> {
        Self::from_table(table, shots, &|key| qiskit_key(key, width))
    }

    /// The counts as Qiskit writes them, with `c[0]` rightmost.
    pub fn to_json(&self) -> String {
        let key = |bits: &Bits| String::from(bits.iter().rev().copied().collect::<Bits>());
        let sorted: BTreeMap<String, u64> = self.iter().map(|(bits, times)| (key(bits), times)).collect();
        format!("{:#}\n", sorted.into_iter().collect::<Value>())
    }

    /// Each distinct string, with its shots.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Bits, u64)> {
        self.tally.iter().map(|(bits, &times)| (bits, times))
    }

    /// The same as [`Counts::iter`] for measurements. Where probabilities were given, it is each of them times the
    /// shots, without rounding.
    pub fn weights(&self) -> impl Iterator<Item = (&Bits, f64)> {
        let measured =
            self.iter().filter(|_| self.expected.is_none()).map(|(bits, times)| (bits, times as f64));
        measured.chain(self.expected.iter().flatten().map(|(bits, &weight)| (bits, weight)))
    }

    /// The shots that gave `bits`.
    pub fn of(&self, bits: &Bits) -> u64 {
        self.tally.get(bits).copied().unwrap_or(0)
    }

    /// The number of all shots.
    pub fn shots(&self) -> u64 {
        self.shots
    }

    /// Whether these are shares of the shots rather than measurements.
    pub fn are_from_probabilities(&self) -> bool {
        self.expected.is_some()
    }

    /// False for probabilities that came without a number of shots.
    pub(super) fn are_shots_known(&self) -> bool {
        !self.is_nominal
    }
}

/// Rounds a run of weights to whole shots by rounding their running sum.
///
/// Each is then off by less than a shot, and so is any stretch of them. To round each by itself would give the many
/// rare strings nothing.
#[derive(Default)]
pub(super) struct RunningShots {
    sum: f64,
    given: u64,
}

impl RunningShots {
    pub(super) fn share(&mut self, weight: f64) -> u64 {
        self.sum += weight;
        let before = std::mem::replace(&mut self.given, self.sum.round() as u64);
        self.given - before
    }
}

/// The keys of a table of counts, or the entries of a list of shots.
pub(crate) fn keys(table: &Value) -> Result<Vec<&str>> {
    let keys = match table {
        Value::Object(map) => Some(map.keys().map(String::as_str).collect()),
        Value::Array(shots) => shots.iter().map(Value::as_str).collect(),
        _ => None,
    };
    Ok(keys.ok_or(CountsError::NoTable)?)
}

/// The error for a result of `found` bits where the circuit has `width`.
pub(crate) fn wrong_width(what: &str, found: usize, width: usize) -> Error {
    CountsError::WrongWidth { what: what.into(), found, width }.into()
}

/// A binary key with `c[0]` rightmost, or a hexadecimal one. Spaces set registers apart.
pub(crate) fn qiskit_key(key: &str, width: usize) -> Result<Bits> {
    let digits: String = key.chars().filter(|c| !matches!(c, ' ' | '_')).collect();
    if let Some(hex) = digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        return integer_key(hex, 16, width).ok_or_else(|| no_integer(key, width));
    }
    if let Some(binary) = digits.strip_prefix("0b") {
        return integer_key(binary, 2, width).ok_or_else(|| no_integer(key, width));
    }
    let bits: Bits = digits
        .chars()
        .rev()
        .collect::<String>()
        .parse()
        .map_err(|_| CountsError::BadKey { key: key.into() })?;
    if bits.len() != width {
        return Err(wrong_width(&format!("the key {}", quoted(key)), bits.len(), width));
    }
    Ok(bits)
}

/// The error for a key that [`integer_key`] does not take.
pub(crate) fn no_integer(key: &str, width: usize) -> Error {
    CountsError::NoInteger { key: key.into(), width }.into()
}

/// The `width` bits of a number of any length, lowest first, if it is one and fits.
pub(crate) fn integer_key(digits: &str, radix: u32, width: usize) -> Option<Bits> {
    let mut limbs = vec![0u32; width.div_ceil(32)];
    for digit in digits.chars() {
        let mut carry = u64::from(digit.to_digit(radix)?);
        for limb in &mut limbs {
            carry += u64::from(*limb) * u64::from(radix);
            (*limb, carry) = (carry as u32, carry >> 32);
        }
        if carry > 0 {
            return None;
        }
    }
    let bit = |i: usize| limbs[i / 32] >> (i % 32) & 1 == 1;
    (!digits.is_empty() && !(width..32 * limbs.len()).any(bit)).then(|| (0..width).map(bit).collect())
}

/// Parses a file of results: JSON, or a dictionary or a `Counter` as Python prints it.
pub(crate) fn parse(text: &str) -> Result<Value> {
    let inside = text.trim().strip_prefix("Counter(").and_then(|rest| rest.strip_suffix(')'));
    let text = inside.unwrap_or(text);
    if text.trim().is_empty() {
        return Err(CountsError::Empty.into());
    }
    if text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > MOST_VALUES {
        return Err(CountsError::TooManyValues.into());
    }
    let requoted = (!text.contains('"')).then(|| text.replace('\'', "\""));
    let text = requoted.as_deref().unwrap_or(text);
    let value: Value = serde_json::from_str(text).map_err(|cause| {
        Error::from(CountsError::NotJson { cause: cause.to_string() }).at_line(cause.line())
    })?;
    // A parsed map silently keeps the last of two equal keys.
    if entries(&value) < written_entries(text) {
        return Err(CountsError::RepeatedKey.into());
    }
    Ok(value)
}

/// The entries of all objects in `value`.
fn entries(value: &Value) -> usize {
    match value {
        Value::Object(map) => map.values().map(|inner| 1 + entries(inner)).sum(),
        Value::Array(items) => items.iter().map(entries).sum(),
        _ => 0,
    }
}

/// The same for valid JSON as it is written: the colons outside its strings.
fn written_entries(text: &str) -> usize {
    let (mut bytes, mut in_string, mut colons) = (text.bytes(), false, 0);
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => in_string = !in_string,
            b':' if !in_string => colons += 1,
            _ => {}
        }
    }
    colons
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use serde_json::{Map, json};

    use super::*;
    use crate::base::random;

    fn read(text: &str, width: usize) -> Result<Vec<(String, u64)>> {
        let counts = Counts::from_json(text.as_bytes(), width)?;
        Ok(counts.iter().map(|(bits, times)| (bits.to_string(), times)).collect())
    }

    #[test]
    fn every_spelling_puts_bit_0_rightmost() {
        for text in [
            r#"{"0001": 2, "0110": 1}"#,
            r#"{"00 01": 1, "0001": 1.0, "01_10": 1, "1111": 0}"#,
            r#"{"0x1": 2, "0X06": 1}"#,
            r#"["0b1", "0110", "0x1"]"#,
            "{'0001': 2, '0110': 1}",
        ] {
            assert_eq!(read(text, 4).unwrap(), [("0110".into(), 1), ("1000".into(), 2)], "{text}");
        }
        let counts = Counts::from_qiskit(&json!({"0x1": 2, "0x6": 1}), 4, None).unwrap();
        assert_eq!(counts.to_json(), "{\n  \"0001\": 2,\n  \"0110\": 1\n}\n");
    }

    #[test]
    fn integers_can_exceed_128_bits() {
        let hex = qiskit_key(&format!("0x4{}2", "0".repeat(37)), 156).unwrap();
        assert_eq!((hex.len(), hex.positions(true)), (156, vec![1, 154]));
        let decimal = integer_key("340282366920938463463374607431768211457", 10, 129).unwrap();
        assert_eq!(decimal.positions(true), [0, 128]);
        assert_eq!(integer_key("340282366920938463463374607431768211457", 10, 128), None);
    }

    #[test]
    fn bad_counts_name_their_fault() {
        for (text, cause) in [
            (r#"{"001": 1}"#, "has 3 bits, but the report's circuit measures 4"),
            (r#"{"0001 0001": 1}"#, "has 8 bits"),
            (r#"{"0x10": 1}"#, "fits the circuit's 4 bits"),
            (r#"{"0x": 1}"#, "not a number"),
            (r#"{"00a1": 1}"#, "neither a bit string"),
            (r#"{"0001": -1}"#, "from 0 up"),
            (r#"{"0001": "7"}"#, "from 0 up"),
            (r#"{"0001": 2.5}"#, "add up to 2.5"),
            (r#"{"0001": 1e300}"#, "2^53"),
            (r#"{"0001": 1, "0001": 2}"#, "appears twice"),
            (r#"{"a\":": {"0001": 1, "0001": 2}}"#, "appears twice"),
            (r#"{"0001": 0}"#, "no shots"),
            ("{}", "no shots"),
            ("[1, 2]", "expected counts"),
            (" ", "nothing"),
            ("{\n\"0001\": 1,", "line 2"),
        ] {
            let message = read(text, 4).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    #[test]
    fn runs_add_up_and_keep_their_probabilities() {
        let measured = Counts::from_json(br#"Counter({'01': 3, '11': 1})"#, 2).unwrap();
        let exact = Counts::from_qiskit(&json!({"01": 0.9375, "10": 0.0625}), 2, Some(4)).unwrap();
        let sum = Counts::sum([measured, exact]).unwrap();
        let weights: Vec<_> = sum.weights().map(|(bits, weight)| (bits.to_string(), weight)).collect();
        assert_eq!(weights, [("01".into(), 0.25), ("10".into(), 6.75), ("11".into(), 1.0)]);
        assert_eq!((sum.shots(), sum.are_from_probabilities(), sum.are_shots_known()), (8, true, true));
    }

    #[test]
    fn shares_of_probabilities_add_up_to_the_shots() {
        let mut random = random::stream(1, 0);
        for shots in [1, 2, 3, 1233, 1_000_000] {
            let weights: Vec<f64> = (0..13).map(|_| random.random()).collect();
            let total: f64 = weights.iter().sum();
            let table: Map<_, _> = (0..13).map(|i| (format!("{i:#x}"), json!(weights[i] / total))).collect();
            let counts = Counts::from_qiskit(&table.into(), 4, Some(shots)).unwrap();
            assert!(counts.are_from_probabilities());
            assert_eq!(counts.iter().map(|(_, times)| times).sum::<u64>(), shots);
            for (bits, times) in counts.iter() {
                assert!(
                    (times as f64 - weights[bits.to_index() as usize] / total * shots as f64).abs() < 1.0
                );
            }
        }
        assert_eq!(read(r#"{"01": 1.0}"#, 2).unwrap(), [("10".into(), NOMINAL_SHOTS)]);
        assert_eq!(read(r#"{"01": 1}"#, 2).unwrap(), [("10".into(), 1)]);
    }
}
