//! Warnings before a job is paid for, and news while a call waits.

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
    #[error("the job will probably reach its cap and fail")]
    CapTooLow,
    #[error("{}", self.statement(&Library))]
    UnknownCost { cause: Error },

    #[error("{server} did not answer; trying again in {seconds} s")]
    RetryAfterSilence { server: &'static str, seconds: u64 },
    #[error("{server} answered {status}; trying again in {seconds} s")]
    RetryAfterStatus { server: &'static str, status: u16, seconds: u64 },
    #[error("another command is submitting {file}; waiting for it")]
    Locked { file: String },
    #[error("a request got no clear answer; watching {seconds} s for its job")]
    Watching { seconds: u64 },
    #[error("{}", self.statement(&Library))]
    FoundByTag { cause: Error },
    #[error("{}", self.statement(&Library))]
    Waiting { job: String, status: String, file: String },
    #[error("{job} is {status}")]
    NewStatus { job: String, status: String },
    #[error("saved {provider}'s reply to {file}")]
    ReplySaved { provider: Provider, file: String },
}

impl Diagnostic for ServiceNotice {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::CapTooLow => format!("{self}; raise {}", front.name(Setting::MaxSeconds)),
            Self::UnknownCost { cause } => {
                format!("the cost of this job is unknown: {}", cause.worded(front))
            }
            Self::FoundByTag { cause } => {
                format!("the reply was lost, but the job was found by its tag ({})", cause.worded(front))
            }
            Self::Waiting { job, status, file } => format!(
                "{job} is {status}; waiting. {} leaves it running, and {} fetches it later",
                front.action(Action::Interrupt),
                front.action_on(Action::FetchResults, file)
            ),
            _ => self.to_string(),
        }
    }
}
