//! Messages and progress on standard error. Colour and progress appear only on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cbqoa::Monitor;
use cbqoa::text::printable;
use console::Style;
use indicatif::{ProgressBar, ProgressStyle};

use super::flags::Flags;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
/// How often the bar is drawn while no progress comes, so that its clock runs on.
const TICK: Duration = Duration::from_millis(250);

static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// A monitor that draws a bar, if standard error is a terminal.
pub(super) fn monitor() -> Monitor {
    if !io::stderr().is_terminal() {
        return Monitor::default();
    }
    let begin = Instant::now();
    Monitor::new(move |progress| {
        if begin.elapsed() < PATIENCE {
            return;
        }
        let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = bar.get_or_insert_with(new_bar);
        bar.set_message(printable(progress.stage));
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
    })
}

/// `monitor`, which also prints each notice as it comes.
pub(super) fn with_notes(monitor: Monitor) -> Monitor {
    monitor.on_notice(|notice| note(&notice.worded(&Flags)))
}

fn new_bar() -> ProgressBar {
    // The stage comes last, so that a long name neither moves the bar nor wraps the line.
    let style =
        ProgressStyle::with_template("[{bar:30}] {elapsed:>3} {wide_msg}").expect("the template is valid");
    let bar = ProgressBar::new(1).with_style(style.progress_chars("=> "));
    bar.enable_steady_tick(TICK);
    bar
}

pub(super) fn clear_progress() {
    if let Some(bar) = BAR.lock().unwrap_or_else(PoisonError::into_inner).take() {
        bar.finish_and_clear();
    }
}

/// Writes `text` to standard error as it is. There is nowhere to report a failure to.
pub(super) fn say(text: &str) {
    clear_progress();
    let _ = io::stderr().write_all(text.as_bytes());
}

fn say_labelled(label: &str, style: Style, message: &str) {
    let coloured =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(&format!("{} {}\n", style.bold().force_styling(coloured).apply_to(label), printable(message)));
}

/// Something that was assumed, skipped or chosen on the way.
pub(super) fn note(message: &str) {
    say_labelled("note:", Style::new().cyan(), message);
}

/// A reason to think again before paying for shots, or before trusting a result.
pub(super) fn warning(message: &str) {
    say_labelled("warning:", Style::new().yellow(), message);
}

pub(super) fn error(message: &str) {
    say_labelled("error:", Style::new().red(), message);
}
