//! A job that a service has accepted: its state, its result, and its end.

use std::fmt;

use super::connection::Connection;
use super::environment::Environment;
use super::http::is_outage;
use super::job_file::{JobFile, check_writable, replace};
use super::job_record::JobRecord;
use super::lookup::locate;
use super::messages::{JobError, ServiceNotice};
use super::order::Charge;
use super::service::JobStatus;
use crate::base::{Error, Monitor, Result};
use crate::report::Counts;

/// Progress counts being queued, running and ending.
const JOB_STAGES: usize = 3;
/// The pause between two polls doubles after this many.
const POLLS_PER_DOUBLING: u32 = 2;
/// While a job is waited for, a call that has used up its retries begins again this often. With the default delay,
/// that outlasts a quarter of an hour without a network.
pub(super) const OUTAGE_RETRIES: u32 = 20;

/// A job that exists at IBM or IonQ. It is displayed as "job ID on BACKEND". Dropping it leaves the job running.
#[derive(Debug)]
pub struct Job {
    connection: Connection,
    file: JobFile,
    record: JobRecord,
    id: String,
    is_new: bool,
}

/// How far [`Job::cancel`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cancellation {
    /// The service lists the job as cancelled.
    Done,
    /// The service took the request, and the job has not ended yet.
    Requested,
}

impl Job {
    /// The job in `file`. If a submission ended before it knew the id, the job is looked up by its tag.
    ///
    /// # Errors
    /// If the file is no job file, if the credentials are wrong, or if its job was never created.
    pub fn open(file: JobFile, environment: &Environment, monitor: &Monitor) -> Result<Self> {
        let record = file.load()?;
        let connection = Connection::with_login(record.provider(), environment, &record.login)?;
        let record = locate(&connection, &file, record, monitor)?;
        Self::on_record(connection, file, record)
    }

    pub(super) fn on_record(connection: Connection, file: JobFile, record: JobRecord) -> Result<Self> {
        let Some(id) = record.id.clone() else {
            return Err(Error::from(JobError::NeverSent { tag: record.tag().into() }).in_file(file.name()));
        };
        Ok(Self { connection, file, record, id, is_new: false })
    }

    pub(super) fn into_new(self) -> Self {
        Self { is_new: true, ..self }
    }

    /// The service's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// What was ordered, with the report that decodes the counts.
    pub fn record(&self) -> &JobRecord {
        &self.record
    }

    /// Whether the call that returned this created the job, and did not resume an earlier one.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// Asks where the job stands.
    pub fn status(&self, monitor: &Monitor) -> Result<JobStatus> {
        self.connection.service.status(&self.id, monitor)
    }

    /// Polls until the job has ended, and gives its final state. Each change is a notice to `monitor`.
    pub fn wait(&self, monitor: &Monitor) -> Result<JobStatus> {
        let mut status = self.outlasting(|| self.status(monitor), monitor)?;
        let (job, file) = (self.to_string(), self.own_file());
        if !status.is_final() {
            let status = status.to_string();
            monitor.notify(ServiceNotice::Waiting { job: job.clone(), status, file: file.clone() });
        }
        let mut polls = 0u32;
        while !status.is_final() {
            polls = polls.saturating_add(1);
            let now = self
                .poll_again(&status, polls, monitor)
                .map_err(|cause| JobError::LostSight { file: file.clone(), cause })?;
            if now != status {
                monitor.notify(ServiceNotice::NewStatus { job: job.clone(), status: now.to_string() });
                (status, polls) = (now, 0);
            }
        }
        Ok(status)
    }

    /// The file from which the user can fetch the result, unless the job is one of `solve`.
    fn own_file(&self) -> Option<String> {
        Some(self.file.name()).filter(|_| !self.record.is_bundled())
    }

    /// The longer a job has stayed in `status`, the longer the pause before it is asked for again.
    fn poll_again(&self, status: &JobStatus, polls: u32, monitor: &Monitor) -> Result<JobStatus> {
        let step = if *status == JobStatus::Running { 2 } else { 1 };
        monitor.report(&format!("the job is {status}"), step, JOB_STAGES)?;
        monitor.sleep(self.connection.pace.pause(polls.div_ceil(POLLS_PER_DOUBLING)))?;
        self.outlasting(|| self.status(monitor), monitor)
    }

    /// Makes `call` with the patience of somebody who has chosen to wait.
    fn outlasting<T>(&self, call: impl Fn() -> Result<T>, monitor: &Monitor) -> Result<T> {
        for _ in 0..OUTAGE_RETRIES {
            match call() {
                Err(cause) if is_outage(&cause) => monitor.notify(ServiceNotice::Outage { cause }),
                outcome => return outcome,
            }
            monitor.sleep(self.connection.pace.settling())?;
        }
        call()
    }

    /// Fails, with the reason and the way out, if a job in this state will never have a result.
    pub fn check(&self, status: &JobStatus) -> Result<()> {
        let (job, is_bundled) = (self.to_string(), self.record.is_bundled());
        match status.clone() {
            JobStatus::Failed { reason, advice } => {
                Err(JobError::Failed { job, reason, advice, is_bundled }.into())
            }
            JobStatus::Cancelled => Err(JobError::Cancelled { job, is_bundled }.into()),
            _ => Ok(()),
        }
    }

    /// The shots of a completed job. The service's reply is first saved at [`JobFile::result_path`], and later
    /// calls read that copy.
    ///
    /// # Errors
    /// If the job is not finished, has failed or was cancelled, or if its result cannot be saved or decoded.
    pub fn counts(&self, monitor: &Monitor) -> Result<Counts> {
        self.record.require_report()?;
        match self.file.saved_counts(&self.record) {
            Some(counts) => Ok(counts),
            None => Ok(self.download(&self.status(monitor)?, monitor)?.remove(0)),
        }
    }

    /// As [`Job::counts`], after [`Job::wait`].
    pub fn wait_for_counts(&self, monitor: &Monitor) -> Result<Counts> {
        self.record.require_report()?;
        Ok(self.wait_for_all_counts(monitor)?.remove(0))
    }

    /// The counts of each circuit, of which there is at least one.
    pub(super) fn wait_for_all_counts(&self, monitor: &Monitor) -> Result<Vec<Counts>> {
        if let Some(Ok(counts)) =
            self.file.saved_reply(&self.record).map(|reply| self.record.all_counts(&reply))
        {
            return Ok(counts);
        }
        let status = self.wait(monitor)?;
        self.outlasting(|| self.download(&status, monitor), monitor)
    }

    /// The estimate that the job was sent on, or the time that it was billed if that is more.
    pub(super) fn charge(&self, monitor: &Monitor) -> Charge {
        let mut charge = self.record.charge;
        if let Some(estimate) = &mut charge.qpu_seconds {
            *estimate =
                estimate.max(self.connection.service.billed_seconds(&self.id, monitor).unwrap_or(0.0));
        }
        charge
    }

    fn download(&self, status: &JobStatus, monitor: &Monitor) -> Result<Vec<Counts>> {
        self.check(status)?;
        if *status != JobStatus::Completed {
            return Err(JobError::Unfinished { job: self.to_string(), status: status.to_string() }.into());
        }
        let path = self.file.result_path(&self.record);
        let file = path.display().to_string();
        // A result may be readable only once, so the place for it is tried first.
        check_writable(&path).map_err(|error| error.in_file(&file))?;
        let is_usable = |reply: &str| self.record.all_counts(reply).is_ok();
        let reply = self.connection.service.result(&self.id, &is_usable, monitor)?;
        replace(&path, &reply).map_err(|error| error.in_file(&file))?;
        let counts = self.record.all_counts(&reply);
        let counts = counts.map_err(|cause| {
            Error::from(JobError::Undecodable { cause, is_bundled: self.record.is_bundled() }).in_file(&file)
        })?;
        if !self.record.is_bundled() {
            monitor.notify(ServiceNotice::ReplySaved { provider: self.record.provider(), file });
        }
        Ok(counts)
    }

    /// Stops the job. Time that it has used may still be charged, and the job file is kept.
    ///
    /// # Errors
    /// If the job has completed or failed already, or if the service refuses.
    pub fn cancel(&self, monitor: &Monitor) -> Result<Cancellation> {
        // The services differ in how they refuse, and IonQ may accept for a job that has ended. The state tells.
        let outcome = self.connection.service.cancel(&self.id, monitor);
        match self.status(monitor) {
            Ok(JobStatus::Cancelled) => Ok(Cancellation::Done),
            Ok(status) if status.is_final() => {
                let (job, status, file) = (self.to_string(), status.to_string(), self.file.name());
                Err(JobError::AlreadyEnded { job, status, file }.into())
            }
            _ => outcome.map(|()| Cancellation::Requested),
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "job {} on {}", self.id, self.record.backend())
    }
}
