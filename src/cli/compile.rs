//! The main command: from a problem file to a circuit and its report.

use std::path::{Path, PathBuf};

use cbqoa::text::summary_row;
use cbqoa::{Compiled, Kind, Monitor, Options, Problem, QasmDialect, QasmVersion, Report, Setting};

use super::error::{Result, UsageError};
use super::flags::Flags;
use super::option_args::OptionArgs;
use super::problem_args::{self, ProblemArgs};
use super::{io, terminal};

/// The graph that is compiled when no file is given, and its seed.
const EXAMPLE: &str = "6 9\n1 2 0.9\n1 4 0.3\n1 5 0.7\n2 3 0.8\n2 6 0.4\n3 4 0.6\n3 6 0.2\n4 5 1\n5 6 0.5\n";
const EXAMPLE_SEED: &str = "000111";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The problem, or - for standard input [default: a six-vertex example]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    /// Search component J of a portfolio or of a range of ones, or write a circuit for each
    #[arg(long, value_name = "J|all", value_parser = component, help_heading = "Problem")]
    component: Option<Component>,
    #[command(flatten)]
    options: OptionArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct OutputArgs {
    /// Write the circuit as OpenQASM; - is standard output
    #[arg(long, value_name = "OUT")]
    qasm: Option<PathBuf>,
    #[command(flatten)]
    dialect: DialectArgs,
    /// Write the circuit in IonQ's native JSON
    #[arg(long, value_name = "OUT")]
    ionq_json: Option<PathBuf>,
    /// Write the JSON report, which verify, decode and submit need
    #[arg(long, value_name = "OUT")]
    report: Option<PathBuf>,
    /// Write a page with the verdict and pictures
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Print a diagram of the circuit
    #[arg(long)]
    draw: bool,
    /// Also print the size after each pass, the candidates and the times
    #[arg(long, short, conflicts_with = "quiet")]
    verbose: bool,
    /// Print only errors
    #[arg(long, short)]
    quiet: bool,
}

/// The kind of OpenQASM.
#[derive(clap::Args)]
pub(super) struct DialectArgs {
    /// The version of OpenQASM
    #[arg(long, value_name = "V", value_enum, default_value_t)]
    pub(super) qasm_version: QasmVersion,
    /// Whose reader the OpenQASM is for
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    pub(super) qasm_dialect: QasmDialect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Component {
    One(usize),
    All,
}

fn component(text: &str) -> std::result::Result<Component, &'static str> {
    if text == "all" {
        Ok(Component::All)
    } else {
        text.parse().map(Component::One).or(Err("expected a number or `all`"))
    }
}

/// `out.qasm` becomes `out.component-2.qasm`.
fn for_component(path: &Path, component: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(".component-{component}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

impl OutputArgs {
    fn paths(&self) -> Vec<&Path> {
        [&self.qasm, &self.ionq_json, &self.report, &self.html]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect()
    }

    /// Refuses what cannot be written before any time is spent on it.
    fn admit(&self, options: &Options) -> Result<()> {
        options.validate_qasm_as(self.dialect.qasm_version, self.dialect.qasm_dialect)?;
        if self.ionq_json.is_some() {
            options.validate_ionq_json()?;
        }
        Ok(())
    }

    /// The contents of [`Self::paths`].
    fn texts(&self, compiled: &Compiled, report: &Report, monitor: &Monitor) -> cbqoa::Result<Vec<String>> {
        let texts = [
            self.qasm
                .as_ref()
                .map(|_| compiled.qasm_as(self.dialect.qasm_version, self.dialect.qasm_dialect)),
            self.ionq_json.as_ref().map(|_| compiled.ionq_json()),
            self.report.as_ref().map(|_| Ok(report.to_json())),
            self.html.as_ref().map(|_| report.html(None, monitor)),
        ];
        texts.into_iter().flatten().collect()
    }

    /// What a person reads. It moves to standard error when a file takes standard output.
    fn show(&self, compiled: &Compiled, report: &Report, read: &str, written: &[PathBuf]) -> Result<()> {
        let mut text = String::new();
        if self.draw {
            text += &(compiled.diagram() + "\n");
        }
        if self.verbose {
            text += &compiled.details();
        }
        if !self.quiet {
            for notice in report.notices() {
                terminal::note(notice);
            }
            text += &format!("{read}{}{}", report.summary(), list_written(written));
        }
        if written.iter().any(|path| io::is_stream(path)) {
            terminal::say(&text);
        } else if let Err(error) = io::print(&text) {
            // The files are the result, and they have replaced the older ones.
            if written.is_empty() {
                return Err(error);
            }
            terminal::warning(&format!("the files were written, but not the summary: {error}"));
        }
        if !self.quiet {
            for warning in report.warnings() {
                terminal::warning(warning);
            }
        }
        Ok(())
    }
}

/// The last line of the summary.
fn list_written(paths: &[PathBuf]) -> String {
    let files: Vec<String> =
        paths.iter().filter(|path| !io::is_stream(path)).map(|path| io::name(path)).collect();
    match (paths, files.as_slice()) {
        ([], _) => summary_row("Wrote", "nothing; add --qasm FILE and --report FILE"),
        (_, []) => String::new(),
        _ => summary_row("Wrote", &files.join(", ")),
    }
}

/// What the arguments ask to compile.
struct Compilation {
    /// The line that says what the file was read as, or nothing without a file.
    read: String,
    problem: Problem,
    options: Options,
    /// Those of the reader, and the command's own.
    notices: Vec<String>,
}

/// One circuit to compile, and the files that it goes to.
struct Destination {
    component: Option<usize>,
    paths: Vec<PathBuf>,
}

impl Args {
    fn load(&self) -> Result<Compilation> {
        let Some(path) = &self.file else { return self.example() };
        let reading = self.problem.load(path)?;
        let options = self.options.options(&reading.problem)?;
        let read = problem_args::read_line(path, &reading);
        Ok(Compilation { read, notices: problem_args::notices(&reading), problem: reading.problem, options })
    }

    fn example(&self) -> Result<Compilation> {
        let mut read_options = self.problem.options();
        let kind = *read_options.problem.get_or_insert(Kind::MaxBisection);
        if !matches!(kind, Kind::MaxCut | Kind::MaxBisection | Kind::IndependentSet | Kind::VertexCover) {
            return Err(UsageError::NoExample { kind }.into());
        }
        let reading = cbqoa::read(EXAMPLE.as_bytes(), &read_options)
            .map_err(|error| error.in_file("the built-in example"))?;
        let (mut notices, problem) = (problem_args::notices(&reading), reading.problem);
        let mut options = self.options.options(&problem)?;
        let is_seed_open = options.start.is_none() && options.seeder.is_none() && options.roundings == 1;
        if is_seed_open && options.algorithm.takes(Setting::Start) {
            options.start = problem.parse_start(EXAMPLE_SEED).ok();
        }
        let from = options.start.as_ref().map(|seed| format!(" from the seed {seed}")).unwrap_or_default();
        notices.push(format!("no file was given, so this is the built-in six-vertex {kind}{from}"));
        Ok(Compilation { read: String::new(), problem, options, notices })
    }
}

impl Compilation {
    /// One circuit, or one for each component that has something to search.
    fn destinations(&mut self, component: Option<Component>, paths: &[&Path]) -> Result<Vec<Destination>> {
        let single =
            |component| vec![Destination { component, paths: paths.iter().map(PathBuf::from).collect() }];
        match component {
            None => return Ok(single(None)),
            Some(Component::One(j)) => return Ok(single(Some(j))),
            Some(Component::All) if paths.iter().any(|path| io::is_stream(path)) => {
                return Err(UsageError::ComponentsToStream.into());
            }
            Some(Component::All) => {}
        }
        let (components, mut destinations) = (self.problem.components().count(), Vec::new());
        for j in self.problem.components() {
            if components == 1 || self.problem.has_moves(j) {
                let paths = paths.iter().map(|path| for_component(path, j)).collect();
                destinations.push(Destination { component: Some(j), paths });
            } else {
                self.notices.push(format!("component {j} holds a single solution, so it gets no circuit"));
            }
        }
        if destinations.is_empty() {
            return Err(UsageError::NoComponentMoves { components }.into());
        }
        Ok(destinations)
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut compilation = args.load()?;
    args.output.admit(&compilation.options)?;
    let destinations = compilation.destinations(args.component, &args.output.paths())?;
    let mut inputs = args.options.input_files();
    inputs.extend(args.file.as_deref());
    let outputs: Vec<&Path> = destinations.iter().flat_map(|to| &to.paths).map(PathBuf::as_path).collect();
    io::check_outputs(&inputs, &outputs)?;

    let Compilation { read, problem, mut options, notices } = compilation;
    let monitor = if args.output.quiet { Monitor::default() } else { terminal::monitor() };
    let (mut circuits, mut texts) = (Vec::new(), Vec::new());
    args.options.machine.run(|| {
        for destination in &destinations {
            options.component = destination.component;
            let compiled = cbqoa::compile_with(&problem, &options, &monitor)?;
            let report = compiled.report_for(&Flags, &notices);
            texts.extend(args.output.texts(&compiled, &report, &monitor)?);
            circuits.push((compiled, report));
        }
        Ok(())
    })?;
    io::write_all(&outputs.iter().zip(texts).collect::<Vec<_>>())?;
    for ((compiled, report), destination) in circuits.iter().zip(&destinations) {
        args.output.show(compiled, report, &read, &destination.paths)?;
    }
    Ok(())
}
