//! The variables that steer the clients, and the pace at which they work.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use crate::base::text::quoted;
use crate::base::{Error, Result};

/// A copy of the environment, so that tests can give one of their own.
pub(crate) struct Environment {
    variables: BTreeMap<String, String>,
    home: Option<PathBuf>,
    /// Tells the user why a command is waiting.
    pub(super) notify: fn(&str),
}

/// How long a client waits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The longest silence of a server.
    pub(super) timeout: Duration,
    /// The first pause before a retry. All other pauses are multiples of it.
    delay: Duration,
}

impl Environment {
    pub(crate) fn of_process(notify: fn(&str)) -> Self {
        let text = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            (name.to_string_lossy().into_owned(), value.to_string_lossy().into_owned())
        };
        Self { variables: std::env::vars_os().map(text).collect(), home: std::env::home_dir(), notify }
    }

    #[cfg(test)]
    pub(super) fn of(variables: &[(&str, &str)]) -> Self {
        let variables: BTreeMap<String, String> =
            variables.iter().map(|&(k, v)| (k.into(), v.into())).collect();
        Self { home: variables.get("HOME").map(PathBuf::from), variables, notify: |_| {} }
    }

    /// A variable's value without surrounding blanks. An empty one counts as unset.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    /// The name and value of the first of these variables that is set.
    pub(super) fn first(&self, names: &[&'static str]) -> Option<(&'static str, &str)> {
        names.iter().find_map(|&name| Some((name, self.get(name)?)))
    }

    pub(super) fn in_home(&self, path: &str) -> Option<PathBuf> {
        Some(self.home.as_ref()?.join(path))
    }

    pub(crate) fn pace(&self) -> Result<Pace> {
        Ok(Pace {
            timeout: self.seconds("CBQOA_TIMEOUT", 60.0)?,
            delay: self.seconds("CBQOA_RETRY_DELAY", 0.5)?,
        })
    }

    fn seconds(&self, name: &str, default: f64) -> Result<Duration> {
        let Some(text) = self.get(name) else { return Ok(Duration::from_secs_f64(default)) };
        let seconds = text.parse().ok().filter(|seconds| (0.001..=3600.0).contains(seconds));
        seconds.map(Duration::from_secs_f64).ok_or_else(|| {
            Error::input(format!("{name} is {}; set it to seconds from 0.001 to 3600", quoted(text)))
        })
    }
}

impl Pace {
    /// The pause after `failures` earlier ones: 0.5, 1, 2, ... seconds by default, up to 30.
    pub(crate) fn pause(&self, failures: u32) -> Duration {
        (self.delay * (1 << failures.min(6))).min(self.settling())
    }

    /// How long a job may take to show in a service's list.
    pub(super) fn settling(&self) -> Duration {
        self.delay * 60
    }
}
