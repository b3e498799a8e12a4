//! A batch: jobs that IBM schedules together. Only their QPU time is billed, so opening one costs nothing.

use serde_json::json;
use ureq::http::Method;

use super::Ibm;
use crate::base::{Monitor, Result};
use crate::provider::environment::Environment;
use crate::provider::http::HttpCall;
use crate::provider::messages::ServiceNotice;
use crate::provider::service::Login;

/// The batch of one run. It is opened for the first job, and again whenever IBM has ended it.
///
/// It is kept in no file: one that a killed run leaves open ends by itself.
pub(crate) struct Batch {
    ibm: Ibm,
    backend: String,
    state: BatchState,
}

enum BatchState {
    Closed,
    Open {
        id: String,
    },
    /// The instance may have none, so its jobs queue one by one.
    Refused,
}

impl Batch {
    /// It makes no call yet.
    pub(crate) fn new(backend: &str, environment: &Environment) -> Result<Self> {
        let ibm = Ibm::new(environment, &Login { account: environment.account.clone(), instance: None })?;
        Ok(Self { ibm, backend: backend.into(), state: BatchState::Closed })
    }

    /// The id of a batch that accepts jobs now, if IBM grants one.
    pub(in crate::provider) fn id(&mut self, monitor: &Monitor) -> Result<Option<String>> {
        match &self.state {
            BatchState::Refused => return Ok(None),
            BatchState::Open { id } if self.accepts_jobs(id, monitor) => return Ok(Some(id.clone())),
            _ => {}
        }
        match self.open(monitor) {
            Ok(id) => {
                self.state = BatchState::Open { id: id.clone() };
                Ok(Some(id))
            }
            Err(cause) => {
                monitor.check()?;
                monitor.notify(ServiceNotice::NoBatch { cause });
                self.state = BatchState::Refused;
                Ok(None)
            }
        }
    }

    /// Without `max_ttl`, the batch lives as long as the plan allows. The other mode would bill the wall clock.
    fn open(&self, monitor: &Monitor) -> Result<String> {
        let api = &self.ibm.api;
        let body = json!({"backend": self.backend, "mode": "batch"});
        let reply = api
            .ask(&HttpCall::json(Method::POST, api.client.address.at(&["sessions"], &[]), &body), monitor)?;
        api.id(&api.client.json(&reply)?)
    }

    fn accepts_jobs(&self, id: &str, monitor: &Monitor) -> bool {
        let batch = self.ibm.api.get(&["sessions", id], &[], monitor);
        batch.is_ok_and(|batch| batch["accepting_jobs"] == true && batch["state"] != "closed")
    }

    /// Tells IBM that no more jobs follow. Those in the queue still run. It is tried once, even after a cancellation.
    pub(crate) fn close(&mut self) {
        if let BatchState::Open { id } = std::mem::replace(&mut self.state, BatchState::Closed) {
            let url = self.ibm.api.client.address.at(&["sessions", &id], &[]);
            let call = HttpCall::json(Method::PATCH, url, &json!({"accepting_jobs": false}));
            let _ = self.ibm.api.send(&call, &Monitor::default());
        }
    }
}
