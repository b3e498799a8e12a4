//! HTTPS with time-outs, size limits and retries. It follows no redirect, and shows no key.

mod address;
mod reply;
mod secret;

use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use serde_json::Value;
use ureq::http::{Method, Request};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Timeout};
use url::Url;

pub(super) use address::Address;
pub(super) use reply::{Reply, is_passing_fault, loose_text};
pub(super) use secret::{HIDDEN, Secret};

use super::environment::{Environment, Pace};
use super::messages::{Advice, NetworkObstacle, ReplyError, ServiceNotice, SetupError};
use crate::base::text::cut_short;
use crate::base::{Error, Monitor, Result};

/// The size limit of a reply. A device's calibration, the largest, has about 1 MiB.
const LARGEST_REPLY: u64 = 16 << 20;
/// The size limit of a result. Ten million shots of 64 bits fit.
const LARGEST_RESULT: u64 = 256 << 20;
/// With the default delay, the pauses before them add up to 15.5 s.
pub(super) const RETRIES: u32 = 5;
/// The retries while a service says that it is busy. With the default delay, the pauses add up to ten minutes.
pub(super) const BUSY_RETRIES: u32 = 25;
/// A service that asks for a longer pause ends the call instead.
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);
/// A shorter key is no real one, and hiding it in a result could change the data.
const SHORTEST_REAL_KEY: usize = 12;
/// A message may lose more than a result. Hiding even fewer characters would garble it.
const SHORTEST_KEY_IN_MESSAGES: usize = 3;
/// The characters of a server's text in a message.
const LONGEST_EXCERPT: usize = 400;
/// A whole call may last this many time-outs, so that a server cannot hold it by dripping bytes.
const TIMEOUTS_PER_CALL: u32 = 10;
/// A shorter pause is not worth a notice.
const SHORTEST_NOTED_PAUSE: Duration = Duration::from_secs(1);

/// One request.
pub(super) struct HttpCall {
    method: Method,
    url: Url,
    /// The media type and the content.
    body: Option<(&'static str, String)>,
    limit: u64,
    creates_job: bool,
}

impl HttpCall {
    pub(super) fn new(method: Method, url: Url) -> Self {
        Self { method, url, body: None, limit: LARGEST_REPLY, creates_job: false }
    }

    pub(super) fn get(url: Url) -> Self {
        Self::new(Method::GET, url)
    }

    pub(super) fn download(url: Url) -> Self {
        Self { limit: LARGEST_RESULT, ..Self::get(url) }
    }

    pub(super) fn post(url: Url, media_type: &'static str, content: String) -> Self {
        Self { body: Some((media_type, content)), ..Self::new(Method::POST, url) }
    }

    pub(super) fn json(method: Method, url: Url, content: &Value) -> Self {
        Self { body: Some(("application/json", content.to_string())), ..Self::new(method, url) }
    }

    /// The request for a job. Giving up on it leaves the job's fate in doubt, so it gets far more time.
    pub(super) fn creation(url: Url, content: &Value) -> Self {
        Self { creates_job: true, ..Self::json(Method::POST, url, content) }
    }
}

/// The wait before a call is made again.
#[derive(Debug)]
pub(super) struct Backoff {
    length: Duration,
    notice: ServiceNotice,
}

impl Backoff {
    pub(super) fn wait(self, monitor: &Monitor) -> Result<()> {
        if self.length >= SHORTEST_NOTED_PAUSE {
            monitor.notify(self.notice);
        }
        monitor.sleep(self.length)
    }
}

/// A call that got no whole reply.
#[derive(Debug)]
pub(super) struct CallFault {
    pub(super) error: Error,
    /// Whether the server may have acted on the request.
    pub(super) delivered: bool,
    transient: bool,
}

impl From<Error> for CallFault {
    /// A failure before the request was made.
    fn from(error: Error) -> Self {
        Self { error, delivered: false, transient: false }
    }
}

/// The outcome of one try.
pub(super) type Attempt = std::result::Result<Reply, CallFault>;

/// The connection to one server.
pub(super) struct Client {
    /// The server's name in messages.
    name: &'static str,
    pub(super) address: Address,
    pace: Pace,
    agent: Agent,
    secrets: Mutex<Vec<Secret>>,
}

impl Client {
    pub(super) fn new(
        name: &'static str,
        address: Address,
        environment: &Environment,
        proxy: Option<&str>,
    ) -> Result<Self> {
        let pace = environment.pace()?;
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            // A kept connection that has gone stale would leave the fate of a POST in doubt.
            .max_idle_connections(0)
            .proxy(address.proxy(environment, proxy)?)
            .tls_config(TlsConfig::builder().root_certs(root_certificates(environment)?).build())
            .user_agent(concat!("cbqoa-compile/", env!("CARGO_PKG_VERSION")))
            .accept("application/json")
            .timeout_resolve(Some(pace.timeout))
            .timeout_connect(Some(pace.timeout))
            .timeout_per_write(Some(pace.timeout));
        let agent = config.build().new_agent();
        Ok(Self { name, address, pace, agent, secrets: Mutex::default() })
    }

    /// Removes `secret` from all later replies and messages, in case the server repeats it.
    pub(super) fn hide(&self, secret: &Secret) {
        self.secrets.lock().unwrap_or_else(PoisonError::into_inner).push(secret.clone());
    }

    fn without_secrets(&self, mut text: String, shortest: usize) -> String {
        for secret in self.secrets.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            if secret.reveal().len() >= shortest {
                text = secret.hide_in(&text);
            }
        }
        text
    }

    /// A server's text, fit for a message: without secrets, on one line and short.
    pub(super) fn excerpt(&self, text: &str) -> String {
        let text = self.without_secrets(text.into(), SHORTEST_KEY_IN_MESSAGES);
        let text = text.split_whitespace().take(LONGEST_EXCERPT).collect::<Vec<_>>().join(" ");
        cut_short(&text, LONGEST_EXCERPT).into_owned()
    }

    /// Makes the call exactly once, unless `monitor` is cancelled already.
    pub(super) fn send(&self, call: &HttpCall, headers: &[(&str, String)], monitor: &Monitor) -> Attempt {
        monitor.check()?;
        let mut request = Request::builder().method(call.method.clone()).uri(call.url.as_str());
        for (name, value) in headers {
            request = request.header(*name, value);
        }
        let silence = if call.creates_job { self.pace.creation_timeout() } else { self.pace.timeout };
        let response = match &call.body {
            Some((media_type, content)) => {
                self.run(request.header("Content-Type", *media_type), content.as_str(), silence)
            }
            None if call.method == Method::GET => self.run(request, (), silence),
            None => self.run(request, "", silence),
        };
        let (head, body) = response.map_err(|cause| self.fault(&cause, silence))?.into_parts();
        // The limit is on the unpacked bytes, so it stops a gzip bomb too.
        let mut content = Vec::new();
        let read = body.into_reader().take(call.limit + 1).read_to_end(&mut content);
        read.map_err(|cause| CallFault { delivered: true, ..self.fault(&cause.into(), silence) })?;
        if content.len() as u64 > call.limit {
            let error = ReplyError::TooLarge { server: self.name, limit: call.limit }.into();
            return Err(CallFault { error, delivered: true, transient: false });
        }
        let text =
            String::from_utf8(content).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into());
        let header = |name: &str| head.headers.get(name)?.to_str().ok();
        Ok(Reply {
            status: head.status.as_u16(),
            body: self.without_secrets(text, SHORTEST_REAL_KEY),
            retry_after: header("retry-after")
                .and_then(|value| reply::retry_after(value, jiff::Timestamp::now())),
            request_id: header("x-request-id").map(String::from),
        })
    }

    fn run(
        &self,
        request: ureq::http::request::Builder,
        body: impl ureq::AsSendBody,
        silence: Duration,
    ) -> std::result::Result<ureq::http::Response<ureq::Body>, ureq::Error> {
        let request = self.agent.configure_request(request.body(body)?);
        let request =
            request.timeout_per_read(Some(silence)).timeout_global(Some(TIMEOUTS_PER_CALL * silence));
        self.agent.run(request.build())
    }

    fn fault(&self, cause: &ureq::Error, silence: Duration) -> CallFault {
        use ureq::Error::{ConnectProxyFailed, ConnectionFailed, HostNotFound, Io};
        // Only what is certain to precede the request counts as undelivered.
        let undelivered = match cause {
            HostNotFound | ConnectionFailed | ConnectProxyFailed(_) => true,
            ureq::Error::Timeout(stage) => matches!(stage, Timeout::Resolve | Timeout::Connect),
            Io(cause) => cause.kind() == io::ErrorKind::ConnectionRefused,
            _ => false,
        };
        let text = self.excerpt(&cause.to_string());
        let untrusted = text.contains("certificate");
        let obstacle = match cause {
            _ if untrusted => NetworkObstacle::Certificate,
            ureq::Error::Timeout(_) => {
                let limit = if undelivered { self.pace.timeout } else { silence };
                NetworkObstacle::Timeout { seconds: limit.as_secs_f64() }
            }
            _ => NetworkObstacle::Unknown,
        };
        let error = ReplyError::NoReply {
            server: self.name,
            host: self.address.host().into(),
            cause: text,
            obstacle,
        };
        CallFault { error: error.into(), delivered: !undelivered, transient: !untrusted }
    }

    /// Repeats a call that is safe to repeat, until it gets a lasting answer or has failed too often.
    pub(super) fn retry(&self, attempt: impl Fn() -> Attempt, monitor: &Monitor) -> Result<Reply> {
        // A service that is busy for minutes does not use up the few retries that faults get.
        let (mut faults, mut refusals) = (0, 0);
        loop {
            let failures = faults + refusals;
            let backoff = match attempt() {
                Ok(reply) if reply.is_busy() && refusals < BUSY_RETRIES => {
                    refusals += 1;
                    self.backoff(failures, Some(&reply))?
                }
                Ok(reply) if is_passing_fault(reply.status) && faults < RETRIES => {
                    faults += 1;
                    self.backoff(failures, Some(&reply))?
                }
                Err(fault) if fault.transient && faults < RETRIES => {
                    faults += 1;
                    self.backoff(failures, None)?
                }
                outcome => return outcome.map_err(|fault| fault.error),
            };
            backoff.wait(monitor)?;
        }
    }

    /// The pause after so many failures, or as long as the reply asks if that is longer.
    pub(super) fn backoff(&self, failures: u32, reply: Option<&Reply>) -> Result<Backoff> {
        let asked = reply.and_then(|reply| reply.retry_after).unwrap_or_default();
        if asked > LONGEST_PAUSE {
            return Err(ReplyError::Busy { server: self.name, seconds: asked.as_secs() }.into());
        }
        let length = asked.max(self.pace.pause(failures));
        let (server, seconds) = (self.name, length.as_secs());
        let notice = match reply {
            Some(reply) => ServiceNotice::RetryAfterStatus { server, status: reply.status, seconds },
            None => ServiceNotice::RetryAfterSilence { server, seconds },
        };
        Ok(Backoff { length, notice })
    }

    /// The error for a reply that is no success. `advice` is the way out, where the caller knows one.
    pub(super) fn refusal(&self, reply: &Reply, advice: Option<Advice>) -> Error {
        let advice = advice.or(match reply.status {
            300..400 => Some(Advice::Plain(
                "redirects are not followed, so that the key stays with one host; check the address",
            )),
            429 | 500.. => Some(Advice::Plain("try again later")),
            _ => None,
        });
        let words = self.excerpt(&reply.explanation()).trim_end_matches('.').into();
        ReplyError::Refused { server: self.name, status: reply.status, words, advice }.into()
    }

    pub(super) fn json(&self, reply: &Reply) -> Result<Value> {
        serde_json::from_str(&reply.body)
            .map_err(|_| ReplyError::NotJson { server: self.name, excerpt: self.excerpt(&reply.body) }.into())
    }

    /// The error for JSON that lacks something which the API promises.
    pub(super) fn lacks(&self, part: &'static str) -> Error {
        ReplyError::Lacks { server: self.name, part }.into()
    }
}

/// Whether a call failed because the network or the service is down, which may be over in some minutes.
pub(super) fn is_outage(error: &Error) -> bool {
    match error.downcast_ref() {
        Some(ReplyError::NoReply { obstacle, .. }) => !matches!(obstacle, NetworkObstacle::Certificate),
        Some(ReplyError::Refused { status, .. }) => is_passing_fault(*status),
        _ => false,
    }
}

/// Mozilla's authorities, unless the user names others, as networks that inspect TLS require.
fn root_certificates(environment: &Environment) -> Result<RootCerts> {
    let Some((variable, path)) = environment.first(&["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"]) else {
        return Ok(RootCerts::WebPki);
    };
    let refuse = |cause: SetupError| Error::from(cause).in_file(path);
    let mut pem = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST_REPLY).read_to_end(&mut pem));
    read.map_err(|cause| refuse(SetupError::UnreadableCertificates { variable, cause: cause.to_string() }))?;
    let items = ureq::tls::parse_pem(&pem).map_while(std::result::Result::ok);
    let certificates: Vec<_> = items
        .filter_map(|item| if let PemItem::Certificate(found) = item { Some(found) } else { None })
        .collect();
    if certificates.is_empty() {
        return Err(refuse(SetupError::NoCertificates { variable }));
    }
    Ok(RootCerts::new_with_certs(&certificates))
}
