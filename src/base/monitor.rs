//! Progress and cancellation of one call.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::diagnostic::Diagnostic;
use super::error::{ErrorKind, Result};

/// Where a long call stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What it is doing, such as "tuning".
    pub stage: &'a str,
    /// The steps of that stage that are finished.
    pub done: usize,
    /// The most steps that the stage can take.
    pub total: usize,
}

type Observer = dyn Fn(Progress<'_>) + Send + Sync;

/// Watches the calls that it is handed to, and stops them on request. Clones share both.
///
/// The default one shows nothing.
#[derive(Clone, Default)]
pub struct Monitor {
    observer: Option<Arc<Observer>>,
    cancelled: Arc<AtomicBool>,
}

#[derive(Debug, thiserror::Error)]
#[error("the work was cancelled")]
struct Cancelled;

impl Diagnostic for Cancelled {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Cancelled
    }
}

impl Monitor {
    /// A monitor that tells `observer` of all progress, from whichever thread makes it.
    pub fn new(observer: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), cancelled: Arc::default() }
    }

    /// Makes every call that has this monitor end soon, with an error of the kind [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Fails once the work is cancelled. A loop that just breaks off instead must be followed by this.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Cancelled.into()) } else { Ok(()) }
    }

    /// Tells that `done` of the at most `total` steps of `stage` are finished, and then does a [`Monitor::check`].
    pub(crate) fn report(&self, stage: &str, done: usize, total: usize) -> Result<()> {
        if let Some(observer) = &self.observer {
            observer(Progress { stage, done, total });
        }
        self.check()
    }

    /// The monitor for one step of a longer task. It is cancelled with this one, but shows no progress.
    pub(crate) fn muted(&self) -> Self {
        Self { observer: None, cancelled: self.cancelled.clone() }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
