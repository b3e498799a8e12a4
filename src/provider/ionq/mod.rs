//! IonQ's REST API, version 0.4.

mod request;
pub(super) mod results;

use std::collections::BTreeSet;

use serde_json::Value;
use ureq::http::Method;
use url::Url;

pub(super) use request::request;

use super::api::{Api, Authority, Creation, MOST_PAGES, Recheck};
use super::environment::Environment;
use super::http::{Address, Client, HttpCall, Secret};
use super::messages::{Advice, ReplyError, RequestError, ServiceNotice, SetupError};
use super::order::{Order, Payload, Provider, ProviderOptions};
use super::service::{Backend, JobStatus, Login, Preflight, Service, duration};
use crate::base::{Monitor, Result};
use crate::circuit::{Circuit, Gate};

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
const LINKS: [&str; 3] = ["histogram", "shots", "probabilities"];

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

    /// Adds the estimated price to `preflight`.
    fn estimate(
        &self,
        order: &Order,
        circuit: &Circuit,
        payload: &Payload,
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        // OpenQASM defines `rzz` as two CX and a rotation, and IonQ need not join them again.
        let spelled_out = |gate: &&Gate| matches!((gate, payload), (Gate::Zz(..), Payload::Qasm(_)));
        let extra = circuit.gates.iter().filter(spelled_out).count();
        let double = circuit.gates.iter().filter(|gate| gate.width() > 1).count() + extra;
        let all = json_gates(payload).map_or(circuit.gates.len() + 2 * extra, Vec::len);
        let debiasing = matches!(&order.options, ProviderOptions::Ionq(options) if options.debiasing);
        let query = [
            ("backend", order.backend.as_str()),
            ("type", request::job_type(payload)),
            ("qubits", &circuit.qubits.to_string()),
            ("shots", &order.shots.to_string()),
            ("1q_gates", &all.saturating_sub(double).to_string()),
            ("2q_gates", &double.to_string()),
            ("error_mitigation", &debiasing.to_string()),
        ];
        let estimate = self.api.get(&["jobs", "estimate"], &query, monitor)?;
        let price =
            estimate["estimated_total_cost"].as_f64().ok_or_else(|| self.api.client.lacks("price"))?;
        let unit = self.api.text(&estimate["estimated_unit"]).unwrap_or_default();
        let time = estimate["estimated_execution_time"].as_f64();
        let time =
            time.map(|time| format!(", for about {} of running", duration(time / MILLISECONDS_PER_SECOND)));
        preflight.price = Some(price);
        preflight
            .facts
            .push(("Cost", format!("{price:.2} {unit} by IonQ's estimate{}", time.unwrap_or_default())));
        Ok(())
    }

    /// Where the job's results can be had, best first.
    fn result_urls(&self, id: &str, results: &Value) -> Vec<Result<Url>> {
        let address = &self.api.client.address;
        let artifacts = ARTIFACTS.iter().filter_map(|&format| results[format]["id"].as_str());
        let links = LINKS.iter().filter_map(|&name| results[name]["url"].as_str()).map(|link| {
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

/// The gates of a JSON circuit.
fn json_gates(payload: &Payload) -> Option<&Vec<Value>> {
    if let Payload::Json(input) = payload { input["circuit"].as_array() } else { None }
}

/// Fails if the backend's own entry rules the circuit out.
fn check(entry: &Value, order: &Order, circuit: &Circuit, payload: &Payload) -> Result<()> {
    let backend = order.backend.clone();
    if entry["status"] == "retired" {
        return Err(RequestError::Retired { backend }.into());
    }
    if let Some(qubits) = entry["qubits"].as_u64().filter(|&qubits| qubits < circuit.qubits as u64) {
        return Err(RequestError::TooFewQubits { backend, qubits, needed: circuit.qubits }.into());
    }
    let native = matches!(payload, Payload::Json(input) if input["gateset"] == "native");
    let known = entry[if native { "supported_native_gates" } else { "supported_gates" }].as_array();
    let unknown = |name: &&Value| known.is_some_and(|known| !known.is_empty() && !known.contains(name));
    match json_gates(payload).into_iter().flatten().map(|gate| &gate["gate"]).find(unknown) {
        Some(name) => {
            Err(RequestError::UnknownGate { backend, gate: name.as_str().unwrap_or_default().into() }.into())
        }
        None => Ok(()),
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
        circuit: &Circuit,
        payload: &Payload,
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        let entry = self.api.get(&["backends", &order.backend], &[], monitor)?;
        let backend = self.backend(&entry).ok_or_else(|| self.api.client.lacks("`backend`"))?;
        check(&entry, order, circuit, payload)?;
        preflight.facts.push(("Device", format!("{}, queue {}", backend.state, backend.queue())));
        if backend.state != "available" {
            preflight.warn(ServiceNotice::Unavailable { backend: backend.name, state: backend.state });
        }
        if !order.is_paid() {
            preflight.price = Some(0.0);
            preflight.facts.push(("Cost", "free".into()));
        } else if let Err(cause) = self.estimate(order, circuit, payload, preflight, monitor) {
            monitor.check()?;
            preflight.warn(ServiceNotice::UnknownCost { cause });
        }
        Ok(())
    }

    fn create(&self, request: &Value, recheck: Recheck<'_>, monitor: &Monitor) -> Creation {
        self.api.create(request, recheck, monitor)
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
            cursor = super::http::words(&page["next"]);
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
                let reason =
                    self.api.text(&job["failure"]["message"]).unwrap_or("IonQ gives no reason".into());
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
