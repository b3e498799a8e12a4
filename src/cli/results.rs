//! The `results` command.

use std::path::{Path, PathBuf};

use cbqoa::Counts;
use cbqoa::provider::JobRecord;

use super::error::Result;
use super::io;
use super::service::{self, CREDENTIALS, JobArgs};
use super::show_args::ShowArgs;

/// Fetch a job's result, and print ranked solutions beside the prediction
///
/// The service's reply is first saved as it came, next to the job file, and later calls read that copy. A job that
/// is not finished, has failed or was cancelled gives exit status 1.
#[derive(clap::Args)]
#[command(after_help = CREDENTIALS, before_help = "Example:\n  cbqoa-compile results job.json --wait --counts counts.json")]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Wait until the job has ended. Ctrl-C leaves it running
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    output: ResultArgs,
}

/// What becomes of a result.
#[derive(clap::Args)]
pub(super) struct ResultArgs {
    /// Also write the counts, in Qiskit's form; `-` prints them instead of the solutions
    #[arg(long, value_name = "OUT")]
    counts: Option<PathBuf>,
    #[command(flatten)]
    show: ShowArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let path = &args.job.job;
    let file = service::job_file(path)?;
    let record = file.load()?;
    args.output.check(&[path, &file.result_path(&record)], &[])?;
    // A saved reply needs no credentials.
    if let Some(counts) = file.saved_counts(&record) {
        return args.output.deliver(path, &record, &counts);
    }
    let monitor = service::monitor();
    let job = args.job.open(&monitor)?;
    let counts = if args.wait { job.wait_for_counts(&monitor)? } else { job.counts(&monitor)? };
    args.output.deliver(path, job.record(), &counts)
}

impl ResultArgs {
    /// Finds out beforehand that an output cannot be written, or clashes with another file.
    pub(super) fn check(&self, inputs: &[&Path], other_outputs: &[&Path]) -> Result<()> {
        let outputs: Vec<&Path> =
            other_outputs.iter().copied().chain(self.counts.as_deref()).chain(self.show.outputs()).collect();
        io::check_outputs(inputs, &outputs)
    }

    /// Writes and shows the counts of the job that `job_path` holds.
    pub(super) fn deliver(&self, job_path: &Path, record: &JobRecord, counts: &Counts) -> Result<()> {
        let report = record.report().map_err(|error| error.in_file(job_path.display()))?;
        if let Some(path) = &self.counts {
            io::write_all(&[(path, counts.to_json())])?;
            if io::is_stream(path) {
                return Ok(());
            }
        }
        self.show.print(&report, counts, Some(record.shots()))
    }
}
