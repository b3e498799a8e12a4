//! The variables that steer the clients, and the pace at which they work.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::messages::SetupError;
use crate::base::Result;

const DEFAULT_TIMEOUT_SECONDS: f64 = 60.0;
const DEFAULT_DELAY_SECONDS: f64 = 0.5;
/// The range of both: no busy loop, and nothing that looks like a hang.
const FEWEST_SECONDS: f64 = 0.001;
const MOST_SECONDS: f64 = 3600.0;
/// The longest pause, in delays. It is also the time that a new job gets to show in a service's list.
const SETTLING_DELAYS: u32 = 60;
/// IBM's own client allows the request for a job 900 s. That is this many default time-outs, and default delays.
const CREATION_TIMEOUTS: u32 = 15;
const CREATION_DELAYS: u32 = 1800;

/// Where keys, addresses and proxies come from: the variables and the files that IBM's and IonQ's own clients read.
#[derive(Clone)]
pub struct Environment {
    variables: BTreeMap<String, String>,
    home: Option<PathBuf>,
    pub(super) account: Option<String>,
}

/// How long a client waits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    /// The longest silence of a server.
    pub(super) timeout: Duration,
    /// The first pause before a retry. All other pauses are multiples of it.
    delay: Duration,
}

impl Environment {
    /// A copy of this process's variables, with the user's home folder.
    pub fn of_process() -> Self {
        let variables = std::env::vars_os()
            .map(|(name, value)| (name.display().to_string(), value.display().to_string()));
        Self { home: std::env::home_dir(), ..Self::from_variables(variables) }
    }

    /// Only these variables, such as `IONQ_API_KEY`. Saved accounts are read only if `HOME` is among them.
    pub fn from_variables(
        variables: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let variables: BTreeMap<String, String> =
            variables.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        Self { home: variables.get("HOME").map(PathBuf::from), variables, account: None }
    }

    /// Takes the IBM account of this name in `~/.qiskit/qiskit-ibm.json`, and not the one that Qiskit would take.
    #[must_use]
    pub fn with_account(self, name: impl Into<String>) -> Self {
        Self { account: Some(name.into()), ..self }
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

    pub(super) fn pace(&self) -> Result<Pace> {
        Ok(Pace {
            timeout: self.seconds("CBQOA_TIMEOUT", DEFAULT_TIMEOUT_SECONDS)?,
            delay: self.seconds("CBQOA_RETRY_DELAY", DEFAULT_DELAY_SECONDS)?,
        })
    }

    fn seconds(&self, variable: &'static str, default: f64) -> Result<Duration> {
        let Some(text) = self.get(variable) else { return Ok(Duration::from_secs_f64(default)) };
        let (least, most) = (FEWEST_SECONDS, MOST_SECONDS);
        match text.parse() {
            Ok(seconds) if (least..=most).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
            _ => Err(SetupError::BadSeconds { variable, found: text.into(), least, most }.into()),
        }
    }
}

/// It shows no variable, since they hold keys.
impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Environment").field("account", &self.account).finish_non_exhaustive()
    }
}

impl Pace {
    /// The pause after `failures` earlier ones: 0.5, 1, 2, ... seconds by default, up to 30.
    pub(super) fn pause(&self, failures: u32) -> Duration {
        self.delay * 2u32.saturating_pow(failures).min(SETTLING_DELAYS)
    }

    /// How long a job may take to show in a service's list.
    pub(super) fn settling(&self) -> Duration {
        self.delay * SETTLING_DELAYS
    }

    /// The longest silence after the request for a job.
    pub(super) fn creation_timeout(&self) -> Duration {
        self.timeout * CREATION_TIMEOUTS
    }

    /// How long a service may go on with the request for a job, once nobody listens for the answer.
    pub(super) fn longest_creation(&self) -> Duration {
        self.delay * CREATION_DELAYS
    }
}
