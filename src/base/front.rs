//! How messages name the options, which a Rust program, a command line and a notebook each spell differently.

use std::fmt::Display;

/// An option that a message can refer to. Each variant stands for the field or argument of the same name.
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
    Buffer,
    Circuits,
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
    Job,
    Journal,
    Keys,
    Layers,
    MaxCost,
    MaxMemory,
    MaxSeconds,
    MaxTwoQubitGates,
    Moves,
    Noise,
    NoiseScale,
    NoiseSeed,
    Objective,
    Ones,
    Optimizer,
    Output,
    Paper,
    Parametric,
    Penalty,
    Problem,
    Program,
    Provider,
    Prune,
    QasmVersion,
    QpuSeconds,
    Qubits,
    QwoaGraph,
    Recompile,
    Risk,
    RngSeed,
    Roundings,
    Rounds,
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
    Threshold,
    Thresholds,
    TrotterSteps,
    Twirling,
    Vartype,
    Weight,
}

impl Setting {
    /// The name of the field, such as `max_two_qubit_gates`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Something that a message can tell the user to do: a function in Rust, and a command or a flag in a shell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Write a compilation's report.
    WriteReport,
    /// Write a circuit as OpenQASM.
    WriteQasm,
    /// Write a circuit as IonQ's JSON.
    WriteIonqJson,
    /// Compile a circuit for each component of a problem.
    CompileEachComponent,
    /// Sample a circuit file under its target's noise.
    SampleNoisy,
    /// List a service's devices.
    ListBackends,
    /// Save a device's calibration of today.
    SaveCalibration,
    /// Send a job, and keep it in a job file.
    Submit,
    /// Wait until a job has ended.
    Wait,
    /// Fetch a job's result.
    FetchResults,
    /// End a call that waits.
    Interrupt,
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

    /// What does an action, as in "give the text that `Compiled::qasm` wrote".
    fn action(&self, action: Action) -> String {
        let function = match action {
            Action::WriteReport => "Compiled::report_json",
            Action::WriteQasm => "Compiled::qasm",
            Action::WriteIonqJson => "Compiled::ionq_json",
            Action::CompileEachComponent => return "each of `Problem::components` in turn".into(),
            Action::SampleNoisy => "CircuitFile::sample_noisy",
            Action::ListBackends => "Connection::backends",
            Action::SaveCalibration => "Connection::calibration",
            Action::Submit => "Submission::send",
            Action::Wait => "Job::wait",
            Action::FetchResults => "Job::counts",
            Action::Interrupt => "Monitor::cancel",
        };
        format!("`{function}`")
    }

    /// What does an action to a device or a job file, for a front that can spell out the whole command.
    fn action_on(&self, action: Action, _subject: &str) -> String {
        self.action(action)
    }
}

/// The wording for a Rust program.
pub(crate) struct Library;

impl Front for Library {}
