//! IBM's three encodings of a result.

use std::io::Read;

use base64::Engine;
use serde_json::{Value, json};

use crate::base::{Error, Result};
use crate::problem::Bits;
use crate::provider::messages::ResultError;
use crate::read::array::NpyArray;
use crate::report::counts::{Counts, qiskit_key, wrong_width};

/// The most that a packed array may unpack to.
const LARGEST_ARRAY: u64 = 256 << 20;
/// IBM's limit for one job.
pub(in crate::provider) const MOST_IBM_SHOTS: u64 = 10_000_000;

/// The counts in `result`, or `None` if it is in none of IBM's encodings.
pub(in crate::provider) fn counts(result: &Value, width: usize) -> Result<Option<Counts>> {
    let result = unwrapped(result);
    if let Some(pubs) = result.get("pub_results") {
        qiskit_encoded(pubs, width).map(Some)
    } else if let Some(pubs) = result.get("results") {
        plain(pubs, width).map(Some)
    } else if result["data"].is_array() {
        executor(&result["data"], width).map(Some)
    } else {
        Ok(None)
    }
}

/// The result of each circuit of a job, in order, and in the form of a job that had only that one.
pub(in crate::provider) fn split_result(result: &Value) -> Vec<Value> {
    let result = unwrapped(result);
    for key in ["pub_results", "results", "data"] {
        if let Some(entries) = result[key].as_array() {
            return entries.iter().map(|entry| json!({key: [entry]})).collect();
        }
    }
    Vec::new()
}

/// Qiskit's encoder wraps each object as `{"__type__", "__value__"}`.
fn unwrapped(value: &Value) -> &Value {
    value.get("__value__").unwrap_or(value)
}

fn malformed(fault: &'static str) -> Error {
    ResultError::MalformedIbm { fault }.into()
}

fn only_circuit(list: &Value) -> Result<&Value> {
    match list.as_array().map(Vec::as_slice) {
        Some([only]) => Ok(unwrapped(only)),
        Some([_, _, ..]) => {
            Err(malformed("it is of several circuits; keep only the report's one in the list"))
        }
        _ => Err(malformed("its list of results is empty")),
    }
}

/// The register `c`, or the only one whatever its name.
fn register(registers: &Value) -> Result<&Value> {
    let only = registers.as_object().filter(|map| map.len() == 1).and_then(|map| map.values().next());
    registers.get("c").or(only).map(unwrapped).ok_or_else(|| malformed("it has no register `c`"))
}

fn check_width(found: &Value, width: usize) -> Result<()> {
    match found.as_u64() {
        Some(found) if found == width as u64 => Ok(()),
        Some(found) => Err(wrong_width("the result's register", found as usize, width)),
        None => Err(malformed("it does not state the register's width")),
    }
}

/// One unpadded hexadecimal string per shot. Bit i of the number is `c[i]`.
fn plain(pubs: &Value, width: usize) -> Result<Counts> {
    let result = only_circuit(pubs)?;
    // `Result.to_dict()` of a Qiskit backend has the same outer shape.
    if let Some(counts) = result["data"].get("counts").filter(|counts| counts.get("samples").is_none()) {
        if let Some(found) = result["header"].get("memory_slots") {
            check_width(found, width)?;
        }
        return Counts::from_qiskit(counts, width, None);
    }
    let register = register(&result["data"])?;
    check_width(&register["num_bits"], width)?;
    let samples = register["samples"].as_array().ok_or_else(|| malformed("it has no `samples`"))?;
    Counts::new(samples.iter().map(|sample| {
        let text = sample.as_str().ok_or_else(|| malformed("a sample is not a string"))?;
        Ok((qiskit_key(text, width)?, 1))
    }))
}

/// A NumPy array of bytes, one row per shot, most significant byte first.
fn qiskit_encoded(pubs: &Value, width: usize) -> Result<Counts> {
    let register = register(&unwrapped(&only_circuit(pubs)?["data"])["fields"])?;
    check_width(&register["num_bits"], width)?;
    let file = unpack(unwrapped(&register["array"]))?;
    let not_whole = || malformed("its array is not a whole NumPy file of bytes");
    let array = NpyArray::parse(&file).map_err(|_| not_whole())?;
    let [.., rows, columns] = array.shape[..] else { return Err(not_whole()) };
    if (array.kind, array.element_size) != ('u', 1) || rows.checked_mul(columns) != Some(array.data.len()) {
        return Err(not_whole());
    }
    if columns != width.div_ceil(8) {
        return Err(malformed("its rows do not have the register's width"));
    }
    let byte = |shot, column| array.data[array.place([shot, column], [rows, columns])];
    shots(rows as u64, width, |shot, i| byte(shot, columns - 1 - i / 8) >> (i % 8) & 1 == 1)
}

/// Booleans of shape [shots, bits], packed eight to a byte from the lowest bit, with no padding between rows.
fn executor(items: &Value, width: usize) -> Result<Counts> {
    let tensor = register(&only_circuit(items)?["results"])?;
    let (Some([outer @ .., rows, columns]), Some("bool")) =
        (tensor["shape"].as_array().map(Vec::as_slice), tensor["dtype"].as_str())
    else {
        return Err(malformed("its tensor is not booleans of the shape [shots, bits]"));
    };
    check_width(columns, width)?;
    let packed = unpack(&tensor["data"])?;
    let fits =
        |rows: &u64| rows.checked_mul(width as u64).is_some_and(|all| all.div_ceil(8) == packed.len() as u64);
    let rows = rows.as_u64().filter(fits).filter(|_| outer.iter().all(|length| length == 1));
    let rows = rows.ok_or_else(|| malformed("its data does not match the shape [shots, bits]"))?;
    shots(rows, width, |shot, i| packed[(shot * width + i) / 8] >> ((shot * width + i) % 8) & 1 == 1)
}

fn shots(rows: u64, width: usize, bit: impl Fn(usize, usize) -> bool) -> Result<Counts> {
    if rows > MOST_IBM_SHOTS {
        return Err(malformed("it has more than the ten million shots that a job can have"));
    }
    Counts::new((0..rows as usize).map(|shot| Ok(((0..width).map(|i| bit(shot, i)).collect::<Bits>(), 1))))
}

/// Undoes base64 and zlib.
fn unpack(text: &Value) -> Result<Vec<u8>> {
    let packed = text.as_str().and_then(|text| base64::engine::general_purpose::STANDARD.decode(text).ok());
    let packed = packed.ok_or_else(|| malformed("its data is not base64"))?;
    let mut bytes = Vec::new();
    let read = flate2::read::ZlibDecoder::new(&packed[..]).take(LARGEST_ARRAY + 1).read_to_end(&mut bytes);
    match read {
        Ok(length) if length as u64 <= LARGEST_ARRAY => Ok(bytes),
        Ok(_) => Err(malformed("its data unpacks to more than the limit of 256 MiB")),
        Err(_) => Err(malformed("its compressed data is damaged")),
    }
}
