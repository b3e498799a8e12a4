//! What can go wrong with a job, and with its file.

use crate::base::{Action, Diagnostic, Error, ErrorKind, Front, Library, Notice, Setting};

#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum JobFileError {
    #[error("there is no such file")]
    Missing,
    #[error("cannot be read: {cause}")]
    Unreadable { cause: String },
    #[error("cannot be written: {cause}")]
    Unwritable { cause: String },
    #[error("is not a job file ({cause})")]
    Malformed { cause: String },
    #[error("has format {format}, and this release reads job files up to {newest}; upgrade cbqoa-compile")]
    TooNew { format: u64, newest: u64 },
    #[error("is damaged: its `readout` does not fit its `report`")]
    WrongReadout,
    #[error(
        "is the job of a round, and only the run that keeps this journal can decode its shots; repeat that run"
    )]
    Bundled,
    #[error("holds a job with another {part}, and is never overwritten")]
    OtherJob { part: &'static str },
    #[error("no random tag can be made: {cause}")]
    NoRandomness { cause: String },
}

impl Diagnostic for JobFileError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Unwritable { .. } | Self::NoRandomness { .. } => ErrorKind::Failure,
            _ => ErrorKind::Input,
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let submit = front.action(Action::Submit);
        Some(match self {
            Self::Missing => format!("give the one that {submit} wrote"),
            Self::Malformed { .. } => format!("{submit} writes one, under a name that is not in use"),
            Self::OtherJob { .. } => format!("give {} a new name", front.name(Setting::Job)),
            _ => return None,
        })
    }
}

/// Most of these hold a cause that a front must word too, so their text is all in `statement`.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.statement(&Library))]
pub(in crate::provider) enum JobError {
    UnknownPrice {
        most: f64,
    },
    OverBudget {
        price: f64,
        minimum: Option<f64>,
        most: f64,
    },
    OverTime {
        seconds: f64,
        cap: u64,
    },
    NotCreated {
        cause: Error,
    },
    /// A request had no clear end, and its job has not appeared.
    NotListed {
        tag: String,
        cause: Error,
    },
    /// The list of jobs cannot be read. `lost_reply` is what happened to this call's own request.
    InDoubt {
        tag: String,
        file: String,
        lost_reply: Option<Error>,
        cause: Error,
    },
    OtherAccount,
    IdNotSaved {
        id: String,
        cause: Error,
    },
    NeverSent {
        tag: String,
    },

    Unfinished {
        job: String,
        status: String,
    },
    Failed {
        job: String,
        reason: String,
        advice: Notice,
        is_bundled: bool,
    },
    Cancelled {
        job: String,
        is_bundled: bool,
    },
    AlreadyEnded {
        job: String,
        status: String,
        file: String,
    },
    /// A job of `solve` has no `file` to fetch it from.
    LostSight {
        file: Option<String>,
        cause: Error,
    },
    Undecodable {
        cause: Error,
        is_bundled: bool,
    },
}

/// What fetches a result later: that of the job in `file`, or else that of a round of `solve`.
pub(super) fn fetcher(file: Option<&str>, front: &dyn Front) -> String {
    file.map_or("the same command".into(), |file| front.action_on(Action::FetchResults, file))
}

impl Diagnostic for JobError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::NotCreated { cause } | Self::InDoubt { cause, .. } | Self::LostSight { cause, .. }
                if cause.kind() == ErrorKind::Cancelled =>
            {
                ErrorKind::Cancelled
            }
            _ => ErrorKind::Failure,
        }
    }

    fn statement(&self, front: &dyn Front) -> String {
        let job_option = front.name(Setting::Job);
        let again = |is_bundled: &bool| {
            if *is_bundled {
                "run the same command again, which sends a new job in its place".into()
            } else {
                format!("submit again under a new {job_option} name")
            }
        };
        match self {
            Self::UnknownPrice { most } => format!(
                "nothing was sent, since the cost is not known to be within {}; try again later",
                front.set(Setting::MaxCost, most)
            ),
            Self::OverBudget { minimum: Some(minimum), most, .. } if minimum > most => format!(
                "nothing was sent, since IonQ's minimum price of {minimum:.2} for a circuit is not within {}, \
                 however few the shots; raise it, or try {}, which is free",
                front.set(Setting::MaxCost, most),
                front.set(Setting::Backend, &"simulator")
            ),
            Self::OverBudget { price, most, .. } => format!(
                "nothing was sent, since the price of {price:.2} is not within {}; lower {}, or raise it",
                front.set(Setting::MaxCost, most),
                front.name(Setting::Shots)
            ),
            Self::OverTime { seconds, cap } => format!(
                "nothing was sent, since the job needs about {:.0} s of QPU time, and would be charged and fail at \
                 its cap of {cap} s; lower {}, or raise {}",
                seconds.ceil(),
                front.name(Setting::Shots),
                front.name(Setting::MaxSeconds)
            ),
            Self::NotCreated { cause } => format!("no job was created: {}", cause.worded(front)),
            Self::NotListed { tag, cause } => format!(
                "{}. No job with the tag {tag} is listed so far. Run the same command again: it looks once more, \
                 and sends only if there is still none",
                cause.worded(front)
            ),
            Self::InDoubt { tag, file, lost_reply, cause } => format!(
                "a job with the tag {tag} may exist: {}{}. Keep {file}, and run the same command again: nothing is \
                 sent until that is known",
                lost_reply.as_ref().map(|first| first.worded(front) + "; then ").unwrap_or_default(),
                cause.worded(front)
            ),
            Self::OtherAccount => format!(
                "it is not listed, but the key or the address is not the one that it was sent with; use those \
                 again, or look for the tag on the service's site and give {job_option} a new name if it is not there"
            ),
            Self::IdNotSaved { id, cause } => format!(
                "the job exists with the id {id}, but {}; its tag is on record, and finds it again",
                cause.worded(front)
            ),
            Self::NeverSent { tag } => format!(
                "no job with the tag {tag} was created; run the same {} again to send it",
                front.action(Action::Submit)
            ),
            Self::Unfinished { job, status } => format!(
                "{job} is not finished: it is {status}; try again later, or add {}",
                front.action(Action::Wait)
            ),
            Self::Failed { job, reason, advice, is_bundled } => {
                format!(
                    "{job} failed: {reason}. What to do: {}; then {}",
                    advice.worded(front),
                    again(is_bundled)
                )
            }
            Self::Cancelled { job, is_bundled } => {
                format!("{job} was cancelled, and has no result; to run it, {}", again(is_bundled))
            }
            Self::AlreadyEnded { job, status, file } => {
                format!(
                    "{job} has already {status}, so it cannot be cancelled; see {}",
                    front.action_on(Action::FetchResults, file)
                )
            }
            Self::LostSight { file, cause } => {
                format!(
                    "{}. The job is not affected, and {} fetches it later",
                    cause.worded(front),
                    fetcher(file.as_deref(), front)
                )
            }
            Self::Undecodable { cause, is_bundled } => format!(
                "the reply is saved here, but cannot be decoded: {}. {} will fetch it again",
                cause.worded(front),
                if *is_bundled { "The same command".into() } else { front.action(Action::FetchResults) }
            ),
        }
    }
}
