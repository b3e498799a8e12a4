//! The `status` command.

use cbqoa::provider::JobStatus;
use cbqoa::text::printable;
use serde_json::json;

use super::error::Result;
use super::flags::Flags;
use super::io;
use super::service::{self, CREDENTIALS, JobArgs};

/// Show whether a job is queued, running, completed, cancelled or failed
///
/// A failed job comes with the service's reason. The exit status is 0 whenever the state could be found out.
#[derive(clap::Args)]
#[command(after_help = CREDENTIALS, before_help = "Example:\n  cbqoa-compile status job.json --wait")]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Wait until the job has ended. Ctrl-C leaves it running
    #[arg(long)]
    wait: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let monitor = service::monitor();
    let job = args.job.open(&monitor)?;
    let status = if args.wait { job.wait(&monitor)? } else { job.status(&monitor)? };
    if args.json {
        let record = job.record();
        let (reason, advice) = match &status {
            JobStatus::Failed { reason, advice, .. } => (Some(reason), Some(advice.worded(&Flags))),
            _ => (None, None),
        };
        return io::print(&io::json(&json!({
            "provider": record.provider(),
            "backend": record.backend(),
            "id": job.id(),
            "tag": record.tag(),
            "status": status.to_string(),
            "finished": status.is_final(),
            "reason": reason,
            "advice": advice,
        }))?);
    }
    let line = match job.check(&status) {
        Ok(()) => printable(&format!("{job} is {status}")),
        Err(dead_end) => dead_end.worded(&Flags),
    };
    io::print(&(line + "\n"))
}
