//! The `compare` command.

use std::path::{Path, PathBuf};

use cbqoa::study::{CompareOptions, ComparisonTable, compare_with};
use cbqoa::{Algorithm, Options, Problem};

use super::error::Result;
use super::flags::Flags;
use super::machine_args::MachineArgs;
use super::option_args::{CircuitArgs, SeedArgs, StructureArgs, TuningArgs, input_files, shared_options};
use super::problem_args::{self, ProblemArgs};
use super::{io, terminal};

/// Tune every algorithm on one problem, and tabulate them
///
/// The first two rows are classical: the seeder, and local search from its solutions. The ratio is 0 for a random
/// feasible solution and 1 for the best, and POGS is the chance of a ratio of at least --threshold. All circuits
/// search the same window, which CBQOA's run settles, and on a calibrated target all are judged under its noise.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile compare graph.txt --problem max-bisection
  cbqoa-compile compare formula.cnf --target ibm_kingston --algorithm cbqoa,qaoa --csv table.csv
  cbqoa-compile compare graph.txt --target ionq --sweep-noise 0.5,1,2,4 --html sweep.html")]
pub(super) struct Args {
    /// The problem, or - for standard input
    file: PathBuf,
    /// Print the table as JSON
    #[arg(long)]
    json: bool,
    /// Write the table as CSV, to a file or in place of the text
    #[arg(long, value_name = "OUT", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Write the table as a page with charts
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    comparison: CompareArgs,
}

/// The flags that become [`Options`] and [`CompareOptions`].
#[derive(clap::Args)]
pub(super) struct CompareArgs {
    /// Search component J of a portfolio, or of a range of ones
    #[arg(long, value_name = "J", help_heading = "Problem")]
    component: Option<usize>,
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    ansatz: AlgorithmListArgs,
    #[command(flatten)]
    tuning: TuningArgs,
    #[command(flatten)]
    pub(super) circuit: CircuitArgs,
    #[command(flatten)]
    comparison: ThresholdAndSweepArgs,
    #[command(flatten)]
    pub(super) machine: MachineArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Comparison")]
struct ThresholdAndSweepArgs {
    /// The ratio from which a solution counts as good
    #[arg(long, value_name = "X", default_value_t = CompareOptions::default().threshold)]
    threshold: f64,
    /// Repeat the comparison with each of these numbers of layers
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    sweep_layers: Vec<usize>,
    /// Repeat it with each of these caps on the two-qubit gates
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    sweep_gates: Vec<usize>,
    /// Repeat it with each of these multiples of the calibrated noise
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    sweep_noise: Vec<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ansatz")]
struct AlgorithmListArgs {
    /// The quantum algorithms to compare [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    #[command(flatten)]
    structure: StructureArgs,
}

impl CompareArgs {
    pub(super) fn options(&self, problem: &Problem) -> Result<(Options, CompareOptions)> {
        let Self { component, seed, ansatz, tuning, circuit, comparison, machine } = self;
        let mut options = shared_options(problem, Algorithm::Cbqoa, seed, tuning, circuit, machine)?;
        options.component = *component;
        ansatz.structure.apply(&mut options);
        let mut compare_options = CompareOptions::default();
        compare_options.algorithms.clone_from(&ansatz.algorithm);
        compare_options.threshold = comparison.threshold;
        compare_options.sweep_layers.clone_from(&comparison.sweep_layers);
        compare_options.sweep_gates.clone_from(&comparison.sweep_gates);
        compare_options.sweep_noise.clone_from(&comparison.sweep_noise);
        Ok((options, compare_options))
    }
}

/// A text that only grows, and how much of it is on standard output.
#[derive(Default)]
struct GrowingText {
    printed: usize,
}

impl GrowingText {
    fn show(&mut self, text: &str) -> Result<()> {
        io::print(&text[self.printed..])?;
        self.printed = text.len();
        Ok(())
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let reading = args.problem.load(&args.file)?;
    let (options, compare_options) = args.comparison.options(&reading.problem)?;
    let CompareArgs { seed, circuit, machine, .. } = &args.comparison;
    let mut inputs = input_files(seed, circuit);
    inputs.push(&args.file);
    let json = args.json.then_some(Path::new("-"));
    let outputs: Vec<&Path> =
        [args.csv.as_deref(), args.html.as_deref(), json].into_iter().flatten().collect();
    io::check_outputs(&inputs, &outputs)?;

    let shows_text = !outputs.iter().any(|path| io::is_stream(path));
    let read = problem_args::read_line(&args.file, &reading);
    let mut text = GrowingText::default();
    let mut on_row = |table: &ComparisonTable| {
        if shows_text {
            // What cannot be printed now is tried again at the end, after the files are safe.
            let _ = text.show(&format!("{read}{}", table.text_of_rows()));
        }
    };
    let comparison = machine.run(|| {
        compare_with(&reading.problem, &options, &compare_options, &terminal::monitor(), &mut on_row)
    })?;
    let table = comparison.table_for(&Flags, &problem_args::notices(&reading));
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
    if shows_text {
        text.show(&format!("{read}{}", table.text()))?;
    }
    for notice in &table.notices {
        terminal::note(notice);
    }
    Ok(())
}
