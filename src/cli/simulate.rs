//! The `simulate` command.

use std::path::PathBuf;

use super::option_args::MachineArgs;
use super::{io, terminal};
use crate::base::Result;
use crate::base::text::count;
use crate::report::Report;
use crate::report::counts::Counts;
use crate::simulate::sample;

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
    #[arg(long, value_name = "N", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..=100_000_000))]
    shots: u64,
    /// Where the counts go; `-` is standard output
    #[arg(long, value_name = "OUT", default_value = "-")]
    counts: PathBuf,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = 1)]
    rng_seed: u64,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let report =
        Report::from_json(&io::read(&args.report)?).map_err(|error| error.in_file(io::name(&args.report)))?;
    io::check_outputs(&[&args.report], &[&args.counts])?;
    terminal::show_progress();
    let samples =
        args.machine.run(|| sample(&report.ansatz, args.shots, args.rng_seed, &args.machine.limits()))?;
    let counts = Counts::new(samples.into_iter().map(Ok))?;
    io::write_all(&[(&args.counts, io::json(&counts.to_qiskit())?)])?;
    if !io::is_stream(&args.counts) {
        let (shots, strings) = (count(args.shots as usize, "shot"), count(counts.iter().count(), "string"));
        terminal::note(&format!("wrote {shots} with {strings} to {}", args.counts.display()));
    }
    Ok(())
}
