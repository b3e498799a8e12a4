//! IBM's and IonQ's REST services, and the protocol that runs a paid job exactly once.

mod environment;
mod http;

mod api;
mod order;
mod service;

mod ibm;
mod ionq;

mod job;
mod prepared;
mod results;
mod submission;

#[cfg(test)]
mod tests;

use serde_json::Value;

pub(crate) use api::is_name;
pub(crate) use environment::Environment;
pub(crate) use job::{Job, JobFile};
pub(crate) use order::{
    Decoupling, IbmOptions, IonqOptions, Options, Order, Payload, Program, Provider, Readout,
};
pub(crate) use prepared::Prepared;
pub(crate) use results::{Encoding, read_counts};
pub(crate) use service::{Backend, Login, Preflight, Service, Status};
pub(crate) use submission::{locate, submit};

use crate::base::Result;

impl Provider {
    /// A client with the user's credentials. It makes no call yet.
    pub(crate) fn connect(self, environment: &Environment, login: &Login) -> Result<Box<dyn Service>> {
        Ok(match self {
            Self::Ibm => Box::new(ibm::Ibm::new(environment, login)?),
            Self::Ionq => Box::new(ionq::Ionq::new(environment)?),
        })
    }

    /// Whether the user has set this service up.
    pub(crate) fn is_configured(self, environment: &Environment) -> bool {
        match self {
            Self::Ibm => ibm::is_configured(environment),
            Self::Ionq => ionq::is_configured(environment),
        }
    }
}

impl Order {
    /// The body of the request that creates the job, unless the service is known to refuse it.
    pub(crate) fn request(&self, payload: &Payload, tag: &str) -> Result<Value> {
        match &self.options {
            Options::Ibm(options) => ibm::request(self, options, payload, tag),
            Options::Ionq(options) => ionq::request(self, options, payload, tag),
        }
    }
}
