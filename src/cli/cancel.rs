//! The `cancel` command.

use super::error::{CommandError as Error, Result};
use super::io;
use super::service::{CREDENTIALS, JobArgs};
use crate::provider::Status;

/// Cancel a job that has not ended
///
/// Time that the job has already used may still be charged. The job file is kept.
#[derive(clap::Args)]
#[command(after_help = format!("Example:\n  cbqoa-compile cancel job.json\n\n{CREDENTIALS}"))]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let session = args.job.open()?;
    // The services differ in how they refuse, and IonQ may accept for a job that has ended. The state tells.
    let outcome = session.service.cancel(&session.id);
    let title = session.title();
    match (session.status(false), outcome) {
        (Ok(Status::Cancelled), _) => io::print(&format!("{title} is cancelled\n")),
        (Ok(status), _) if status.is_final() => Err(Error::failure(format!(
            "{title} has already {status}, so it cannot be cancelled; see `cbqoa-compile results {}`",
            session.file.name()
        ))),
        (_, outcome) => {
            outcome.map_err(Error::from).and_then(|()| io::print(&format!("{title} is being cancelled\n")))
        }
    }
}
