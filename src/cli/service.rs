//! What the commands that talk to a service share.

use std::io::{IsTerminal, stderr, stdin};
use std::path::{Path, PathBuf};

use cbqoa::provider::{
    Decoupling, Environment, IbmProgram, Job, JobFile, Preflight, Provider, SubmitOptions, Twirling,
};
use cbqoa::text::fact_row;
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
    #[error("{backend} is a paid device, and there is no terminal to ask on; add --yes to go ahead")]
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
    terminal::with_notes(terminal::monitor())
}

/// The flags of every command that sends jobs.
#[derive(clap::Args)]
pub(super) struct ServiceArgs {
    /// The service, where the backend's name does not tell
    #[arg(long)]
    pub(super) provider: Option<Provider>,
    /// Do not ask before using a paid device. It is needed where there is no terminal
    #[arg(long, short)]
    pub(super) yes: bool,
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

/// The options of a job that only one of the services has.
#[derive(clap::Args)]
pub(super) struct VendorArgs {
    #[command(flatten)]
    ibm: IbmArgs,
    #[command(flatten)]
    ionq: IonqArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IBM")]
struct IbmArgs {
    /// The cap on a job's QPU time [default: 10 s plus 5 ms a shot, and at least 60]
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u64).range(1..=SubmitOptions::HIGHEST_CAP))]
    max_seconds: Option<u64>,
    /// Apply dynamical decoupling to idle qubits, with XY4 unless a sequence is named
    #[arg(long, alias = "dynamical-decoupling", value_name = "SEQUENCE", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "XY4")]
    decoupling: Option<Decoupling>,
    /// Apply Pauli twirling, to gates and measurements unless one is named
    #[arg(long, value_name = "WHAT", ignore_case = true, num_args = 0..=1, default_missing_value = "all")]
    twirling: Option<Twirling>,
    /// IBM's program. That the executor runs OpenQASM is not confirmed [default: sampler]
    #[arg(long)]
    program: Option<IbmProgram>,
    #[command(flatten)]
    account: AccountArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IonQ")]
struct IonqArgs {
    /// Turn on debiasing, which needs 500 shots and raises the minimum price
    #[arg(long)]
    debias: bool,
    /// The simulator's noise model, such as forte-1 [default: ideal]
    #[arg(long, value_name = "MODEL")]
    noise: Option<String>,
    /// The seed of the noise model
    #[arg(long, value_name = "S", requires = "noise")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(SubmitOptions::HIGHEST_NOISE_SEED)))]
    noise_seed: Option<u32>,
}

impl VendorArgs {
    pub(super) fn environment(&self) -> Environment {
        self.ibm.account.environment()
    }

    /// The default options, with those of these flags.
    pub(super) fn options(&self) -> SubmitOptions {
        let mut options = SubmitOptions::default();
        options.max_seconds = self.ibm.max_seconds;
        options.decoupling = self.ibm.decoupling;
        options.twirling = self.ibm.twirling;
        options.program = self.ibm.program;
        options.debias = self.ionq.debias;
        options.noise = self.ionq.noise.clone();
        options.noise_seed = self.ionq.noise_seed;
        options
    }
}

/// Tells the user what will run.
pub(super) fn show(preflight: &Preflight) {
    for (label, text) in &preflight.facts {
        terminal::say(&fact_row(label, text));
    }
    for warning in &preflight.warnings {
        terminal::warning(&warning.worded(&Flags));
    }
}

/// Fails unless the user agrees to pay.
pub(super) fn ask(backend: &str) -> Result<()> {
    if !(stdin().is_terminal() && stderr().is_terminal()) {
        return Err(ServiceComplaint::NobodyToAsk { backend: backend.into() }.into());
    }
    terminal::say(&format!("Run this on {backend}, a paid device? [y/N] "));
    let answer = stdin().lines().next().and_then(std::result::Result::ok).unwrap_or_default();
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(ServiceComplaint::Declined.into()),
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
