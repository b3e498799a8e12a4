//! A study in a folder: each record is appended as it is found, so that a killed run goes on where it stopped.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::error::JournalError;
use super::plan::{StudyOptions, StudyPlan};
use super::results::{RESULTS_FILE, StudyResults, json_line, whole_lines};
use super::shard::Shard;
use super::trial::{self, InstanceRecord};
use crate::base::{Error, Monitor, Result};

/// The file of a shard, or of the whole study.
fn path_of(folder: &Path, shard: Option<Shard>) -> PathBuf {
    match shard {
        Some(Shard { number, of }) => folder.join(format!("shard-{number}-of-{of}.jsonl")),
        None => folder.join(RESULTS_FILE),
    }
}

fn shard_of(path: &Path) -> Option<Shard> {
    let numbers = path.file_name()?.to_str()?.strip_prefix("shard-")?.strip_suffix(".jsonl")?;
    numbers.replace("-of-", "/").parse().ok()
}

/// The files of the shards in their order, and then that of the whole study.
fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files: Vec<PathBuf> = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| shard_of(file).is_some());
    files.sort_by_key(|file| shard_of(file));
    files.extend(Some(path_of(folder, None)).filter(|whole| whole.exists()));
    Ok(files)
}

fn unreadable(cause: io::Error) -> Error {
    JournalError::Unreadable { cause: cause.to_string() }.into()
}

fn unwritable(cause: io::Error) -> Error {
    JournalError::Unwritable { cause: cause.to_string() }.into()
}

fn holds_other_plan(path: &Path, plan: &StudyPlan) -> bool {
    let mut first = Vec::new();
    let read = File::open(path).and_then(|file| BufReader::new(file).read_until(b'\n', &mut first));
    read.is_ok() && StudyResults::parse(&first).is_ok_and(|results| results.plan != *plan)
}

/// The paper's study, or one shard of it, with the file that this process alone appends its records to.
///
/// ```
/// use cbqoa::Monitor;
/// use cbqoa::study::{Journal, StudyOptions};
///
/// let (mut options, folder) = (StudyOptions::default(), tempfile::tempdir()?);
/// (options.size, options.count, options.layers, options.hard) = (vec![6], 2, 1, false);
/// let results = Journal::open(folder.path(), &options, None)?.complete(&Monitor::default())?;
/// assert!(results.statistics().text().contains("CBQOA_1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    file: File,
    shard: Shard,
    results: StudyResults,
}

impl Journal {
    /// Starts a file in the folder `output`, or goes on with one of the same options.
    ///
    /// # Errors
    /// If an option is out of range, if the folder holds another study, or if the file is locked or unwritable.
    pub fn open(output: &Path, options: &StudyOptions, shard: Option<Shard>) -> Result<Self> {
        let (plan, path) = (StudyPlan::new(options)?, path_of(output, shard));
        for other in files_in(output).unwrap_or_default() {
            if other != path && holds_other_plan(&other, &plan) {
                return Err(Error::from(JournalError::OtherStudy).in_file(other.display()));
            }
        }
        let in_file = |error: Error| error.in_file(path.display());
        let opened = fs::create_dir_all(output)
            .and_then(|()| File::options().read(true).append(true).create(true).open(&path));
        let mut file = opened.map_err(unwritable).map_err(in_file)?;
        let results = resume(&mut file, plan).map_err(in_file)?;
        Ok(Self { path, file, shard: shard.unwrap_or(Shard::WHOLE), results })
    }

    /// The file that it appends to.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of instances in its shard.
    pub fn instances(&self) -> usize {
        self.results.plan.instances(self.shard).count()
    }

    /// How many of those are in the file.
    pub fn done(&self) -> usize {
        self.instances() - self.results.missing(self.shard).len()
    }

    /// Runs what is missing, one instance at a time on each thread of the current rayon pool.
    ///
    /// # Errors
    /// If no hard instance turns up, if the file cannot be written, or if the call is cancelled. What was done stays.
    pub fn complete(&mut self, monitor: &Monitor) -> Result<StudyResults> {
        let (plan, total) = (self.results.plan.clone(), self.instances());
        let queue = Mutex::new(self.results.missing(self.shard).into_iter());
        let journal = Mutex::new(&mut *self);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || -> Result<()> {
            while let Some(place) = next() {
                let record = trial::run(&plan, place, &monitor.muted())?;
                let mut journal = journal.lock().unwrap_or_else(PoisonError::into_inner);
                journal.append(record)?;
                monitor.report("running the study", journal.results.records.len(), total)?;
            }
            Ok(())
        };
        let stop_other_threads =
            |_: &Error| *queue.lock().unwrap_or_else(PoisonError::into_inner) = Vec::new().into_iter();
        for ending in rayon::broadcast(|_| work().inspect_err(stop_other_threads)) {
            ending?;
        }
        Ok(self.results.clone())
    }

    fn append(&mut self, record: InstanceRecord) -> Result<()> {
        let written = self.file.write_all(json_line(&record).as_bytes()).and_then(|()| self.file.sync_data());
        written.map_err(|cause| unwritable(cause).in_file(self.path.display()))?;
        self.results.add(record)
    }

    /// Joins all shards in the folder `output` into the results that one run would have had.
    ///
    /// # Errors
    /// If a shard is missing, unfinished, damaged or of another study.
    pub fn merge(output: &Path) -> Result<StudyResults> {
        let in_folder = |error: Error| error.in_file(output.display());
        let (files, mut merged) = (files_in(output).map_err(unreadable).map_err(in_folder)?, None);
        for path in &files {
            absorb(&mut merged, path).map_err(|error| error.in_file(path.display()))?;
        }
        let merged = merged.ok_or_else(|| in_folder(JournalError::NoShard.into()))?;
        let of = files.iter().filter_map(|file| shard_of(file)).max().unwrap_or(Shard::WHOLE).of;
        let mut shards = Vec::new();
        for (place, number) in merged.plan.instances(Shard::WHOLE).zip((1..=of).cycle()) {
            if !merged.records.contains_key(&place) {
                shards.push(Shard { number, of });
            }
        }
        let instances = shards.len();
        shards.sort_unstable();
        shards.dedup();
        if instances > 0 {
            return Err(in_folder(JournalError::MissingShards { instances, shards }.into()));
        }
        Ok(merged)
    }
}

/// Locks a file, reads what it holds, and leaves it ready for the next record.
fn resume(file: &mut File, plan: StudyPlan) -> Result<StudyResults> {
    // Some cluster file systems have no locks, and that is no reason to stop.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(JournalError::Locked.into());
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    let (fresh, whole) = (StudyResults::new(plan), whole_lines(&bytes));
    if whole.is_empty() {
        // The file is new, or its run was killed within the first line.
        let header = fresh.file().text;
        let rest = header.as_bytes().strip_prefix(bytes.as_slice()).ok_or(JournalError::ForeignFile)?;
        file.write_all(rest).map_err(unwritable)?;
        return Ok(fresh);
    }
    let results = StudyResults::parse(whole)?;
    if results.plan != fresh.plan {
        return Err(JournalError::ForeignFile.into());
    }
    file.set_len(whole.len() as u64).map_err(unwritable)?;
    Ok(results)
}

/// Adds the records of a file, unless its run was killed within the first line.
fn absorb(merged: &mut Option<StudyResults>, path: &Path) -> Result<()> {
    let bytes = fs::read(path).map_err(unreadable)?;
    if whole_lines(&bytes).is_empty() {
        return Ok(());
    }
    let part = StudyResults::parse(&bytes)?;
    let merged = merged.get_or_insert_with(|| StudyResults::new(part.plan.clone()));
    if merged.plan != part.plan {
        return Err(JournalError::MixedShards.into());
    }
    for record in part.records.into_values() {
        merged.add(record)?;
    }
    Ok(())
}
