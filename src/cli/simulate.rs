//! The `simulate` command.

use std::path::PathBuf;

use cbqoa::text::count;
use cbqoa::{Report, SampleOptions};

use super::error::Result;
use super::option_args::MachineArgs;
use super::{io, terminal};

/// Sample a report's circuit without noise, and write the counts
///
/// The counts are those that a perfect device would give, in Qiskit's form: {"0011": 17}, with c[0] rightmost.
/// `decode` turns them into solutions. The same report, shots and --rng-seed give the same counts.
#[derive(clap::Args)]
#[command(after_help = "Example:
  cbqoa-compile graph.txt --report run.json
  cbqoa-compile simulate run.json --shots 4096 --counts counts.json
  cbqoa-compile decode run.json counts.json")]
pub(super) struct Args {
    /// The file that --report wrote
    report: PathBuf,
    /// The number of measurements
    #[arg(long, value_name = "N", default_value_t = SampleOptions::default().shots, value_parser = clap::value_parser!(u64).range(1..=100_000_000))]
    shots: u64,
    /// Where the counts go; `-` is standard output
    #[arg(long, value_name = "OUT", default_value = "-")]
    counts: PathBuf,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = SampleOptions::default().rng_seed)]
    rng_seed: u64,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let report = io::load(&args.report, Report::from_json)?;
    io::check_outputs(&[&args.report], &[&args.counts])?;
    let mut options = SampleOptions::default();
    options.shots = args.shots;
    options.rng_seed = args.rng_seed;
    options.max_memory = args.machine.max_memory;
    let counts = args.machine.run(|| report.sample(&options, &terminal::monitor()))?;
    io::write_all(&[(&args.counts, counts.to_json())])?;
    if !io::is_stream(&args.counts) {
        let (shots, strings) = (count(args.shots as usize, "shot"), count(counts.iter().len(), "string"));
        terminal::note(&format!("wrote {shots} with {strings} to {}", args.counts.display()));
    }
    Ok(())
}
