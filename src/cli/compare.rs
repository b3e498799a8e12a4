//! The `compare` command.

use std::path::{Path, PathBuf};

use cbqoa::study::{CompareOptions, compare};
use cbqoa::{Algorithm, MoveGraph, QwoaGraph};

use super::error::Result;
use super::flags::Flags;
use super::option_args::{CircuitArgs, MachineArgs, SeedArgs, TuningArgs, shared_options};
use super::problem_args::{self, ProblemArgs};
use super::{io, terminal};

/// Tune every algorithm on one problem, and tabulate them
///
/// The first two rows are classical: the seeder, and local search from its solutions. The ratio is 0 for a random
/// feasible solution and 1 for the best, and POGS is the chance of a ratio of at least --threshold.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cbqoa-compile compare graph.txt --problem max-bisection
  cbqoa-compile compare formula.cnf --target ibm_kingston --algorithm cbqoa,qaoa --csv table.csv")]
pub(super) struct Args {
    /// The problem, or - for standard input
    file: PathBuf,
    /// Print the table as JSON
    #[arg(long)]
    json: bool,
    /// Write the table as CSV, to a file or in place of the text
    #[arg(long, value_name = "OUT", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Write the table as a page with a chart
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// The ratio from which a solution counts as good
    #[arg(long, value_name = "X", default_value_t = CompareOptions::default().threshold, allow_negative_numbers = true)]
    threshold: f64,
    #[command(flatten)]
    problem: ProblemArgs,
    /// Search component J of the domain
    #[arg(long, value_name = "J", help_heading = "Problem")]
    component: Option<usize>,
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    entrants: EntrantArgs,
    #[command(flatten)]
    tuning: TuningArgs,
    #[command(flatten)]
    circuit: CircuitArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ansatz")]
struct EntrantArgs {
    /// The quantum algorithms to compare [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// The number of layers of each [default: 3, or by budget and noise]
    #[arg(long, value_name = "P")]
    layers: Option<usize>,
    /// The Trotter steps of cbqoa and alternating
    #[arg(long, value_name = "N")]
    trotter_steps: Option<usize>,
    /// Which pairs cbqoa and alternating may swap
    #[arg(long, value_name = "GRAPH", default_value = "all")]
    moves: MoveGraph,
    /// The graph that qwoa walks on [default: cycle]
    #[arg(long, value_name = "GRAPH")]
    qwoa_graph: Option<QwoaGraph>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let reading = args.problem.load(&args.file)?;
    let Args { seed, tuning, circuit, machine, .. } = args;
    let mut options = shared_options(&reading.problem, Algorithm::Cbqoa, &seed, &tuning, &circuit, &machine)?;
    options.component = args.component;
    let mut entrants = CompareOptions::default();
    entrants.threshold = args.threshold;
    EntrantArgs {
        algorithm: entrants.algorithms,
        layers: options.layers,
        trotter_steps: options.trotter_steps,
        moves: options.moves,
        qwoa_graph: options.qwoa_graph,
    } = args.entrants;
    let inputs: Vec<&Path> = [args.file.as_path()].into_iter().chain(circuit.device_file()).collect();
    let json = args.json.then_some(Path::new("-"));
    let outputs: Vec<&Path> =
        [args.csv.as_deref(), args.html.as_deref(), json].into_iter().flatten().collect();
    io::check_outputs(&inputs, &outputs)?;

    let comparison = machine.run(|| compare(&reading.problem, &options, &entrants, &terminal::monitor()))?;
    let table = comparison.table_for(&Flags, &problem_args::notices(&reading));
    for notice in &table.notices {
        terminal::note(notice);
    }
    let mut files = Vec::new();
    if let Some(path) = &args.csv {
        files.push((path.as_path(), table.csv()));
    }
    if let Some(path) = &args.html {
        files.push((path, table.html()?));
    }
    if let Some(path) = json {
        files.push((path, io::json(&table)?));
    }
    io::write_all(&files)?;
    if outputs.iter().any(|path| io::is_stream(path)) { Ok(()) } else { io::print(&table.text()) }
}
