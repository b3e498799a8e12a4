//! What `solve --backend` adds to `solve`.

use cbqoa::provider::JobRequest;
use cbqoa::{Monitor, Proposal, SamplerError, ServiceSampler, SolveOptions, Target};
use tempfile::TempDir;

use super::error::{CommandError, Result, SystemError};
use super::service::{self, ServiceArgs, VendorArgs};
use super::{io, terminal};

#[derive(clap::Args)]
#[command(next_help_heading = "Service")]
#[command(group = clap::ArgGroup::new("of_backend").multiple(true).requires("backend").args([
    "provider", "yes", "dry_run", "max_seconds", "decoupling", "twirling", "program", "account", "debias", "noise",
]))]
#[command(group = clap::ArgGroup::new("kept_or_dry").multiple(true).args(["journal", "dry_run"]))]
pub(super) struct BackendArgs {
    /// Run on this device of IBM or IonQ, such as ibm_kingston or qpu.forte-1. It needs --journal
    #[arg(long, value_name = "NAME", conflicts_with = "sampler", requires = "kept_or_dry")]
    backend: Option<String>,
    #[command(flatten)]
    service: ServiceArgs,
    /// Show the plan, print the first round's requests, and send none
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    vendor: VendorArgs,
}

/// A run on a service.
pub(super) struct ServiceRun {
    pub(super) sampler: ServiceSampler,
    /// The journal of a dry run that was given none.
    _scratch: Option<TempDir>,
}

/// Ends a dry run where a real one would ask.
#[derive(Debug, thiserror::Error)]
#[error("this is a dry run: no job is sent")]
struct DryRunEnd;

impl BackendArgs {
    pub(super) fn is_given(&self) -> bool {
        self.backend.is_some()
    }

    /// The sampler of --backend, if that is given. Unless --target names another, its device becomes the target.
    pub(super) fn connect(
        &self,
        options: &mut SolveOptions,
        monitor: &Monitor,
    ) -> Result<Option<ServiceRun>> {
        let Some(backend) = self.backend.clone() else { return Ok(None) };
        let mut job = self.vendor.options();
        job.provider = self.service.provider;
        let mut sampler = ServiceSampler::new(&backend, &job, &self.vendor.environment(), monitor)?;
        let mut scratch = None;
        let journal = match options.journal.clone() {
            Some(journal) => journal,
            None => scratch.insert(tempfile::tempdir().map_err(SystemError::Folder)?).path().into(),
        };
        if options.compile.target.name() == Target::default().name() {
            options.compile.target = sampler.target(&journal, monitor)?;
        }
        options.journal = Some(journal);

        let (is_confirmed, is_dry) = (self.service.yes, self.dry_run);
        let sampler =
            sampler.with_consent(move |proposal: &Proposal<'_>| -> std::result::Result<(), SamplerError> {
                service::show(&proposal.preflight);
                if is_dry {
                    let bodies: Vec<_> = proposal.requests.iter().copied().map(JobRequest::body).collect();
                    io::print(&io::json(&bodies)?)?;
                    return Err(DryRunEnd.into());
                }
                if proposal.is_paid && !is_confirmed {
                    service::ask(&backend)?;
                }
                Ok(())
            });
        Ok(Some(ServiceRun { sampler, _scratch: scratch }))
    }
}

/// How the command ends after a run on a service has failed, or has stopped at the question.
pub(super) fn conclude(error: cbqoa::Error) -> Result<()> {
    let cause = error.clone().into_sampler_error()?;
    if cause.is::<DryRunEnd>() {
        terminal::note(&cause.to_string());
        return Ok(());
    }
    Err(cause.downcast::<CommandError>().map_or_else(|_| error.into(), |own| *own))
}
