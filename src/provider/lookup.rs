//! Finding a job by its tag, when a request for it has left and its id is not on record.
//!
//! The header of `submission.rs` has the rules that this serves.

use std::time::Duration;

use jiff::Timestamp;

use super::connection::Connection;
use super::job_file::{JobFile, JobLock};
use super::job_record::JobRecord;
use super::messages::{JobError, ServiceNotice};
use crate::base::{Error, ErrorKind, Monitor, Result};

/// A shorter watch for a tag is not worth a notice.
const SHORTEST_NOTED_WATCH: Duration = Duration::from_secs(2);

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
pub(super) fn end_any_flight(lock: &JobLock, record: &mut JobRecord) -> Result<()> {
    if record.in_flight {
        record.mark_ended();
        lock.save(record)?;
    }
    Ok(())
}

/// Watches for the tag until the last request has had time to settle, and gives the job's id if it appears.
pub(super) fn watch(
    connection: &Connection,
    record: &JobRecord,
    monitor: &Monitor,
) -> Result<Option<String>> {
    let Some(sent) = record.sent_at() else { return Ok(None) };
    let Connection { service, pace, .. } = connection;
    // A clock that was set back gives an age of zero, and so the full wait.
    let age =
        |moment: Timestamp| Duration::try_from(moment.duration_until(Timestamp::now())).unwrap_or_default();
    let (mut left, mut looks) = (pace.settling().saturating_sub(age(sent)), 0);
    if let Some(since) = record.unanswered_since() {
        left = left.max(pace.longest_creation().saturating_sub(age(since)));
    }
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
pub(super) fn watch_or_doubt(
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

pub(super) fn save_id(lock: JobLock, record: &mut JobRecord, id: String) -> Result<()> {
    record.mark_created(id.clone());
    lock.save(record).map_err(|cause| Error::from(JobError::IdNotSaved { id, cause }))?;
    lock.retire();
    Ok(())
}
