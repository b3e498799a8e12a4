//! A run in a folder, so that it can be killed at any moment and resumed.
//!
//! Each file appears whole or not at all, in this order:
//!
//! | File | Written | Holds |
//! |---|---|---|
//! | `journal.json` | Once the plan is approved | The problem's digest, the options, the seed and the run's size |
//! | `round-0001/request.json` | Before the sampler is called | The circuits |
//! | `round-0001/reply.json` | As soon as it has answered | The counts and the bill |
//! | `round-0001/outcome.json` | After the fold | The round's record, and the solutions |

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::error::{RoundJournalError, SolveError};
use super::options::SolveOptions;
use super::plan::RunSize;
use super::report::RoundRecord;
use super::request::RoundRequest;
use super::sampler::RoundReply;
use crate::base::{Error, Result, file};
use crate::compile::Seed;
use crate::problem::{Bits, Problem};
use crate::report::digest;

const JOURNAL_FORMAT: u64 = 1;
const HEAD: &str = "journal.json";
const LOCK: &str = "journal.lock";
const REQUEST: &str = "request.json";
const REPLY: &str = "reply.json";
const OUTCOME: &str = "outcome.json";

/// What makes a run the same run. The cap on dollars is no part of it, so that it can be raised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RunIdentity {
    /// The digest of the problem's JSON.
    problem: String,
    options: BTreeMap<String, Value>,
}

impl RunIdentity {
    pub(super) fn new(problem: &Problem, options: &SolveOptions, sampler: &str) -> Self {
        let given = &options.compile;
        let target = &given.target;
        let values = [
            ("sampler", json!(sampler)),
            ("target", json!([target.name(), target.calibration_date()])),
            ("start", json!(given.start.as_ref().map(|start| digest(&start.to_string())))),
            ("seeder", json!(given.seeder)),
            ("roundings", json!(given.roundings)),
            ("rng_seed", json!(given.rng_seed)),
            ("component", json!(given.component)),
            ("layers", json!(given.layers)),
            ("qubits", json!(given.qubits)),
            ("ancillas", json!(given.ancillas)),
            ("fractional", json!(given.fractional)),
            ("optimize", json!(format!("{:?}", given.optimize).to_lowercase())),
            ("noise_scale", json!(given.noise_scale)),
            ("rounds", json!(options.rounds)),
            ("circuits", json!(options.circuits)),
            ("shots", json!(options.shots)),
            ("qpu_seconds", json!(options.qpu_seconds)),
            ("buffer", json!(options.buffer)),
            ("polish", json!(options.polish)),
        ];
        let options = values.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        Self { problem: digest(&serde_json::to_string(problem).expect("a problem writes JSON")), options }
    }

    /// Only the options that the journal knows are compared, so that a later release can add some.
    fn expect_same(&self, now: &Self) -> std::result::Result<(), RoundJournalError> {
        if self.problem != now.problem {
            return Err(RoundJournalError::OtherProblem);
        }
        match self.options.iter().find(|&(name, value)| now.options.get(name) != Some(value)) {
            Some((name, _)) => Err(RoundJournalError::OtherOptions { option: name.clone() }),
            None => Ok(()),
        }
    }
}

/// `journal.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct JournalHead {
    format: u64,
    #[serde(flatten)]
    identity: RunIdentity,
    pub(super) seed: Seed,
    pub(super) size: RunSize,
}

/// `reply.json`.
#[derive(Serialize, Deserialize)]
struct SavedReply {
    qpu_seconds: Option<f64>,
    cost: Option<f64>,
    counts: Vec<Value>,
}

/// `outcome.json`: all that later rounds need of a finished one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RoundOutcome {
    pub(super) record: RoundRecord,
    pub(super) current: Bits,
    pub(super) best: Bits,
    pub(super) proven_optimal: bool,
}

/// A folder that this run alone writes to.
pub(super) struct RoundJournal {
    folder: PathBuf,
    identity: RunIdentity,
    /// The system lifts the lock when the process ends, however that comes.
    _lock: File,
}

pub(super) fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::from(RoundJournalError::Unwritable { cause: cause.to_string() }).in_file(path.display())
}

fn damaged(path: &Path, cause: impl ToString) -> Error {
    Error::from(RoundJournalError::Damaged { cause: cause.to_string() }).in_file(path.display())
}

/// The text of one of the journal's files, unless it has not been written yet.
pub(super) fn text_of(path: &Path) -> Result<Option<String>> {
    match fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => {
            Err(Error::from(RoundJournalError::Unreadable { cause: cause.to_string() })
                .in_file(path.display()))
        }
    }
}

fn load<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    text_of(path)?.map(|text| serde_json::from_str(&text).map_err(|cause| damaged(path, cause))).transpose()
}

fn save(path: &Path, value: &impl Serialize) -> Result<()> {
    let text = serde_json::to_string(value).expect("the journal has only string keys") + "\n";
    file::replace(path, text.as_bytes()).map_err(|cause| unwritable(path, &cause))
}

impl RoundJournal {
    /// Makes the folder if there is none, and locks it.
    pub(super) fn open(folder: &Path, identity: RunIdentity) -> Result<Self> {
        let lock = fs::create_dir_all(folder).and_then(|()| File::create(folder.join(LOCK)));
        let lock = lock.map_err(|cause| unwritable(folder, &cause))?;
        // Some cluster file systems have no locks, and that is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::from(RoundJournalError::Locked).in_file(folder.display()));
        }
        Ok(Self { folder: folder.into(), identity, _lock: lock })
    }

    /// The head of the run that the folder holds, if it holds one. It must be this very run.
    pub(super) fn head(&self, problem: &Problem) -> Result<Option<JournalHead>> {
        let path = self.folder.join(HEAD);
        let Some(value) = load::<Value>(&path)? else {
            if self.round_folder(1).join(REQUEST).exists() {
                return Err(damaged(&self.folder, format!("it has rounds, but no {HEAD}")));
            }
            return Ok(None);
        };
        if let Some(format) = value["format"].as_u64().filter(|&format| format > JOURNAL_FORMAT) {
            let newer = SolveError::NewerFormat { format, newest: JOURNAL_FORMAT };
            return Err(Error::from(newer).in_file(path.display()));
        }
        let head: JournalHead = serde_json::from_value(value).map_err(|cause| damaged(&path, cause))?;
        head.identity
            .expect_same(&self.identity)
            .map_err(|fault| Error::from(fault).in_file(path.display()))?;
        if !fits(problem, &head.seed.bits) || !head.size.is_sound() {
            return Err(damaged(&path, "its seed or its size is impossible"));
        }
        Ok(Some(head))
    }

    pub(super) fn begin(&self, seed: &Seed, size: RunSize) -> Result<()> {
        let head =
            JournalHead { format: JOURNAL_FORMAT, identity: self.identity.clone(), seed: seed.clone(), size };
        save(&self.folder.join(HEAD), &head)
    }

    pub(super) fn round_folder(&self, round: usize) -> PathBuf {
        self.folder.join(format!("round-{round:04}"))
    }

    /// The outcome of a round, if it is finished.
    pub(super) fn outcome(&self, problem: &Problem, round: usize) -> Result<Option<RoundOutcome>> {
        let path = self.round_folder(round).join(OUTCOME);
        match load::<RoundOutcome>(&path)? {
            Some(outcome) if !fits(problem, &outcome.current) || !fits(problem, &outcome.best) => {
                Err(damaged(&path, "its solutions are not this problem's"))
            }
            outcome => Ok(outcome),
        }
    }

    /// Whether an earlier run may have sent this request. It keeps only the circuits that were sent then.
    pub(super) fn was_sent(&self, request: &mut RoundRequest) -> Result<bool> {
        #[derive(Deserialize)]
        struct SentRequest {
            circuits: Vec<serde::de::IgnoredAny>,
        }
        let path = self.round_folder(request.round).join(REQUEST);
        let Some(text) = text_of(&path)? else { return Ok(false) };
        let sent: SentRequest = serde_json::from_str(&text).map_err(|cause| damaged(&path, cause))?;
        request.circuits.truncate(sent.circuits.len().max(1));
        if request.to_json() != text {
            return Err(Error::from(RoundJournalError::OtherCircuits).in_file(path.display()));
        }
        Ok(true)
    }

    pub(super) fn save_request(&self, request: &RoundRequest) -> Result<()> {
        let folder = self.round_folder(request.round);
        let path = folder.join(REQUEST);
        let saved =
            fs::create_dir_all(&folder).and_then(|()| file::replace(&path, request.to_json().as_bytes()));
        saved.map_err(|cause| unwritable(&path, &cause))
    }

    pub(super) fn reply(&self, request: &RoundRequest) -> Result<Option<RoundReply>> {
        let path = self.round_folder(request.round).join(REPLY);
        let Some(SavedReply { qpu_seconds, cost, counts }) = load(&path)? else { return Ok(None) };
        let reply = RoundReply::from_tables(&counts, request).map_err(|cause| damaged(&path, cause))?;
        Ok(Some(RoundReply { qpu_seconds, cost, ..reply }))
    }

    pub(super) fn save_reply(&self, round: usize, reply: &RoundReply) -> Result<()> {
        let tables = reply.counts.iter().map(|counts| serde_json::from_str(&counts.to_json()));
        let counts = tables.collect::<serde_json::Result<_>>().expect("counts write JSON");
        let saved = SavedReply { qpu_seconds: reply.qpu_seconds, cost: reply.cost, counts };
        save(&self.round_folder(round).join(REPLY), &saved)
    }

    pub(super) fn save_outcome(&self, round: usize, outcome: &RoundOutcome) -> Result<()> {
        save(&self.round_folder(round).join(OUTCOME), outcome)
    }
}

/// Whether a string from a file is one that a run on `problem` can be at.
fn fits(problem: &Problem, bits: &Bits) -> bool {
    bits.len() == problem.bits() && problem.domain().contains(bits)
}
