//! What each service's client offers, and the answers that it gives.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::api::Creation;
use super::messages::ServiceNotice;
use super::order::{Charge, IBM_MOCK_PREFIX, JobCircuit, Order, Provider};
use crate::base::text::count;
use crate::base::{Monitor, Notice, Result};

/// Which of the user's IBM accounts to use. It holds no secret.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Login {
    /// The name of a saved account.
    pub(super) account: Option<String>,
    /// The CRN of an instance.
    pub(super) instance: Option<String>,
}

/// A device as it is now.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Backend {
    /// The service that has it.
    pub provider: Provider,
    /// Such as `ibm_kingston` or `qpu.forte-1`.
    pub name: String,
    /// Its size, if the service states it.
    pub qubits: Option<u64>,
    /// In the service's own words.
    pub state: String,
    /// IBM counts the waiting jobs.
    pub queued_jobs: Option<u64>,
    /// IonQ gives the average wait.
    pub queue_seconds: Option<f64>,
}

impl Backend {
    /// The queue in words: "12 jobs", "about 5 min" or "unknown".
    pub fn queue(&self) -> String {
        match (self.queued_jobs, self.queue_seconds) {
            (Some(jobs), _) => count(jobs as usize, "job"),
            (None, Some(seconds)) => format!("about {}", duration(seconds)),
            (None, None) => "unknown".into(),
        }
    }
}

/// A time to two or three digits.
pub(super) fn duration(seconds: f64) -> String {
    const MINUTE: f64 = 60.0;
    const HOUR: f64 = 3600.0;
    match seconds {
        s if s < 2.0 * MINUTE => format!("{:.0} s", s.ceil()),
        s if s < 2.0 * HOUR => format!("{:.0} min", s / MINUTE),
        s => format!("{:.0} h", s / HOUR),
    }
}

/// What the user should know before paying.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preflight {
    /// Labels, such as "Circuit" and "Cost", each with a line for people.
    pub facts: Vec<(&'static str, String)>,
    /// Reasons to think again, those of the report among them.
    pub warnings: Vec<Notice>,
    /// IonQ's estimate, in the account's currency.
    pub price: Option<f64>,
    /// The least that IonQ charges for a circuit, however small. `price` is never below it.
    pub minimum_price: Option<f64>,
    /// The QPU time that IBM will bill, by the device's [`Tariff`](crate::Tariff).
    pub qpu_seconds: Option<f64>,
    /// The QPU time that the IBM instance has left, if it has a limit.
    pub allowance_seconds: Option<f64>,
}

impl Preflight {
    /// The labels of the facts that say what one job costs.
    pub(super) const QPU_TIME: &str = "QPU time";
    pub(super) const COST: &str = "Cost";

    /// Warns if the instance has some time left, but less than `needed`.
    pub(super) fn warn_of_allowance(&mut self, needed: f64) {
        if let Some(left) = self.allowance_seconds.filter(|&left| 0.0 < left && left < needed) {
            self.warn(ServiceNotice::AllowanceShort { left, needed });
        }
    }

    /// Warns unless IBM's `backend` is the device that the circuits were compiled for, or its mock.
    pub(super) fn warn_of_other_device(&mut self, target: &str, backend: &str) {
        let mocked = backend.strip_prefix(IBM_MOCK_PREFIX);
        if target != backend && (mocked.is_none() || mocked != target.strip_prefix("ibm_")) {
            self.warn(ServiceNotice::OtherDevice { target: target.into(), backend: backend.into() });
        }
    }

    pub(super) fn charge(&self) -> Charge {
        Charge { qpu_seconds: self.qpu_seconds, price: self.price }
    }

    pub(super) fn warn(&mut self, warning: ServiceNotice) {
        self.warnings.push(warning.into());
    }
}

/// Where a job stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum JobStatus {
    /// It waits for its turn.
    Queued,
    /// It is on the device.
    Running,
    /// A state that this release does not know, in the service's word. It counts as unfinished.
    Other(String),
    /// It has a result.
    Completed,
    /// It was stopped, and has no result.
    Cancelled,
    /// It ended without a result.
    #[non_exhaustive]
    Failed {
        /// In the service's words, with its code.
        reason: String,
        /// What to change before trying again.
        advice: Notice,
    },
}

impl JobStatus {
    /// Whether the job has ended, with a result or without.
    pub fn is_final(&self) -> bool {
        !matches!(self, Self::Queued | Self::Running | Self::Other(_))
    }
}

impl fmt::Display for JobStatus {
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

/// One provider's REST API.
pub(super) trait Service: Send + Sync {
    /// What finds the same account again.
    fn login(&self) -> Login;

    /// A digest of what decides which jobs are visible. A tag is missing for certain only in the same scope.
    fn scope(&self, tag: &str) -> String;

    /// The method, address and headers of the request that creates a job, with the key hidden.
    fn request_head(&self) -> String;

    fn backends(&self, monitor: &Monitor) -> Result<Vec<Backend>>;

    /// Today's calibration, as a device file.
    fn calibration(&self, backend: &str, monitor: &Monitor) -> Result<String>;

    /// Adds the backend's state of now to `preflight`, and fails if it cannot run the circuits.
    fn preflight(
        &self,
        order: &Order,
        circuits: &[JobCircuit],
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()>;

    /// Sends the request for a job once, after a rate limit has turned away `refusals` earlier ones.
    fn create(&self, request: &Value, refusals: u32, monitor: &Monitor) -> Creation;

    /// The id of the job with this tag. `None` means that the whole list was read, and it is not there.
    fn find(&self, order: &Order, tag: &str, monitor: &Monitor) -> Result<Option<String>>;

    fn status(&self, id: &str, monitor: &Monitor) -> Result<JobStatus>;

    /// The result of a completed job, as the service sent it. Of several forms, the first that `is_usable`.
    fn result(&self, id: &str, is_usable: &dyn Fn(&str) -> bool, monitor: &Monitor) -> Result<String>;

    /// The QPU time that a job has been billed so far, if the service tells.
    fn billed_seconds(&self, _id: &str, _monitor: &Monitor) -> Option<f64> {
        None
    }

    fn cancel(&self, id: &str, monitor: &Monitor) -> Result<()>;
}
