//! Creates a job at most once, and never loses it.
//!
//! Neither service has an idempotency key, so the rules are ours:
//! 1. The job file, with a unique tag, is on disk before the request leaves.
//! 2. Only the holder of the file's lock sends, after reading the file again.
//! 3. A run makes at most one request of unknown outcome. It then looks for the tag, and does not send again.
//! 4. A later run sends only if the tag is still missing after the settling time, in the same account. If the
//!    request was never answered, it also waits until the service cannot be at work on it any more.

use super::api::Creation;
use super::connection::Connection;
use super::environment::Environment;
use super::job::Job;
use super::job_file::{JobFile, JobLock};
use super::job_record::JobRecord;
use super::lookup::{end_any_flight, locate, save_id, watch, watch_or_doubt};
use super::messages::{JobError, ServiceNotice};
use super::request::{self, JobRequest};
use super::service::Preflight;
use crate::base::{Error, Monitor, Result};

/// Why a [`Submission`] failed, and whether that may have cost money. `?` turns it into its [`Error`].
#[derive(Clone, Debug, thiserror::Error)]
pub enum SubmitError {
    /// No job came of this request, in this call or in an earlier one with the same file.
    #[error(transparent)]
    NotCreated(Error),
    /// A job exists or may exist. Keep the job file, and make the same submission again: it finds the job.
    #[error(transparent)]
    MayExist(Error),
}

impl SubmitError {
    /// The job file tells, since it is written before each request and after each refusal.
    fn new(cause: Error, file: &JobFile, wanted: &JobRecord) -> Self {
        match file.read() {
            Ok(None) => Self::NotCreated(cause),
            Ok(Some(record)) if !record.may_exist() || record.difference(wanted).is_some() => {
                Self::NotCreated(cause)
            }
            // A file that cannot be read may hold this very job.
            Ok(Some(_)) | Err(_) => Self::MayExist(cause),
        }
    }
}

impl From<SubmitError> for Error {
    fn from(error: SubmitError) -> Self {
        let (SubmitError::NotCreated(cause) | SubmitError::MayExist(cause)) = error;
        cause
    }
}

/// A request that is checked against the device as it is now, and waits for the caller's consent.
///
/// After any failure, make the same submission with the same file again: it resumes that job, and does not create
/// a second one.
#[derive(Debug)]
pub struct Submission {
    pub(super) request: JobRequest,
    file: JobFile,
    connection: Connection,
    stage: SubmissionStage,
}

#[derive(Debug)]
enum SubmissionStage {
    /// The job exists, with its id on this record.
    Sent(Box<JobRecord>),
    Unsent(Preflight),
}

impl Submission {
    /// Looks for the job in `file`, and failing that asks the service about the device. It creates no job.
    ///
    /// # Errors
    /// If `file` holds anything but this job, if the device cannot run the circuit, or if the service cannot be asked.
    pub fn new(
        request: JobRequest,
        file: JobFile,
        environment: &Environment,
        monitor: &Monitor,
    ) -> std::result::Result<Self, SubmitError> {
        match Self::prepare(&request, &file, environment, monitor) {
            Ok((connection, stage)) => Ok(Self { request, file, connection, stage }),
            Err(cause) => Err(SubmitError::new(cause, &file, &request.record)),
        }
    }

    fn prepare(
        request: &JobRequest,
        file: &JobFile,
        environment: &Environment,
        monitor: &Monitor,
    ) -> Result<(Connection, SubmissionStage)> {
        let earlier = file.resume(&request.record)?;
        let login = earlier.as_ref().map(|record| record.login.clone()).unwrap_or_default();
        let connection = Connection::with_login(request.provider(), environment, &login)?;
        let earlier = earlier.map(|record| locate(&connection, file, record, monitor)).transpose()?;
        let stage = match earlier {
            Some(record) if record.id.is_some() => SubmissionStage::Sent(Box::new(record)),
            _ => {
                let mut preflight = request.summary().clone();
                connection.service.preflight(
                    &request.record.order,
                    &request.circuits,
                    &mut preflight,
                    monitor,
                )?;
                SubmissionStage::Unsent(preflight)
            }
        };
        Ok((connection, stage))
    }

    /// The request that it sends.
    pub fn request(&self) -> &JobRequest {
        &self.request
    }

    /// What to know before paying. It is `None` if the job exists already, so that nothing will be sent.
    pub fn preflight(&self) -> Option<&Preflight> {
        match &self.stage {
            SubmissionStage::Sent(_) => None,
            SubmissionStage::Unsent(preflight) => Some(preflight),
        }
    }

    /// Fails unless the price is known to be within `max_cost`, and the QPU time within `max_seconds`.
    /// [`Submission::send`] checks this too; call it to spare the user a question.
    pub fn check_cost(&self) -> Result<()> {
        let Some(preflight) = self.preflight() else { return Ok(()) };
        if let (Some(seconds), Some(cap)) = (preflight.qpu_seconds, self.request.record.order.max_seconds())
            && seconds > cap as f64
        {
            return Err(JobError::OverTime { seconds, cap }.into());
        }
        match (preflight.price, self.request.max_cost) {
            (None, Some(most)) => Err(JobError::UnknownPrice { most }.into()),
            (Some(price), Some(most)) if price > most => {
                Err(JobError::OverBudget { price, minimum: preflight.minimum_price, most }.into())
            }
            _ => Ok(()),
        }
    }

    /// Creates the job, unless it exists. **This is the call that spends money**, and it asks nobody.
    ///
    /// # Errors
    /// If a cap or the service refuses the job, or if it stays unknown whether the service took it.
    pub fn send(self, monitor: &Monitor) -> std::result::Result<Job, SubmitError> {
        let (file, wanted) = (self.file.clone(), self.request.record.clone());
        self.find_or_create(monitor).map_err(|cause| SubmitError::new(cause, &file, &wanted))
    }

    fn find_or_create(self, monitor: &Monitor) -> Result<Job> {
        self.check_cost()?;
        let Self { request, file, connection, stage } = self;
        let charge = match stage {
            SubmissionStage::Sent(record) => return Job::on_record(connection, file, *record),
            SubmissionStage::Unsent(preflight) => preflight.charge(),
        };
        // The user may have taken long to consent, so the lock is taken only now, and the file is read again.
        let lock = file.lock(monitor)?;
        let mut record = request.record;
        if let Some(mut earlier) = file.resume(&record)? {
            end_any_flight(&lock, &mut earlier)?;
            if earlier.id.is_some() {
                lock.retire();
                return Job::on_record(connection, file, earlier);
            }
            if let Some(id) = watch_or_doubt(&connection, &file, &earlier, monitor)? {
                save_id(lock, &mut earlier, id)?;
                return Job::on_record(connection, file, earlier);
            }
            record = record.with_tag_of(&earlier);
        }
        record.charge = charge;
        let mut body = request::body(&record, &request.circuits)?;
        if let Some(batch) = request.batch {
            body["session_id"] = batch.into();
        }
        let id = create(&connection, &lock, &mut record, &body, monitor)?;
        save_id(lock, &mut record, id)?;
        Job::on_record(connection, file, record).map(Job::into_new)
    }
}

/// Makes the request for a job that does not exist, and gives its id. The file follows each step.
fn create(
    connection: &Connection,
    lock: &JobLock,
    record: &mut JobRecord,
    body: &serde_json::Value,
    monitor: &Monitor,
) -> Result<String> {
    let service = &*connection.service;
    let mut refusals = 0;
    let cause = loop {
        record.mark_sent(service);
        lock.save(record)?;
        match service.create(body, refusals, monitor) {
            Creation::Created(id) => return Ok(id),
            Creation::Refused(cause) => break cause,
            Creation::Limited(backoff) => {
                record.mark_answered();
                lock.save(record)?;
                // A gateway can give a 429 for a request that went through.
                match backoff.wait(monitor).and_then(|()| service.find(&record.order, record.tag(), monitor))
                {
                    Ok(Some(id)) => return Ok(id),
                    Ok(None) => refusals += 1,
                    Err(cause) => break cause,
                }
            }
            Creation::Unclear(lost_reply) => {
                record.mark_answered();
                return recover(connection, lock, record, lost_reply, monitor);
            }
            Creation::Unanswered(lost_reply) => {
                record.mark_ended();
                return recover(connection, lock, record, lost_reply, monitor);
            }
        }
    };
    record.mark_refused();
    lock.save(record)?;
    Err(JobError::NotCreated { cause }.into())
}

/// The id of the job whose request had no clear end, if it appears in the service's list.
fn recover(
    connection: &Connection,
    lock: &JobLock,
    record: &JobRecord,
    lost_reply: Error,
    monitor: &Monitor,
) -> Result<String> {
    lock.save(record)?;
    let tag = record.tag().into();
    match watch(connection, record, monitor) {
        Ok(Some(id)) => {
            monitor.notify(ServiceNotice::FoundByTag { cause: lost_reply });
            Ok(id)
        }
        Ok(None) => Err(JobError::NotListed { tag, cause: lost_reply }.into()),
        Err(cause) => {
            Err(JobError::InDoubt { tag, file: lock.file.name(), lost_reply: Some(lost_reply), cause }.into())
        }
    }
}
