//! Creates a job at most once, and never loses it.
//!
//! Neither service has an idempotency key, so the rules are ours:
//! 1. The job file, with a unique tag, is on disk before the request leaves.
//! 2. Only the holder of the file's lock sends, after reading the file again.
//! 3. A run makes at most one request of unknown outcome. It then looks for the tag, and does not send again.
//! 4. A later run sends only if the tag is still missing after the settling time, in the same account.

use std::time::Duration;

use jiff::Timestamp;

use super::api::Creation;
use super::connection::Connection;
use super::environment::Environment;
use super::job::Job;
use super::job_file::{JobFile, JobLock, JobRecord};
use super::messages::{JobError, ServiceNotice};
use super::request::{self, JobRequest};
use super::service::Preflight;
use crate::base::{Error, ErrorKind, Monitor, Result};

/// A shorter watch for a tag is not worth a notice.
const SHORTEST_NOTED_WATCH: Duration = Duration::from_secs(2);

/// A request that is checked against the device as it is now, and waits for the caller's consent.
///
/// After any failure, make the same submission with the same file again: it resumes that job, and does not create
/// a second one.
#[derive(Debug)]
pub struct Submission {
    request: JobRequest,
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
    ) -> Result<Self> {
        let earlier = file.resume(&request.record)?;
        let login = earlier.as_ref().map(|record| record.login.clone()).unwrap_or_default();
        let connection = Connection::as_before(request.provider(), environment, &login)?;
        let earlier = earlier.map(|record| locate(&connection, &file, record, monitor)).transpose()?;
        let stage = match earlier {
            Some(record) if record.id.is_some() => SubmissionStage::Sent(Box::new(record)),
            _ => {
                let mut preflight = request.summary().clone();
                let JobRequest { record, gates, payload, .. } = &request;
                connection.service.preflight(&record.order, gates, payload, &mut preflight, monitor)?;
                SubmissionStage::Unsent(preflight)
            }
        };
        Ok(Self { request, file, connection, stage })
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

    /// Fails unless the price is known to be within `max_cost`. [`Submission::send`] checks this too; call it to
    /// spare the user a question.
    pub fn check_cost(&self) -> Result<()> {
        match (self.preflight(), self.request.max_cost) {
            (Some(preflight), Some(most)) if preflight.price.is_none_or(|price| price > most) => {
                Err(JobError::OverBudget { most }.into())
            }
            _ => Ok(()),
        }
    }

    /// Creates the job, unless it exists. **This is the call that spends money**, and it asks nobody.
    ///
    /// # Errors
    /// If the service refuses, or if it stays unknown whether it took the job. The message tells which.
    pub fn send(self, monitor: &Monitor) -> Result<Job> {
        self.check_cost()?;
        let Self { request, file, connection, stage } = self;
        if let SubmissionStage::Sent(record) = stage {
            return Job::on_record(connection, file, *record);
        }
        // The user may have taken long to consent, so the lock is taken only now, and the file is read again.
        let lock = file.lock(monitor)?;
        let mut record = file.resume(&request.record)?.unwrap_or(request.record);
        end_any_flight(&lock, &mut record)?;
        if record.id.is_some() {
            lock.retire();
            return Job::on_record(connection, file, record);
        }
        if let Some(id) = watch_or_doubt(&connection, &file, &record, monitor)? {
            save_id(lock, &mut record, id)?;
            return Job::on_record(connection, file, record);
        }
        // A record from an earlier run keeps its own tag.
        let body = request::body(&record, &request.payload)?;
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
    let (service, before) = (&*connection.service, record.clone());
    record.mark_sent(service);
    lock.save(record)?;
    let mut recheck = || {
        let found = service.find(&record.order, record.tag(), monitor)?;
        record.mark_sent(service);
        lock.save(record)?;
        Ok(found)
    };
    let lost_reply = match service.create(body, &mut recheck, monitor) {
        Creation::Created(id) => return Ok(id),
        Creation::Refused(cause) => {
            lock.save(&before)?;
            return Err(JobError::NotCreated { cause }.into());
        }
        Creation::Unknown(cause) => cause,
    };
    record.mark_ended();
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

/// Completes the `record` in `file`: if it lacks the id, the job is looked up by its tag, and the id saved.
pub(super) fn locate(
    connection: &Connection,
    file: &JobFile,
    record: JobRecord,
    monitor: &Monitor,
) -> Result<JobRecord> {
    if record.id.is_some() {
        return Ok(record);
    }
    let lock = file.lock(monitor)?;
    let mut record = file.load()?;
    end_any_flight(&lock, &mut record)?;
    if record.id.is_some() {
        lock.retire();
        return Ok(record);
    }
    // A refusal is not taken on trust either: a gateway can give one for a request that went through.
    let found = match record.sent_at() {
        Some(_) => watch_or_doubt(connection, file, &record, monitor)?,
        None => connection.service.find(&record.order, record.tag(), monitor)?,
    };
    if let Some(id) = found {
        save_id(lock, &mut record, id)?;
    }
    Ok(record)
}

/// A request that is in flight while we hold the lock belongs to a run that was killed, at any time up to now.
fn end_any_flight(lock: &JobLock, record: &mut JobRecord) -> Result<()> {
    if record.in_flight {
        record.mark_ended();
        lock.save(record)?;
    }
    Ok(())
}

/// Watches for the tag until the last request has had time to settle, and gives the job's id if it appears.
fn watch(connection: &Connection, record: &JobRecord, monitor: &Monitor) -> Result<Option<String>> {
    let Some(sent) = record.sent_at() else { return Ok(None) };
    let Connection { service, pace, .. } = connection;
    // A clock that was set back gives an age of zero, and so the full wait.
    let age = Duration::try_from(sent.duration_until(Timestamp::now())).unwrap_or_default();
    let (mut left, mut looks) = (pace.settling().saturating_sub(age), 0);
    loop {
        if let Some(id) = service.find(&record.order, record.tag(), monitor)? {
            return Ok(Some(id));
        }
        if service.scope(record.tag()) != record.scope {
            return Err(JobError::OtherAccount.into());
        }
        if left.is_zero() {
            return Ok(None);
        }
        if looks == 0 && left >= SHORTEST_NOTED_WATCH {
            monitor.notify(ServiceNotice::Watching { seconds: left.as_secs() });
        }
        let pause = pace.pause(looks).min(left);
        monitor.sleep(pause)?;
        (left, looks) = (left - pause, looks + 1);
    }
}

/// As [`watch`], for the request of an earlier run. A failure says that the job may exist.
fn watch_or_doubt(
    connection: &Connection,
    file: &JobFile,
    record: &JobRecord,
    monitor: &Monitor,
) -> Result<Option<String>> {
    watch(connection, record, monitor).map_err(|cause| match cause.kind() {
        ErrorKind::Input => cause,
        _ => {
            JobError::InDoubt { tag: record.tag().into(), file: file.name(), lost_reply: None, cause }.into()
        }
    })
}

fn save_id(lock: JobLock, record: &mut JobRecord, id: String) -> Result<()> {
    (record.id, record.in_flight) = (Some(id.clone()), false);
    lock.save(record).map_err(|cause| Error::from(JobError::IdNotSaved { id, cause }))?;
    lock.retire();
    Ok(())
}
