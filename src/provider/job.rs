//! The job file: all that is needed to find a job again and decode its result.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::api::{hex, is_name};
use super::order::{Order, Readout};
use super::service::{Login, Service};
use crate::base::{Error, Result};
use crate::report::Report;

const FORMAT: u64 = 1;
const TAG_PREFIX: &str = "cbqoa-";
const LARGEST_FILE: u64 = 2 << 30;

/// The contents of a job file. It holds no key and no address.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    format: u64,
    /// The job's unique tag at IBM, or its name at IonQ.
    pub(crate) tag: String,
    /// The service's id, once it is known.
    pub(crate) id: Option<String>,
    /// The last moment of a request that may have created the job. `None` if none can have.
    pub(super) sent: Option<String>,
    /// Whether that request had not ended when the file was written. It may then have gone on for long after `sent`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) in_flight: bool,
    #[serde(flatten)]
    pub(crate) order: Order,
    #[serde(flatten)]
    pub(crate) login: Login,
    /// [`Service::scope`] at the time of `sent`.
    pub(super) scope: String,
    pub(crate) readout: Readout,
    /// As the user's file had it, so that nothing is lost between releases.
    report: Value,
}

impl Job {
    /// A job with a fresh tag, which nothing was sent for.
    pub(crate) fn new(order: Order, readout: Readout, report: Value) -> Result<Self> {
        // The tag must differ between runs, so it cannot come from a seeded generator.
        let mut random = [0; 12];
        getrandom::fill(&mut random)
            .map_err(|cause| Error::failure(format!("no random tag can be made: {cause}")))?;
        let (tag, login) = (format!("{TAG_PREFIX}{}", hex(&random)), Login::default());
        Ok(Self {
            format: FORMAT,
            tag,
            id: None,
            sent: None,
            in_flight: false,
            order,
            login,
            scope: String::new(),
            readout,
            report,
        })
    }

    pub(crate) fn from_json(bytes: &[u8]) -> Result<Self> {
        let refuse = |cause: &dyn std::fmt::Display| {
            let cause: String = cause.to_string().chars().take(200).collect();
            Error::input(format!(
                "is not a job file ({cause}); `submit --job` writes one, under a name that is not in use"
            ))
        };
        let value: Value = serde_json::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes))
            .map_err(|cause| refuse(&cause))?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
            return Err(Error::input(format!(
                "has format {format}, and this version reads job files up to format {FORMAT}; update cbqoa-compile"
            )));
        }
        let job = Self::deserialize(value).map_err(|cause| refuse(&cause))?;
        let digits = job.tag.strip_prefix(TAG_PREFIX).unwrap_or_default();
        let faults = [
            ("tag", digits.len() == 24 && digits.bytes().all(|byte| byte.is_ascii_hexdigit())),
            ("id", job.id.as_deref().is_none_or(is_name)),
            ("sent", job.sent.is_some() == job.sent_at().is_some()),
            ("backend", is_name(&job.order.backend)),
            ("readout", job.readout.is_valid()),
        ];
        match faults.iter().find(|(_, sound)| !sound) {
            Some((field, _)) => Err(refuse(&format!("its `{field}` is damaged"))),
            None => Ok(job),
        }
    }

    /// The report that the circuit came with.
    pub(crate) fn report(&self) -> Result<Report> {
        let report = Report::from_json(self.report.to_string().as_bytes())?;
        if report.ansatz.start.len() != self.readout.measured.len() {
            return Err(Error::input("is damaged: its `readout` does not fit its `report`"));
        }
        Ok(report)
    }

    pub(super) fn sent_at(&self) -> Option<Timestamp> {
        self.sent.as_ref()?.parse().ok()
    }

    pub(super) fn mark_sent(&mut self, service: &dyn Service) {
        (self.sent, self.in_flight) = (Some(Timestamp::now().to_string()), true);
        self.login = service.login();
        self.scope = service.scope(&self.tag);
    }

    /// Records that no request is on its way any more. The service may have been at work until now.
    pub(super) fn mark_ended(&mut self) {
        (self.sent, self.in_flight) = (Some(Timestamp::now().to_string()), false);
    }

    /// What sets `other` apart, unless it asks for the same job.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        let same_problem = ["instance", "window"].iter().all(|&key| self.report[key] == other.report[key]);
        let parts = [
            ("circuit", self.order.circuit == other.order.circuit && same_problem),
            ("backend", self.order.backend == other.order.backend),
            ("number of shots", self.order.shots == other.order.shots),
            ("set of options", self.order == other.order),
        ];
        parts.into_iter().find(|(_, same)| !same).map(|(part, _)| part)
    }
}

/// The place of a job file.
pub(crate) struct JobFile {
    /// As the user wrote it.
    name: PathBuf,
    /// Past any symbolic links, so that two names of one file share a lock.
    path: PathBuf,
}

/// The right to write a job file and to send its request. The system releases it if the process dies.
pub(super) struct Lock<'a> {
    file: &'a JobFile,
    _handle: File,
}

impl JobFile {
    pub(crate) fn new(name: &Path) -> Self {
        Self { name: name.into(), path: fs::canonicalize(name).unwrap_or_else(|_| name.into()) }
    }

    pub(crate) fn name(&self) -> std::path::Display<'_> {
        self.name.display()
    }

    /// Where the raw result goes. The tag in its name keeps two jobs from sharing it.
    pub(crate) fn result_path(&self, job: &Job) -> PathBuf {
        self.name.with_extension(format!("result-{}.json", &job.tag[TAG_PREFIX.len()..][..8]))
    }

    /// The job, or `None` if there is no such file.
    pub(super) fn read(&self) -> Result<Option<Job>> {
        let mut bytes = Vec::new();
        let read = match fs::metadata(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
            _ => File::open(&self.path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes)),
        };
        let read = read.map_err(|cause| Error::input(format!("cannot be read: {cause}")));
        read.and_then(|_| Job::from_json(&bytes)).map(Some).map_err(|error| error.in_file(self.name()))
    }

    pub(crate) fn load(&self) -> Result<Job> {
        let missing = || Error::input("there is no such file; give the one that `submit --job` wrote");
        self.read()?.ok_or_else(|| missing().in_file(self.name()))
    }

    /// The job on disk, if there is one. It is an error if it is not the one that `wanted` asks for.
    pub(crate) fn resume(&self, wanted: &Job) -> Result<Option<Job>> {
        let Some(job) = self.read()? else { return Ok(None) };
        let Some(part) = job.difference(wanted) else { return Ok(Some(job)) };
        let message =
            format!("holds a job with another {part}, and is never overwritten; give --job a new name");
        Err(Error::input(message).in_file(self.name()))
    }

    fn lock_path(&self) -> PathBuf {
        let mut name = std::ffi::OsString::from(".");
        name.extend([self.path.file_name().unwrap_or_default(), ".lock".as_ref()]);
        self.path.with_file_name(name)
    }

    /// Waits until no other process works on this job.
    pub(super) fn lock(&self, notify: fn(&str)) -> Result<Lock<'_>> {
        let take = || {
            let handle = File::options().create(true).write(true).truncate(false).open(self.lock_path())?;
            match handle.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    notify(&format!("another command is submitting {}; waiting for it", self.name()));
                    handle.lock()?;
                }
                outcome => outcome?,
            }
            Ok(Lock { file: self, _handle: handle })
        };
        take().map_err(|cause| self.unwritable(cause))
    }

    fn unwritable(&self, cause: io::Error) -> Error {
        Error::failure(format!("cannot be written: {cause}")).in_file(self.name())
    }
}

impl Lock<'_> {
    /// Replaces the file as a whole, and returns once that would survive a power cut.
    pub(super) fn save(&self, job: &Job) -> Result<()> {
        let path = &self.file.path;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let write = || {
            let mut text = serde_json::to_vec_pretty(job)?;
            text.push(b'\n');
            let mut draft =
                tempfile::Builder::new().prefix(".cbqoa-").make_in(folder, |path| File::create_new(path))?;
            draft.write_all(&text)?;
            draft.as_file().sync_all()?;
            draft.persist(path)?;
            Ok(())
        };
        write().map_err(|cause| self.file.unwritable(cause))?;
        // Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Removes the lock's file, once the job's id is on disk. Before that, two processes could lock two different
    /// files and both send. After it, each reads the id and sends nothing.
    pub(super) fn retire(self) {
        let _ = fs::remove_file(self.file.lock_path());
    }
}
