//! The `results` command.

use std::path::{Path, PathBuf};

use super::decode::ShowArgs;
use super::error::{CommandError as Error, Result};
use super::service::{CREDENTIALS, JobArgs, Session};
use super::{io, terminal};
use crate::provider::{Encoding, Job, JobFile, Provider, Status, read_counts};
use crate::report::counts::Counts;

/// Fetch a job's result, and print ranked solutions beside the prediction
///
/// The service's reply is first saved as it came, next to the job file, and later calls read that copy. A job that
/// is not finished, has failed or was cancelled gives exit status 1.
#[derive(clap::Args)]
#[command(after_help = format!("Example:\n  cbqoa-compile results job.json --wait --counts counts.json\n\n{CREDENTIALS}"))]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Wait until the job has ended. Ctrl-C leaves it running
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    output: OutputArgs,
}

/// What becomes of a result.
#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Also write the counts, in Qiskit's form; `-` prints them instead of the solutions
    #[arg(long, value_name = "OUT")]
    pub(super) counts: Option<PathBuf>,
    #[command(flatten)]
    show: ShowArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let file = args.job.file()?;
    let job = file.load()?;
    let saved = file.result_path(&job);
    args.output.check(&[&args.job.job, &saved], &[])?;
    match saved_counts(&saved, &job) {
        Some(counts) => args.output.deliver(&file, &job, &counts),
        None => fetch(&args.job.open()?, args.wait, &args.output),
    }
}

/// The counts in an earlier reply. One that cannot be decoded is fetched again.
fn saved_counts(path: &Path, job: &Job) -> Option<Counts> {
    decode(&String::from_utf8(io::read(path).ok()?).ok()?, job).ok()
}

fn decode(reply: &str, job: &Job) -> Result<Counts> {
    let keys = if job.order.provider() == Provider::Ionq { Encoding::Ionq } else { Encoding::Qiskit };
    Ok(read_counts(reply, &job.readout, Some(keys), Some(job.order.shots))?)
}

/// Downloads, saves and shows the result.
pub(super) fn fetch(session: &Session, wait: bool, output: &OutputArgs) -> Result<()> {
    let Session { service, file, job, id } = session;
    let path = file.result_path(job);
    if let Some(counts) = saved_counts(&path, job) {
        return output.deliver(file, job, &counts);
    }
    let status = session.status(wait)?;
    if status != Status::Completed {
        return Err(Error::failure(session.dead_end(&status).unwrap_or_else(|| {
            format!("{} is not finished: it is {status}; try again later, or add --wait", session.title())
        })));
    }
    // A result may be readable only once, so the place for it is tried first.
    io::check_outputs(&[], &[&path])?;
    let reply = service.result(id, &|reply| decode(reply, job).is_ok())?;
    io::write_all(&[(&path, &reply)])?;
    let counts = decode(&reply, job).map_err(|cause| {
        let message =
            format!("the reply is saved here, but cannot be decoded: {cause}. `results` will fetch it again");
        Error::failure(message).in_file(path.display())
    })?;
    terminal::note(&format!("saved {}'s reply to {}", job.order.provider(), path.display()));
    output.deliver(file, job, &counts)
}

impl OutputArgs {
    /// Finds out beforehand that an output cannot be written, or clashes with another file.
    pub(super) fn check(&self, inputs: &[&Path], other_outputs: &[&Path]) -> Result<()> {
        let outputs: Vec<&Path> =
            other_outputs.iter().copied().chain(self.counts.as_deref()).chain(self.show.outputs()).collect();
        io::check_outputs(inputs, &outputs)
    }

    fn deliver(&self, file: &JobFile, job: &Job, counts: &Counts) -> Result<()> {
        let report = job.report().map_err(|error| error.in_file(file.name()))?;
        if let Some(path) = &self.counts {
            io::write_all(&[(path, counts.to_json())])?;
            if io::is_stream(path) {
                return Ok(());
            }
        }
        self.show.print(&report, counts, Some(job.order.shots))
    }
}
