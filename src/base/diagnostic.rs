//! What errors and notices have in common: a statement, and a way out that each front words in its own terms.

use std::any::Any;
use std::panic::RefUnwindSafe;

use super::front::Front;
use super::text::printable;

/// Whose move it is after an [`Error`](super::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option is wrong. The command exits with 2.
    Input,
    /// The request was sound, but could not be carried out. The command exits with 1.
    Failure,
    /// The caller stopped the work with [`Monitor::cancel`](super::Monitor::cancel).
    Cancelled,
}

/// The cause of an [`Error`](super::Error) or the subject of a [`Notice`](super::Notice).
///
/// Each stage has a `thiserror` enum with named fields that implements it. No message spells out an option: it
/// asks the [`Front`] for the name.
pub(crate) trait Diagnostic: std::error::Error + Any + Send + Sync + RefUnwindSafe {
    /// Whose move it is, if this ends a call.
    fn kind(&self) -> ErrorKind {
        ErrorKind::Input
    }

    /// What is the matter. Only a statement about an option needs more than its `Display`.
    fn statement(&self, _front: &dyn Front) -> String {
        self.to_string()
    }

    /// What the user can do about it.
    fn way_out(&self, _front: &dyn Front) -> Option<String> {
        None
    }
}

/// The whole message on one line that is safe to print.
pub(super) fn message(diagnostic: &dyn Diagnostic, front: &dyn Front) -> String {
    let statement = diagnostic.statement(front);
    printable(&match diagnostic.way_out(front) {
        Some(way_out) => format!("{statement}; {way_out}"),
        None => statement,
    })
}
