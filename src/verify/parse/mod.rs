//! Circuit files, read back.
//!
//! OpenQASM gets its meaning from outside parsers, `oq3_semantics` and `qasm`, so that a misreading of
//! the language in our writer is not repeated here. Both panic on much that they do not expect, recurse
//! without a limit and open included files. `screen` therefore passes them only statements of known
//! shapes and sizes.

mod build;
mod ionq;
mod library;
mod qasm2;
mod qasm3;
mod screen;
mod standard;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt;

use crate::base::Result;
use crate::circuit::{Circuit, Metrics, Parameter};
use crate::emit::Version;
use build::Builder;
use screen::Screen;

/// The most qubits, or bits, that a file may declare.
const WIDEST: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Qasm3,
    Qasm2,
    IonqJson,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Qasm3 => "OpenQASM 3",
            Self::Qasm2 => "OpenQASM 2",
            Self::IonqJson => "IonQ JSON",
        })
    }
}

/// Where a gate's meaning comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Origin {
    /// The language, or its include file.
    Standard,
    /// A definition of `rzz` or `ecr` that equals the gate which devices run under that name.
    Native,
    Defined,
}

/// A way in which a file calls a gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Use {
    pub(super) name: String,
    pub(super) origin: Origin,
    pub(super) qubits: usize,
    pub(super) modified: bool,
    /// Whether the call is inside a definition.
    pub(super) nested: bool,
}

/// What a circuit file holds.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub(crate) format: Format,
    /// With the file's definitions written out. IonQ's JSON measures every qubit.
    pub(crate) circuit: Circuit,
    /// The declared inputs.
    pub(crate) parameters: Vec<(String, Parameter)>,
    /// Its two-qubit figures count each of the file's statements on several qubits once.
    pub(super) metrics: Metrics,
    /// Whether qubits are written `$n`.
    pub(super) physical: bool,
    /// Each with its first line.
    pub(super) uses: Vec<(Use, usize)>,
}

/// Reads OpenQASM 3, OpenQASM 2 or the `input` object of an IonQ job, as the content shows.
pub(crate) fn parse(text: &str) -> Result<Parsed> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if text.trim_start().starts_with('{') {
        return ionq::parse(text);
    }
    let screen = Screen::new(text)?;
    let mut builder = Builder::new(text.len());
    let version = screen.version();
    let accept = |statement, line| builder.accept(statement, line).map_err(|error| error.at_line(line));
    match version {
        Version::Three => qasm3::read(screen, accept).and_then(|()| builder.finish(Format::Qasm3)),
        Version::Two => qasm2::read(screen, accept).and_then(|()| builder.finish(Format::Qasm2)),
    }
}
