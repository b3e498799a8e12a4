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
use super::environment::Environment;
use super::job::{Job, JobFile, Lock};
use super::order::Payload;
use super::service::Service;
use crate::base::{Error, ErrorKind, Result};

/// Gives the job that `wanted` asks for, with its id, and whether this call created it.
///
/// `approve` runs before anything is sent, and not at all if the job exists already.
pub(crate) fn submit(
    service: &dyn Service,
    environment: &Environment,
    file: &JobFile,
    (wanted, payload): (Job, &Payload),
    approve: impl FnOnce() -> Result<()>,
) -> Result<(Job, bool)> {
    if file.resume(&wanted)?.is_some() {
        let job = locate(service, environment, file)?;
        if job.id.is_some() {
            return Ok((job, false));
        }
    }
    // The user may take long to answer, so the lock is taken afterwards.
    approve()?;
    let lock = file.lock(environment.notify)?;
    let job = after_any_kill(&lock, file.resume(&wanted)?.unwrap_or(wanted))?;
    if job.id.is_some() {
        lock.retire();
        return Ok((job, false));
    }
    if let Some(id) = look_up(service, environment, &job).map_err(|cause| in_doubt(file, &job, &cause))? {
        return Ok((record(lock, job, id)?, false));
    }

    Ok((send(service, environment, (file, lock), job, payload)?, true))
}

/// Makes the request for a job that does not exist, and records what came of it.
fn send(
    service: &dyn Service,
    environment: &Environment,
    (file, lock): (&JobFile, Lock<'_>),
    mut job: Job,
    payload: &Payload,
) -> Result<Job> {
    let (request, before) = (job.order.request(payload, &job.tag)?, job.clone());
    let mark_sent = |job: &mut Job| {
        job.mark_sent(service);
        lock.save(job)
    };
    mark_sent(&mut job)?;
    let mut recheck = || {
        let found = service.find(&job.order, &job.tag)?;
        mark_sent(&mut job).map(|()| found)
    };
    let cause = match service.create(&request, &mut recheck) {
        Creation::Created(id) => return record(lock, job, id),
        Creation::Refused(cause) => {
            lock.save(&before)?;
            return Err(Error::failure(format!("no job was created: {cause}")));
        }
        Creation::Unknown(cause) => cause,
    };
    job.mark_ended();
    lock.save(&job)?;
    match look_up(service, environment, &job) {
        Ok(Some(id)) => {
            (environment.notify)(&format!("the reply was lost, but the job was found by its tag ({cause})"));
            record(lock, job, id)
        }
        Ok(None) => Err(Error::failure(format!(
            "{cause}. No job with the tag {} is listed so far. Run the same command again: it looks once more, \
             and sends only if there is still none",
            job.tag
        ))),
        Err(second) => Err(in_doubt(file, &job, &Error::failure(format!("{cause}; then {second}")))),
    }
}

/// The job in `file`. If its id is not on record, it is looked up by its tag and recorded.
pub(crate) fn locate(service: &dyn Service, environment: &Environment, file: &JobFile) -> Result<Job> {
    let job = file.load()?;
    if job.id.is_some() {
        return Ok(job);
    }
    let lock = file.lock(environment.notify)?;
    let job = after_any_kill(&lock, file.load()?)?;
    if job.id.is_some() {
        lock.retire();
        return Ok(job);
    }
    // A refusal is not taken on trust either: a gateway can give one for a request that went through.
    let found = match job.sent {
        Some(_) => look_up(service, environment, &job).map_err(|cause| in_doubt(file, &job, &cause))?,
        None => service.find(&job.order, &job.tag)?,
    };
    match found {
        Some(id) => record(lock, job, id),
        None => Ok(job),
    }
}

/// A request that is in flight while we hold the lock belongs to a run that was killed, at any time up to now.
fn after_any_kill(lock: &Lock<'_>, mut job: Job) -> Result<Job> {
    if job.in_flight {
        job.mark_ended();
        lock.save(&job)?;
    }
    Ok(job)
}

/// Watches for the tag until the last request has had time to settle.
fn look_up(service: &dyn Service, environment: &Environment, job: &Job) -> Result<Option<String>> {
    let Some(sent) = job.sent_at() else { return Ok(None) };
    let pace = environment.pace()?;
    // A clock that was set back gives an age of zero, and so the full wait.
    let age = Duration::try_from(sent.duration_until(Timestamp::now())).unwrap_or_default();
    let (mut left, mut looks) = (pace.settling().saturating_sub(age), 0);
    loop {
        if let Some(id) = service.find(&job.order, &job.tag)? {
            return Ok(Some(id));
        }
        if service.scope(&job.tag) != job.scope {
            return Err(Error::failure(
                "it is not listed, but the key or the address is not the one that it was sent with; use those \
                 again, or look for the tag on the service's site and give --job a new name if it is not there",
            ));
        }
        if left.is_zero() {
            return Ok(None);
        }
        if looks == 0 && left >= Duration::from_secs(2) {
            (environment.notify)(&format!(
                "a request got no clear answer; watching {} s for its job",
                left.as_secs()
            ));
        }
        let pause = pace.pause(looks).min(left);
        std::thread::sleep(pause);
        (left, looks) = (left - pause, looks + 1);
    }
}

fn record(lock: Lock<'_>, mut job: Job, id: String) -> Result<Job> {
    (job.id, job.in_flight) = (Some(id.clone()), false);
    lock.save(&job).map_err(|cause| {
        Error::failure(format!(
            "the job exists with the id {id}, but {cause}; its tag is on record, and finds it again"
        ))
    })?;
    lock.retire();
    Ok(job)
}

fn in_doubt(file: &JobFile, job: &Job, cause: &Error) -> Error {
    if cause.kind() == ErrorKind::Input {
        return cause.clone();
    }
    Error::failure(format!(
        "a job with the tag {} may exist: {cause}. Keep {}, and run the same command again: nothing is sent until \
         that is known",
        job.tag,
        file.name()
    ))
}
