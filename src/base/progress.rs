//! How long work tells whoever is watching where it stands.

use std::sync::OnceLock;

type Watcher = Box<dyn Fn(&str, usize, usize) + Send + Sync>;

static WATCHER: OnceLock<Watcher> = OnceLock::new();

/// Sends all later progress to `watcher`. Only the first call counts.
#[cfg(feature = "cli")]
pub(crate) fn watch(watcher: Watcher) {
    let _ = WATCHER.set(watcher);
}

/// `done` of the at most `total` steps of `stage` are finished.
pub(crate) fn report(stage: &str, done: usize, total: usize) {
    if let Some(watcher) = WATCHER.get() {
        watcher(stage, done, total);
    }
}
