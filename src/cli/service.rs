//! What the commands that talk to a service share.

use std::path::PathBuf;

use super::error::{CommandError as Error, Result};
use super::{io, terminal};
use crate::base::{progress, text::quoted};
use crate::provider::{self, Environment, Job, JobFile, Login, Provider, Service, Status};

/// The end of each service command's help.
pub(super) const CREDENTIALS: &str = "Credentials:
  IBM   QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE (a CRN), or an account saved by Qiskit
  IonQ  IONQ_API_KEY";

pub(super) fn environment() -> Environment {
    Environment::of_process(terminal::note)
}

/// The choice of an IBM account.
#[derive(clap::Args)]
pub(super) struct AccountArgs {
    /// The name of an IBM account in ~/.qiskit/qiskit-ibm.json [default: the one that Qiskit takes]
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
}

impl AccountArgs {
    /// A client. `earlier` is the login that a job was sent with, and is preferred where it still exists.
    pub(super) fn connect(&self, provider: Provider, earlier: &Login) -> Result<Box<dyn Service>> {
        let environment = environment();
        let connect = |account: &Option<String>| {
            provider.connect(
                &environment,
                &Login { account: account.clone(), instance: earlier.instance.clone() },
            )
        };
        Ok(match &self.account {
            Some(_) => connect(&self.account),
            None => connect(&earlier.account).or_else(|_| connect(&None)),
        }?)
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
    pub(super) fn file(&self) -> Result<JobFile> {
        job_file(&self.job)
    }

    pub(super) fn open(&self) -> Result<Session> {
        let file = self.file()?;
        let job = file.load()?;
        let service = self.account.connect(job.order.provider(), &job.login)?;
        let job = if job.id.is_some() { job } else { provider::locate(&*service, &environment(), &file)? };
        Session::new(service, file, job)
    }
}

pub(super) fn job_file(path: &std::path::Path) -> Result<JobFile> {
    if io::is_stream(path) {
        return Err(Error::input(
            "a job file is kept up to date on disk, so it cannot be `-`; give a file name",
        ));
    }
    Ok(JobFile::new(path))
}

/// A job that exists, and the service that has it.
pub(super) struct Session {
    pub(super) service: Box<dyn Service>,
    pub(super) file: JobFile,
    pub(super) job: Job,
    pub(super) id: String,
}

impl Session {
    pub(super) fn new(service: Box<dyn Service>, file: JobFile, job: Job) -> Result<Self> {
        let id = job.id.clone().ok_or_else(|| {
            let message = format!(
                "no job with the tag {} was created; run the same `submit` again to send it",
                job.tag
            );
            Error::failure(message).in_file(file.name())
        })?;
        Ok(Self { service, file, job, id })
    }

    /// "job X on Y", for messages.
    pub(super) fn title(&self) -> String {
        format!("job {} on {}", self.id, self.job.order.backend)
    }

    /// The job's state, or with `wait` its final state.
    pub(super) fn status(&self, wait: bool) -> Result<Status> {
        let mut status = self.service.status(&self.id)?;
        if !wait || status.is_final() {
            return Ok(status);
        }
        let again = format!("`cbqoa-compile results {}` fetches it later", self.file.name());
        terminal::note(&format!(
            "{} is {status}; waiting. Ctrl-C leaves it running, and {again}",
            self.title()
        ));
        terminal::show_progress();
        let (pace, mut polls) = (environment().pace()?, 0u32);
        while !status.is_final() {
            progress::report(&format!("the job is {status}"), 1 + usize::from(status == Status::Running), 3);
            polls = polls.saturating_add(1);
            std::thread::sleep(pace.pause(polls.div_ceil(2)));
            let now = self.service.status(&self.id);
            let now = now
                .map_err(|cause| Error::failure(format!("{cause}. The job is not affected, and {again}")))?;
            if now != status {
                terminal::note(&format!("{} is {now}", self.title()));
                polls = 0;
            }
            status = now;
        }
        Ok(status)
    }

    /// Why a job in this state will never have a result, if that is so.
    pub(super) fn dead_end(&self, status: &Status) -> Option<String> {
        let again = "submit again under a new --job name";
        match status {
            Status::Failed { reason, advice } => {
                Some(format!("{} failed: {reason}. What to do: {advice}; then {again}", self.title()))
            }
            Status::Cancelled => {
                Some(format!("{} was cancelled, and has no result; to run it, {again}", self.title()))
            }
            _ => None,
        }
    }
}

/// The value parser of `--backend`.
pub(super) fn backend_name(text: &str) -> std::result::Result<String, &'static str> {
    provider::is_name(text).then(|| text.into()).ok_or("expected a name such as ibm_kingston or qpu.forte-1")
}

/// The service that has a backend. `chosen` decides where the name does not.
pub(super) fn provider_of(backend: &str, chosen: Option<Provider>) -> Result<Provider> {
    match (Provider::of_backend(backend), chosen) {
        (Some(owner), Some(chosen)) if owner != chosen => {
            Err(Error::input(format!("{backend} is a backend of {owner}, not of {chosen}; drop --provider")))
        }
        (owner, chosen) => owner.or(chosen).ok_or_else(|| {
            Error::input(format!(
                "{} is not named like a backend of IBM (ibm_...) or IonQ (simulator, qpu....); check it with \
                 `cbqoa-compile backends`, or add --provider",
                quoted(backend)
            ))
        }),
    }
}
