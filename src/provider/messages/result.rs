//! What is wrong with a result, be it a service's or one in a user's file.

use crate::base::text::quoted;
use crate::base::{Diagnostic, Error, Front, Setting};

#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum ResultError {
    #[error("it describes a job, but holds no shots; save the job's results instead")]
    OnlyStatus,
    #[error("it looks like a result from IBM, but {fault}")]
    MalformedIbm { fault: &'static str },
    #[error("it looks like a result from IonQ, but has no register `c` or `output_all`")]
    NoIonqRegister,
    #[error(
        "it looks like a result from IonQ, but has no register `output_all`, the only one whose keys have a known \
         order; save the job's whole result, or its single shots"
    )]
    NoIonqReadout,
    #[error("the key {} is not a string of 0 and 1", quoted(key))]
    NoBitString { key: String },
    #[error(
        "it is not JSON, and {} is no shot; a line holds a bit string, a bit string and its count, or one bit in \
         each column",
        quoted(line)
    )]
    BadLine { line: String },
    #[error("{} has other columns than the lines above it", quoted(line))]
    UnevenLine { line: String },
    #[error("it looks like a result from Braket, but {fault}")]
    MalformedBraket { fault: &'static str },
    #[error("it holds the results of {found} circuits, and the job has {sent}")]
    CircuitCount { found: usize, sent: usize },
    #[error("the shot {} is not a list of 0 and 1", quoted(.found))]
    BadShot { found: String },
    #[error("{cause}")]
    MaybeDecimal { cause: Error },
    #[error("is not a sound report: its number of qubits is out of range")]
    TooManyQubits,
}

impl Diagnostic for ResultError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let Self::MaybeDecimal { .. } = self else { return None };
        Some(format!(
            "if the keys are IonQ's decimal numbers, say so with {}",
            front.set(Setting::Keys, &"ionq")
        ))
    }
}
