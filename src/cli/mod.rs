//! The command line: one file per subcommand.

mod backends;
mod cancel;
mod compare;
mod decode;
mod experiment;
mod generate;
mod inspect;
mod io;
mod problem_args;
mod results;
mod service;
mod simulate;
mod status;
mod submit;
mod terminal;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::ErrorKind;

#[derive(Parser)]
#[command(name = "cbqoa-compile", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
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
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let _ = ctrlc::set_handler(|| {
        let _no_file_is_half_written = io::writing();
        terminal::say("\ninterrupted\n");
        std::process::exit(130);
    });
    let outcome = match Cli::parse().command {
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
    };
    terminal::clear_progress();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&error.to_string());
            ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
        }
    }
}
