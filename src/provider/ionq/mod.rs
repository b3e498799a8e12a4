//! IonQ's REST API, version 0.4.

mod preflight;
mod request;
pub(super) mod results;

use std::collections::BTreeSet;

use serde_json::Value;
use ureq::http::Method;
use url::Url;

pub(super) use request::request;

use super::api::{Api, Authority, Creation, MOST_PAGES};
use super::environment::Environment;
use super::http::{Address, Client, HttpCall, Secret};
use super::messages::{Advice, ReplyError, SetupError};
use super::order::{JobCircuit, Order, Provider};
use super::service::{Backend, JobStatus, Login, Preflight, Service};
use crate::base::{Monitor, Result};

/// In the order in which qiskit-ionq tries them.
const KEY_VARIABLES: [&str; 3] = ["QISKIT_IONQ_API_TOKEN", "IONQ_API_KEY", "IONQ_API_TOKEN"];
const URL_VARIABLES: [&str; 2] = ["QISKIT_IONQ_API_URL", "IONQ_API_URL"];

/// The forms of a result, best first: exact counts before shares of the shots, and small before large.
const ARTIFACTS: [&str; 6] = [
    "ionq.result.histogram.json.v2",
    "ionq.result.histogram.json.v1",
    "ionq.result.shots.json.v2",
    "ionq.result.shots.json.v1",
    "ionq.result.probabilities.json.v2",
    "ionq.result.probabilities.json.v1",
];
/// The same order for a job that links to its results instead.
const RESULT_LINKS: [&str; 3] = ["histogram", "shots", "probabilities"];

/// The size of the pages in which the list of jobs is read.
const JOBS_PER_PAGE: &str = "100";
/// IonQ gives its times in milliseconds.
const MILLISECONDS_PER_SECOND: f64 = 1000.0;

pub(super) fn is_configured(environment: &Environment) -> bool {
    environment.first(&KEY_VARIABLES).is_some()
}

pub(super) fn address(environment: &Environment) -> Result<Address> {
    let (origin, text) =
        environment.first(&URL_VARIABLES).unwrap_or(("IonQ's address", "https://api.ionq.co/v0.4"));
    Address::parse(text, origin)
}

/// The list of backends needs no key, so its absence is an error only later.
struct IonqKey(Option<Secret>);

impl Authority for IonqKey {
    fn authorization(&self, _: &Client, _: &Monitor) -> Result<String> {
        let key = self.0.as_ref().ok_or(SetupError::NoIonqKey)?;
        Ok(format!("apiKey {}", key.reveal()))
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    fn renew(&self) -> bool {
        false
    }

    fn advice(&self, status: u16) -> Option<Advice> {
        match status {
            401 | 403 => Some(Advice::Plain(
                "check the key in IONQ_API_KEY, and that its project may use this backend",
            )),
            404 => Some(Advice::CheckProject),
            _ => None,
        }
    }
}

pub(super) struct Ionq {
    api: Api<IonqKey>,
}

impl Ionq {
    pub(super) fn new(environment: &Environment) -> Result<Self> {
        let key = environment.first(&KEY_VARIABLES).map(|(name, key)| Secret::new(key, name)).transpose()?;
        let client = Client::new("IonQ", address(environment)?, environment, None)?;
        if let Some(key) = &key {
            client.hide(key);
        }
        Ok(Self { api: Api { client, authority: IonqKey(key) } })
    }

    fn backend(&self, entry: &Value) -> Option<Backend> {
        let state = self.api.text(&entry["status"]).unwrap_or("unknown".into());
        Some(Backend {
            provider: Provider::Ionq,
            name: self.api.text(&entry["backend"])?,
            qubits: entry["qubits"].as_u64(),
            state: if entry["degraded"] == true { format!("{state} (degraded)") } else { state },
            queued_jobs: None,
            // IonQ does not state the unit. Its other times are in milliseconds.
            queue_seconds: entry["average_queue_time"].as_f64().map(|time| time / MILLISECONDS_PER_SECOND),
        })
    }

    /// Where the job's results can be had, best first.
    fn result_urls(&self, id: &str, results: &Value) -> Vec<Result<Url>> {
        let address = &self.api.client.address;
        let artifacts = ARTIFACTS.iter().filter_map(|&format| results[format]["id"].as_str());
        let links = RESULT_LINKS.iter().filter_map(|&name| results[name]["url"].as_str()).map(|link| {
            // A link starts at `/v0.4`, which a gateway may serve below a path of its own.
            let root = address.as_str().strip_suffix("/v0.4").filter(|_| link.starts_with("/v0.4/"));
            address.link(&format!("{}{link}", root.unwrap_or_default()))
        });
        artifacts
            .map(|artifact| Ok(address.at(&["jobs", id, "artifacts", artifact], &[])))
            .chain(links)
            .collect()
    }
}

fn advice(code: &str) -> Advice {
    match code {
        "NotEnoughQubits" => Advice::FewerQubits,
        "TooManyGates"
        | "QuantumCircuitComplexityError"
        | "TooLongPredictedExecutionTime"
        | "SimulationTimeout" => Advice::FewerGatesOrShots,
        "TooManyShots" => Advice::FewerShots,
        "QuotaExhaustedError" => Advice::AddCredit,
        "InvalidInput" | "PreflightError" | "UnsupportedGate" | "TooManyControls" | "CompilationError" => {
            Advice::TryNativeGates
        }
        _ => Advice::Plain("see the job's page in IonQ's cloud console"),
    }
}

impl Service for Ionq {
    fn login(&self) -> Login {
        Login::default()
    }

    fn scope(&self, tag: &str) -> String {
        self.api.scope(tag, self.api.authority.0.as_ref().map_or("", Secret::reveal))
    }

    fn request_head(&self) -> String {
        self.api.request_head("apiKey")
    }

    fn backends(&self, monitor: &Monitor) -> Result<Vec<Backend>> {
        let client = &self.api.client;
        let list = if self.api.authority.0.is_some() {
            self.api.get(&["backends"], &[], monitor)?
        } else {
            let call = HttpCall::get(client.address.at(&["backends"], &[]));
            let reply = client.retry(|| client.send(&call, &[], monitor), monitor)?;
            client.json(&self.api.require_success(reply)?)?
        };
        let backends =
            list.as_array().and_then(|list| list.iter().map(|entry| self.backend(entry)).collect());
        backends.ok_or_else(|| client.lacks("list of named backends"))
    }

    fn calibration(&self, backend: &str, monitor: &Monitor) -> Result<String> {
        let page = self.api.get(&["backends", backend, "characterizations"], &[("limit", "1")], monitor)?;
        match &page["characterizations"][0] {
            record if record["fidelity"].is_object() => Ok(format!("{record:#}\n")),
            _ => Err(ReplyError::NoCalibration { backend: backend.into() }.into()),
        }
    }

    fn preflight(
        &self,
        order: &Order,
        circuits: &[JobCircuit],
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        self.check_backend(order, &circuits[0], preflight, monitor)?;
        self.add_price(order, &circuits[0], preflight, monitor)
    }

    fn create(&self, request: &Value, refusals: u32, monitor: &Monitor) -> Creation {
        self.api.create(request, refusals, monitor)
    }

    /// The list cannot be filtered by name, and its order is not promised, so every page is read.
    fn find(&self, _: &Order, tag: &str, monitor: &Monitor) -> Result<Option<String>> {
        let (mut cursor, mut visited) = (None::<String>, BTreeSet::new());
        while visited.len() < MOST_PAGES && visited.insert(cursor.clone()) {
            let query: Vec<_> = [("limit", JOBS_PER_PAGE)]
                .into_iter()
                .chain(cursor.as_deref().map(|next| ("next", next)))
                .collect();
            let page = self.api.get(&["jobs"], &query, monitor)?;
            let jobs = page["jobs"].as_array().ok_or_else(|| self.api.client.lacks("list of `jobs`"))?;
            if let Some(job) = jobs.iter().find(|job| job["name"] == tag) {
                return self.api.id(job).map(Some);
            }
            cursor = super::http::loose_text(&page["next"]);
            if cursor.is_none() {
                return Ok(None);
            }
        }
        Err(ReplyError::EndlessList.into())
    }

    fn status(&self, id: &str, monitor: &Monitor) -> Result<JobStatus> {
        let job = self.api.get(&["jobs", id], &[], monitor)?;
        let name =
            self.api.text(&job["status"]).ok_or_else(|| self.api.client.lacks("`status`"))?.to_lowercase();
        Ok(match name.as_str() {
            "submitted" | "ready" => JobStatus::Queued,
            "started" | "running" => JobStatus::Running,
            "completed" => JobStatus::Completed,
            "canceled" | "cancelled" => JobStatus::Cancelled,
            "failed" => {
                let code = self.api.text(&job["failure"]["code"]).unwrap_or("no code".into());
                // IonQ's specification has `message`, and its own Qiskit client reads `error`.
                let reason = ["message", "error"].iter().find_map(|&key| self.api.text(&job["failure"][key]));
                let reason = reason.unwrap_or("IonQ gives no reason".into());
                JobStatus::Failed {
                    reason: format!("{} ({code})", reason.trim_end_matches('.')),
                    advice: advice(&code).into(),
                }
            }
            _ => JobStatus::Other(name),
        })
    }

    /// A job can list forms that it does not have, such as shots on the ideal simulator, so the next one is tried.
    fn result(&self, id: &str, is_usable: &dyn Fn(&str) -> bool, monitor: &Monitor) -> Result<String> {
        let job = self.api.get(&["jobs", id], &[], monitor)?;
        let (mut first_body, mut first_error) = (None, None);
        for url in self.result_urls(id, &job["results"]) {
            match url.and_then(|url| self.api.download(url, monitor)) {
                Ok(body) if is_usable(&body) => return Ok(body),
                Ok(body) if matches!(body.trim(), "{}" | "[]" | "null") => {}
                Ok(body) => first_body = first_body.or(Some(body)),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        if let Some(body) = first_body {
            return Ok(body);
        }
        monitor.check()?;
        Err(first_error.unwrap_or_else(|| ReplyError::EmptyResult.into()))
    }

    fn cancel(&self, id: &str, monitor: &Monitor) -> Result<()> {
        let url = self.api.client.address.at(&["jobs", id, "status", "cancel"], &[]);
        self.api.ask(&HttpCall::new(Method::PUT, url), monitor).map(drop)
    }
}
