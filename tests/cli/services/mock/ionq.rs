//! IonQ's service.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::machine::{Rules, run_native, run_qasm};
use super::wire::has_only;
use super::{Job, Request, Response, World};

pub(crate) const KEY: &str = "ionq-secret-key-0123456789";

/// The least that a circuit costs on a QPU, without debiasing and with it.
pub(crate) const MINIMUM_PRICES: [f64; 2] = [25.79, 168.2];

/// The links, and then the artifacts, that a result can come as.
pub(crate) const FORMS: [&str; 9] = [
    "probabilities",
    "histogram",
    "shots",
    "ionq.result.probabilities.json.v1",
    "ionq.result.histogram.json.v1",
    "ionq.result.shots.json.v1",
    "ionq.result.probabilities.json.v2",
    "ionq.result.histogram.json.v2",
    "ionq.result.shots.json.v2",
];

#[derive(Default)]
pub(crate) struct Settings {
    /// The place in [`FORMS`] of the one form that jobs offer.
    pub(crate) form: usize,
    /// What result links start with.
    pub(crate) link_host: String,
}

fn error(status: u16, message: &str) -> Response {
    Response::json(status, json!({"statusCode": status, "error": "Refused", "message": message}))
        .with("x-request-id", "r-1")
}

fn backends() -> Vec<Value> {
    let entry = |(name, status, qubits, gate): (&str, &str, u32, &str)| {
        json!({"backend": name, "status": status, "qubits": qubits, "degraded": false, "average_queue_time": 1_181_215,
               "supported_native_gates": ["gpi", "gpi2", gate], "noise_models": ["aria-1", "forte-1"]})
    };
    let all = [
        ("simulator", "available", 29, "zz"),
        ("qpu.forte-1", "available", 36, "zz"),
        ("qpu.aria-1", "retired", 25, "ms"),
        ("qpu.older", "unavailable", 25, "ms"),
        ("qpu.tiny", "available", 2, "zz"),
    ];
    all.map(entry).into()
}

pub(super) fn answer(world: &mut World, method: &str, path: &[&str], request: &Request) -> Response {
    if path != ["backends"] && request.header("authorization") != format!("apiKey {KEY}") {
        return error(401, &format!("The header {} is not valid.", request.header("authorization")));
    }
    let body = match (method, path) {
        ("GET", ["backends"]) => Some(backends().into()),
        ("GET", ["backends", name]) => backends().into_iter().find(|entry| entry["backend"] == *name),
        ("GET", ["backends", name, "characterizations"]) => Some(json!({"pages": 1, "characterizations": [{
            "backend": name, "date": "2026-12-20T00:00:00Z", "qubits": 36,
            "fidelity": {"1q": {"median": 0.9997}, "2q": {"median": 0.991}, "spam": {"median": 0.994}},
            "timing": {"t1": 100, "t2": 1, "1q": 0.00013, "2q": 0.00097, "readout": 0.00015, "reset": 0.00005},
        }]})),
        ("GET", ["jobs", "estimate"]) => {
            let [shots, gates] = ["shots", "2q_gates"].map(|key| request.query[key].parse::<f64>().unwrap());
            // As in some records of real calls, the total leaves the minimum out.
            let minimum = MINIMUM_PRICES[usize::from(request.query["error_mitigation"] == "true")];
            Some(json!({
                "estimated_total_cost": 1e-3 * shots * gates, "estimated_unit": "usd", "estimated_execution_time": 96_250,
                "rate_card": {"id": "card", "rates": [{"sku": "forte", "unit": "gates", "job_cost_minimum": minimum}]},
            }))
        }
        ("POST", ["jobs"]) => return create(world, request.json()),
        ("GET", ["jobs"]) => Some(list(world, request)),
        (_, ["jobs", id, rest @ ..]) => world
            .jobs
            .iter_mut()
            .find(|job| job.id == *id)
            .and_then(|job| about(job, method, rest, &world.ionq)),
        _ => None,
    };
    body.map_or(error(404, "Not found."), |body| Response::json(200, body))
}

fn create(world: &mut World, body: Value) -> Response {
    let (simulated, shots) = (body["backend"] == "simulator", body["shots"].as_u64().unwrap_or(100));
    let debiased = body["settings"]["error_mitigation"]["debiasing"] == true;
    let sound = has_only(
        &body,
        &["type", "backend", "shots", "name", "metadata", "dry_run", "settings", "noise", "input"],
    ) && (simulated || body["backend"] == "qpu.forte-1" && body.get("noise").is_none())
        && (1..=1_000_000).contains(&shots)
        && !(debiased && (simulated || shots < 500));
    let allows = |name: &str, angle: f64, _: &[usize]| name != "ecr" && (0.0..TAU).contains(&angle);
    let outcome = match (body["type"].as_str(), body["input"]["data"].as_str()) {
        (Some("ionq.circuit.v1"), None) if sound => run_native(&body["input"]),
        (Some("ionq.qasm3.v1"), Some(_)) if sound && body.get("noise").is_some() => {
            Err("A noise model cannot be applied.".into())
        }
        (Some("ionq.qasm3.v1"), Some(text)) if sound => {
            run_qasm(text, &Rules { physical: None, allows: &allows })
        }
        _ => return error(400, "The request is not valid."),
    };
    Response::json(
        201,
        json!({"id": world.accept(body, outcome.map(|outcome| vec![outcome])), "status": "submitted"}),
    )
}

/// Other jobs fill the first two pages.
fn list(world: &mut World, request: &Request) -> Value {
    match request.query.get("next").map(String::as_str) {
        None => json!({"jobs": [{"id": "other-1", "name": null}], "next": "page 2&"}),
        Some("page 2&") => json!({"jobs": [{"id": "other-2", "name": "cbqoa-0"}], "next": "last"}),
        Some(_) => {
            let jobs: Vec<_> =
                world.listed().iter().map(|job| json!({"id": job.id, "name": job.request["name"]})).collect();
            json!({"jobs": jobs, "next": null})
        }
    }
}

fn about(job: &mut Job, method: &str, path: &[&str], settings: &Settings) -> Option<Value> {
    let (form, id) = (FORMS[settings.form], job.id.clone());
    match (method, path) {
        ("GET", []) => {
            let mut body = match (&job.outcome, job.polls) {
                _ if job.cancelled => json!({"status": "canceled"}),
                (Ok(_), 0) if form.contains('.') => {
                    json!({"status": "completed", "results": {form: {"id": "a-1", "format": form}}})
                }
                (Ok(_), 0) => {
                    let url = format!("{}/v0.4/jobs/{id}/results/{form}", settings.link_host);
                    json!({"status": "completed", "results": {form: {"url": url}}})
                }
                (Err(reason), 0) => {
                    json!({"status": "failed", "failure": {"code": "UnsupportedGate", "error": reason}})
                }
                (_, 1) => json!({"status": "started", "results": null}),
                _ => json!({"status": "ready", "results": null}),
            };
            job.polls = job.polls.saturating_sub(1);
            body["id"] = id.into();
            Some(body)
        }
        ("GET", ["artifacts", "a-1"]) => result(job, form),
        ("GET", ["results", name]) if *name == form => result(job, form),
        ("PUT", ["status", "cancel"]) => {
            job.cancelled |= job.polls > 0;
            Some(json!({"id": id, "status": "canceled"}))
        }
        _ => None,
    }
}

fn result(job: &Job, form: &str) -> Option<Value> {
    let outcome = &job.outcome.as_ref().ok()?[0];
    let is_ideal = job.request["backend"] == "simulator" && job.request.get("noise").is_none();
    let shots = outcome.shots(job.request["shots"].as_u64()? as usize);
    let table = |key: &dyn Fn(usize) -> String| {
        let mut table = BTreeMap::<String, f64>::new();
        let each = if form.contains("histogram") { 1.0 } else { 1.0 / shots.len() as f64 };
        // Only the ideal simulator has true probabilities. All others are shares of the shots.
        let weights: Vec<(usize, f64)> = match is_ideal && form.contains("probabilities") {
            true => outcome.probabilities.iter().copied().enumerate().filter(|&(_, p)| p > 1e-9).collect(),
            false => shots.iter().map(|&readout| (readout, each)).collect(),
        };
        for (readout, weight) in weights {
            *table.entry(key(readout)).or_default() += weight;
        }
        json!(table)
    };
    if !form.ends_with("v2") {
        let decimal = |readout: usize| readout.to_string();
        return Some(if form.contains("shots") {
            shots.iter().copied().map(decimal).collect()
        } else {
            table(&decimal)
        });
    }
    let all: Vec<usize> = (0..outcome.qubits).collect();
    let kind = form.split('.').nth(2)?;
    // Nothing fixes the order of a key of `c`, so it is the opposite of that of `output_all` here.
    let mut own = outcome.register.clone();
    if kind != "shots" {
        own.reverse();
    }
    let registers = |value: &dyn Fn(&[usize]) -> Value| match own.is_empty() {
        true => json!({"registers": {"output_all": value(&all)}}),
        false => json!({"registers": {"output_all": value(&all), "c": value(&own)}}),
    };
    Some(if kind == "shots" {
        let shot =
            |readout: &usize| registers(&|qubits| qubits.iter().map(|qubit| readout >> qubit & 1).collect());
        json!({"shots": shots.iter().map(shot).collect::<Vec<_>>()})
    } else {
        json!({kind: registers(&|qubits| table(&|readout| qubits.iter().map(|qubit| (readout >> qubit & 1).to_string()).collect()))})
    })
}
