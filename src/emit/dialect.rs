//! The kinds of OpenQASM that we write.

use super::error::EmitError;
use crate::base::Result;
use crate::device::{Target, TargetKind};

/// A version of OpenQASM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum QasmVersion {
    /// OpenQASM 3.0.
    #[default]
    #[cfg_attr(feature = "cli", value(name = "3", alias = "3.0"))]
    Three,
    /// OpenQASM 2.0, for older tools.
    #[cfg_attr(feature = "cli", value(name = "2", alias = "2.0"))]
    Two,
}

/// Whose reader a file of OpenQASM is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum QasmDialect {
    /// The language's own include file and gate names.
    #[default]
    Standard,
    /// Amazon Braket's gate names, and for IonQ a verbatim box of native gates.
    Braket,
}

/// The exact kind of OpenQASM in a file. It follows from the target, the [`QasmVersion`] and the [`QasmDialect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// OpenQASM 3 on one register, with any definitions and modifiers.
    Standard,
    /// The subset of OpenQASM 3 that IonQ accepts: no modifiers, and angles in [0, 2π).
    Ionq,
    /// OpenQASM 3 on a device's own qubits, `$n`.
    Physical,
    /// OpenQASM 2 with the first `qelib1.inc`, which every reader has.
    Two,
    /// OpenQASM 3 with no include and no definitions, under Braket's names.
    Braket,
    /// IonQ's native gates, in a box that Braket does not recompile.
    BraketVerbatim,
}

impl Dialect {
    /// As [`Dialect::new`], for the reader that the user chose.
    pub(crate) fn chosen(
        target: &Target,
        version: QasmVersion,
        reader: QasmDialect,
        parametric: bool,
    ) -> Result<Self> {
        if reader == QasmDialect::Standard {
            return Self::new(target, version, parametric);
        }
        match (version, target.kind()) {
            (QasmVersion::Two, _) => Err(EmitError::BraketVersion.into()),
            (_, TargetKind::Generic) => Ok(Self::Braket),
            (_, TargetKind::Ionq) if parametric => Err(EmitError::VerbatimParameters.into()),
            (_, TargetKind::Ionq) => Ok(Self::BraketVerbatim),
            (_, TargetKind::Logical | TargetKind::Device(_)) => {
                Err(EmitError::BraketTarget { target: target.name().into() }.into())
            }
        }
    }

    /// The dialect for a standard reader. It needs no circuit, so that a refusal can come before any tuning.
    pub(crate) fn new(target: &Target, version: QasmVersion, parametric: bool) -> Result<Self> {
        let lacks = |feature| Err(EmitError::Qasm2Lacks { feature, target: target.name().into() }.into());
        match (version, target.kind()) {
            (QasmVersion::Three, TargetKind::Generic | TargetKind::Logical) => Ok(Self::Standard),
            (QasmVersion::Three, TargetKind::Ionq) => Ok(Self::Ionq),
            (QasmVersion::Three, TargetKind::Device(_)) => Ok(Self::Physical),
            (QasmVersion::Two, _) if parametric => Err(EmitError::Qasm2Parameters.into()),
            (QasmVersion::Two, TargetKind::Generic | TargetKind::Ionq) => Ok(Self::Two),
            (QasmVersion::Two, TargetKind::Logical) => lacks("gate modifiers"),
            (QasmVersion::Two, TargetKind::Device(_)) => lacks("physical qubits"),
        }
    }
}
