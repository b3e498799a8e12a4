//! The `verify` command.

use std::path::PathBuf;
use std::slice;

use cbqoa::text::{count, fact_row, listed};
use cbqoa::{CircuitFile, ErrorKind, Report, Verification};

use super::error::{CommandError, Result};
use super::machine_args::MachineArgs;
use super::{io, report_file, terminal};

/// Read a circuit file back, simulate it gate by gate, and compare it with its report
///
/// The file must be legal on the report's target, have the size that the report states, and give the
/// distribution of the report's ansatz to a total variation distance of 1e-8. Parameters take the report's
/// values. The exit status is 0 only if all of that was checked and holds. It is 1 if something differs or the
/// circuit is too large to simulate, and 2 if a file cannot be read.
#[derive(clap::Args)]
#[command(before_help = "Examples:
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
    let report =
        report_file::load(&args.report, slice::from_ref(&args.circuit), "CIRCUIT", Report::from_json)?;
    report.target().map_err(|error| error.in_file(io::name(&args.report)))?;
    let monitor = terminal::monitor();
    let file = io::load(&args.circuit, |bytes| CircuitFile::parse(bytes, &monitor))?;
    // Both files are sound by now, so a difference between them is a result and not bad input.
    let failed = |error: CommandError| error.in_file(io::name(&args.circuit)).into_failure();
    file.check(&report).map_err(|error| failed(error.into()))?;
    io::print(&structure(&report, &file))?;
    match args.machine.run(|| file.verify(&report, args.machine.max_memory, &monitor)) {
        Ok(verification) => io::print(&agreement(&verification)),
        Err(error) => {
            if error.kind() == ErrorKind::Failure {
                io::print(&fact_row("Outcomes", "NOT CHECKED"))?;
            }
            Err(failed(error))
        }
    }
}

fn structure(report: &Report, file: &CircuitFile) -> String {
    let facts = report.circuit();
    let size = format!(
        "{}, {}, two-qubit depth {}, as the report states",
        count(facts.qubits.unwrap_or(0), "qubit"),
        count(facts.two_qubit_gates.unwrap_or(0), "two-qubit gate"),
        facts.two_qubit_depth.unwrap_or(0)
    );
    let mut text =
        fact_row("File", &format!("{}, legal on {}", file.format(), facts.target)) + &fact_row("Size", &size);
    if file.inputs().len() > 0 {
        text += &fact_row("Parameters", &format!("{}, bound to the report's values", file.inputs().len()));
    }
    text
}

/// A figure of the prediction, given by its name in the report.
fn figure_in_words(name: &str) -> &str {
    match name {
        "p_start" => "the chance of the seed itself",
        "mean" => "the mean cost",
        other => other,
    }
}

fn agreement(Verification { distance, tolerance, figures, .. }: &Verification) -> String {
    let outcomes =
        format!("those of the ansatz: total variation distance {distance:.0e}, tolerance {tolerance:.0e}");
    let figures: Vec<&str> = figures.iter().copied().map(figure_in_words).collect();
    let prediction = match figures[..] {
        [] => "not checked: the report has no exact one".into(),
        _ => format!("{}, as the report states", listed(&figures, "and")),
    };
    fact_row("Outcomes", &outcomes) + &fact_row("Prediction", &prediction) + "Verified.\n"
}
