//! The kinds of OpenQASM that we write.

use crate::base::{Error, Result};
use crate::device::{Family, Target};

/// A version of OpenQASM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Version {
    /// OpenQASM 3.0.
    #[default]
    #[cfg_attr(feature = "cli", value(name = "3", alias = "3.0"))]
    Three,
    /// OpenQASM 2.0, for older tools.
    #[cfg_attr(feature = "cli", value(name = "2", alias = "2.0"))]
    Two,
}

/// The language of a circuit file.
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
}

impl Dialect {
    /// The dialect for these options. It needs no circuit, so that a refusal can come before any tuning.
    pub(crate) fn new(target: &Target, version: Version, parametric: bool) -> Result<Self> {
        let lacks = |what: &str, other_way: &str| {
            Err(Error::input(format!("OpenQASM 2 has no {what}; drop --qasm-version 2, or {other_way}")))
        };
        match (version, target.family()) {
            (Version::Three, Family::Generic | Family::Logical) => Ok(Self::Standard),
            (Version::Three, Family::Ionq) => Ok(Self::Ionq),
            (Version::Three, Family::Device(_)) => Ok(Self::Physical),
            (Version::Two, _) if parametric => lacks("input parameters", "--parametric"),
            (Version::Two, Family::Generic | Family::Ionq) => Ok(Self::Two),
            (Version::Two, Family::Logical) => {
                lacks("gate modifiers, which the target logical needs", "use --target generic")
            }
            (Version::Two, Family::Device(_)) => lacks(
                &format!("physical qubits, which the target {} needs", target.name()),
                "use --target generic",
            ),
        }
    }
}
