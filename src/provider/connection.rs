//! A client of one service, with the user's credentials.

use std::fmt;

use super::environment::{Environment, Pace};
use super::messages::{RequestError, SetupError};
use super::order::{Provider, check_backend_name};
use super::service::{Backend, Login, Service};
use super::{ibm, ionq};
use crate::base::{Monitor, Result};

impl Provider {
    /// The services that `environment` has credentials for.
    ///
    /// # Errors
    /// If there is none.
    pub fn configured(environment: &Environment) -> Result<Vec<Self>> {
        let mut providers = Vec::new();
        if ibm::is_configured(environment) {
            providers.push(Self::Ibm);
        }
        if ionq::is_configured(environment) {
            providers.push(Self::Ionq);
        }
        if providers.is_empty() { Err(SetupError::NoCredentials.into()) } else { Ok(providers) }
    }
}

/// A client of one service. Its calls fail if the service refuses them, or stays out of reach after five retries,
/// or is still busy after ten minutes.
pub struct Connection {
    provider: Provider,
    pub(super) service: Box<dyn Service>,
    pub(super) pace: Pace,
}

impl Connection {
    /// Reads the credentials, and makes no call yet. IonQ lists its devices without a key.
    ///
    /// # Errors
    /// If IBM's key is missing, or if a key, an address or a proxy is malformed.
    pub fn new(provider: Provider, environment: &Environment) -> Result<Self> {
        Self::with_login(provider, environment, &Login::default())
    }

    /// Prefers the account that a job was sent with, if it still exists and the user names no other.
    pub(super) fn with_login(provider: Provider, environment: &Environment, earlier: &Login) -> Result<Self> {
        let ibm =
            |account| ibm::Ibm::new(environment, &Login { account, instance: earlier.instance.clone() });
        let service: Box<dyn Service> = match (provider, &environment.account) {
            (Provider::Ibm, Some(account)) => Box::new(ibm(Some(account.clone()))?),
            (Provider::Ibm, None) => Box::new(ibm(earlier.account.clone()).or_else(|_| ibm(None))?),
            (Provider::Ionq, _) => Box::new(ionq::Ionq::new(environment)?),
        };
        Ok(Self { provider, service, pace: environment.pace()? })
    }

    /// The account's devices, with their state and queue.
    pub fn backends(&self, monitor: &Monitor) -> Result<Vec<Backend>> {
        self.service.backends(monitor)
    }

    /// The device of this name. The error lists the others.
    pub fn backend(&self, name: &str, monitor: &Monitor) -> Result<Backend> {
        let mut known = Vec::new();
        for backend in self.backends(monitor)? {
            if backend.name == name {
                return Ok(backend);
            }
            known.push(backend.name);
        }
        Err(RequestError::UnknownBackend { backend: name.into(), known }.into())
    }

    /// A device's calibration of today, as JSON for [`Target::from_json`](crate::Target::from_json).
    pub fn calibration(&self, backend: &str, monitor: &Monitor) -> Result<String> {
        check_backend_name(backend)?;
        self.service.calibration(backend, monitor)
    }

    /// The method, address and headers of the request that creates a job, with the key hidden.
    pub fn request_head(&self) -> String {
        self.service.request_head()
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection").field("provider", &self.provider).finish_non_exhaustive()
    }
}
