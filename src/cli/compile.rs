//! The main command: from a problem file to a circuit and its report.

use std::path::{Path, PathBuf};

use super::option_args::OptionArgs;
use super::problem_args::ProblemArgs;
use super::{io, terminal};
use crate::base::{Error, Result};
use crate::compile::{Compiled, Options, compile, diagram};
use crate::emit::{Dialect, Version, admit_ionq_json};
use crate::problem::{Bits, Kind, MoveGraph, Problem};
use crate::read::{GRAPH_KINDS, read};
use crate::report::{html, summary};
use crate::seed;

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
    /// Search component J of the domain, or write a circuit for each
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
    /// The version of OpenQASM
    #[arg(long, value_name = "V", value_enum, default_value_t)]
    qasm_version: Version,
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

/// Whether a component has more than one solution, or is the problem's only one.
fn has_moves(problem: &Problem, component: usize) -> bool {
    let is_still = |seed: Bits| problem.move_count(&seed, MoveGraph::All) == 0;
    problem.components().count() == 1 || !seed::any_in(problem, component).is_some_and(is_still)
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
        Dialect::new(&options.target, self.qasm_version, options.parametric)?;
        self.ionq_json.iter().try_for_each(|_| admit_ionq_json(&options.target, options.parametric))
    }

    /// The contents of [`Self::paths`].
    fn texts(&self, compiled: &Compiled) -> Result<Vec<String>> {
        let texts = [
            self.qasm.as_ref().map(|_| compiled.qasm_in(self.qasm_version)),
            self.ionq_json.as_ref().map(|_| compiled.ionq_json()),
            self.report.as_ref().map(|_| compiled.report_json()),
            self.html.as_ref().map(|_| html::of(&compiled.report(), None)),
        ];
        texts.into_iter().flatten().collect()
    }

    /// What a person reads. It moves to standard error when a file takes standard output.
    fn show(&self, compiled: &Compiled, written: &[PathBuf]) -> Result<()> {
        let mut text = if self.draw {
            diagram(&compiled.ansatz, compiled.options.parametric) + "\n"
        } else {
            String::new()
        };
        if !self.quiet {
            compiled.notices.iter().for_each(|notice| terminal::note(&notice.worded(&super::flags::Flags)));
            if self.verbose {
                text += &summary::details(compiled);
            }
            text += &compiled.summary();
            let files: Vec<String> =
                written.iter().filter(|path| !io::is_stream(path)).map(|path| io::name(path)).collect();
            text += &match (written, files.as_slice()) {
                ([], _) => summary::row("Wrote", "nothing; add --qasm FILE and --report FILE"),
                (_, []) => String::new(),
                _ => summary::row("Wrote", &files.join(", ")),
            };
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
        compiled.warnings.iter().filter(|_| !self.quiet).for_each(|warning| terminal::warning(warning));
        Ok(())
    }
}

impl Args {
    fn load(&self) -> Result<(Problem, Options, Vec<String>)> {
        let reading = match &self.file {
            Some(path) => self.problem.load(path)?,
            None => {
                let mut options = self.problem.options();
                let kind = *options.problem.get_or_insert(Kind::MaxBisection);
                if !GRAPH_KINDS.contains(&kind) {
                    return Err(Error::input(format!(
                        "--problem {kind} needs a FILE, since the built-in example is a graph"
                    )));
                }
                read(EXAMPLE.as_bytes(), &options).map_err(|error| error.in_file("the built-in example"))?
            }
        };
        let mut options = self.options.options(&reading.problem)?;
        let mut notices = reading.notices;
        if self.file.is_none() {
            if options.algorithm.is_seeded()
                && options.start.is_none()
                && options.seeder.is_none()
                && options.roundings == 1
            {
                options.start = reading.problem.parse_start(EXAMPLE_SEED).ok();
            }
            let from =
                options.start.as_ref().map(|seed| format!(" from the seed {seed}")).unwrap_or_default();
            notices.push(format!(
                "no file was given, so this is the built-in six-vertex {}{from}",
                reading.problem.kind()
            ));
        }
        Ok((reading.problem, options, notices))
    }

    /// The options and the output files of each circuit to compile.
    fn runs(
        &self,
        problem: &Problem,
        options: Options,
        notices: &mut Vec<String>,
    ) -> Result<Vec<(Options, Vec<PathBuf>)>> {
        let paths = self.output.paths();
        let run = |component, name: &dyn Fn(&Path) -> PathBuf| {
            (Options { component, ..options.clone() }, paths.iter().map(|path| name(path)).collect())
        };
        Ok(match self.component {
            None => vec![run(None, &Path::to_path_buf)],
            Some(Component::One(j)) => vec![run(Some(j), &Path::to_path_buf)],
            Some(Component::All) if paths.iter().any(|path| io::is_stream(path)) => {
                return Err(Error::input(
                    "--component all writes several files, so it cannot write to `-`; give a file name",
                ));
            }
            Some(Component::All) => {
                let (alive, lone): (Vec<_>, Vec<_>) =
                    problem.components().partition(|&j| has_moves(problem, j));
                notices.extend(
                    lone.iter()
                        .map(|j| format!("component {j} holds a single solution, so it gets no circuit")),
                );
                alive.into_iter().map(|j| run(Some(j), &|path| for_component(path, j))).collect()
            }
        })
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let (problem, options, mut notices) = args.load()?;
    args.output.admit(&options)?;
    let runs = args.runs(&problem, options, &mut notices)?;
    let inputs: Vec<&Path> =
        args.file.as_deref().into_iter().chain(args.options.circuit.device_file()).collect();
    let outputs: Vec<&Path> = runs.iter().flat_map(|(_, paths)| paths).map(PathBuf::as_path).collect();
    io::check_outputs(&inputs, &outputs)?;
    if !args.output.quiet {
        terminal::show_progress();
    }

    let compile_all =
        || runs.iter().map(|(options, _)| compile(&problem, options)).collect::<Result<Vec<_>>>();
    let mut circuits = args.options.machine.run(compile_all)?;
    let mut files = Vec::new();
    for (compiled, (_, paths)) in circuits.iter_mut().zip(&runs) {
        compiled.notices.retain(|notice| !notices.contains(&notice.to_string()));
        compiled.notices.splice(..0, notices.iter().map(crate::Notice::untyped));
        files.extend(paths.iter().zip(args.output.texts(compiled)?));
    }
    io::write_all(&files)?;
    circuits.iter().zip(&runs).try_for_each(|(compiled, (_, paths))| args.output.show(compiled, paths))
}
