//! What can be wrong with a list of shots, or with a result from Braket.

use crate::base::Diagnostic;
use crate::base::text::quoted;

#[derive(Debug, thiserror::Error)]
pub(super) enum ShotsError {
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
    #[error("the shot {} is not a list of 0 and 1", quoted(found))]
    BadRow { found: String },
    #[error("it looks like a result from Braket, but {fault}")]
    MalformedBraket { fault: &'static str },
}

impl Diagnostic for ShotsError {}
