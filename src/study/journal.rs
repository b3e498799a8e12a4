//! A study in a folder: each record is appended as it is found, so that a killed run goes on where it stopped.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::plan::{Plan, Shard};
use super::results::{Results, line, whole_lines};
use super::trial;
use crate::base::{Error, Result, progress};

/// The most missing shards that an error lists.
const MOST_NAMED: usize = 50;

/// The file of a shard, or of the whole study.
pub(crate) fn path(folder: &Path, shard: Option<Shard>) -> PathBuf {
    folder.join(
        shard.map_or("results.jsonl".into(), |Shard { number, of }| format!("shard-{number}-of-{of}.jsonl")),
    )
}

fn shard_of(path: &Path) -> Option<Shard> {
    path.file_name()?
        .to_str()?
        .strip_prefix("shard-")?
        .strip_suffix(".jsonl")?
        .replace("-of-", "/")
        .parse()
        .ok()
}

fn unwritable(cause: io::Error) -> Error {
    Error::failure(format!("cannot be written: {cause}"))
}

/// A file in `folder` that holds results of another plan.
fn other_study(folder: &Path, plan: &Plan) -> Option<PathBuf> {
    let differs = |file: &PathBuf| {
        let mut first = Vec::new();
        let read = File::open(file).and_then(|file| BufReader::new(file).read_until(b'\n', &mut first));
        read.is_ok() && matches!(Results::parse(&first), Ok(Some(results)) if results.plan != *plan)
    };
    let files = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    files.filter(|file| shard_of(file).is_some() || *file == path(folder, None)).filter(differs).min()
}

/// A results file that this process alone appends to.
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    shard: Shard,
    results: Results,
}

impl Journal {
    /// Starts the file, or goes on with one of the same plan.
    pub(crate) fn open(folder: &Path, plan: &Plan, shard: Option<Shard>) -> Result<Self> {
        let path = path(folder, shard);
        if let Some(other) = other_study(folder, plan).filter(|other| *other != path) {
            let message = "is from a study with other options; repeat those of its first line, or give another --output";
            return Err(Error::input(message).in_file(other.display()));
        }
        let opened = fs::create_dir_all(folder)
            .and_then(|()| File::options().read(true).append(true).create(true).open(&path));
        let resumed = opened.map_err(unwritable).and_then(|mut file| Ok((resume(&mut file, plan)?, file)));
        let (results, file) = resumed.map_err(|error| error.in_file(path.display()))?;
        Ok(Self { path, file, shard: shard.unwrap_or(Shard::WHOLE), results })
    }

    /// The instances that are done, and all of this shard.
    pub(crate) fn standing(&self) -> (usize, usize) {
        let all = self.results.plan.tasks_of(self.shard).count();
        (all - self.results.missing(self.shard).len(), all)
    }

    /// Runs what is missing, one instance at a time on each thread.
    pub(crate) fn complete(&mut self) -> Result<&Results> {
        let (plan, (_, all)) = (self.results.plan.clone(), self.standing());
        let queue = self.results.missing(self.shard).into_iter();
        let shared = Mutex::new((queue, &mut *self));
        let locked = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || locked().0.next();
        let work = || {
            while let Some(task) = next() {
                let record = progress::muted(|| trial::run(&plan, task))?;
                let journal = &mut locked().1;
                journal.append(&line(&record)?)?;
                journal.results.add(record)?;
                progress::report("running the study", journal.results.records.len(), all);
            }
            Ok(())
        };
        // An error empties the queue, which stops the other threads.
        let outcomes: Vec<Result<()>> =
            rayon::broadcast(|_| work().inspect_err(|_| _ = locked().0.by_ref().count()));
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(&self.results)
    }

    fn append(&mut self, text: &str) -> Result<()> {
        let written = self.file.write_all(text.as_bytes()).and_then(|()| self.file.sync_data());
        written.map_err(|cause| unwritable(cause).in_file(self.path.display()))
    }
}

/// Locks a file, reads what it holds, and leaves it ready for the next record.
fn resume(file: &mut File, plan: &Plan) -> Result<Results> {
    // Some cluster file systems have no locks, and that is no reason to stop.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(Error::failure(
            "is being written by another run; wait for that, or give another --shard or --output",
        ));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|cause| Error::failure(format!("cannot be read: {cause}")))?;
    let fresh = Results::new(plan.clone());
    match Results::parse(&bytes)? {
        Some(results) if results.plan == *plan => {
            file.set_len(whole_lines(&bytes).len() as u64).map_err(unwritable)?;
            Ok(results)
        }
        None if fresh.to_text()?.as_bytes().starts_with(&bytes) => {
            file.write_all(&fresh.to_text()?.as_bytes()[bytes.len()..]).map_err(unwritable)?;
            Ok(fresh)
        }
        _ => Err(Error::input(
            "holds something else than this study; repeat the options of its first line, or give another --output",
        )),
    }
}

/// The results of all shards in a folder, which must be complete.
pub(crate) fn merge(folder: &Path) -> Result<Results> {
    let unreadable =
        |path: &Path, cause| Error::input(format!("cannot be read: {cause}")).in_file(path.display());
    let entries = fs::read_dir(folder).map_err(|cause| unreadable(folder, cause))?;
    let mut shards: Vec<Shard> = entries.flatten().filter_map(|entry| shard_of(&entry.path())).collect();
    shards.sort_by_key(|shard| (shard.of, shard.number));
    let whole = path(folder, None).exists().then_some(None);
    let mut merged: Option<Results> = None;
    for path in shards.iter().copied().map(Some).chain(whole).map(|shard| path(folder, shard)) {
        let bytes = fs::read(&path).map_err(|cause| unreadable(&path, cause))?;
        absorb(&mut merged, &bytes).map_err(|error| error.in_file(path.display()))?;
    }
    let merged = merged.ok_or_else(|| {
        Error::input("holds no shard; give the --output that the shards were run with")
            .in_file(folder.display())
    })?;
    let of = shards.last().map_or(1, |shard| shard.of);
    let mut missing: Vec<u32> = (merged.plan.tasks().zip((1..=of).cycle()))
        .filter_map(|(task, number)| (!merged.records.contains_key(&task)).then_some(number))
        .collect();
    let instances = crate::base::text::count(missing.len(), "instance");
    missing.sort_unstable();
    missing.dedup();
    let Some(&first) = missing.first() else { return Ok(merged) };
    let named: Vec<String> =
        missing.iter().take(MOST_NAMED).map(|&number| Shard { number, of }.to_string()).collect();
    let more = if missing.len() > MOST_NAMED {
        format!(" and {} more", missing.len() - MOST_NAMED)
    } else {
        String::new()
    };
    let message = format!(
        "lacks {instances}, from the missing or unfinished shards {}{more}; run each again, as with --shard {first}/{of}",
        named.join(", ")
    );
    Err(Error::failure(message).in_file(folder.display()))
}

fn absorb(merged: &mut Option<Results>, bytes: &[u8]) -> Result<()> {
    let Some(part) = Results::parse(bytes)? else { return Ok(()) };
    let merged = merged.get_or_insert_with(|| Results::new(part.plan.clone()));
    if merged.plan != part.plan {
        return Err(Error::input(
            "was run with other options than the shards before it; give each study its own --output",
        ));
    }
    part.records.into_values().try_for_each(|record| merged.add(record))
}
