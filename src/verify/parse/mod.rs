//! Circuit files, read back.
//!
//! OpenQASM gets its meaning from outside parsers, `oq3_semantics` and `qasm`, so that a misreading of
//! the language in our writer is not repeated here. Both panic on much that they do not expect, recurse
//! without a limit and open included files. `screen` therefore passes them only statements of known
//! shapes and sizes.

mod braket;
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

use super::error::CircuitFileError;
use crate::base::text::without_mark;
use crate::base::{Monitor, Result};
use crate::circuit::{Circuit, Metrics, Parameter};
use crate::emit::QasmVersion;
use build::FileBuilder;
use screen::Screen;

/// The most qubits, or bits, that a file may declare.
pub(super) const WIDEST_REGISTER: usize = 1 << 20;

/// How deep definitions may nest. It bounds the recursion that expands them.
pub(super) const DEEPEST_DEFINITION: usize = 32;

/// The language of a circuit file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CircuitFormat {
    /// OpenQASM 3.
    Qasm3,
    /// OpenQASM 2.
    Qasm2,
    /// The `input` object of an IonQ job, in native gates.
    IonqJson,
    /// OpenQASM 3 with Amazon Braket's gates.
    Braket,
    /// The same, with all gates in a verbatim box.
    BraketVerbatim,
}

impl CircuitFormat {
    /// Whether it holds IonQ's native gates. Such a file measures the ancillas too, after the circuit's bits.
    pub(super) fn is_native_ionq(self) -> bool {
        matches!(self, Self::IonqJson | Self::BraketVerbatim)
    }
}

impl fmt::Display for CircuitFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Qasm3 => "OpenQASM 3",
            Self::Qasm2 => "OpenQASM 2",
            Self::IonqJson => "IonQ JSON",
            Self::Braket => "OpenQASM 3 for Braket",
            Self::BraketVerbatim => "OpenQASM 3 with Braket's verbatim box",
        })
    }
}

/// Where a gate's meaning comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum GateOrigin {
    /// The language, or its include file.
    Standard,
    /// A definition of `rzz` or `ecr` that equals the gate which devices run under that name.
    Native,
    Defined,
}

/// A way in which a file calls a gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct GateUse {
    pub(super) name: String,
    pub(super) origin: GateOrigin,
    pub(super) qubits: usize,
    pub(super) modified: bool,
    /// Whether the call is inside a definition.
    pub(super) nested: bool,
}

/// A circuit file that was read back, to be compared with its report.
#[derive(Clone, Debug)]
pub struct CircuitFile {
    pub(crate) format: CircuitFormat,
    /// With the file's definitions written out. A file of IonQ's native gates measures every qubit.
    pub(crate) circuit: Circuit,
    /// The declared inputs.
    pub(crate) parameters: Vec<(String, Parameter)>,
    /// Its two-qubit figures count each of the file's statements on several qubits once.
    pub(super) metrics: Metrics,
    /// Whether qubits are written `$n`.
    pub(super) physical: bool,
    /// Each with its first line.
    pub(super) uses: Vec<(GateUse, usize)>,
}

impl CircuitFile {
    /// Reads a file in any [`CircuitFormat`], as its content shows.
    ///
    /// # Errors
    /// If it is no circuit, if it uses more of OpenQASM than gates and final measurements need, or if the call is
    /// cancelled.
    pub fn parse(bytes: &[u8], monitor: &Monitor) -> Result<Self> {
        let bytes = without_mark(bytes);
        let text = str::from_utf8(&bytes).map_err(|_| CircuitFileError::NotText)?;
        if text.trim_start().starts_with('{') {
            return ionq::parse(text);
        }
        let mut screen = Screen::new(text, monitor)?;
        let mut builder = FileBuilder::new(text.len(), screen.is_braket());
        let accept = |statement, line| builder.accept(statement, line).map_err(|error| error.at_line(line));
        if screen.version() == QasmVersion::Three {
            qasm3::read(&mut screen, accept)?;
            builder.finish(match (screen.is_braket(), screen.is_verbatim()) {
                (false, _) => CircuitFormat::Qasm3,
                (true, false) => CircuitFormat::Braket,
                (true, true) => CircuitFormat::BraketVerbatim,
            })
        } else {
            qasm2::read(screen, accept)?;
            builder.finish(CircuitFormat::Qasm2)
        }
    }

    /// The language that it is written in.
    pub fn format(&self) -> CircuitFormat {
        self.format
    }

    /// The names of its open parameters, such as `beta_0`.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.parameters.iter().map(|(name, _)| name.as_str())
    }
}
