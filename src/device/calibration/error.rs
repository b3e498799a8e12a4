//! Why the description of a machine is refused.

use super::file::{FORMAT, LONGEST_TIME, MOST_COUPLINGS, MOST_DEVICE_QUBITS};
use crate::base::Diagnostic;
use crate::base::text::quoted;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CalibrationError {
    #[error("this is not a valid device file: {cause}")]
    Json { cause: String },
    #[error("this is a backend's configuration, which holds no error rates; give its properties file")]
    Configuration,
    #[error(
        "this is not a device: it has neither the `qubits` and `gates` of IBM's backend properties \
         nor the `format`, `qubits` and `couplings` of a device file"
    )]
    NotADevice,
    #[error(
        "this device file has format {format}, and this version reads format {FORMAT}; update cbqoa-compile"
    )]
    NewerFormat { format: u64 },
    #[error("a device file must say `\"format\": {FORMAT}`")]
    NoFormat,
    #[error("`qubits` must be a count, or a list with one object for each qubit")]
    QubitsField,
    #[error("{noun} {index} (counted from 0) is not valid: {cause}")]
    InvalidEntry { noun: &'static str, index: usize, cause: String },
    #[error("{field} is {}; give {wanted}", quoted(.found))]
    WrongValue { field: String, found: String, wanted: &'static str },
    #[error("the device has {qubits} qubits; 1 to {MOST_DEVICE_QUBITS} are supported")]
    QubitCount { qubits: u64 },
    #[error(
        "the device has {couplings} couplings, and {MOST_COUPLINGS} are supported; if any two qubits interact, \
         use the target `generic`"
    )]
    CouplingCount { couplings: usize },
    #[error("{place} has the error rate {rate}; give a probability from 0 to 1, and 1 if it is broken")]
    ErrorRate { place: String, rate: f64 },
    #[error("{place} has the time {time:e}; give 0 to {LONGEST_TIME:e}")]
    Time { place: String, time: f64 },
    #[error("the coupling {qubits:?} must join two different qubits from 0 to {last}")]
    CouplingEnds { qubits: [usize; 2], last: usize },
    #[error("the coupling {qubits:?} is listed twice; keep one")]
    RepeatedCoupling { qubits: [usize; 2] },
    #[error(
        "the device is disconnected: no chain of couplings joins qubit {qubit} to qubit {other}; \
         add the missing coupling, or give the qubit `\"error\": 1`"
    )]
    Unreachable { qubit: usize, other: usize },
    #[error(
        "the device is disconnected: working gates join at most {usable} of its {qubits} qubits; \
         use a newer calibration or another device"
    )]
    MostlyBroken { usable: usize, qubits: usize },
    #[error("a `{name}` is {}, not a number", quoted(.found))]
    NotANumber { name: &'static str, found: String },
    #[error("a `{name}` has the unit {}; use s, ms, us or ns", quoted(.unit))]
    UnknownUnit { name: &'static str, unit: String },
    #[error("the device calibrates no `cz`, `ecr` or `cx` gate, and no other two-qubit gate is supported")]
    NoEntangler,
    #[error(
        "a `{gate}` gate is listed on the qubits {}, which does not fit that gate on a device of {size} qubits",
        quoted(&format!("{:?}", .qubits))
    )]
    MisplacedGate { gate: String, qubits: Vec<usize>, size: usize },
}

impl Diagnostic for CalibrationError {}
