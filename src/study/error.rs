//! Why instances, a comparison or a study cannot be had.

use std::ops::RangeInclusive;

use super::shard::Shard;
use crate::base::text::count;
use crate::base::{Diagnostic, ErrorKind, Front, Library, Result, Setting};
use crate::problem::Kind;

/// The most missing shards that a message lists.
const MOST_NAMED_SHARDS: usize = 50;

/// What was asked for cannot be done. [`Error::downcast_ref`](crate::Error::downcast_ref) gives it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.statement(&Library))]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages explain the variants")]
pub enum StudyError {
    OutOfRange { setting: Setting, value: usize, allowed: RangeInclusive<usize> },
    WrongListLength { setting: Setting, length: usize, allowed: RangeInclusive<usize> },
    NoRatio { setting: Setting, value: f64 },
    NoProbability { density: f64 },
    NotApplicable { setting: Setting, kind: Kind },
    TooManyTerms { most: usize },
    NotInPaper { kind: Kind },
    Unlistable { size: usize, allowed: RangeInclusive<usize> },
    OddBisection { size: usize },
    RepeatedGroup { kind: Kind, size: usize },
    NoneIsHard { draws: u32, size: usize },
    NothingFeasible,
    BadShard,
    UnevenSlurmArray,
}

pub(super) fn check_range(setting: Setting, value: usize, allowed: RangeInclusive<usize>) -> Result<()> {
    if allowed.contains(&value) {
        Ok(())
    } else {
        Err(StudyError::OutOfRange { setting, value, allowed }.into())
    }
}

pub(super) fn check_ratio(setting: Setting, value: f64) -> Result<()> {
    if (0.0..=1.0).contains(&value) { Ok(()) } else { Err(StudyError::NoRatio { setting, value }.into()) }
}

impl Diagnostic for StudyError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::NoneIsHard { .. }) { ErrorKind::Failure } else { ErrorKind::Input }
    }

    fn statement(&self, front: &dyn Front) -> String {
        let size_is = |size: &usize| format!("{} is {size}", front.name(Setting::Size));
        match self {
            Self::OutOfRange { setting, value, .. } => format!("{} is {value}", front.name(*setting)),
            Self::WrongListLength { setting, length, .. } => {
                format!("the number of {} is {length}", front.name(*setting))
            }
            Self::NoRatio { setting, value } => format!("{} is no ratio", front.set(*setting, value)),
            Self::NoProbability { density } => {
                format!("{} is no probability", front.set(Setting::Density, density))
            }
            Self::NotApplicable { setting, kind } => {
                format!("{} does not apply to {kind}", front.name(*setting))
            }
            Self::TooManyTerms { most } => format!("the instance would have over {most} terms"),
            Self::NotInPaper { kind } => format!("the paper has no hard {kind} instances"),
            Self::Unlistable { size, .. } => {
                format!("{}, but the paper's ratio needs every solution listed", size_is(size))
            }
            Self::OddBisection { size } => format!("{}, but the paper bisects even graphs", size_is(size)),
            Self::RepeatedGroup { kind, size } => format!("{kind} of size {size} is named twice"),
            Self::NoneIsHard { draws, size } => format!("none of {draws} instances of size {size} is hard"),
            Self::NothingFeasible => "no feasible solution was found, so there is nothing to compare".into(),
            Self::BadShard => "expected I/N with I from 1 to N, such as 3/8".into(),
            Self::UnevenSlurmArray => {
                "Slurm's array variables do not describe an evenly spaced range of tasks".into()
            }
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let size = front.name(Setting::Size);
        Some(match self {
            Self::OutOfRange { allowed, .. }
            | Self::WrongListLength { allowed, .. }
            | Self::Unlistable { allowed, .. } => {
                format!("give {} to {}", allowed.start(), allowed.end())
            }
            Self::NoRatio { .. } => "give a ratio from 0 to 1".into(),
            Self::NoProbability { .. } => "give more than 0, and at most 1".into(),
            Self::NotApplicable { .. } => "leave it out".into(),
            Self::TooManyTerms { .. } => format!("lower {size} or {}", front.name(Setting::Density)),
            Self::NotInPaper { .. } => "use max-sat or max-bisection".into(),
            Self::OddBisection { .. } => "give an even number".into(),
            Self::RepeatedGroup { .. } => "name it once".into(),
            Self::NoneIsHard { .. } => format!("raise {size}"),
            Self::NothingFeasible => {
                format!("check the constraints, or give a {}", front.name(Setting::Start))
            }
            Self::BadShard => return None,
            Self::UnevenSlurmArray => format!("give {}", front.set(Setting::Shard, &"I/N")),
        })
    }
}

/// What is the matter with a study's folder, or with a file in it. The [`Error`](crate::Error) names that.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages explain the variants")]
pub enum JournalError {
    #[error("cannot be read: {cause}")]
    Unreadable { cause: String },
    #[error("cannot be written: {cause}")]
    Unwritable { cause: String },
    #[error("is being written by another run")]
    Locked,
    #[error("is from a study with other options")]
    OtherStudy,
    #[error("holds something else than this study")]
    ForeignFile,
    #[error("was run with other options than the shards before it")]
    MixedShards,
    #[error("holds no shard")]
    NoShard,
    #[error("lacks {}, from the missing or unfinished shards {}", count(*instances, "instance"), shard_list(shards))]
    MissingShards { instances: usize, shards: Vec<Shard> },
    #[error("is not a study's result: {cause}; delete the line or the file, and run it again")]
    Damaged { cause: String },
    #[error("holds results of format {format}, and this release reads up to {newest}; upgrade cbqoa-compile")]
    NewerFormat { format: u32, newest: u32 },
    #[error(
        "{kind} instance {instance} has two different results, as from two releases; run its shard again"
    )]
    TwoResults { kind: Kind, instance: u32 },
}

fn shard_list(shards: &[Shard]) -> String {
    let named: Vec<String> = shards.iter().take(MOST_NAMED_SHARDS).map(Shard::to_string).collect();
    match shards.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

impl Diagnostic for JournalError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Unwritable { .. } | Self::Locked | Self::MissingShards { .. } => ErrorKind::Failure,
            _ => ErrorKind::Input,
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let output = front.name(Setting::Output);
        Some(match self {
            Self::Locked => {
                format!("wait for that, or give another {} or {output}", front.name(Setting::Shard))
            }
            Self::OtherStudy => format!("repeat those of its first line, or give another {output}"),
            Self::ForeignFile => format!("repeat the options of its first line, or give another {output}"),
            Self::MixedShards => format!("give each study its own {output}"),
            Self::NoShard => format!("give the {output} that the shards were run with"),
            Self::MissingShards { shards, .. } => {
                format!("run each again, as with {}", front.set(Setting::Shard, shards.first()?))
            }
            _ => return None,
        })
    }
}
