//! Authorised calls. Reads are retried freely, and the call that creates a job is not.

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::http::{Attempt, Client, HIDDEN, HttpCall, RETRIES, Reply};
use super::messages::{Advice, ReplyError};
use super::order::is_name;
use crate::base::{Error, Monitor, Result};

/// The most pages that a list may have.
pub(super) const MOST_PAGES: usize = 2000;
/// Enough of a digest to tell two accounts apart, and too little to recover a key from.
const SCOPE_BYTES: usize = 4;

/// How a service knows its user.
pub(super) trait Authority {
    /// The scheme and the credentials of the `Authorization` header.
    fn authorization(&self, client: &Client, monitor: &Monitor) -> Result<String>;

    /// The other headers of every call.
    fn headers(&self) -> Vec<(&'static str, String)>;

    /// Drops credentials that were refused, and says whether new ones can be had.
    fn renew(&self) -> bool;

    /// The way out of a refusal with this status.
    fn advice(&self, status: u16) -> Option<Advice>;
}

/// The end of a request for a job.
#[derive(Debug)]
pub(super) enum Creation {
    /// With the job's id.
    Created(String),
    /// It is certain that no job came of it.
    Refused(Error),
    /// A job may exist.
    Unknown(Error),
}

/// Runs before a request for a job is repeated, and gives the job's id if it exists after all.
pub(super) type Recheck<'a> = &'a mut dyn FnMut() -> Result<Option<String>>;

pub(super) struct Api<A> {
    pub(super) client: Client,
    pub(super) authority: A,
}

impl<A: Authority> Api<A> {
    /// One call, and one more with a new token if the old one was refused.
    fn send(&self, call: &HttpCall, monitor: &Monitor) -> Attempt {
        let once = || {
            let mut headers = self.authority.headers();
            headers.push(("Authorization", self.authority.authorization(&self.client, monitor)?));
            self.client.send(call, &headers, monitor)
        };
        match once() {
            Ok(reply) if reply.status == 401 && self.authority.renew() => once(),
            outcome => outcome,
        }
    }

    /// Makes a call that is safe to repeat, and gives its reply if that is a success.
    pub(super) fn ask(&self, call: &HttpCall, monitor: &Monitor) -> Result<Reply> {
        self.require_success(self.client.retry(|| self.send(call, monitor), monitor)?)
    }

    pub(super) fn require_success(&self, reply: Reply) -> Result<Reply> {
        if reply.is_success() { Ok(reply) } else { Err(self.refusal(&reply)) }
    }

    fn refusal(&self, reply: &Reply) -> Error {
        self.client.refusal(reply, self.authority.advice(reply.status))
    }

    pub(super) fn get(&self, segments: &[&str], query: &[(&str, &str)], monitor: &Monitor) -> Result<Value> {
        let reply = self.ask(&HttpCall::get(self.client.address.at(segments, query)), monitor)?;
        self.client.json(&reply)
    }

    /// The body of a result.
    pub(super) fn download(&self, url: url::Url, monitor: &Monitor) -> Result<String> {
        let body = self.ask(&HttpCall::download(url), monitor)?.body;
        if body.trim().is_empty() { Err(ReplyError::EmptyResult.into()) } else { Ok(body) }
    }

    /// Posts to `/jobs`. After a 429 it waits, calls `recheck`, and only then posts again.
    pub(super) fn create(&self, request: &Value, recheck: Recheck<'_>, monitor: &Monitor) -> Creation {
        let call =
            HttpCall::post(self.client.address.at(&["jobs"], &[]), "application/json", request.to_string());
        let mut failures = 0;
        loop {
            let reply = match self.send(&call, monitor) {
                Ok(reply) => reply,
                Err(fault) if fault.delivered => return Creation::Unknown(fault.error),
                Err(fault) => return Creation::Refused(fault.error),
            };
            match reply.status {
                200..300 => {
                    let id = self.client.json(&reply).and_then(|job| self.id(&job));
                    return id.map_or_else(Creation::Unknown, Creation::Created);
                }
                429 if failures < RETRIES => {
                    match self.client.pause(failures, Some(&reply), monitor).and_then(|()| recheck()) {
                        Ok(Some(id)) => return Creation::Created(id),
                        Ok(None) => failures += 1,
                        Err(error) => return Creation::Refused(error),
                    }
                }
                // A time-out or a conflict can be reported after the work was done.
                400..499 if !matches!(reply.status, 408 | 409) => {
                    return Creation::Refused(self.refusal(&reply));
                }
                _ => {
                    let advice = Advice::Plain("that does not say whether it took the job");
                    return Creation::Unknown(self.client.refusal(&reply, Some(advice)));
                }
            }
        }
    }

    pub(super) fn id(&self, job: &Value) -> Result<String> {
        job["id"]
            .as_str()
            .filter(|id| is_name(id))
            .map(String::from)
            .ok_or_else(|| self.client.lacks("usable `id`"))
    }

    /// A text field of a reply, fit for a message.
    pub(super) fn text(&self, value: &Value) -> Option<String> {
        super::http::words(value).map(|text| self.client.excerpt(&text))
    }

    pub(super) fn request_head(&self, scheme: &str) -> String {
        let headers: String =
            self.authority.headers().iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
        let url = self.client.address.at(&["jobs"], &[]);
        format!("POST {url}\nAuthorization: {scheme} {HIDDEN}\n{headers}Content-Type: application/json\n")
    }

    pub(super) fn scope(&self, tag: &str, account: &str) -> String {
        hex(&Sha256::digest(format!("{tag} {} {account}", self.client.address.as_str()))[..SCOPE_BYTES])
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
