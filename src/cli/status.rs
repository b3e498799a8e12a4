//! The `status` command.

use serde_json::json;

use super::error::Result;
use super::io;
use super::service::{CREDENTIALS, JobArgs};
use crate::base::text::printable;
use crate::provider::Status;

/// Show whether a job is queued, running, completed, cancelled or failed
///
/// A failed job comes with the service's reason. The exit status is 0 whenever the state could be found out.
#[derive(clap::Args)]
#[command(after_help = format!("Example:\n  cbqoa-compile status job.json --wait\n\n{CREDENTIALS}"))]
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
    let session = args.job.open()?;
    let status = session.status(args.wait)?;
    if args.json {
        let order = &session.job.order;
        let (reason, advice) = match &status {
            Status::Failed { reason, advice } => (Some(reason), Some(advice)),
            _ => (None, None),
        };
        return io::print(&io::json(&json!({
            "provider": order.provider(),
            "backend": order.backend,
            "id": session.id,
            "tag": session.job.tag,
            "status": status.to_string(),
            "finished": status.is_final(),
            "reason": reason,
            "advice": advice,
        }))?);
    }
    let line = session.dead_end(&status).unwrap_or_else(|| format!("{} is {status}", session.title()));
    io::print(&(printable(&line) + "\n"))
}
