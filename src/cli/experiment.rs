//! The `experiment` command.

use std::path::{Path, PathBuf};

use cbqoa::Kind;
use cbqoa::study::{Journal, Shard, StudyOptions, StudyResults};
use cbqoa::text::count;

use super::error::{Complaint, Result};
use super::machine_args::{MOST_THREADS, on_threads};
use super::{io, terminal};

/// Run the paper's study: CBQOA against its seeder, local search and GM-QAOA on hard random instances
///
/// It prints means with standard errors, and writes the results and the histograms to a folder. Each result is
/// saved as it is found, so the same command goes on where a killed run stopped.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile experiment
  cbqoa-compile experiment --problem max-bisection --size 12,16,20 --count 30 --output sweep
  parallel cbqoa-compile experiment --shard {}/4 --threads 1 ::: 1 2 3 4
  cbqoa-compile experiment --merge")]
pub(super) struct Args {
    /// The folder of the results and the plots
    #[arg(long, short, value_name = "DIR", default_value = "cbqoa-study")]
    output: PathBuf,
    /// Print the means as JSON
    #[arg(long)]
    json: bool,
    /// Run only part I of N, counted from 1 [default: from Slurm's array variables]
    #[arg(long, value_name = "I/N", conflicts_with_all = ["merge", "json"])]
    shard: Option<Shard>,
    /// Join the shards in the folder, and run nothing
    #[arg(long, conflicts_with = "StudyArgs")]
    merge: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    #[command(flatten)]
    study: StudyArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Study")]
struct StudyArgs {
    /// The kinds of problem
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "max-sat,max-bisection",
        hide_possible_values = true
    )]
    problem: Vec<Kind>,
    /// The numbers of variables or vertices [default: 16 for max-sat, 12 for max-bisection]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    size: Vec<usize>,
    /// The instances of each kind and size
    #[arg(long, value_name = "K", default_value_t = StudyOptions::default().count)]
    count: u32,
    /// The depth of GM-QAOA, and the greatest of CBQOA
    #[arg(long, value_name = "P", default_value_t = StudyOptions::default().layers)]
    layers: usize,
    /// The roundings that measure the classical algorithm
    #[arg(long, value_name = "R", default_value_t = StudyOptions::default().roundings)]
    roundings: usize,
    /// The ratios from which a solution counts as good [default: 0.7,0.8 for max-sat, 0.99 for max-bisection]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    thresholds: Vec<f64>,
    /// The runs to take the best of [default: 10 for max-sat, 5 for max-bisection]
    #[arg(long, value_name = "K")]
    runs: Option<usize>,
    /// Take every instance, and not only the hard ones
    #[arg(long)]
    unfiltered: bool,
    /// The seed of the random instances
    #[arg(long, value_name = "S", default_value_t = StudyOptions::default().rng_seed)]
    rng_seed: u64,
}

impl StudyArgs {
    fn options(self) -> StudyOptions {
        let mut options = StudyOptions::default();
        options.problem = self.problem;
        options.size = self.size;
        options.count = self.count;
        options.layers = self.layers;
        options.roundings = self.roundings;
        options.thresholds = self.thresholds;
        options.runs = self.runs;
        options.rng_seed = self.rng_seed;
        options.hard = !self.unfiltered;
        options
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a task of a Slurm array runs one shard, which has no means; give --json to --merge")]
struct JsonOfShard;

impl Complaint for JsonOfShard {}

/// Writes the records in order and the plots, and prints the means.
fn publish(results: &StudyResults, folder: &Path, json: bool) -> Result<()> {
    let (plots, records) = (results.plots()?, results.file());
    let files: Vec<_> =
        plots.iter().chain([&records]).map(|file| (folder.join(&file.name), &file.text)).collect();
    io::write_all(&files)?;
    let statistics = results.statistics();
    io::print(&if json { io::json(&statistics)? } else { statistics.text() })?;
    terminal::note(&format!("wrote the results and {} to {}", count(plots.len(), "plot"), folder.display()));
    Ok(())
}

pub(super) fn run(args: Args) -> Result<()> {
    let folder = &args.output;
    if args.merge {
        return publish(&Journal::merge(folder)?, folder, args.json);
    }
    let shard = if args.shard.is_some() { args.shard } else { Shard::from_slurm()? };
    if args.json && shard.is_some() {
        return Err(JsonOfShard.into());
    }
    let mut journal = Journal::open(folder, &args.study.options(), shard)?;
    let (instances, file) = (count(journal.instances(), "instance"), journal.path().display().to_string());
    if journal.done() > 0 {
        terminal::note(&format!("{} of {instances} are already in {file}", journal.done()));
    }
    let results = on_threads(args.threads, || journal.complete(&terminal::monitor()))?;
    let Some(shard) = shard else { return publish(&results, folder, args.json) };
    terminal::note(&format!(
        "shard {shard} is complete, with {instances} in {file}; --merge joins the shards"
    ));
    Ok(())
}
