//! HTTPS with time-outs, size limits and retries. It follows no redirect, and shows no key.

mod address;
mod reply;
mod secret;

use std::cell::RefCell;
use std::io::{self, Read};
use std::time::Duration;

use serde_json::Value;
use ureq::http::{Method, Request};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Timeout};
use url::Url;

pub(super) use address::Address;
pub(super) use reply::{Reply, words};
pub(super) use secret::{HIDDEN, Secret};

use super::environment::{Environment, Pace};
use crate::base::text::{bytes, number};
use crate::base::{Error, Result};

/// The size limit of a reply. A device's calibration, the largest, has about 1 MiB.
const LARGEST_REPLY: u64 = 16 << 20;
/// The size limit of a result. Ten million shots of 64 bits fit.
const LARGEST_RESULT: u64 = 256 << 20;
pub(super) const RETRIES: u32 = 5;
/// A service that asks for a longer pause ends the command instead.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// A shorter key is no real one, and hiding it in a result could change the data.
const SHORTEST_REAL_KEY: usize = 12;

/// One request.
pub(super) struct Call {
    method: Method,
    url: Url,
    /// The media type and the content.
    body: Option<(&'static str, String)>,
    limit: u64,
}

impl Call {
    pub(super) fn new(method: Method, url: Url) -> Self {
        Self { method, url, body: None, limit: LARGEST_REPLY }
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
}

/// A call that got no whole reply.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) error: Error,
    /// Whether the server may have acted on the request.
    pub(super) delivered: bool,
    transient: bool,
}

impl From<Error> for Fault {
    /// A failure before the request was made.
    fn from(error: Error) -> Self {
        Self { error, delivered: false, transient: false }
    }
}

/// The outcome of one try.
pub(super) type Attempt = std::result::Result<Reply, Fault>;

/// The connection to one server.
pub(super) struct Client {
    /// The server's name in messages.
    name: &'static str,
    pub(super) address: Address,
    pub(super) pace: Pace,
    pub(super) notify: fn(&str),
    agent: Agent,
    secrets: RefCell<Vec<Secret>>,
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
            .timeout_per_read(Some(pace.timeout))
            .timeout_per_write(Some(pace.timeout))
            .timeout_global(Some(10 * pace.timeout));
        let agent = config.build().new_agent();
        Ok(Self { name, address, pace, notify: environment.notify, agent, secrets: RefCell::default() })
    }

    /// Removes `secret` from all later replies and messages, in case the server repeats it.
    pub(super) fn hide(&self, secret: &Secret) {
        self.secrets.borrow_mut().push(secret.clone());
    }

    fn without_secrets(&self, text: String, shortest: usize) -> String {
        let secrets = self.secrets.borrow();
        secrets
            .iter()
            .filter(|s| s.reveal().len() >= shortest)
            .fold(text, |text, secret| secret.hide_in(&text))
    }

    /// A server's text, fit for a message: without secrets, on one line and short.
    pub(super) fn excerpt(&self, text: &str) -> String {
        let text =
            self.without_secrets(text.into(), 3).split_whitespace().take(400).collect::<Vec<_>>().join(" ");
        match text.char_indices().nth(400) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    /// Makes the call exactly once.
    pub(super) fn send(&self, call: &Call, headers: &[(&str, String)]) -> Attempt {
        let mut request = Request::builder().method(call.method.clone()).uri(call.url.as_str());
        for (name, value) in headers {
            request = request.header(*name, value);
        }
        let response = match &call.body {
            Some((media_type, content)) => {
                self.run(request.header("Content-Type", *media_type), content.as_str())
            }
            None if call.method == Method::GET => self.run(request, ()),
            None => self.run(request, ""),
        };
        let (head, body) = response.map_err(|cause| self.fault(&cause))?.into_parts();
        // The limit is on the unpacked bytes, so it stops a gzip bomb too.
        let mut content = Vec::new();
        let read = body.into_reader().take(call.limit + 1).read_to_end(&mut content);
        read.map_err(|cause| Fault { delivered: true, ..self.fault(&cause.into()) })?;
        if content.len() as u64 > call.limit {
            let message =
                format!("{}'s reply is larger than the limit of {}", self.name, bytes(call.limit as f64));
            return Err(Fault { error: Error::failure(message), delivered: true, transient: false });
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
    ) -> std::result::Result<ureq::http::Response<ureq::Body>, ureq::Error> {
        self.agent.run(request.body(body)?)
    }

    fn fault(&self, cause: &ureq::Error) -> Fault {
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
        let advice = match cause {
            _ if untrusted => {
                "if your network has its own certificate authority, name its PEM file in SSL_CERT_FILE".into()
            }
            ureq::Error::Timeout(_) => {
                format!(
                    "the time-out is {} s, and CBQOA_TIMEOUT changes it",
                    number(self.pace.timeout.as_secs_f64())
                )
            }
            _ => "check the network and any proxy variables".into(),
        };
        let message =
            format!("no whole reply came from {} at {} ({text}); {advice}", self.name, self.address.host());
        Fault { error: Error::failure(message), delivered: !undelivered, transient: !untrusted }
    }

    /// Repeats a call that is safe to repeat, until it gets a lasting answer or has failed too often.
    pub(super) fn retry(&self, attempt: impl Fn() -> Attempt) -> Result<Reply> {
        for failures in 0..RETRIES {
            match attempt() {
                Ok(reply) if reply.is_transient() => self.pause(failures, Some(&reply))?,
                Err(fault) if fault.transient => self.pause(failures, None)?,
                outcome => return outcome.map_err(|fault| fault.error),
            }
        }
        attempt().map_err(|fault| fault.error)
    }

    /// Waits for the backoff, or for as long as the reply asks if that is longer.
    pub(super) fn pause(&self, failures: u32, reply: Option<&Reply>) -> Result<()> {
        let asked = reply.and_then(|reply| reply.retry_after).unwrap_or_default();
        if asked > LONGEST_PAUSE {
            let message = format!(
                "{} is busy, and asks for a pause of {} s; try again then",
                self.name,
                asked.as_secs()
            );
            return Err(Error::failure(message));
        }
        let pause = asked.max(self.pace.pause(failures));
        if pause >= Duration::from_secs(1) {
            let cause = reply.map_or("did not answer".into(), |reply| format!("answered {}", reply.status));
            (self.notify)(&format!("{} {cause}; trying again in {} s", self.name, pause.as_secs()));
        }
        std::thread::sleep(pause);
        Ok(())
    }

    /// The error for a reply that is no success. `advice` is the way out, where the caller knows one.
    pub(super) fn refusal(&self, reply: &Reply, advice: Option<&str>) -> Error {
        let advice = advice.or(match reply.status {
            300..400 => {
                Some("redirects are not followed, so that the key stays with one host; check the address")
            }
            429 | 500.. => Some("try again later"),
            _ => None,
        });
        let words = self.excerpt(&reply.explanation());
        let words = if words.is_empty() { words } else { format!(": {}", words.trim_end_matches('.')) };
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        Error::failure(format!("{} answered {}{words}{advice}", self.name, reply.status))
    }

    pub(super) fn json(&self, reply: &Reply) -> Result<Value> {
        serde_json::from_str(&reply.body).map_err(|_| {
            Error::failure(format!(
                "{}'s reply is not JSON: `{}`; check the address and any proxy, then try again",
                self.name,
                self.excerpt(&reply.body)
            ))
        })
    }

    /// The error for JSON that lacks something which the API promises.
    pub(super) fn lacks(&self, what: &str) -> Error {
        Error::failure(format!(
            "{}'s reply has no {what}; try again, and if it stays so, the API has changed",
            self.name
        ))
    }
}

/// Mozilla's authorities, unless the user names others, as networks that inspect TLS require.
fn root_certificates(environment: &Environment) -> Result<RootCerts> {
    let Some((name, path)) = environment.first(&["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"]) else {
        return Ok(RootCerts::WebPki);
    };
    let refuse = |cause: &str| Error::input(format!("{cause}; correct or unset {name}")).in_file(path);
    let mut pem = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST_REPLY).read_to_end(&mut pem));
    read.map_err(|cause| refuse(&format!("cannot be read: {cause}")))?;
    let items = ureq::tls::parse_pem(&pem).map_while(std::result::Result::ok);
    let certificates: Vec<_> = items
        .filter_map(|item| if let PemItem::Certificate(found) = item { Some(found) } else { None })
        .collect();
    if certificates.is_empty() {
        return Err(refuse("holds no PEM certificate"));
    }
    Ok(RootCerts::new_with_certs(&certificates))
}
