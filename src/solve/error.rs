//! What can go wrong in a run, and what the user should know about one that ended well.

use std::sync::{Mutex, PoisonError};

use super::sampler::SamplerError;
use crate::base::text::{count, number};
use crate::base::{Diagnostic, Error, ErrorKind, Front, Library, Setting};
use crate::problem::Solution;

/// A cap, and the amount that would pass it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overrun {
    /// `QpuSeconds` or `MaxCost`.
    pub(super) setting: Setting,
    pub(super) needed: f64,
    pub(super) left: f64,
}

impl Overrun {
    fn in_words(&self) -> String {
        match self.setting {
            Setting::MaxCost => format!("cost ${:.2}, and only ${:.2} may be spent", self.needed, self.left),
            _ => {
                format!("be billed {} s, and only {} s may be spent", number(self.needed), number(self.left))
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SolveError {
    #[error("{}", self.statement(&Library))]
    NotForSolve { setting: Setting },
    #[error("the first round would {}", overrun.in_words())]
    NoRoundFits { overrun: Overrun },
    #[error("{}", self.statement(&Library))]
    NoPrices,
    #[error("a window of at most {} holds no move of this problem", count(*bits, "bit"))]
    NoMoveFits { bits: usize },
    #[error("this is no report of `solve`: {cause}")]
    NotAReport { cause: String },
    #[error("it has format {format}, and this release reads up to {newest}")]
    NewerFormat { format: u64, newest: u64 },
}

impl Diagnostic for SolveError {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::NotForSolve { setting } => {
                format!(
                    "{} does not apply to `solve`, which designs each window itself",
                    front.name(*setting)
                )
            }
            Self::NoPrices => {
                format!(
                    "{} cannot be kept, since this sampler quotes no prices",
                    front.name(Setting::MaxCost)
                )
            }
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::NotForSolve { .. } => "leave it out".into(),
            Self::NoRoundFits { overrun } => format!(
                "raise {}, or lower {} or {}",
                front.name(overrun.setting),
                front.name(Setting::Circuits),
                front.name(Setting::Shots)
            ),
            Self::NoPrices => format!("cap the time with {}", front.name(Setting::QpuSeconds)),
            Self::NoMoveFits { .. } => {
                format!("raise {}, or take a larger target", front.name(Setting::Qubits))
            }
            Self::NotAReport { .. } => return None,
            Self::NewerFormat { .. } => "upgrade cbqoa-compile".into(),
        })
    }
}

/// A reply that does not answer its request.
#[derive(Debug, thiserror::Error)]
pub(super) enum BadReply {
    #[error("the reply is not a JSON list with counts for each circuit: {cause}")]
    NoList { cause: String },
    #[error("the reply has counts for {}, but the request has {asked}", count(*given, "circuit"))]
    WrongCircuits { given: usize, asked: usize },
    #[error("the counts of circuit {circuit} have {}, but it measures {width}", count(*given, "bit"))]
    WrongWidth { circuit: usize, given: usize, width: usize },
    #[error("the counts of circuit {circuit} are unusable: {cause}")]
    Unusable { circuit: usize, cause: String },
}

impl Diagnostic for BadReply {}

/// A [`Sampler`](super::Sampler) failed, or its reply did not answer the request.
///
/// [`Error::downcast_ref`] gives it, so that the rounds before it are not lost even without a journal.
#[derive(Debug, thiserror::Error)]
#[error("the sampler failed in round {round}: {message}")]
#[non_exhaustive]
pub struct SamplerFailure {
    /// The round that failed, counted from 1.
    pub round: usize,
    /// The best solution of the rounds before it.
    pub best: Solution,
    message: String,
    has_journal: bool,
    /// An [`Error`] is shared by its clones, so the cause can only be taken out of it.
    cause: Mutex<Option<SamplerError>>,
}

impl SamplerFailure {
    /// The library's own errors stay as they are, so that a front can word them.
    pub(super) fn error(cause: SamplerError, round: usize, best: Solution, has_journal: bool) -> Error {
        match cause.downcast::<Error>() {
            Ok(own) if own.downcast_ref::<BadReply>().is_none() => *own,
            Ok(bad_reply) => Self::around(bad_reply, round, best, has_journal),
            Err(cause) => Self::around(cause, round, best, has_journal),
        }
    }

    fn around(cause: SamplerError, round: usize, best: Solution, has_journal: bool) -> Error {
        Self { round, best, message: cause.to_string(), has_journal, cause: Mutex::new(Some(cause)) }.into()
    }
}

impl Diagnostic for SamplerFailure {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Failure
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(if self.has_journal {
            "the journal keeps every finished round, so run the same again to go on".into()
        } else {
            format!("with {} a run goes on where it failed", front.name(Setting::Journal))
        })
    }
}

impl Error {
    /// The very error that a [`Sampler`](super::Sampler) returned.
    ///
    /// # Errors
    /// This error itself, if no sampler caused it, or a clone of it has given the cause away.
    pub fn into_sampler_error(self) -> Result<SamplerError, Self> {
        let take =
            |failure: &SamplerFailure| failure.cause.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.downcast_ref::<SamplerFailure>().and_then(take).ok_or(self)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum RoundJournalError {
    #[error("cannot be read: {cause}")]
    Unreadable { cause: String },
    #[error("cannot be written: {cause}")]
    Unwritable { cause: String },
    #[error("is damaged: {cause}")]
    Damaged { cause: String },
    #[error("another run is using this journal")]
    Locked,
    #[error("this is the journal of another problem")]
    OtherProblem,
    #[error("this journal was begun with another value of `{option}`")]
    OtherOptions { option: String },
    #[error("this round was begun by a release that builds other circuits")]
    OtherCircuits,
}

impl Diagnostic for RoundJournalError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::Unwritable { .. } | Self::Locked) {
            ErrorKind::Failure
        } else {
            ErrorKind::Input
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let afresh = format!("give {} a new folder", front.name(Setting::Journal));
        match self {
            Self::Unreadable { .. } | Self::Unwritable { .. } => None,
            Self::Locked => Some("wait until it has ended".into()),
            Self::Damaged { .. } | Self::OtherProblem => Some(afresh),
            Self::OtherOptions { .. } => Some(format!("repeat the first run's options, or {afresh}")),
            Self::OtherCircuits => {
                Some("finish it with that release, or remove its folder to run it anew".into())
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SolveNotice {
    #[error("the run ends before round {round}, which would {}", overrun.in_words())]
    CapReached { round: usize, overrun: Overrun },
    #[error("the journal has {} already", count(*rounds, "finished round"))]
    Resumed { rounds: usize },
    #[error("no round found a feasible solution")]
    Infeasible,
}

impl Diagnostic for SolveNotice {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::Infeasible => Some(format!("give one as {}", front.name(Setting::Start))),
            _ => None,
        }
    }
}
