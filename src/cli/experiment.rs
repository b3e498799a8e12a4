//! The `experiment` command.

use std::path::{Path, PathBuf};

use super::error::{CommandError as Error, Result};
use super::option_args::on_threads;
use super::{io, terminal};
use crate::base::text::count;
use crate::problem::Kind;
use crate::study::hard::ROUNDINGS;
use crate::study::journal::{self, Journal};
use crate::study::plan::{Group, Plan, Shard};
use crate::study::results::Results;

/// Run the paper's study: CBQOA against its seeder, local search and GM-QAOA on hard random instances
///
/// It prints means with standard errors, and writes the results and the histograms to a folder. Each result is
/// saved as it is found, so the same command goes on where a killed run stopped.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cbqoa-compile experiment
  cbqoa-compile experiment --problem max-bisection --size 12,16,20 --count 30 --output sweep
  parallel cbqoa-compile experiment --shard {}/4 --threads 1 ::: 1 2 3 4 && cbqoa-compile experiment --merge")]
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
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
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
    #[arg(long, value_name = "K", default_value_t = 100)]
    count: u32,
    /// The depth of GM-QAOA, and the greatest of CBQOA
    #[arg(long, value_name = "P", default_value_t = 3)]
    layers: usize,
    /// The roundings that measure the classical algorithm
    #[arg(long, value_name = "R", default_value_t = ROUNDINGS)]
    roundings: usize,
    /// The ratios from which a solution counts as good [default: 0.7,0.8 for max-sat, 0.99 for max-bisection]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', allow_negative_numbers = true)]
    thresholds: Vec<f64>,
    /// The runs to take the best of [default: 10 for max-sat, 5 for max-bisection]
    #[arg(long, value_name = "K")]
    runs: Option<usize>,
    /// Take every instance, and not only the hard ones
    #[arg(long)]
    unfiltered: bool,
    /// The seed of the random instances
    #[arg(long, value_name = "S", default_value_t = 0)]
    rng_seed: u64,
}

impl StudyArgs {
    fn plan(&self) -> Result<Plan> {
        let sizes: Vec<Option<usize>> =
            if self.size.is_empty() { vec![None] } else { self.size.iter().copied().map(Some).collect() };
        let groups = self.problem.iter().flat_map(|&kind| {
            sizes.iter().map(move |&size| Group::new(kind, size, &self.thresholds, self.runs))
        });
        let Self { count, layers, roundings, unfiltered, rng_seed, .. } = *self;
        let plan = Plan {
            groups: groups.collect::<cbqoa::Result<_>>()?,
            count,
            layers,
            roundings,
            hard: !unfiltered,
            rng_seed,
        };
        plan.validate()?;
        Ok(plan)
    }
}

/// Writes the records in order and the plots, and prints the means.
fn publish(results: &Results, folder: &Path, json: bool) -> Result<()> {
    let mut files: Vec<_> =
        results.plots()?.into_iter().map(|(name, svg)| (folder.join(name), svg)).collect();
    let plots = count(files.len(), "plot");
    files.push((journal::path(folder, None), results.to_text()?));
    io::write_all(&files)?;
    let statistics = results.statistics();
    io::print(&if json { io::json(&statistics)? } else { statistics.text() })?;
    terminal::note(&format!("wrote the results and {plots} to {}", folder.display()));
    Ok(())
}

pub(super) fn run(args: Args) -> Result<()> {
    let folder = &args.output;
    if args.merge {
        return publish(&journal::merge(folder)?, folder, args.json);
    }
    let shard = args
        .shard
        .map_or_else(|| Shard::from_slurm(|name| std::env::var(name).ok()), |shard| Ok(Some(shard)))?;
    if args.json && shard.is_some() {
        return Err(Error::input(
            "a task of a Slurm array runs one shard, which has no means; give --json to --merge",
        ));
    }
    let mut journal = Journal::open(folder, &args.study.plan()?, shard)?;
    let ((done, all), file) = (journal.standing(), journal::path(folder, shard));
    if done > 0 {
        terminal::note(&format!("{done} of {} are already in {}", count(all, "instance"), file.display()));
    }
    terminal::show_progress();
    let results = on_threads(args.threads, || journal.complete())?;
    let Some(shard) = shard else { return publish(results, folder, args.json) };
    terminal::note(&format!(
        "shard {shard} is complete, with {} in {}; --merge joins the shards",
        count(all, "instance"),
        file.display()
    ));
    Ok(())
}
