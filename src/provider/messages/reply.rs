//! What is wrong with a service's reply.

use super::Advice;
use crate::base::text::{bytes, number, quoted};
use crate::base::{Diagnostic, Error, ErrorKind, Front, Setting};

/// Text from a server is stored without secrets, and cut short.
#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum ReplyError {
    #[error("no whole reply came from {server} at {host} ({cause}); {obstacle}")]
    NoReply { server: &'static str, host: String, cause: String, obstacle: NetworkObstacle },
    #[error("{server}'s reply is larger than the limit of {}", bytes(*.limit as f64))]
    TooLarge { server: &'static str, limit: u64 },
    #[error("{server} is busy, and asks for a pause of {seconds} s; try again then")]
    Busy { server: &'static str, seconds: u64 },
    #[error("{server} answered {status}{}{words}", if .words.is_empty() { "" } else { ": " })]
    Refused { server: &'static str, status: u16, words: String, advice: Option<Advice> },
    #[error("{server}'s reply is not JSON: `{excerpt}`; check the address and any proxy, then try again")]
    NotJson { server: &'static str, excerpt: String },
    #[error("{server}'s reply has no {part}; try again, and if it stays so, the API has changed")]
    Lacks { server: &'static str, part: &'static str },
    #[error(
        "the reply links to {}, which is not on {host}; the link was not followed, so that the key stays there",
        quoted(.link)
    )]
    ForeignLink { link: String, host: String },
    #[error("the service's list of jobs does not come to an end; try again later")]
    EndlessList,
    #[error(
        "the job is completed, but its result is empty; try again in a minute, and if it stays so, give the job's \
         id to the service's support"
    )]
    EmptyResult,
    #[error("IBM's calibration of {backend} cannot be used: {cause}")]
    BadCalibration { backend: String, cause: Error },
    #[error("IonQ has no calibration of {backend}")]
    NoCalibration { backend: String },
}

/// What probably kept a reply away.
#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum NetworkObstacle {
    #[error("if your network has its own certificate authority, name its PEM file in SSL_CERT_FILE")]
    Certificate,
    #[error("the time-out is {} s, and CBQOA_TIMEOUT changes it", number(*.seconds))]
    Timeout { seconds: f64 },
    #[error("check the network and any proxy variables")]
    Unknown,
}

impl Diagnostic for ReplyError {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Failure
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::Refused { advice: Some(advice), .. } => Some(advice.statement(front)),
            Self::NoCalibration { .. } => {
                Some(format!("compile with {}", front.set(Setting::Target, &"ionq")))
            }
            _ => None,
        }
    }
}
