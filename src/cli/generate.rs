//! The `generate` command.

use std::fs;
use std::path::PathBuf;

use cbqoa::Kind;
use cbqoa::study::{GenerateOptions, InstanceGenerator};

use super::error::{CommandError, Complaint, Result, SystemError};
use super::{io, terminal};

/// A larger --count is a slip, and would flood the folder.
const MOST_FILES: i64 = 100_000;

/// Write seeded random instances of a kind of problem, in its standard format
///
/// By default max-sat and max-bisection are the two families of the paper's study. A graph file does not name
/// its problem, so give --problem again when you read one.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile generate tsp --size 8 --output cities.tsp
  cbqoa-compile generate max-bisection --count 100 --output graphs")]
pub(super) struct Args {
    /// The kind of problem
    #[arg(value_name = "KIND", required_unless_present = "problem")]
    kind: Option<Kind>,
    /// The kind of problem, as the other commands take it
    #[arg(long, value_name = "KIND", conflicts_with = "kind", hide_possible_values = true)]
    problem: Option<Kind>,
    /// The number of vertices, variables, assets, cities or items [default: 12; 16 for max-sat, 6 for tsp and portfolio]
    #[arg(long, value_name = "N")]
    size: Option<usize>,
    /// The chance of each edge or quadratic term [default: 0.5]
    #[arg(long, value_name = "P")]
    density: Option<f64>,
    /// The number of clauses [default: 12.5 for each variable]
    #[arg(long, value_name = "M")]
    clauses: Option<usize>,
    /// Keep to the paper's hard instances of max-sat or max-bisection, the ones that `experiment` runs
    #[arg(long)]
    hard: bool,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = GenerateOptions::default().rng_seed)]
    rng_seed: u64,
    /// Write this many instances, as numbered files in the folder OUT
    #[arg(long, value_name = "K", requires = "output", value_parser = clap::value_parser!(u32).range(1..=MOST_FILES))]
    count: Option<u32>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
#[error("--count writes a file for each instance; give --output a folder")]
struct InstancesToStream;

impl Complaint for InstancesToStream {}

pub(super) fn run(args: Args) -> Result<()> {
    let kind = args.kind.or(args.problem).expect("clap requires one of the two");
    let mut options = GenerateOptions::default();
    options.size = args.size;
    options.density = args.density;
    options.clauses = args.clauses;
    options.hard = args.hard;
    options.rng_seed = args.rng_seed;
    let generator = InstanceGenerator::new(kind, &options)?;
    let monitor = terminal::monitor();
    let output = args.output.unwrap_or_else(|| "-".into());
    let Some(count) = args.count else {
        return io::write_all(&[(output, generator.instance(0, &monitor)?.text)]);
    };
    if io::is_stream(&output) {
        return Err(InstancesToStream.into());
    }
    fs::create_dir_all(&output)
        .map_err(|cause| CommandError::from(SystemError::Folder(cause)).in_file(output.display()))?;
    for instance in generator.instances(count, &monitor) {
        let instance = instance?;
        io::write_all(&[(output.join(instance.name), instance.text)])?;
    }
    Ok(())
}
