//! The `solve` command.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use cbqoa::text::{count, number};
use cbqoa::{
    Algorithm, Monitor, Polish, Problem, ProgramSampler, Sampler, SamplerFailure, SolveOptions, solve_with,
};

use super::error::Result;
use super::flags::Flags;
use super::machine_args::MachineArgs;
use super::option_args::{CircuitArgs, SeedArgs, input_files, seed_and_target};
use super::problem_args::{self, ProblemArgs};
use super::solve_service::{self, BackendArgs};
use super::{io, terminal};

/// Answer the whole problem, with rounds of small circuits side by side
///
/// Each round tunes CBQOA circuits for many windows of the current solution, runs them as one job, and folds the shots
/// in. Four classical controls stand beside the result. It runs on the built-in simulator unless you name a machine.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile solve graph.txt
  cbqoa-compile solve graph.txt --target ibm_kingston --qpu-seconds 60 --html run.html
  cbqoa-compile solve graph.txt --backend ibm_kingston --qpu-seconds 60 --journal run
  cbqoa-compile solve formula.cnf --sampler ./my-machine.py --journal run --report run.json")]
pub(super) struct Args {
    /// The problem, or - for standard input
    file: PathBuf,
    /// Run each round's circuits with this executable
    #[arg(long, value_name = "PROGRAM")]
    sampler: Option<PathBuf>,
    /// Stop the sampler if a round takes longer [default: never]
    #[arg(long, value_name = "SECONDS", requires = "sampler", value_parser = seconds)]
    sampler_timeout: Option<Duration>,
    /// Write the report as JSON
    #[arg(long, value_name = "OUT")]
    report: Option<PathBuf>,
    /// Write the report as a page with charts
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Print no summary, progress or notes
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    service: BackendArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ControlChoice {
    All,
    None,
}

/// The flags that become [`SolveOptions`].
#[derive(clap::Args)]
#[command(next_help_heading = "Rounds")]
pub(super) struct SolveArgs {
    /// At most R jobs [default: 16, or by budget]
    #[arg(long, value_name = "R")]
    rounds: Option<usize>,
    /// At most C circuits in a job [default: by problem and budget]
    #[arg(long, value_name = "C")]
    circuits: Option<usize>,
    /// The shots of each circuit [default: by target]
    #[arg(long, value_name = "S")]
    shots: Option<u64>,
    /// A cap on the billed seconds of the whole run
    #[arg(long, value_name = "T")]
    qpu_seconds: Option<f64>,
    /// A cap on the dollars of the whole run
    #[arg(long, value_name = "USD")]
    max_cost: Option<f64>,
    /// The layers of each window [default: 1 on a calibrated target, else 2]
    #[arg(long, value_name = "P")]
    layers: Option<usize>,
    /// Keep B idle qubits between any two windows
    #[arg(long, value_name = "B", default_value_t = SolveOptions::default().buffer)]
    buffer: usize,
    /// What a laptop does after each round
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    polish: Polish,
    /// Whether the classical controls run after the loop
    #[arg(long, value_name = "WHICH", default_value = "all")]
    controls: ControlChoice,
    /// Keep each round in this folder; the same command resumes
    #[arg(long, value_name = "DIR")]
    pub(super) journal: Option<PathBuf>,
    /// Search component J of a portfolio, or of a range of ones
    #[arg(long, value_name = "J", help_heading = "Problem")]
    component: Option<usize>,
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    pub(super) circuit: CircuitArgs,
    #[command(flatten)]
    pub(super) machine: MachineArgs,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

impl SolveArgs {
    pub(super) fn options(&self, problem: &Problem) -> Result<SolveOptions> {
        let mut options = SolveOptions::default();
        options.compile =
            seed_and_target(problem, Algorithm::Cbqoa, &self.seed, &self.circuit, &self.machine)?;
        options.compile.layers = self.layers;
        options.compile.component = self.component;
        options.rounds = self.rounds;
        options.circuits = self.circuits;
        options.shots = self.shots;
        options.qpu_seconds = self.qpu_seconds;
        options.max_cost = self.max_cost;
        options.buffer = self.buffer;
        options.polish = self.polish;
        options.controls = self.controls == ControlChoice::All;
        options.journal = self.journal.clone();
        options.validate()?;
        Ok(options)
    }
}

/// A bar on a terminal. Elsewhere each round gets a line, since a run on a device can take hours.
fn monitor(is_quiet: bool, is_remote: bool) -> Monitor {
    if is_quiet {
        return Monitor::default();
    }
    let monitor = if is_remote && !std::io::stderr().is_terminal() {
        let last = Mutex::new(String::new());
        Monitor::new(move |progress| {
            if let Ok(mut last) = last.lock()
                && progress.stage.starts_with("round")
                && *last != progress.stage
            {
                terminal::say(&format!("{}\n", progress.stage));
                *last = progress.stage.into();
            }
        })
    } else {
        terminal::monitor()
    };
    terminal::with_notes(monitor)
}

/// Without a journal, this is all that is left of the rounds before a failure.
fn note_best_so_far(error: &cbqoa::Error) {
    if let Some(failure) = error.downcast_ref::<SamplerFailure>().filter(|failure| failure.round > 1) {
        let (rounds, objective) = (count(failure.round - 1, "round"), number(failure.best.objective));
        terminal::note(&format!(
            "{rounds} reached {objective}; go on from there with --start {}",
            failure.best.bits
        ));
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let reading = args.problem.load(&args.file)?;
    let mut options = args.solve.options(&reading.problem)?;
    let mut inputs = input_files(&args.solve.seed, &args.solve.circuit);
    inputs.push(&args.file);
    inputs.extend(args.sampler.as_deref());
    let json = args.json.then_some(Path::new("-"));
    let outputs: Vec<&Path> =
        [args.report.as_deref(), args.html.as_deref(), json].into_iter().flatten().collect();
    io::check_outputs(&inputs, &outputs)?;

    let mut sampler = args.sampler.as_ref().map(|path| -> Box<dyn Sampler + Send> {
        let program = ProgramSampler::new(path);
        Box::new(match args.sampler_timeout {
            Some(timeout) => program.with_timeout(timeout),
            None => program,
        })
    });
    let monitor = monitor(args.quiet, sampler.is_some() || args.service.is_given());
    let mut service = args.service.connect(&mut options, &monitor)?;
    let solved = args.solve.machine.run(|| {
        let sampler = sampler.as_deref_mut().map(|sampler| -> &mut dyn Sampler { sampler });
        let sampler = sampler.or(service.as_mut().map(|run| -> &mut dyn Sampler { &mut run.sampler }));
        let solved = solve_with(&reading.problem, &options, sampler, &monitor);
        if let (Err(error), None) = (&solved, &options.journal) {
            note_best_so_far(error);
        }
        // `conclude` needs the library's own error, which `run` would wrap.
        Ok(solved)
    })?;
    let solved = match solved {
        Ok(solved) => solved,
        Err(error) => return solve_service::conclude(error),
    };

    let report = solved.report_for(&Flags, &problem_args::notices(&reading));
    let mut files = Vec::new();
    if let Some(path) = &args.html {
        files.push((path.as_path(), report.html()?));
    }
    files.extend([args.report.as_deref(), json].into_iter().flatten().map(|path| (path, report.to_json())));
    io::write_all(&files)?;
    if args.quiet {
        return Ok(());
    }
    for notice in &report.notices {
        terminal::note(notice);
    }
    if outputs.iter().any(|path| io::is_stream(path)) {
        return Ok(());
    }
    io::print(&(problem_args::read_line(&args.file, &reading) + &report.summary()))
}
