//! Authorised calls. Reads are retried freely, and the call that creates a job is not.

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::http::{Attempt, BUSY_RETRIES, Backoff, Client, HIDDEN, HttpCall, Reply};
use super::messages::{Advice, ReplyError};
use super::order::is_name;
use crate::base::text::hex;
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
    /// A rate limit turned it away. It may be made again after this wait.
    Limited(Backoff),
    /// The service has answered, but a job may exist or not.
    Unclear(Error),
    /// The service has not answered, and may still be at work on it.
    Unanswered(Error),
}

pub(super) struct Api<A> {
    pub(super) client: Client,
    pub(super) authority: A,
}

impl<A: Authority> Api<A> {
    /// One call, and one more with a new token if the old one was refused.
    pub(super) fn send(&self, call: &HttpCall, monitor: &Monitor) -> Attempt {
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

    /// Posts to `/jobs` once, after a rate limit has turned away `refusals` earlier requests.
    pub(super) fn create(&self, request: &Value, refusals: u32, monitor: &Monitor) -> Creation {
        let call = HttpCall::creation(self.client.address.at(&["jobs"], &[]), request);
        let reply = match self.send(&call, monitor) {
            Ok(reply) => reply,
            Err(fault) if fault.delivered => return Creation::Unanswered(fault.error),
            Err(fault) => return Creation::Refused(fault.error),
        };
        let doubt =
            || self.client.refusal(&reply, Some(Advice::Plain("that does not say whether it took the job")));
        match reply.status {
            200..300 => {
                let id = self.client.json(&reply).and_then(|job| self.id(&job));
                id.map_or_else(Creation::Unclear, Creation::Created)
            }
            429 if refusals < BUSY_RETRIES => {
                self.client.backoff(refusals, Some(&reply)).map_or_else(Creation::Refused, Creation::Limited)
            }
            // A gateway gave up on the service behind it, or lost its connection to it.
            408 | 502 | 504 | 520 | 524 => Creation::Unanswered(doubt()),
            // A conflict, 409, can be reported after the work was done. So can a proxy's 499, for a closed connection.
            400..499 if reply.status != 409 => Creation::Refused(self.refusal(&reply)),
            _ => Creation::Unclear(doubt()),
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
        super::http::loose_text(value).map(|text| self.client.excerpt(&text))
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
