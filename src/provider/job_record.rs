//! What a job file holds: all that is needed to find a job again and decode its result.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::ibm;
use super::messages::{JobFileError, ResultError};
use super::order::{BundledShape, Charge, IONQ_NO_NOISE, Order, Provider, ProviderOptions, Readout, is_name};
use super::results::KeyEncoding;
use super::service::{Login, Service};
use crate::base::Result;
use crate::base::text::{LONGEST_CAUSE, cut_short, hex, without_mark};
use crate::report::{Counts, Report};

/// The newest layout that this release writes and reads.
const JOB_FORMAT: u64 = 1;
const TAG_PREFIX: &str = "cbqoa-";
/// With 96 random bits, no two jobs share a tag.
const TAG_BYTES: usize = 12;
/// The digits of the tag in the name of a saved reply.
const SHORT_TAG_DIGITS: usize = 8;

/// The contents of a job file. It holds no key and no address.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobRecord {
    format: u64,
    tag: String,
    /// The service's id, once it is known.
    pub(super) id: Option<String>,
    /// The last moment of a request that may have created the job. `None` if none can have.
    sent: Option<String>,
    /// Whether that request had not ended when the file was written. It may then have gone on for long after `sent`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) in_flight: bool,
    /// When a request left that the service has not answered, and may therefore still be working on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unanswered: Option<String>,
    #[serde(flatten)]
    pub(super) order: Order,
    #[serde(flatten)]
    pub(super) login: Login,
    /// [`Service::scope`] at the time of `sent`.
    pub(super) scope: String,
    /// The estimate at the time of `sent`.
    #[serde(flatten)]
    pub(super) charge: Charge,
    readout: Readout,
    /// The circuits of a job that runs a round of `solve` at IBM.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) circuits: Vec<BundledShape>,
    /// As the user's file had it, so that nothing is lost between releases. A job of `solve` has `null`.
    report: Value,
}

impl JobRecord {
    /// A record with a fresh tag, which nothing was sent for.
    pub(super) fn new(order: Order, readout: Readout, report: Value) -> Result<Self> {
        // The tag must differ between runs, so it cannot come from a seeded generator.
        let mut random = [0; TAG_BYTES];
        getrandom::fill(&mut random)
            .map_err(|cause| JobFileError::NoRandomness { cause: cause.to_string() })?;
        Ok(Self {
            format: JOB_FORMAT,
            tag: format!("{TAG_PREFIX}{}", hex(&random)),
            id: None,
            sent: None,
            in_flight: false,
            unanswered: None,
            order,
            login: Login::default(),
            scope: String::new(),
            charge: Charge::default(),
            readout,
            circuits: Vec::new(),
            report,
        })
    }

    /// Reads a job file of any release up to this one. Unlike `Deserialize`, it checks the fields.
    ///
    /// # Errors
    /// If `bytes` are no job file, a damaged one, or one of a later format.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let malformed = |cause: serde_json::Error| JobFileError::Malformed {
            cause: cut_short(&cause.to_string(), LONGEST_CAUSE).into_owned(),
        };
        let value: Value = serde_json::from_slice(&without_mark(bytes)).map_err(malformed)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > JOB_FORMAT) {
            return Err(JobFileError::TooNew { format, newest: JOB_FORMAT }.into());
        }
        let record = Self::deserialize(value).map_err(malformed)?;
        let digits = record.tag.strip_prefix(TAG_PREFIX).unwrap_or_default();
        for (field, is_sound) in [
            ("tag", digits.len() == 2 * TAG_BYTES && digits.bytes().all(|byte| byte.is_ascii_hexdigit())),
            ("id", record.id.as_deref().is_none_or(is_name)),
            ("sent", record.sent.is_some() == record.sent_at().is_some()),
            ("unanswered", record.unanswered.is_some() == record.unanswered_since().is_some()),
            ("qpu_seconds", record.charge.qpu_seconds.is_none_or(|seconds| seconds >= 0.0)),
            ("price", record.charge.price.is_none_or(|price| price >= 0.0)),
            ("backend", is_name(&record.order.backend)),
            ("circuits", record.circuits.iter().all(BundledShape::is_valid)),
            ("readout", record.readout.is_valid()),
        ] {
            if !is_sound {
                return Err(JobFileError::Malformed { cause: format!("its `{field}` is damaged") }.into());
            }
        }
        Ok(record)
    }

    /// The job's unique tag at IBM, or its name at IonQ.
    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// Enough of the tag to tell apart the saved replies in one folder.
    pub(super) fn short_tag(&self) -> String {
        self.tag.chars().skip(TAG_PREFIX.len()).take(SHORT_TAG_DIGITS).collect()
    }

    /// The service that the job is for.
    pub fn provider(&self) -> Provider {
        self.order.provider()
    }

    /// The device that the job is for.
    pub fn backend(&self) -> &str {
        &self.order.backend
    }

    /// The shots that were ordered.
    pub fn shots(&self) -> u64 {
        self.order.shots
    }

    /// Where the circuit's bits are in the job's result.
    pub fn readout(&self) -> &Readout {
        &self.readout
    }

    /// The report that the circuit came with.
    ///
    /// # Errors
    /// If it is damaged, or if the job is one of `solve`, which has none.
    pub fn report(&self) -> Result<Report> {
        self.require_report()?;
        let report = Report::from_json(self.report.to_string().as_bytes())?;
        if report.ansatz.start.len() != self.readout.measured.len() {
            return Err(JobFileError::WrongReadout.into());
        }
        Ok(report)
    }

    /// The counts in the service's reply.
    ///
    /// # Errors
    /// If `reply` is no result of this job's circuit.
    pub fn counts(&self, reply: &str) -> Result<Counts> {
        let keys = match self.provider() {
            Provider::Ibm => KeyEncoding::Qiskit,
            Provider::Ionq => KeyEncoding::Ionq,
        };
        let counts = self.readout.counts(reply, Some(keys), Some(self.shots()))?;
        if counts.are_from_probabilities() && !self.is_ideal() {
            // Where shots were taken, IonQ's probabilities are their shares: measurements, not exact values.
            return Counts::from_pairs(counts.iter().map(|(bits, times)| (bits.clone(), times)));
        }
        Ok(counts)
    }

    /// The counts of each of the job's circuits.
    pub(super) fn all_counts(&self, reply: &str) -> Result<Vec<Counts>> {
        if self.circuits.is_empty() {
            return Ok(vec![self.counts(reply)?]);
        }
        let results = ibm::results::split_result(&crate::report::counts::parse(reply)?);
        if results.len() != self.circuits.len() {
            return Err(ResultError::CircuitCount { found: results.len(), sent: self.circuits.len() }.into());
        }
        let counts = |(result, shape): (&Value, &BundledShape)| {
            shape.readout().counts(&result.to_string(), Some(KeyEncoding::Qiskit), Some(shape.shots))
        };
        results.iter().zip(&self.circuits).map(counts).collect()
    }

    /// Whether the job runs circuits of a round of `solve`, whose journal knows what the bits mean.
    pub(super) fn is_bundled(&self) -> bool {
        self.report.is_null()
    }

    pub(super) fn require_report(&self) -> Result<()> {
        if self.is_bundled() { Err(JobFileError::Bundled.into()) } else { Ok(()) }
    }

    /// Whether the job is for IonQ's simulator without noise, which takes no shots.
    fn is_ideal(&self) -> bool {
        let ProviderOptions::Ionq(options) = &self.order.options else { return false };
        !self.order.is_paid() && options.noise.as_deref().is_none_or(|model| model == IONQ_NO_NOISE)
    }

    /// Whether the job exists, or a request for it has left without being refused.
    pub(super) fn may_exist(&self) -> bool {
        self.id.is_some() || self.sent.is_some()
    }

    /// This record under the tag of an `earlier` one, whose job was never created.
    pub(super) fn with_tag_of(self, earlier: &Self) -> Self {
        Self { tag: earlier.tag.clone(), ..self }
    }

    pub(super) fn unanswered_since(&self) -> Option<Timestamp> {
        self.unanswered.as_ref()?.parse().ok()
    }

    pub(super) fn sent_at(&self) -> Option<Timestamp> {
        self.sent.as_ref()?.parse().ok()
    }

    pub(super) fn mark_sent(&mut self, service: &dyn Service) {
        (self.sent, self.in_flight) = (Some(Timestamp::now().to_string()), true);
        self.unanswered = self.sent.clone();
        self.login = service.login();
        self.scope = service.scope(&self.tag);
    }

    /// Records that no request is on its way any more. The service may have been at work until now.
    pub(super) fn mark_ended(&mut self) {
        (self.sent, self.in_flight) = (Some(Timestamp::now().to_string()), false);
    }

    /// As [`JobRecord::mark_ended`], for a request that the service is done with.
    pub(super) fn mark_answered(&mut self) {
        self.mark_ended();
        self.unanswered = None;
    }

    pub(super) fn mark_refused(&mut self) {
        (self.sent, self.in_flight, self.unanswered) = (None, false, None);
    }

    pub(super) fn mark_created(&mut self, id: String) {
        (self.id, self.in_flight, self.unanswered) = (Some(id), false, None);
    }

    /// What sets `other` apart, unless it asks for the same job.
    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
        let same_problem = ["instance", "window"].iter().all(|&key| self.report[key] == other.report[key]);
        // The cap of a job of `solve` follows what is left of the run's.
        let mut order = self.order.clone();
        if let Some(cap) = other.order.max_seconds().filter(|_| self.is_bundled()) {
            order.set_max_seconds(cap);
        }
        let parts = [
            ("circuit", self.order.circuit == other.order.circuit && same_problem),
            ("backend", self.order.backend == other.order.backend),
            ("number of shots", self.order.shots == other.order.shots),
            ("set of options", order == other.order),
        ];
        parts.into_iter().find(|(_, same)| !same).map(|(part, _)| part)
    }
}
