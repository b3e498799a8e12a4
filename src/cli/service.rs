//! What the commands that talk to a service share.

use std::path::{Path, PathBuf};

use cbqoa::provider::{Environment, Job, JobFile};
use cbqoa::{ErrorKind, Monitor};

use super::error::{Complaint, Result};
use super::flags::Flags;
use super::{io, terminal};

/// The end of each service command's help.
pub(super) const CREDENTIALS: &str = "Credentials:
  IBM   QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE (a CRN), or an account saved by Qiskit
  IonQ  IONQ_API_KEY";

/// Why a service command ends before it calls the library.
#[derive(Debug, thiserror::Error)]
pub(super) enum ServiceComplaint {
    #[error("a job file is kept up to date on disk, so it cannot be `-`; give a file name")]
    JobFileIsStream,
    #[error("{backend} is a paid device, and there is no terminal to ask on; add --yes to run this job")]
    NobodyToAsk { backend: String },
    #[error("nothing was sent")]
    Declined,
}

impl Complaint for ServiceComplaint {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::Declined) { ErrorKind::Failure } else { ErrorKind::Input }
    }
}

/// A monitor that also tells the user why a command is waiting.
pub(super) fn monitor() -> Monitor {
    terminal::monitor().on_notice(|notice| terminal::note(&notice.worded(&Flags)))
}

/// The choice of an IBM account.
#[derive(clap::Args)]
pub(super) struct AccountArgs {
    /// The name of an IBM account in ~/.qiskit/qiskit-ibm.json [default: the one that Qiskit takes]
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
}

impl AccountArgs {
    pub(super) fn environment(&self) -> Environment {
        match &self.account {
            Some(name) => Environment::of_process().with_account(name),
            None => Environment::of_process(),
        }
    }
}

/// The job that a command is about.
#[derive(clap::Args)]
pub(super) struct JobArgs {
    /// The file that `submit --job` wrote
    #[arg(value_name = "JOB.json")]
    pub(super) job: PathBuf,
    #[command(flatten)]
    account: AccountArgs,
}

impl JobArgs {
    pub(super) fn open(&self, monitor: &Monitor) -> Result<Job> {
        Ok(Job::open(job_file(&self.job)?, &self.account.environment(), monitor)?)
    }
}

pub(super) fn job_file(path: &Path) -> Result<JobFile> {
    if io::is_stream(path) { Err(ServiceComplaint::JobFileIsStream.into()) } else { Ok(JobFile::new(path)) }
}
