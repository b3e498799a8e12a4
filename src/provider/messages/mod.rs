//! The errors and notices of the services.

mod advice;
mod job;
mod notice;
mod reply;
mod request;
mod result;
mod setup;

pub(super) use advice::Advice;
pub(super) use job::{JobError, JobFileError};
pub(super) use notice::ServiceNotice;
pub(super) use reply::{NetworkObstacle, ReplyError};
pub(super) use request::RequestError;
pub(super) use result::ResultError;
pub(super) use setup::SetupError;
