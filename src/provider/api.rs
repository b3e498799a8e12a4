//! Authorised calls. Reads are retried freely, and the call that creates a job is not.

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::http::{Attempt, Call, Client, HIDDEN, RETRIES, Reply};
use crate::base::{Error, Result};

/// The most pages that a list may have.
pub(super) const MOST_PAGES: usize = 2000;

/// How a service knows its user.
pub(super) trait Authority {
    /// The scheme and the credentials of the `Authorization` header.
    fn authorization(&self, client: &Client) -> Result<String>;

    /// The other headers of every call.
    fn headers(&self) -> Vec<(&'static str, String)>;

    /// Drops credentials that were refused, and says whether new ones can be had.
    fn renew(&self) -> bool;

    /// The way out of a refusal with this status.
    fn advice(&self, status: u16) -> Option<&'static str>;
}

/// The end of a request for a job.
#[derive(Debug)]
pub(crate) enum Creation {
    /// With the job's id.
    Created(String),
    /// It is certain that no job came of it.
    Refused(Error),
    /// A job may exist.
    Unknown(Error),
}

/// Runs before a request for a job is repeated, and gives the job's id if it exists after all.
pub(crate) type Recheck<'a> = &'a mut dyn FnMut() -> Result<Option<String>>;

pub(super) struct Api<A> {
    pub(super) client: Client,
    pub(super) authority: A,
}

impl<A: Authority> Api<A> {
    /// One call, and one more with a new token if the old one was refused.
    fn send(&self, call: &Call) -> Attempt {
        let once = || {
            let mut headers = self.authority.headers();
            headers.push(("Authorization", self.authority.authorization(&self.client)?));
            self.client.send(call, &headers)
        };
        match once() {
            Ok(reply) if reply.status == 401 && self.authority.renew() => once(),
            outcome => outcome,
        }
    }

    /// Makes a call that is safe to repeat. The reply can have any status.
    pub(super) fn ask(&self, call: &Call) -> Result<Reply> {
        self.client.retry(|| self.send(call))
    }

    pub(super) fn require_success(&self, reply: Reply) -> Result<Reply> {
        if reply.is_success() { Ok(reply) } else { Err(self.refusal(&reply)) }
    }

    fn refusal(&self, reply: &Reply) -> Error {
        self.client.refusal(reply, self.authority.advice(reply.status))
    }

    pub(super) fn get(&self, segments: &[&str], query: &[(&str, &str)]) -> Result<Value> {
        let reply = self.ask(&Call::get(self.client.address.at(segments, query)))?;
        self.client.json(&self.require_success(reply)?)
    }

    /// The body of a result.
    pub(super) fn download(&self, url: url::Url) -> Result<String> {
        let body = self.require_success(self.ask(&Call::download(url))?)?.body;
        if body.trim().is_empty() { Err(no_result()) } else { Ok(body) }
    }

    /// Posts to `/jobs`. After a 429 it waits, calls `recheck`, and only then posts again.
    pub(super) fn create(&self, request: &Value, recheck: Recheck<'_>) -> Creation {
        let call =
            Call::post(self.client.address.at(&["jobs"], &[]), "application/json", request.to_string());
        let mut failures = 0;
        loop {
            let reply = match self.send(&call) {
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
                    match self.client.pause(failures, Some(&reply)).and_then(|()| recheck()) {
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
                    return Creation::Unknown(
                        self.client.refusal(&reply, Some("that does not say whether it took the job")),
                    );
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

    pub(super) fn preview(&self, scheme: &str) -> String {
        let headers: String =
            self.authority.headers().iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
        let url = self.client.address.at(&["jobs"], &[]);
        format!("POST {url}\nAuthorization: {scheme} {HIDDEN}\n{headers}Content-Type: application/json\n")
    }

    /// Eight hexadecimal digits: enough to tell two accounts apart, and too few to recover a key from.
    pub(super) fn scope(&self, tag: &str, account: &str) -> String {
        hex(&Sha256::digest(format!("{tag} {} {account}", self.client.address.as_str()))[..4])
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether `text` can stand as one segment of a path, and be shown as it is.
pub(crate) fn is_name(text: &str) -> bool {
    text.len() <= 200
        && text.bytes().all(|byte| byte.is_ascii_graphic())
        && !text.trim_matches('.').is_empty()
}

pub(super) fn no_result() -> Error {
    Error::failure(
        "the job is completed, but its result is empty; try again in a minute, and if it stays so, give the \
         job's id to the service's support",
    )
}

pub(super) fn endless_list() -> Error {
    Error::failure("the service's list of jobs does not come to an end; try again later")
}
