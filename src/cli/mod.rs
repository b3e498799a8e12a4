//! The command line: one file per subcommand.
//!
//! It is a front like any other: it uses the library's public API, and the hidden helpers for text and files that
//! `lib.rs` lists. `tests/front.rs` compiles it outside the crate to keep it so.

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
mod help;
mod inspect;
mod io;
pub mod keywords;
mod machine_args;
mod manual;
mod memory;
mod mistakes;
mod option_args;
mod problem_args;
mod report_file;
mod results;
mod service;
mod show_args;
mod simulate;
mod solve;
mod solve_service;
mod status;
mod submit;
mod target_arg;
mod terminal;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use cbqoa::ErrorKind;
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};

pub use memory::Allocator;

use self::error::Result;

/// The exit status after Ctrl-C, which shells give as 128 plus the number of the signal.
const INTERRUPTED: i32 = 130;

const EXAMPLES: &str = "\
Examples:
  cbqoa-compile graph.txt --qasm out.qasm --report run.json --html run.html
  cbqoa-compile graph.txt --problem max-bisection --target ibm_kingston --qasm out.qasm
  cbqoa-compile decode run.json counts.json
  cbqoa-compile solve formula.cnf";

/// Compile a combinatorial problem to a tuned quantum circuit (CBQOA, arXiv 2203.13936)
///
/// What you fix stays fixed; the compiler chooses the rest.
#[derive(Parser)]
#[command(name = "cbqoa-compile", version, before_help = EXAMPLES)]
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
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
    Schema(manual::SchemaArgs),
    Help(help::Args),
}

/// Lets the values of `command` be written in any case. A negative number is a value too, and never a flag.
fn with_lenient_values(command: clap::Command) -> clap::Command {
    command.mut_args(|flag| {
        let takes_values = flag.get_action().takes_values();
        flag.ignore_case(takes_values).allow_negative_numbers(takes_values)
    })
}

/// The program's commands and flags.
fn program() -> clap::Command {
    let complete = |command: clap::Command| {
        let help = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort);
        let help = help.help("Print help: one screen with -h, and all with --help").help_heading(None);
        with_lenient_values(command).disable_help_flag(true).arg(help)
    };
    complete(Cli::command()).mut_subcommands(complete)
}

/// Ends a call that clap has not parsed, because it is wrong or asks for help or the version.
fn end_unparsed(error: &clap::Error, program: &clap::Command, arguments: &[OsString]) -> Result<()> {
    if error.kind() != clap::error::ErrorKind::DisplayHelp {
        return Err(mistakes::explain(error, program, arguments).unwrap_or_else(|| error.exit()).into());
    }
    let name = mistakes::command_name(program, arguments);
    if arguments.iter().any(|word| word == "--help") {
        help::print_full(program, name)
    } else {
        help::print_brief(program, name)
    }
}

fn run(arguments: &[OsString]) -> Result<()> {
    let program = program();
    mistakes::check_first_word(&program, arguments)?;
    let matches = program.clone().try_get_matches_from(arguments);
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) => return end_unparsed(&error, &program, arguments),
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
        Command::Help(args) => help::run(&args, &program),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command that `arguments` name after the program's own name, and returns the exit status.
///
/// It takes over the process: it handles Ctrl-C, and may exit at once after `--version` or bad usage.
pub fn main_with(arguments: &[OsString]) -> u8 {
    let _ = ctrlc::set_handler(|| {
        let _no_file_is_half_written = io::writing();
        terminal::say("\ninterrupted\n");
        std::process::exit(INTERRUPTED);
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
