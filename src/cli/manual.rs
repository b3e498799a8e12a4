//! The commands that describe the program: completions, the man page and the report's schema.

use cbqoa::Report;
use clap::Command;
use clap_complete::Shell;

use super::error::{Result, SystemError};
use super::{help, io};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  cbqoa-compile completions bash > ~/.local/share/bash-completion/completions/cbqoa-compile"
)]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

pub(super) fn completions(args: &CompletionsArgs, mut program: Command) -> Result<()> {
    let (name, mut script) = (program.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut program, name, &mut script);
    io::print(&String::from_utf8_lossy(&script))
}

/// Print a man page
#[derive(clap::Args)]
#[command(
    before_help = "Examples:\n  cbqoa-compile man > cbqoa-compile.1\n  cbqoa-compile man submit | man -l -"
)]
pub(super) struct ManArgs {
    /// The command to describe [default: the program]
    command: Option<String>,
}

pub(super) fn man(args: &ManArgs, mut program: Command) -> Result<()> {
    program.build();
    let described = help::find(&program, args.command.as_deref().unwrap_or(help::COMPILE))?.clone();
    // A man page has no place for the examples at its top, so they go to its end.
    let parts = [described.get_before_help(), described.get_after_help()];
    let end: Vec<String> = parts.into_iter().flatten().map(ToString::to_string).collect();
    let described = described.after_help(end.join("\n\n"));
    let mut page = Vec::new();
    clap_mangen::Man::new(described).render(&mut page).map_err(SystemError::Print)?;
    io::print(&String::from_utf8_lossy(&page))
}

/// Print the JSON schema of reports
#[derive(clap::Args)]
#[command(before_help = "Example:\n  cbqoa-compile schema > report.schema.json")]
pub(super) struct SchemaArgs {}

pub(super) fn schema() -> Result<()> {
    io::print(&Report::schema())
}
