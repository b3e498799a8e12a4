//! Progress and cancellation of one call.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::diagnostic::{Diagnostic, ErrorKind};
use super::error::Result;
use super::notice::Notice;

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
type Listener = dyn Fn(&Notice) + Send + Sync;

/// Watches the calls that it is handed to, and stops them on request. Clones share both.
///
/// The default one shows nothing.
#[derive(Clone, Default)]
pub struct Monitor {
    observer: Option<Arc<Observer>>,
    #[cfg_attr(not(feature = "services"), allow(dead_code, reason = "only the services have such notices"))]
    listener: Option<Arc<Listener>>,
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
        Self { observer: Some(Arc::new(observer)), ..Self::default() }
    }

    /// Tells `listener` the notices that cannot wait for the end of a call, such as why a service's client pauses.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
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

    #[cfg(feature = "services")]
    pub(crate) fn notify(&self, notice: impl Into<Notice>) {
        if let Some(listener) = &self.listener {
            listener(&notice.into());
        }
    }

    /// Waits for `pause`, and fails as soon as the work is cancelled.
    #[cfg(feature = "services")]
    pub(crate) fn sleep(&self, pause: std::time::Duration) -> Result<()> {
        /// The longest that a sleeping call takes to see that it is cancelled.
        const NAP: std::time::Duration = std::time::Duration::from_millis(50);
        let begin = std::time::Instant::now();
        while let Some(left) = pause.checked_sub(begin.elapsed()) {
            self.check()?;
            std::thread::sleep(left.min(NAP));
        }
        self.check()
    }

    /// The monitor for one of several like steps. It puts `label` before the name of each stage.
    #[cfg(feature = "study")]
    pub(crate) fn labelled(&self, label: impl fmt::Display) -> Self {
        let Some(outer) = self.observer.clone() else { return self.clone() };
        let label = label.to_string();
        let observer = move |progress: Progress<'_>| {
            outer(Progress { stage: &format!("{label}: {}", progress.stage), ..progress });
        };
        Self { observer: Some(Arc::new(observer)), ..self.clone() }
    }

    /// The monitor for one step of a longer task. It is cancelled with this one, but shows no progress.
    pub(crate) fn muted(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
