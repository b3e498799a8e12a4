//! The `compare` command.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::error::{CommandError as Error, Result};
use super::option_args::{CircuitArgs, MachineArgs, SeedArgs, TuningArgs, shared_options};
use super::problem_args::ProblemArgs;
use super::{io, terminal};
use crate::ansatz::{Algorithm, QwoaGraph};
use crate::compile::Options;
use crate::problem::MoveGraph;
use crate::study::comparison::compare;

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
    #[arg(long, value_name = "X", default_value_t = 0.9, allow_negative_numbers = true)]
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
    if !(0.0..=1.0).contains(&args.threshold) {
        return Err(Error::input(format!(
            "--threshold is {}, but must be a ratio from 0 to 1",
            args.threshold
        )));
    }
    let reading = args.problem.load(&args.file)?;
    let EntrantArgs { algorithm, layers, trotter_steps, moves, qwoa_graph } = args.entrants;
    let shared = shared_options(
        &reading.problem,
        Algorithm::Cbqoa,
        &args.seed,
        &args.tuning,
        &args.circuit,
        &args.machine,
    )?;
    let options = Options { component: args.component, layers, trotter_steps, moves, qwoa_graph, ..shared };
    let inputs: Vec<&Path> = [args.file.as_path()].into_iter().chain(args.circuit.device_file()).collect();
    let json = args.json.then_some(Path::new("-"));
    let outputs: Vec<&Path> =
        [args.csv.as_deref(), args.html.as_deref(), json].into_iter().flatten().collect();
    io::check_outputs(&inputs, &outputs)?;
    terminal::show_progress();

    let is_wanted = |one: &Algorithm| algorithm.is_empty() || algorithm.contains(one);
    let algorithms: Vec<Algorithm> = Algorithm::value_variants().iter().copied().filter(is_wanted).collect();
    let mut table = args.machine.run(|| compare(&reading.problem, &options, &algorithms, args.threshold))?;
    table.notices.splice(..0, reading.notices);
    table.notices.iter().for_each(|notice| terminal::note(notice));
    let texts = [
        args.csv.as_ref().map(|_| Ok(table.csv()?)),
        args.html.as_ref().map(|_| Ok(table.html()?)),
        json.map(|_| io::json(&table)),
    ];
    let texts: Vec<String> = texts.into_iter().flatten().collect::<Result<_>>()?;
    io::write_all(&outputs.iter().zip(texts).collect::<Vec<_>>())?;
    if outputs.iter().any(|path| io::is_stream(path)) { Ok(()) } else { io::print(&table.text()) }
}
