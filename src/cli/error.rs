//! Why a command ends early: an error of the library, or a complaint of the command line's own.

use std::fmt;
use std::io;

use cbqoa::text::{printable, quoted};
use cbqoa::{Action, ErrorKind, Front, Kind, Setting};

use super::flags::Flags;

pub(super) type Result<T> = std::result::Result<T, CommandError>;

/// A fault that only a command line can have. Unlike the library's errors, it names flags and commands.
pub(super) trait Complaint: std::error::Error + Send + Sync + 'static {
    /// Whose move it is, which decides the exit status.
    fn kind(&self) -> ErrorKind {
        ErrorKind::Input
    }

    /// The message. One that a keyword of the Python package can cause too asks `front` for the option's name.
    fn worded(&self, _front: &dyn Front) -> String {
        self.to_string()
    }
}

/// What a command prints before it exits with 1 or 2.
#[derive(Debug)]
pub struct CommandError {
    cause: Cause,
    kind: ErrorKind,
}

#[derive(Debug)]
enum Cause {
    Library(cbqoa::Error),
    Own { complaint: Box<dyn Complaint>, file: Option<String> },
}

impl From<cbqoa::Error> for CommandError {
    fn from(error: cbqoa::Error) -> Self {
        Self { kind: error.kind(), cause: Cause::Library(error) }
    }
}

impl<T: Complaint> From<T> for CommandError {
    fn from(complaint: T) -> Self {
        Self { kind: complaint.kind(), cause: Cause::Own { complaint: Box::new(complaint), file: None } }
    }
}

impl CommandError {
    /// Whose move it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message, with options named as `front` names them.
    pub fn worded(&self, front: &dyn Front) -> String {
        match &self.cause {
            Cause::Library(error) => error.worded(front),
            Cause::Own { complaint, file: Some(file) } => {
                printable(&format!("{file}: {}", complaint.worded(front)))
            }
            Cause::Own { complaint, file: None } => printable(&complaint.worded(front)),
        }
    }

    /// The same message, with the exit status 1.
    pub fn into_failure(self) -> Self {
        Self { kind: ErrorKind::Failure, ..self }
    }

    /// Names the file at fault, unless one is named already.
    pub(super) fn in_file(self, name: impl fmt::Display) -> Self {
        let cause = match self.cause {
            Cause::Library(error) => Cause::Library(error.in_file(name)),
            Cause::Own { complaint, file } => Cause::Own { complaint, file: file.or(Some(name.to_string())) },
        };
        Self { cause, ..self }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Flags))
    }
}

impl std::error::Error for CommandError {}

/// Arguments that clap accepts, but that make no sense.
#[derive(Debug, thiserror::Error)]
pub(super) enum UsageError {
    #[error("{} is neither a command nor a file; {advice}", quoted(word))]
    UnknownWord { word: String, advice: String },
    #[error("the command `{command}` must come first, before any file or flag")]
    LateCommand { command: String },
    #[error("there is no command {}; --help lists them", quoted(name))]
    UnknownCommand { name: String },
    #[error("{subject} has no option {}; {advice}", quoted(flag))]
    UnknownFlag { flag: String, subject: String, advice: String },
    #[error("{flag} cannot be {}; {advice}", quoted(value))]
    BadValue { flag: String, value: String, advice: String },
    #[error("{} is one argument too many, since {subject} takes {takes}; {advice}", quoted(word))]
    ExtraWord { word: String, subject: String, takes: String, advice: String },
    #[error("{} is neither a device file nor one of {}", quoted(name), known.join(", "))]
    UnknownTarget { name: String, known: Vec<&'static str> },
    #[error("{} is neither a device file nor built in; did you mean `{meant}`?", quoted(name))]
    MisspeltTarget { name: String, meant: &'static str },
    #[error("{} is not built in, so its calibration is needed", quoted(name))]
    UncalibratedTarget { name: String },
    #[error("{cause}")]
    BadStart { cause: cbqoa::Error },
    #[error("--solution: {}", cause.worded(&Flags))]
    BadSolution { cause: cbqoa::Error },
    #[error("--problem {kind} needs a FILE, since the built-in example is a graph")]
    NoExample { kind: Kind },
    #[error("--component all writes several files, so it cannot write to `-`; give a file name")]
    ComponentsToStream,
    #[error(
        "--component all has no circuit to write, since each of the {components} components holds a single \
         solution; `inspect --solution` scores them"
    )]
    NoComponentMoves { components: usize },
    #[error("is a report, but stands in the place of {other}; give REPORT first, then {other}")]
    SwappedFiles { other: &'static str },
    #[error(
        "is taken for CIRCUIT, which only a noisy run reads; add --noisy, or name a file to write with --counts"
    )]
    CircuitWithoutNoise,
    #[error("only one of REPORT and {other} can be standard input (`-`); name a file for the other")]
    TwoInputStreams { other: &'static str },
    #[error("only one output can go to standard output (`-`); give the others file names")]
    TwoOutputStreams,
    #[error("is named twice, and one use would overwrite the other; give each output a file of its own")]
    NamedTwice,
}

impl Complaint for UsageError {
    fn worded(&self, front: &dyn Front) -> String {
        match self {
            Self::UnknownTarget { .. } | Self::MisspeltTarget { .. } => {
                format!("{} {self}", front.name(Setting::Target))
            }
            Self::UncalibratedTarget { name } => {
                let (target, save) =
                    (front.name(Setting::Target), front.action_on(Action::SaveCalibration, name));
                format!("{target} {self}; get it with {save}, and give that as {target}")
            }
            Self::BadStart { cause } => format!("{} ({})", cause.worded(front), front.name(Setting::Start)),
            _ => self.to_string(),
        }
    }
}

/// What the operating system refuses.
#[derive(Debug, thiserror::Error)]
pub(super) enum SystemError {
    #[error("cannot be read: {0}")]
    Read(io::Error),
    #[error("is larger than the limit of {gibibytes} GiB")]
    TooLarge { gibibytes: u64 },
    #[error("cannot be written: {0}")]
    Write(io::Error),
    #[error("cannot be made a folder: {0}")]
    Folder(io::Error),
    #[error("standard output cannot be written: {0}")]
    Print(io::Error),
    #[error("cannot start a thread: {0}")]
    Thread(rayon::ThreadPoolBuildError),
}

impl Complaint for SystemError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Read(_) | Self::TooLarge { .. } => ErrorKind::Input,
            Self::Write(_) | Self::Folder(_) | Self::Print(_) | Self::Thread(_) => ErrorKind::Failure,
        }
    }
}
