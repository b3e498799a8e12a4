//! Circuit files, read back and compared with their reports.

mod compare;
#[cfg(test)]
mod end_to_end;
mod error;
mod legality;
mod parse;

pub use compare::Verification;
pub use parse::{CircuitFile, CircuitFormat};

// LEFTOVER
pub(crate) use CircuitFormat as Format;

// LEFTOVER
pub(crate) fn parse(text: &str) -> crate::base::Result<CircuitFile> {
    CircuitFile::parse(text.as_bytes(), &Default::default())
}

// LEFTOVER
pub(crate) fn check_structure(report: &crate::Report, file: &CircuitFile) -> crate::base::Result<()> {
    file.check(report)
}
