//! The help at its two lengths: one screen for `-h`, and everything for `--help`.
//!
//! Each command declares its examples as clap's `before_help`, and both lengths begin with them.

use clap::{Arg, Command};

use super::error::{Result, UsageError};
use super::io;

const TEMPLATE: &str = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";
/// Longer lines are hard to read, however wide the terminal is.
const WIDEST_LINE: usize = 110;

/// What `help` and messages call the program's own job, which has no command.
pub(super) const COMPILE: &str = "compile";

/// The commands that `-h` describes. It only names the others.
const MAIN_COMMANDS: &[&str] = &["solve", "inspect", "simulate", "decode", "submit", "results", "compare"];

/// The flags that `-h` shows, for each command that has too many for one screen.
const MAIN_FLAGS: &[(&str, &[&str])] = &[
    (COMPILE, &["qasm", "report", "problem", "start", "target", "layers", "max-two-qubit-gates"]),
    (
        "solve",
        &[
            "problem",
            "start",
            "target",
            "backend",
            "rounds",
            "polish",
            "qpu-seconds",
            "journal",
            "report",
            "html",
        ],
    ),
    ("inspect", &["problem", "solution", "json"]),
    ("submit", &["job", "shots", "backend", "wait", "dry-run", "yes"]),
    ("compare", &["problem", "algorithm", "start", "target", "layers", "qubits", "csv", "html", "json"]),
    ("experiment", &["problem", "size", "count", "layers", "output", "shard", "merge"]),
];

/// Print the main options and commands, or everything about one command
#[derive(clap::Args)]
#[command(before_help = "Examples:\n  cbqoa-compile help decode\n  cbqoa-compile help compile")]
pub(super) struct Args {
    /// The command to describe, or `compile`
    command: Option<String>,
}

pub(super) fn run(args: &Args, program: &Command) -> Result<()> {
    match &args.command {
        None => print_brief(program, COMPILE),
        Some(name) => print_full(program, name),
    }
}

/// The command called `name`, which is the program itself for [`COMPILE`].
pub(super) fn find<'a>(program: &'a Command, name: &str) -> Result<&'a Command> {
    if name == COMPILE {
        return Ok(program);
    }
    program.find_subcommand(name).ok_or_else(|| UsageError::UnknownCommand { name: name.into() }.into())
}

/// Prints the whole description of a command, and all of its flags.
pub(super) fn print_full(program: &Command, name: &str) -> Result<()> {
    let mut command = find(program, name)?.clone();
    // clap's own long help would also spread each flag over several lines.
    if let Some(description) = command.get_long_about().cloned() {
        command = command.about(description);
    }
    print(command, program)
}

/// Prints what a first use of a command needs.
pub(super) fn print_brief(program: &Command, name: &str) -> Result<()> {
    let mut command = find(program, name)?.clone();
    let mut footer = String::new();
    if command.has_subcommands() {
        let names = command.get_subcommands().map(Command::get_name);
        let others: Vec<&str> = names.filter(|name| !MAIN_COMMANDS.contains(name)).collect();
        footer += &format!("Also: {}\n", others.join(", "));
        command = command.mut_subcommands(|listed| {
            let is_main = MAIN_COMMANDS.contains(&listed.get_name());
            listed.hide(!is_main)
        });
    }
    let main_flags = MAIN_FLAGS.iter().find(|(owner, _)| *owner == name).map(|(_, flags)| *flags);
    if let Some(main_flags) = main_flags {
        command = command.disable_version_flag(true).mut_args(|flag| shown_if_among(flag, main_flags));
        footer += "These are the main options; --help lists all.";
    } else if command.get_long_about().is_some() {
        footer += "--help says more.";
    }
    if !footer.is_empty() {
        command = command.after_help(footer);
    }
    print(command, program)
}

/// Hides `flag` unless it is one of `main_flags`, which stand under one heading in their own order.
fn shown_if_among(flag: Arg, main_flags: &[&str]) -> Arg {
    let Some(long) = flag.get_long() else { return flag };
    match main_flags.iter().position(|main| *main == long) {
        Some(place) => flag.help_heading(None).display_order(place),
        None => flag.hide(true),
    }
}

fn print(mut command: Command, program: &Command) -> Result<()> {
    if command.get_name() != program.get_name() {
        let invocation = format!("{} {}", program.get_name(), command.get_name());
        command = command.bin_name(invocation);
    }
    let help = command.help_template(TEMPLATE).max_term_width(WIDEST_LINE).render_help();
    io::print(&if console::colors_enabled() { help.ansi().to_string() } else { help.to_string() })
}

#[cfg(test)]
mod tests {
    use super::{MAIN_COMMANDS, MAIN_FLAGS, find};

    #[test]
    fn the_main_commands_and_flags_exist() {
        let program = super::super::program();
        assert!(MAIN_COMMANDS.iter().all(|name| find(&program, name).is_ok()));
        for (name, flags) in MAIN_FLAGS {
            let command = find(&program, name).unwrap();
            for flag in *flags {
                assert!(
                    command.get_arguments().any(|known| known.get_long() == Some(flag)),
                    "{name} --{flag}"
                );
            }
        }
    }
}
