//! The `cancel` command.

use cbqoa::provider::Cancellation;

use super::error::Result;
use super::io;
use super::service::{self, CREDENTIALS, JobArgs};

/// Cancel a job that has not ended
///
/// Time that the job has already used may still be charged. The job file is kept.
#[derive(clap::Args)]
#[command(after_help = CREDENTIALS, before_help = "Example:\n  cbqoa-compile cancel job.json")]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let monitor = service::monitor();
    let job = args.job.open(&monitor)?;
    let state = if job.cancel(&monitor)? == Cancellation::Done { "cancelled" } else { "being cancelled" };
    io::print(&format!("{job} is {state}\n"))
}
