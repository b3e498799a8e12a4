//! The `verify` command.

use std::path::{Path, PathBuf};

use super::option_args::MachineArgs;
use super::{io, terminal};
use crate::base::text::{count, printable};
use crate::base::{Error, Result};
use crate::report::Report;
use crate::verify::{self, Parsed, Simulation};

/// Read a circuit file back, simulate it gate by gate, and compare it with its report
///
/// The file must be legal on the report's target, have the size that the report states, and give the
/// distribution of the report's ansatz to a total variation distance of 1e-8. Parameters take the report's
/// values. The exit status is 0 only if all of that was checked and holds. It is 1 if something differs or the
/// circuit is too large to simulate, and 2 if a file cannot be read.
#[derive(clap::Args)]
#[command(after_help = "Example:
  cbqoa-compile graph.txt --qasm run.qasm --report run.json
  cbqoa-compile verify run.json run.qasm")]
pub(super) struct Args {
    /// The file that --report wrote
    report: PathBuf,
    /// The file that --qasm or --ionq-json wrote; `-` is standard input
    circuit: PathBuf,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    if io::is_stream(&args.report) && io::is_stream(&args.circuit) {
        return Err(Error::input("only one file can come from standard input (`-`); give the other by name"));
    }
    let report =
        Report::from_json(&io::read(&args.report)?).map_err(|error| error.in_file(io::name(&args.report)))?;
    report.target().map_err(|error| error.in_file(io::name(&args.report)))?;
    terminal::show_progress();
    let parsed = read_circuit(&args.circuit)?;
    // Both files are sound by now, so a difference between them is a result and not bad input.
    let failed = |error: Error| Error::failure(error.in_file(io::name(&args.circuit)).to_string());
    verify::check_structure(&report, &parsed).map_err(failed)?;
    io::print(&structure(&report, &parsed))?;
    let simulate = || verify::check_distribution(&report, parsed, &args.machine.limits());
    match args.machine.run(simulate).map_err(failed)? {
        Simulation::Agrees { distance, tolerance, figures } => {
            io::print(&agreement(distance, tolerance, &figures))
        }
        Simulation::TooLarge(limit) => {
            io::print(&line("Outcomes", "NOT CHECKED"))?;
            Err(failed(Error::failure(format!(
                "not verified: its gates and size are right, but its outcomes could not be simulated ({limit}); \
                 compile with a smaller --qubits for a circuit that can be checked in full"
            ))))
        }
    }
}

fn read_circuit(path: &Path) -> Result<Parsed> {
    let not_text = |_| Error::input("is not UTF-8 text; give the file that --qasm or --ionq-json wrote");
    let parsed = String::from_utf8(io::read(path)?).map_err(not_text).and_then(|text| verify::parse(&text));
    parsed.map_err(|error| error.in_file(io::name(path)))
}

fn line(label: &str, text: &str) -> String {
    format!("{label:<12}{}\n", printable(text))
}

fn structure(report: &Report, parsed: &Parsed) -> String {
    let facts = &report.circuit;
    let size = format!(
        "{}, {}, two-qubit depth {}, as the report states",
        count(facts.qubits.unwrap_or(0), "qubit"),
        count(facts.two_qubit_gates.unwrap_or(0), "two-qubit gate"),
        facts.two_qubit_depth.unwrap_or(0)
    );
    let mut text =
        line("File", &format!("{}, legal on {}", parsed.format, facts.target)) + &line("Size", &size);
    if !parsed.parameters.is_empty() {
        text += &line("Parameters", &format!("{}, bound to the report's values", parsed.parameters.len()));
    }
    text
}

fn agreement(distance: f64, tolerance: f64, figures: &[&str]) -> String {
    let outcomes =
        format!("those of the ansatz: total variation distance {distance:.0e}, tolerance {tolerance:.0e}");
    let prediction = match figures {
        [] => "not checked: the report has no exact one".into(),
        _ => format!("{} as the report states", figures.join(" and ")),
    };
    line("Outcomes", &outcomes) + &line("Prediction", &prediction) + "Verified.\n"
}
