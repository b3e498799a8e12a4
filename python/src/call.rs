//! One call into the library, on threads of its own.
//!
//! The caller's thread waits without the GIL. It wakes to show progress, to see Ctrl-C, which Python delivers to no
//! other thread, and to run Python code for the library. So the library's threads never touch the interpreter, and
//! can be left behind. Each call has a new thread pool, since a shared one would be dead after a `fork`.

use std::any::Any;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use cbqoa::Monitor;
use cbqoa::cli::keywords::{CommandError, on_threads};
use cbqoa::text::printable;
use pyo3::prelude::*;

use crate::front::{FailureError, InternalError, exception};

/// How often the waiting thread looks for signals and progress.
const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work gets to end and free what it holds, such as a journal's lock. Then it ends unattended.
const GRACE: Duration = Duration::from_millis(500);

/// Python code that the work needs. An exception in it ends the call.
type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// A stage, its finished steps, and the most steps that it can take.
type Standing = (String, usize, usize);

/// What the work has of its caller.
pub(crate) struct Caller {
    pub(crate) monitor: Monitor,
    errands: Sender<Errand>,
}

impl Caller {
    /// Runs `errand` on the caller's thread. `None` means that the call has ended, with the errand's exception or
    /// another, and that the monitor is or will be cancelled.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, replies) = mpsc::channel();
        let errand: Errand = Box::new(move |py| {
            // The worker waits for this reply, so sending cannot fail.
            let _ = reply.send(errand(py)?);
            Ok(())
        });
        self.errands.send(errand).ok()?;
        replies.recv().ok()
    }
}

/// Runs `work` on so many `threads`, and tells `observer` of its progress.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<u16>,
    observer: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Caller) -> Result<T, CommandError> + Send + 'static,
) -> PyResult<T> {
    let standing = Arc::new(Mutex::new(None));
    let monitor = if observer.is_some() { recording(standing.clone()) } else { Monitor::default() };
    let (errands, mut inbox) = mpsc::channel();
    let caller = Caller { monitor: monitor.clone(), errands };
    let worker = thread::Builder::new()
        .name("cbqoa".into())
        .spawn(move || on_threads(threads, move || Ok(work(&caller)))?)
        .map_err(|cause| FailureError::new_err(format!("cannot start a thread: {cause}")))?;

    if let Err(error) = attend(py, &mut inbox, &standing, observer) {
        monitor.cancel();
        // Dropping an errand refuses it.
        py.detach(move || while inbox.recv_timeout(GRACE).is_ok() {});
        return Err(error);
    }
    match py.detach(|| worker.join()) {
        Ok(outcome) => outcome.map_err(exception),
        Err(panic) => Err(internal_error(&*panic)),
    }
}

/// A monitor that keeps the latest progress in `standing`.
fn recording(standing: Arc<Mutex<Option<Standing>>>) -> Monitor {
    Monitor::new(move |progress| {
        let latest = (printable(progress.stage), progress.done, progress.total);
        *standing.lock().unwrap_or_else(PoisonError::into_inner) = Some(latest);
    })
}

/// Serves the work until it ends, which closes `inbox`, or until Python raises.
fn attend(
    py: Python<'_>,
    inbox: &mut Receiver<Errand>,
    standing: &Mutex<Option<Standing>>,
    observer: Option<&Bound<'_, PyAny>>,
) -> PyResult<()> {
    loop {
        let waiting = &mut *inbox;
        let errand = match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(errand) => Some(errand),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        py.check_signals()?;
        let latest = standing.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let (Some(observer), Some(latest)) = (observer, latest) {
            observer.call1(latest)?;
        }
        if let Some(errand) = errand {
            errand(py)?;
        }
    }
}

fn internal_error(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    InternalError::new_err(format!("cbqoa met a fault of its own: {}", text.unwrap_or("no cause is known")))
}
