//! Names the right way, where clap would only say that an argument is wrong.

use std::any::TypeId;
use std::ffi::OsString;
use std::num::{ParseFloatError, ParseIntError};
use std::path::Path;

use cbqoa::text::listed;
use clap::builder::PossibleValue;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command};

use super::error::{Result, UsageError};
use super::help::COMPILE;

/// What other programs call the flag for their output.
const OUTPUT_FLAGS: &[&str] = &["-o", "--out", "--output", "--outfile", "--output-file"];
/// What they call the flag for their input.
const INPUT_FLAGS: &[&str] = &["-i", "-f", "--in", "--input", "--file"];
/// Flags of other programs or other commands, and those of ours that may be meant.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("--backend", &["target"]),
    ("--target", &["backend"]),
    ("--device", &["target", "backend"]),
    ("--seed", &["start", "rng-seed"]),
    ("-p", &["layers"]),
    ("--reps", &["layers"]),
    ("--depth", &["layers"]),
    ("--json", &["report"]),
    ("--start", &["solution"]),
    ("--solution", &["start"]),
    ("--noise", &["noisy", "noise-scale"]),
];

/// The name that `word` is a misspelling of, if there is one. Case and punctuation do not count.
pub(super) fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let bare = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let distance = |name: &str| strsim::damerau_levenshtein(&bare(name), &bare(word));
    // A third of the letters may be wrong. With more, unrelated words begin to match.
    names.into_iter().filter(|name| distance(name) <= name.len() / 3).min_by_key(|name| distance(name))
}

/// The name of the command that `arguments` call.
pub(super) fn command_name<'a>(program: &'a Command, arguments: &[OsString]) -> &'a str {
    arguments.get(1).and_then(|word| program.find_subcommand(word)).map_or(COMPILE, Command::get_name)
}

/// Refuses a first word that is no file, but close to a command's name. clap would take it for the file to compile.
pub(super) fn check_first_word(program: &Command, arguments: &[OsString]) -> Result<()> {
    let Some(word) = arguments.get(1).and_then(|word| word.to_str()) else { return Ok(()) };
    let may_be_file = word.contains(['.', '/']) || Path::new(word).exists();
    if may_be_file || word.starts_with('-') || program.find_subcommand(word).is_some() {
        return Ok(());
    }
    let advice = match word {
        COMPILE => "compiling needs no command, so leave the word out".into(),
        "version" => "use --version".into(),
        "run" => "`simulate` or `submit` runs a circuit, and `solve` answers a whole problem".into(),
        _ => match nearest(word, program.get_subcommands().map(Command::get_name)) {
            Some(name) => format!("did you mean `{name}`?"),
            None => return Ok(()),
        },
    };
    Err(UsageError::UnknownWord { word: word.into(), advice }.into())
}

/// A better message than clap's `error`, if there is one.
pub(super) fn explain(error: &clap::Error, program: &Command, arguments: &[OsString]) -> Option<UsageError> {
    let mut program = program.clone();
    program.build();
    let name = command_name(&program, arguments);
    let command = program.find_subcommand(name).unwrap_or(&program);
    let call = RefusedCall { program: &program, command, name, arguments };
    let context = |kind| error.get(kind).map(ContextValue::to_string);
    match error.kind() {
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => wrong_value(error, command),
        // clap takes a second file for a command.
        ErrorKind::ArgumentConflict | ErrorKind::InvalidSubcommand => {
            let word = context(ContextKind::InvalidSubcommand)?;
            Some(call.late_command().unwrap_or_else(|| call.extra_word(word)))
        }
        ErrorKind::UnknownArgument => {
            let word = context(ContextKind::InvalidArg)?;
            Some(match call.late_command() {
                Some(late) => late,
                None if word.starts_with('-') => call.unknown_flag(word, context(ContextKind::SuggestedArg)),
                None => call.extra_word(word),
            })
        }
        _ => None,
    }
}

/// The flag of `command` whose value `error` refuses, if that is what it does.
pub(super) fn flag_with_bad_value<'a>(error: &clap::Error, command: &'a Command) -> Option<&'a Arg> {
    if !matches!(error.kind(), ErrorKind::InvalidValue | ErrorKind::ValueValidation) {
        return None;
    }
    let shown = error.get(ContextKind::InvalidArg)?.to_string();
    command.get_arguments().find(|flag| flag.to_string() == shown)
}

/// The value that `error` refuses.
pub(super) fn bad_value(error: &clap::Error) -> String {
    error.get(ContextKind::InvalidValue).map(ContextValue::to_string).unwrap_or_default()
}

/// What `flag` would have accepted.
pub(super) fn accepted_values(error: &clap::Error, flag: &Arg) -> String {
    let choices = flag.get_possible_values();
    if !choices.is_empty() {
        let names: Vec<&str> = choices.iter().map(PossibleValue::get_name).collect();
        return format!("give one of {}", names.join(", "));
    }
    let Some(cause) = std::error::Error::source(error) else { return "give a value".into() };
    // The standard library's "invalid digit found in string" would puzzle somebody who gave a number.
    if cause.is::<ParseFloatError>() {
        "give a number".into()
    } else if !cause.is::<ParseIntError>() {
        cause.to_string()
    } else if flag.get_value_parser().type_id() == TypeId::of::<i64>() {
        "give a whole number that fits 64 bits".into()
    } else {
        "give a whole number that is not negative, and fits 64 bits".into()
    }
}

/// The error for a value that its flag refuses. clap's own words do for one that is missing.
fn wrong_value(error: &clap::Error, command: &Command) -> Option<UsageError> {
    let (flag, value) = (flag_with_bad_value(error, command)?, bad_value(error));
    if value.is_empty() {
        return None;
    }
    let choices = flag.get_possible_values();
    let spelling = nearest(&value, choices.iter().flat_map(|choice| choice.get_name_and_aliases()));
    let advice = match choices.iter().find(|choice| spelling.is_some_and(|word| choice.matches(word, false)))
    {
        Some(meant) => format!("did you mean `{}`?", meant.get_name()),
        None => accepted_values(error, flag),
    };
    let flag = flag.get_long().map_or_else(|| value_name(flag).into(), |long| format!("--{long}"));
    Some(UsageError::BadValue { flag, value, advice })
}

/// Arguments that clap has refused, and the command that they are for.
struct RefusedCall<'a> {
    program: &'a Command,
    command: &'a Command,
    name: &'a str,
    arguments: &'a [OsString],
}

/// The flag of `command` that is written as `word`.
fn flag_of<'a>(command: &'a Command, word: &str) -> Option<&'a Arg> {
    let long = word.strip_prefix("--")?;
    command.get_arguments().find(|flag| flag.get_long() == Some(long))
}

fn value_name(flag: &Arg) -> &str {
    flag.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str())
}

impl RefusedCall<'_> {
    /// The command as the subject of a sentence.
    fn subject(&self) -> String {
        if self.name == COMPILE { "compiling".into() } else { format!("`{}`", self.name) }
    }

    /// A command after a flag or a file, where clap does not look for one.
    fn late_command(&self) -> Option<UsageError> {
        if self.name != COMPILE {
            return None;
        }
        for pair in self.arguments.windows(2) {
            let (before, word) = (pair[0].to_string_lossy(), &pair[1]);
            let is_value =
                flag_of(self.command, &before).is_some_and(|flag| flag.get_action().takes_values());
            if let Some(command) = self.program.find_subcommand(word)
                && !is_value
                && !Path::new(word).exists()
            {
                return Some(UsageError::LateCommand { command: command.get_name().into() });
            }
        }
        None
    }

    /// A word beyond the files that the command takes.
    fn extra_word(&self, word: String) -> UsageError {
        let takes_word =
            |flag: &&Arg| flag.get_possible_values().iter().any(|choice| choice.matches(&word, true));
        let advice = if word.parse::<f64>().is_ok() {
            "the values of a list are joined by commas, without spaces".into()
        } else if let Some(long) = self.command.get_arguments().filter(takes_word).find_map(Arg::get_long) {
            format!("did you mean --{long} {word}?")
        } else {
            self.output_advice()
        };
        let takes = match self.positionals().as_slice() {
            [] => "only options".into(),
            names => format!("only {}", listed(names, "and")),
        };
        UsageError::ExtraWord { word, subject: self.subject(), takes, advice }
    }

    /// `similar` is the flag that clap finds closest in spelling.
    fn unknown_flag(&self, mut flag: String, similar: Option<String>) -> UsageError {
        let advice = if let Some(word) = self.long_flag_with_one_dash() {
            flag = word;
            format!("write -{flag}, with two dashes")
        } else if OUTPUT_FLAGS.contains(&flag.as_str()) {
            self.output_advice()
        } else if self.is_flag_for_positional(&flag) {
            format!("give {} without a flag", listed(&self.positionals(), "and"))
        } else {
            match (self.owners(&flag), self.synonyms(&flag)) {
                (Some(owners), Some(meant)) => format!("it belongs to {owners}; did you mean {meant}?"),
                (Some(owners), None) => format!("it belongs to {owners}"),
                (None, meant) => match meant.or(similar) {
                    Some(meant) => format!("did you mean {meant}?"),
                    None => "--help lists the options".into(),
                },
            }
        };
        UsageError::UnknownFlag { flag, subject: self.subject(), advice }
    }

    /// clap reads `-qasm` as a run of one-letter flags.
    fn long_flag_with_one_dash(&self) -> Option<String> {
        let mut words = self.arguments.iter().map(|word| word.to_string_lossy().into_owned());
        words.find(|word| flag_of(self.command, &format!("-{word}")).is_some())
    }

    fn positionals(&self) -> Vec<&str> {
        self.command.get_positionals().map(value_name).collect()
    }

    /// Whether `flag` seems to name a file that the command takes by its position, as in `decode --report run.json`.
    fn is_flag_for_positional(&self, flag: &str) -> bool {
        let mut positionals = self.command.get_positionals();
        positionals.any(|file| INPUT_FLAGS.contains(&flag) || flag == format!("--{}", file.get_id()))
    }

    /// How to have the command's result in a file.
    fn output_advice(&self) -> String {
        let outputs = self.command.get_arguments().filter(|flag| value_name(flag) == "OUT");
        let flags: Vec<String> = outputs.filter_map(Arg::get_long).map(|long| format!("--{long}")).collect();
        if flags.is_empty() {
            return "--help shows how to call it".into();
        }
        format!("name a file to write with {}", listed(&flags, "or"))
    }

    /// The commands that have `flag`.
    fn owners(&self, flag: &str) -> Option<String> {
        let mut owners = Vec::new();
        if flag_of(self.program, flag).is_some() {
            owners.push("compiling".into());
        }
        for command in self.program.get_subcommands().filter(|command| flag_of(command, flag).is_some()) {
            owners.push(format!("`{}`", command.get_name()));
        }
        (!owners.is_empty()).then(|| listed(&owners, "and"))
    }

    /// The command's own flags for what `flag` means elsewhere.
    fn synonyms(&self, flag: &str) -> Option<String> {
        let (_, longs) = SYNONYMS.iter().find(|(foreign, _)| *foreign == flag)?;
        let mut own: Vec<String> = longs.iter().map(|long| format!("--{long}")).collect();
        own.retain(|flag| flag_of(self.command, flag).is_some());
        (!own.is_empty()).then(|| listed(&own, "or"))
    }
}
