//! The flags as keyword arguments, for the Python package.
//!
//! The structs here flatten the commands' own groups of flags. So each flag is a keyword with the same default, range
//! and meaning, and a new one needs no line here.

use std::any::TypeId;
use std::path::Path;

use cbqoa::provider::KeyEncoding;
use cbqoa::study::CompareOptions;
use cbqoa::text::quoted;
use cbqoa::{Compiled, Counts, Options, Problem, ReadOptions, Reading, SampleOptions, SolveOptions, Target};
use clap::{Arg, ArgAction};

use super::compare::CompareArgs;
use super::compile::DialectArgs;
pub use super::error::CommandError;
use super::error::Result;
use super::machine_args::MachineArgs;
pub use super::machine_args::on_threads;
use super::mistakes;
use super::option_args::OptionArgs;
use super::problem_args::ProblemArgs;
use super::simulate::SampleArgs;
use super::solve::SolveArgs;

/// What a keyword's value is, or each item of it if it is a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ValueKind {
    /// True or false.
    Switch,
    /// A whole number that is not negative.
    Count,
    /// A whole number.
    Integer,
    /// Any number.
    Number,
    /// Anything else.
    Text,
}

impl ValueKind {
    fn of(flag: &Arg) -> Self {
        let parsed = flag.get_value_parser().type_id();
        let is_among = |types: &[TypeId]| types.iter().any(|&candidate| parsed == candidate);
        if !flag.get_action().takes_values() {
            Self::Switch
        } else if is_among(&[
            TypeId::of::<usize>(),
            TypeId::of::<u64>(),
            TypeId::of::<u32>(),
            TypeId::of::<u16>(),
        ]) {
            Self::Count
        } else if is_among(&[TypeId::of::<i64>()]) {
            Self::Integer
        } else if is_among(&[TypeId::of::<f64>()]) {
            Self::Number
        } else {
            Self::Text
        }
    }
}

/// A flag, as a keyword.
#[derive(Clone, Debug)]
pub struct Keyword {
    /// The flag's name with underscores.
    pub name: String,
    /// Its line of `--help`.
    pub help: String,
    /// What it takes.
    pub kind: ValueKind,
    /// Whether it takes several of those.
    pub is_list: bool,
    /// The words that it takes, if it takes no others.
    pub choices: Vec<String>,
    /// Its value when it is left out, unless that is chosen.
    pub default: Option<String>,
}

/// A keyword that is unknown, has a value that its flag would refuse, or conflicts with another.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it all")]
pub enum KeywordError {
    #[error("there is no keyword {}", quoted(name))]
    Unknown { name: String },
    #[error("`{name}` cannot be {}: {advice}", quoted(value))]
    BadValue { name: String, value: String, advice: String },
    #[error("{rule}")]
    Conflict { rule: String },
}

fn keyword_name(flag: &Arg) -> String {
    flag.get_long().unwrap_or_default().replace('-', "_")
}

fn parser<T: clap::Args>() -> clap::Command {
    let bare = clap::Command::new("cbqoa").no_binary_name(true).disable_help_flag(true);
    let mut command = super::with_lenient_values(T::augment_args(bare));
    command.build();
    command
}

/// The keywords of one call, in the order of `--help`.
pub fn list<T: clap::Args>() -> Vec<Keyword> {
    let describe = |flag: &Arg| {
        let kind = ValueKind::of(flag);
        let default = flag.get_default_values().first().filter(|_| kind != ValueKind::Switch);
        Keyword {
            name: keyword_name(flag),
            help: flag.get_help().map(ToString::to_string).unwrap_or_default(),
            kind,
            is_list: matches!(flag.get_action(), ArgAction::Append),
            choices: flag.get_possible_values().iter().map(|value| value.get_name().into()).collect(),
            default: default.map(|value| value.to_string_lossy().into_owned()),
        }
    };
    parser::<T>().get_arguments().map(describe).collect()
}

/// Reads pairs of a keyword and its value, which is written as for the flag. A switch is `True` or `False`.
///
/// # Errors
/// Wherever the command would refuse the flags.
pub fn parse<T: clap::Args>(given: &[(String, String)]) -> std::result::Result<T, KeywordError> {
    let mut command = parser::<T>();
    let mut words = Vec::new();
    for (name, value) in given {
        let Some(flag) = command.get_arguments().find(|flag| keyword_name(flag) == *name) else {
            return Err(KeywordError::Unknown { name: name.clone() });
        };
        let long = flag.get_long().unwrap_or_default();
        match (ValueKind::of(flag), value.as_str()) {
            (ValueKind::Switch, "True") => words.push(format!("--{long}")),
            (ValueKind::Switch, "False") => {}
            (ValueKind::Switch, _) => {
                let advice = "give True or False".into();
                return Err(KeywordError::BadValue { name: name.clone(), value: value.clone(), advice });
            }
            // After `=`, no value can pass for a flag.
            _ => words.push(format!("--{long}={value}")),
        }
    }
    let parsed = command.try_get_matches_from_mut(words).and_then(|matches| T::from_arg_matches(&matches));
    parsed.map_err(|error| reworded(&error, &command))
}

/// clap's error in terms of keywords.
fn reworded(error: &clap::Error, command: &clap::Command) -> KeywordError {
    if let Some(flag) = mistakes::flag_with_bad_value(error, command) {
        let (name, value) = (keyword_name(flag), mistakes::bad_value(error));
        return KeywordError::BadValue { name, value, advice: mistakes::accepted_values(error, flag) };
    }
    let message = error.render().to_string();
    let statement = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let mut rule = statement.split_whitespace().collect::<Vec<_>>().join(" ");
    for flag in command.get_arguments() {
        let keyword = format!("`{}`", keyword_name(flag));
        rule = rule.replace(&format!("'{flag}'"), &keyword).replace(&flag.to_string(), &keyword);
    }
    KeywordError::Conflict { rule }
}

/// The keywords that say how to read a problem.
#[derive(clap::Args)]
pub struct ReadKeywords {
    #[command(flatten)]
    problem: ProblemArgs,
}

impl ReadKeywords {
    /// How to take a problem that is in memory.
    pub fn options(&self) -> ReadOptions {
        self.problem.options()
    }

    /// Reads a problem file.
    ///
    /// # Errors
    /// If it cannot be opened, or the reader refuses it.
    pub fn load(&self, path: &Path) -> Result<Reading> {
        self.problem.load(path)
    }
}

/// The keywords of `compile`, after those of reading.
#[derive(clap::Args)]
pub struct CompileKeywords {
    /// Search component J of a portfolio, or of a range of ones
    #[arg(long, value_name = "J")]
    component: Option<usize>,
    #[command(flatten)]
    options: OptionArgs,
    #[command(flatten)]
    dialect: DialectArgs,
}

impl CompileKeywords {
    /// The number of threads, if it is given.
    pub fn threads(&self) -> Option<u16> {
        self.options.machine.threads
    }

    /// The library's options. A `device` stands in for the keyword `target`.
    ///
    /// # Errors
    /// If they do not suit the problem or each other.
    pub fn options(&mut self, problem: &Problem, device: Option<Target>) -> Result<Options> {
        self.options.circuit.described = device;
        let mut options = self.options.options(problem)?;
        options.component = self.component;
        options.validate_qasm_as(self.dialect.qasm_version, self.dialect.qasm_dialect)?;
        Ok(options)
    }

    /// The circuit in the kind of OpenQASM that was asked for.
    ///
    /// # Errors
    /// As for [`Compiled::qasm_as`].
    pub fn qasm(&self, compiled: &Compiled) -> cbqoa::Result<String> {
        compiled.qasm_as(self.dialect.qasm_version, self.dialect.qasm_dialect)
    }
}

/// The keywords of `solve`, after those of reading.
#[derive(clap::Args)]
pub struct SolveKeywords {
    #[command(flatten)]
    solve: SolveArgs,
}

impl SolveKeywords {
    /// The number of threads, if it is given.
    pub fn threads(&self) -> Option<u16> {
        self.solve.machine.threads
    }

    /// As [`CompileKeywords::options`].
    ///
    /// # Errors
    /// If the options do not suit the problem or each other.
    pub fn options(&mut self, problem: &Problem, device: Option<Target>) -> Result<SolveOptions> {
        self.solve.circuit.described = device;
        self.solve.options(problem)
    }
}

/// The keywords of `compare`, after those of reading.
#[derive(clap::Args)]
pub struct CompareKeywords {
    #[command(flatten)]
    comparison: CompareArgs,
}

impl CompareKeywords {
    /// The number of threads, if it is given.
    pub fn threads(&self) -> Option<u16> {
        self.comparison.machine.threads
    }

    /// As [`CompileKeywords::options`].
    ///
    /// # Errors
    /// If the options do not suit the problem or each other.
    pub fn options(
        &mut self,
        problem: &Problem,
        device: Option<Target>,
    ) -> Result<(Options, CompareOptions)> {
        self.comparison.circuit.described = device;
        self.comparison.options(problem)
    }
}

/// The keywords of sampling, which the command calls `simulate`.
#[derive(clap::Args)]
pub struct SampleKeywords {
    /// Add faults of gates, of waiting qubits and of readout
    #[arg(long)]
    pub noisy: bool,
    #[command(flatten)]
    sample: SampleArgs,
}

impl SampleKeywords {
    /// The number of threads, if it is given.
    pub fn threads(&self) -> Option<u16> {
        self.sample.machine.threads
    }

    /// The library's options.
    pub fn options(&self) -> SampleOptions {
        self.sample.options()
    }
}

/// The keywords of `decode`.
#[derive(clap::Args)]
pub struct DecodeKeywords {
    /// How to read keys such as `100` [default: qiskit, or ionq if they are decimal]
    #[arg(long, value_name = "KIND")]
    pub keys: Option<KeyEncoding>,
    /// The shots of the run, where the counts are probabilities [default: 10000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Counts::MOST_SHOTS))]
    pub shots: Option<u64>,
    /// List the best N solutions [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub top: Option<u32>,
}

/// The keywords of `verify`.
#[derive(clap::Args)]
pub struct VerifyKeywords {
    #[command(flatten)]
    machine: MachineArgs,
}

impl VerifyKeywords {
    /// The number of threads, if it is given.
    pub fn threads(&self) -> Option<u16> {
        self.machine.threads
    }

    /// The most bytes that the simulation may take, if that is given.
    pub fn max_memory(&self) -> Option<u64> {
        self.machine.max_memory
    }
}
