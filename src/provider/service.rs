//! What the commands need from a service.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::api::{Creation, Recheck};
use super::order::{Order, Payload, Provider};
use crate::base::Result;
use crate::circuit::Circuit;

/// Which of the user's IBM accounts to use. It holds no secret.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Login {
    /// The name of a saved account.
    pub(crate) account: Option<String>,
    /// The CRN of an instance.
    pub(crate) instance: Option<String>,
}

/// A device as it is now.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Backend {
    pub(crate) provider: Provider,
    pub(crate) name: String,
    pub(crate) qubits: Option<u64>,
    /// In the service's own words.
    pub(crate) state: String,
    /// IBM counts the waiting jobs.
    pub(crate) queued_jobs: Option<u64>,
    /// IonQ gives the average wait.
    pub(crate) queue_seconds: Option<f64>,
}

impl Backend {
    pub(crate) fn queue(&self) -> String {
        let jobs = self.queued_jobs.map(|jobs| crate::base::text::count(jobs as usize, "job"));
        jobs.or(self.queue_seconds.map(|seconds| format!("about {}", duration(seconds))))
            .unwrap_or("unknown".into())
    }
}

/// A time to two or three digits.
pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        s if s < 120.0 => format!("{:.0} s", s.ceil()),
        s if s < 7200.0 => format!("{:.0} min", s / 60.0),
        s => format!("{:.0} h", s / 3600.0),
    }
}

/// What the user should know before paying.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preflight {
    /// Labels and their text.
    pub(crate) facts: Vec<(&'static str, String)>,
    pub(crate) warnings: Vec<String>,
    /// The service's estimate, in the account's currency.
    pub(crate) price: Option<f64>,
}

/// Where a job stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Status {
    Queued,
    Running,
    /// A state that the API did not have. It counts as unfinished.
    Other(String),
    Completed,
    Cancelled,
    Failed {
        reason: String,
        advice: String,
    },
}

impl Status {
    pub(crate) fn is_final(&self) -> bool {
        !matches!(self, Self::Queued | Self::Running | Self::Other(_))
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Other(name) => name,
            Self::Completed => "completed",
            Self::Cancelled => "cancelled",
            Self::Failed { .. } => "failed",
        })
    }
}

/// A client of one service.
pub(crate) trait Service {
    /// What finds the same account again.
    fn login(&self) -> Login;

    /// A digest of what decides which jobs are visible. A tag is missing for certain only in the same scope.
    fn scope(&self, tag: &str) -> String;

    /// The method, address and headers of the request that creates a job, with the key hidden.
    fn preview(&self) -> String;

    fn backends(&self) -> Result<Vec<Backend>>;

    /// Today's calibration, as a file for `--target`.
    fn calibration(&self, backend: &str) -> Result<String>;

    /// Fails if the backend, as it is now, cannot run the circuit.
    fn preflight(&self, order: &Order, circuit: &Circuit, payload: &Payload) -> Result<Preflight>;

    /// Sends the request for a job. It is repeated only where the service refused it.
    fn create(&self, request: &Value, recheck: Recheck<'_>) -> Creation;

    /// The id of the job with this tag. `None` means that the whole list was read, and it is not there.
    fn find(&self, order: &Order, tag: &str) -> Result<Option<String>>;

    fn status(&self, id: &str) -> Result<Status>;

    /// The result of a completed job, as the service sent it. Of several forms, the first that `is_usable`.
    fn result(&self, id: &str, is_usable: &dyn Fn(&str) -> bool) -> Result<String>;

    fn cancel(&self, id: &str) -> Result<()>;
}
