//! The `generate` command.

use std::fs;
use std::path::PathBuf;

use super::error::{CommandError as Error, Result};
use super::{io, terminal};
use crate::base::progress;
use crate::base::random::stream;
use crate::problem::Kind;
use crate::study::generate::Family;
use crate::study::hard::{self, Instance, ROUNDINGS};

/// Write seeded random instances of a kind of problem, in its standard format
///
/// By default max-sat and max-bisection are the two families of the paper's study. A graph file does not name
/// its problem, so give --problem again when you read one.
#[derive(clap::Args)]
#[command(after_help = "Examples:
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
    #[arg(long, value_name = "S", default_value_t = 0)]
    rng_seed: u64,
    /// Write this many instances, as numbered files in the folder OUT
    #[arg(long, value_name = "K", requires = "output", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: Option<u32>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let kind =
        args.kind.or(args.problem).ok_or_else(|| Error::input("name a kind of problem, such as max-cut"))?;
    let family = Family::new(kind, args.size, args.density, args.clauses)?;
    if args.hard {
        hard::admit(kind, family.size())?;
    }
    // Each instance has a stream of its own, so a larger count only adds files.
    let draw = |index: u32| match args.hard {
        true => progress::muted(|| Ok(Instance::hard(&family, args.rng_seed, index, ROUNDINGS)?.text)),
        false => Ok::<_, Error>(family.draw(&mut stream(args.rng_seed, index.into()))),
    };
    let output = args.output.unwrap_or_else(|| "-".into());
    let Some(count) = args.count else { return io::write_all(&[(output, draw(0)?)]) };
    if io::is_stream(&output) {
        return Err(Error::input("--count writes a file for each instance; give --output a folder"));
    }
    fs::create_dir_all(&output).map_err(|cause| {
        Error::failure(format!("cannot be made a folder: {cause}")).in_file(output.display())
    })?;
    terminal::show_progress();
    (0..count).try_for_each(|index| {
        progress::report("Generating", index as usize, count as usize);
        let name = format!("{kind}-{}-{:03}.{}", family.size(), index + 1, family.extension());
        io::write_all(&[(output.join(name), draw(index)?)])
    })
}
