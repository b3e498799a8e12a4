//! Warnings before a job is paid for, and news while a call waits.

use super::job::fetcher;
use crate::base::{Action, Diagnostic, Error, Front, Library, Setting};
use crate::provider::order::Provider;

#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum ServiceNotice {
    /// A report keeps its warnings as text.
    #[error("{text}")]
    FromReport { text: String },
    #[error("the qubits were chosen for {target}, and may be poor on {backend}")]
    OtherDevice { target: String, backend: String },
    #[error("{backend} is not running jobs now ({state}), so the job will have to wait")]
    Paused { backend: String, state: String },
    #[error("{backend} is {state}, so the job may have to wait")]
    Unavailable { backend: String, state: String },
    #[error("{backend} only validates the job, and returns random bits")]
    MockBackend { backend: String },
    #[error(
        "the instance's allowance of QPU time is spent, so IBM will queue the job but not run it until there is \
         time again; see IBM's Instances page"
    )]
    AllowanceSpent,
    #[error("the instance has {:.0} s of QPU time left, and this takes about {:.0} s", .left.floor(), .needed.ceil())]
    AllowanceShort { left: f64, needed: f64 },
    #[error("{}", self.statement(&Library))]
    UnknownAllowance { cause: Error },
    #[error(
        "the circuit has {gates} two-qubit gates, and IonQ's QPUs are reported to refuse more than {most}"
    )]
    ManyIonGates { gates: usize, most: usize },
    #[error("IonQ's QPUs may refuse more than {most} shots")]
    ManyIonShots { most: u64 },
    #[error("OpenQASM jobs are reported to fail under a noise model")]
    RecompiledUnderNoise,
    #[error("{}", self.statement(&Library))]
    UnknownCost { cause: Error },

    #[error("{server} did not answer; trying again in {seconds} s")]
    RetryAfterSilence { server: &'static str, seconds: u64 },
    #[error("{server} answered {status}; trying again in {seconds} s")]
    RetryAfterStatus { server: &'static str, status: u16, seconds: u64 },
    #[error("{}", self.statement(&Library))]
    Outage { cause: Error },
    #[error("another command is submitting {file}; waiting for it")]
    Locked { file: String },
    #[error("a request got no clear answer; watching {seconds} s for its job")]
    Watching { seconds: u64 },
    #[error("{}", self.statement(&Library))]
    FoundByTag { cause: Error },
    #[error("{}", self.statement(&Library))]
    Waiting { job: String, status: String, file: Option<String> },
    #[error("{job} is {status}")]
    NewStatus { job: String, status: String },
    #[error("{job} {outcome}, so a new job takes its place; both count against the caps")]
    Replaced { job: String, outcome: String },
    #[error("{}", self.statement(&Library))]
    NoBatch { cause: Error },
    #[error("saved {provider}'s reply to {file}")]
    ReplySaved { provider: Provider, file: String },
}

impl Diagnostic for ServiceNotice {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::RecompiledUnderNoise => format!("{self}; drop {}", front.name(Setting::Recompile)),
            Self::UnknownAllowance { cause } => {
                format!("it is unknown how much QPU time the instance has left: {}", cause.worded(front))
            }
            Self::NoBatch { cause } => {
                format!("no batch could be opened, so each job queues by itself: {}", cause.worded(front))
            }
            Self::Outage { cause } => format!("{}. Still waiting", cause.worded(front)),
            Self::UnknownCost { cause } => {
                format!("the cost of this job is unknown: {}", cause.worded(front))
            }
            Self::FoundByTag { cause } => {
                format!("the reply was lost, but the job was found by its tag ({})", cause.worded(front))
            }
            Self::Waiting { job, status, file } => format!(
                "{job} is {status}; waiting. {} leaves it running, and {} fetches it later",
                front.action(Action::Interrupt),
                fetcher(file.as_deref(), front)
            ),
            _ => self.to_string(),
        }
    }
}
