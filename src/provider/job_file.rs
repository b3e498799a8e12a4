//! A job file on disk, its lock, and the saved reply beside it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::job_record::JobRecord;
use super::messages::{JobFileError, ServiceNotice};
use crate::base::file::{self, StagedFile};
use crate::base::{Error, Monitor, Result};
use crate::report::Counts;

/// No more is read of a job file or a saved reply, so that a wrong file cannot fill the memory.
const LARGEST_JOB_FILE: u64 = 2 << 30;
/// A held lock is tried again after this. A blocking wait could not be cancelled.
const LOCK_PAUSE: Duration = Duration::from_millis(20);

/// The place of a job file. It is written before the request leaves, and never overwritten by another job.
#[derive(Clone, Debug)]
pub struct JobFile {
    /// As the user wrote it.
    name: PathBuf,
    /// Past any symbolic links, so that two names of one file share a lock.
    path: PathBuf,
}

/// The right to write a job file and to send its request. The system releases it if the process dies.
pub(super) struct JobLock {
    pub(super) file: JobFile,
    _handle: File,
}

impl JobFile {
    /// The file at `path`, which need not exist yet.
    pub fn new(path: impl AsRef<Path>) -> Self {
        let name = path.as_ref();
        Self { name: name.into(), path: file::past_links(name).unwrap_or_else(|_| name.into()) }
    }

    /// What the file holds. It uses neither the network nor any key.
    ///
    /// # Errors
    /// If it is missing, or no job file.
    pub fn load(&self) -> Result<JobRecord> {
        self.read()?.ok_or_else(|| Error::from(JobFileError::Missing).in_file(self.name()))
    }

    /// Where the service's reply is saved. The tag in its name keeps two jobs from sharing it.
    pub fn result_path(&self, record: &JobRecord) -> PathBuf {
        self.name.with_extension(format!("result-{}.json", record.short_tag()))
    }

    /// The counts in a reply that was saved earlier, if there is one that can be decoded.
    pub fn saved_counts(&self, record: &JobRecord) -> Option<Counts> {
        record.counts(&self.saved_reply(record)?).ok()
    }

    pub(super) fn saved_reply(&self, record: &JobRecord) -> Option<String> {
        String::from_utf8(read_regular(&self.result_path(record)).ok()?).ok()
    }

    /// What to call it in a message.
    pub(super) fn name(&self) -> String {
        self.name.display().to_string()
    }

    /// The record, or `None` if there is no such file.
    pub(super) fn read(&self) -> Result<Option<JobRecord>> {
        let record = match read_regular(&self.path) {
            Ok(bytes) => JobRecord::from_json(&bytes),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(cause) => Err(JobFileError::Unreadable { cause: cause.to_string() }.into()),
        };
        record.map(Some).map_err(|error| error.in_file(self.name()))
    }

    /// The record on disk, if there is one. It is an error if it is not the job that `wanted` asks for.
    pub(super) fn resume(&self, wanted: &JobRecord) -> Result<Option<JobRecord>> {
        let Some(record) = self.read()? else { return Ok(None) };
        match record.difference(wanted) {
            Some(part) => Err(Error::from(JobFileError::OtherJob { part }).in_file(self.name())),
            None => Ok(Some(record)),
        }
    }

    fn lock_path(&self) -> PathBuf {
        let mut name = std::ffi::OsString::from(".");
        name.extend([self.path.file_name().unwrap_or_default(), ".lock".as_ref()]);
        self.path.with_file_name(name)
    }

    /// Waits until nobody else works on this job.
    pub(super) fn lock(&self, monitor: &Monitor) -> Result<JobLock> {
        let failed = |cause| unwritable(cause).in_file(self.name());
        let handle = File::options().create(true).write(true).truncate(false).open(self.lock_path());
        let handle = handle.map_err(failed)?;
        let mut has_told = false;
        loop {
            match handle.try_lock() {
                Ok(()) => return Ok(JobLock { file: self.clone(), _handle: handle }),
                Err(TryLockError::Error(cause)) => return Err(failed(cause)),
                Err(TryLockError::WouldBlock) if has_told => monitor.sleep(LOCK_PAUSE)?,
                Err(TryLockError::WouldBlock) => {
                    monitor.notify(ServiceNotice::Locked { file: self.name() });
                    has_told = true;
                }
            }
        }
    }
}

impl JobLock {
    pub(super) fn save(&self, record: &JobRecord) -> Result<()> {
        let text = serde_json::to_string_pretty(record).expect("every key of a record is a string");
        replace(&self.file.path, &(text + "\n")).map_err(|error| error.in_file(self.file.name()))
    }

    /// Removes the lock's file, once the job's id is on disk. Before that, two processes could lock two different
    /// files and both send. After it, each reads the id and sends nothing.
    pub(super) fn retire(self) {
        let _ = fs::remove_file(self.file.lock_path());
    }
}

fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    // Reading a pipe could block.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_JOB_FILE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unwritable(cause: io::Error) -> Error {
    JobFileError::Unwritable { cause: cause.to_string() }.into()
}

pub(super) fn check_writable(path: &Path) -> Result<()> {
    StagedFile::new(path).map(drop).map_err(unwritable)
}

pub(super) fn replace(path: &Path, text: &str) -> Result<()> {
    file::replace(path, text.as_bytes()).map_err(unwritable)
}
