//! What can be wrong with a report or with counts.

use super::counts::MOST_VALUES;
use super::document::REPORT_FORMAT;
use crate::base::text::{count, number, quoted};
use crate::base::{Action, Diagnostic, ErrorKind, Front, Setting};

#[derive(Debug, thiserror::Error)]
pub(super) enum ReportError {
    #[error("is not a report")]
    OtherFile,
    #[error("is the report of a whole run of rounds, and holds its solution but no circuit")]
    OfSolve,
    #[error("is not a sound report: {cause}")]
    Malformed { cause: String },
    #[error("is not a sound report: {fault}")]
    Inconsistent { fault: &'static str },
    #[error(
        "is a report of format {format}, and this release reads up to {REPORT_FORMAT}; upgrade cbqoa-compile"
    )]
    TooNew { format: u32 },
    #[cfg(feature = "html")]
    #[error("cannot draw {what}: {cause}")]
    Undrawable { what: &'static str, cause: String },
}

impl Diagnostic for ReportError {
    fn kind(&self) -> ErrorKind {
        match self {
            #[cfg(feature = "html")]
            Self::Undrawable { .. } => ErrorKind::Failure,
            _ => ErrorKind::Input,
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let write = front.action(Action::WriteReport);
        match self {
            Self::OtherFile | Self::Malformed { .. } | Self::Inconsistent { .. } => {
                Some(format!("use the file that {write} wrote"))
            }
            Self::OfSolve => Some(format!("compile one circuit, and use the file that {write} wrote for it")),
            _ => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum CountsError {
    #[error("there is nothing in it")]
    Empty,
    #[error("there are no shots in it")]
    NoShots,
    #[error("the counts add up to more than 2^53 shots, which no run gives")]
    TooManyShots,
    #[error("it holds more than the limit of {} million values; give counts, not single shots", MOST_VALUES / 1_000_000)]
    TooManyValues,
    #[error("it is not JSON ({cause}); save counts with `json.dump(counts, file)`")]
    NotJson { cause: String },
    #[error("expected counts such as {{\"0011\": 17}}, or a list of one string per shot")]
    NoTable,
    #[error("a key appears twice; add up its counts, and list it once")]
    RepeatedKey,
    #[error("the key {} is neither a bit string nor hexadecimal like `0x1f`", quoted(key))]
    BadKey { key: String },
    #[error(
        "the key {} is not a number that fits the circuit's {}; give the report that was compiled with this circuit",
        quoted(key),
        count(*width, "bit")
    )]
    NoInteger { key: String, width: usize },
    #[error(
        "{what} has {}, but the report's circuit measures {width}; give the report that was compiled with this \
         circuit, and add no measurements of your own",
        count(*found, "bit")
    )]
    WrongWidth { what: String, found: usize, width: usize },
    #[error("the count of {} is {}, but must be a number from 0 up", quoted(key), quoted(value))]
    BadCount { key: String, value: String },
    #[error("the values are neither whole counts nor probabilities: they add up to {}", number(*total))]
    BadTotal { total: f64 },
}

impl Diagnostic for CountsError {}

/// A reason to doubt that counts are what the user takes them for.
#[derive(Debug, thiserror::Error)]
pub(super) enum CountsWarning {
    #[error(
        "the shots fit the report far better when read backwards, so their bits are probably in reverse order"
    )]
    Mirrored,
    #[error("the shots fit the report no better than random bits would")]
    LikeNoise,
    #[error("the result holds {found} shots, not the {expected} that were asked for")]
    OtherShots { found: u64, expected: u64 },
}

impl Diagnostic for CountsWarning {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::Mirrored => Some(format!(
                "{} takes c[0] to be leftmost, and {} rightmost",
                front.set(Setting::Keys, &"braket"),
                front.set(Setting::Keys, &"qiskit")
            )),
            Self::LikeNoise => Some(format!(
                "check that they are of this circuit; if so, noise has erased it, and a smaller one from {} may survive",
                front.name(Setting::MaxTwoQubitGates)
            )),
            Self::OtherShots { .. } => None,
        }
    }
}
