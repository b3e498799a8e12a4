//! The command line: one file per subcommand.
//!
//! It is a front like any other, and uses only the library's public API. `tests/front.rs` compiles it outside the
//! crate to keep it so.

#![allow(
    clippy::field_reassign_with_default,
    reason = "outside the library, its options have no struct literal"
)]

mod backends;
mod cancel;
mod compare;
mod compile;
mod decode;
mod error;
mod experiment;
mod flags;
mod generate;
mod inspect;
mod io;
pub mod keywords;
mod manual;
mod memory;
mod option_args;
mod problem_args;
mod results;
mod service;
mod simulate;
mod solve;
mod solve_service;
mod status;
mod submit;
mod terminal;
mod verify;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use cbqoa::ErrorKind;
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};

pub use memory::Allocator;

use self::error::{Result, UsageError};

const EXAMPLES: &str = "\
Examples:
  cbqoa-compile graph.txt --qasm out.qasm --report run.json
  cbqoa-compile graph.txt --problem max-bisection --target ibm_kingston --qasm out.qasm
  cbqoa-compile formula.cnf --max-two-qubit-gates 200 --qasm out.qasm
  cbqoa-compile decode run.json counts.json";

/// Compile a combinatorial problem to a tuned quantum circuit (CBQOA, arXiv 2203.13936)
///
/// What you fix stays fixed; the compiler chooses the rest.
#[derive(Parser)]
#[command(name = "cbqoa-compile", version, after_help = EXAMPLES, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: compile::Args,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a run has one")]
enum Command {
    Solve(Box<solve::Args>),
    Inspect(inspect::Args),
    Verify(verify::Args),
    Simulate(simulate::Args),
    Decode(decode::Args),
    Backends(backends::Args),
    Submit(submit::Args),
    Status(status::Args),
    Results(results::Args),
    Cancel(cancel::Args),
    Compare(compare::Args),
    Generate(generate::Args),
    Experiment(experiment::Args),
    Completions(manual::Completions),
    Man(manual::Man),
    Schema(manual::SchemaArgs),
}

/// The program's flags. `--help` is as short as `-h`, since the manual has the detail.
fn program() -> clap::Command {
    let brief = |command: clap::Command| {
        let help = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort).help("Print help");
        command.disable_help_flag(true).arg(help.help_heading(None))
    };
    let commands = |command: clap::Command| {
        let about = command.get_long_about().cloned();
        brief(match about {
            Some(about) => command.help_template(format!(
                "{about}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}{{after-help}}"
            )),
            None => command,
        })
    };
    brief(Cli::command()).mut_subcommands(commands)
}

/// Refuses a first word that is no file, but close to a command's name.
fn check_spelling(program: &clap::Command, arguments: &[OsString]) -> Result<()> {
    let Some(word) = arguments.get(1).and_then(|word| word.clone().into_string().ok()) else {
        return Ok(());
    };
    if word.contains(['.', '/']) || word.starts_with('-') || Path::new(&word).exists() {
        return Ok(());
    }
    let advice = match word.as_str() {
        "compile" => "compiling needs no command, so leave the word out".into(),
        "help" => "use --help".into(),
        _ => {
            let distance = |name: &str| strsim::damerau_levenshtein(name, &word);
            let nearest =
                program.get_subcommands().map(clap::Command::get_name).min_by_key(|name| distance(name));
            match nearest.filter(|name| (1..=name.len() / 3).contains(&distance(name))) {
                Some(name) => format!("did you mean `{name}`?"),
                None => return Ok(()),
            }
        }
    };
    Err(UsageError::UnknownWord { word, advice }.into())
}

/// The error for a command that comes after a flag, which clap takes for the file to compile.
fn late_command(program: &clap::Command, arguments: &[OsString]) -> Option<UsageError> {
    let mut words = arguments.iter().skip(1);
    if !words.next()?.to_string_lossy().starts_with('-') {
        return None;
    }
    let command =
        words.find_map(|word| program.find_subcommand(word).filter(|_| !Path::new(word).exists()))?;
    Some(UsageError::LateCommand { command: command.get_name().into() })
}

fn run(arguments: &[OsString]) -> Result<()> {
    let program = program();
    check_spelling(&program, arguments)?;
    let matches = program.clone().try_get_matches_from(arguments);
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) => match late_command(&program, arguments) {
            Some(late) if error.use_stderr() => return Err(late.into()),
            _ => error.exit(),
        },
    };
    let Some(command) = cli.command else { return compile::run(cli.compile) };
    match command {
        Command::Solve(args) => solve::run(*args),
        Command::Inspect(args) => inspect::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Backends(args) => backends::run(args),
        Command::Submit(args) => submit::run(args),
        Command::Status(args) => status::run(args),
        Command::Results(args) => results::run(args),
        Command::Cancel(args) => cancel::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Experiment(args) => experiment::run(args),
        Command::Completions(args) => manual::completions(&args, program),
        Command::Man(args) => manual::man(&args, program),
        Command::Schema(_) => manual::schema(),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command that `arguments` name after the program's own name, and returns the exit status.
///
/// It takes over the process: it handles Ctrl-C, and exits at once after `--help` or bad usage.
pub fn main_with(arguments: &[OsString]) -> u8 {
    let _ = ctrlc::set_handler(|| {
        let _no_file_is_half_written = io::writing();
        terminal::say("\ninterrupted\n");
        std::process::exit(130);
    });
    let outcome = run(arguments);
    terminal::clear_progress();
    match outcome {
        Ok(()) => 0,
        Err(error) => {
            terminal::error(&error.to_string());
            if error.kind() == ErrorKind::Input { 2 } else { 1 }
        }
    }
}
