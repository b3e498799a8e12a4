//! How messages name the options, which a Rust program, a command line and a notebook each spell differently.

use std::fmt::Display;

/// An option that a message can refer to. Each variant stands for the field of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields that they stand for are documented")]
pub enum Setting {
    Algorithm,
    Alpha,
    Ancillas,
    Backend,
    Beta,
    Bins,
    Budget,
    Clauses,
    Component,
    Count,
    Debias,
    Decoupling,
    Density,
    Encoding,
    Epsilon,
    Format,
    Fractional,
    Gamma,
    Instance,
    Keys,
    Layers,
    MaxCost,
    MaxMemory,
    MaxSeconds,
    MaxTwoQubitGates,
    Moves,
    Noise,
    Objective,
    Ones,
    Optimizer,
    Paper,
    Parametric,
    Penalty,
    Problem,
    Prune,
    QasmVersion,
    Qubits,
    QwoaGraph,
    Risk,
    RngSeed,
    Roundings,
    Runs,
    Seeder,
    Sense,
    Shard,
    Shots,
    Size,
    Start,
    T,
    Target,
    Theta,
    Thresholds,
    TrotterSteps,
}

impl Setting {
    /// The name of the field, such as `max_two_qubit_gates`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Whatever stands between the library and a person. It lends its own words to errors and notices.
///
/// Every method has the wording for a Rust program as its default.
pub trait Front {
    /// An option by itself, as in "raise `qubits`".
    fn name(&self, setting: Setting) -> String {
        format!("`{}`", setting.name())
    }

    /// An option with a value, as in "try `qubits` = 12".
    fn set(&self, setting: Setting, value: &dyn Display) -> String {
        format!("{} = {value}", self.name(setting))
    }
}

/// The wording for a Rust program.
pub(crate) struct Library;

impl Front for Library {}
