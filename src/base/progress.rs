//! How long work tells whoever is watching where it stands.

use std::cell::Cell;
use std::sync::OnceLock;

type Watcher = Box<dyn Fn(&str, usize, usize) + Send + Sync>;

static WATCHER: OnceLock<Watcher> = OnceLock::new();

thread_local! {
    static MUTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs one step of a longer task, and keeps the progress of its parts from the watcher.
#[cfg(feature = "cli")]
pub(crate) fn muted<T>(work: impl FnOnce() -> T) -> T {
    let before = MUTED.replace(true);
    let result = work();
    MUTED.set(before);
    result
}

/// Sends all later progress to `watcher`. Only the first call counts.
#[cfg(feature = "cli")]
pub(crate) fn watch(watcher: Watcher) {
    let _ = WATCHER.set(watcher);
}

/// `done` of the at most `total` steps of `stage` are finished.
pub(crate) fn report(stage: &str, done: usize, total: usize) {
    if let Some(watcher) = WATCHER.get().filter(|_| !MUTED.get()) {
        watcher(stage, done, total);
    }
}
