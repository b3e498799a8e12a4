//! IBM's service, with one device, a ladder of eight qubits, and its mock.

use std::f64::consts::FRAC_PI_2;
use std::io::Write;

use base64::Engine;
use serde_json::{Value, json};

use super::machine::{Outcome, Rules, run_qasm};
use super::wire::{form, has_only};
use super::{Job, Request, Response, World};

pub(crate) const KEY: &str = "ibm-Secret/Key+0123456789";
pub(crate) const TOKEN: &str = "ibm-secret-token";
pub(crate) const CRN: &str = "crn:v1:bluemix:public:quantum-computing:eu-de:a/123:456::";
const DEVICE: &str = "ibm_ladder";
const MOCK_DEVICE: &str = "mock_ladder";
const QUBITS: usize = 8;
const EDGES: [[usize; 2]; 10] =
    [[0, 1], [1, 2], [2, 3], [4, 5], [5, 6], [6, 7], [0, 4], [1, 5], [2, 6], [3, 7]];

#[derive(Default)]
pub(crate) struct Settings {
    /// Only the newest token is valid.
    pub(crate) tokens: usize,
    pub(crate) short_lived_tokens: bool,
    /// A pair whose gates have the error 1.
    pub(crate) broken: Option<[usize; 2]>,
    pub(crate) paused: bool,
    /// Whether results are encoded as for Qiskit, whatever the job asked for.
    pub(crate) qiskit_encoded: bool,
    /// Whether the device rests 4 ms between shots, as a Nighthawk does.
    pub(crate) slow: bool,
    /// Whether the instance sees no real device.
    pub(crate) only_mocks: bool,
    /// The reply about the instance's usage, in place of that of an untouched Open plan.
    pub(crate) usage: Option<Value>,
    /// The QPU time that each finished job is billed. Without it, the bill is still pending.
    pub(crate) billed: Option<u64>,
    /// For each batch, whether it accepts jobs.
    pub(crate) batches: Vec<bool>,
}

fn error(status: u16, code: u32, message: &str) -> Response {
    Response::json(
        status,
        json!({"errors": [{"code": code, "message": message, "solution": "Mend it."}], "trace": "t-1"}),
    )
}

pub(super) fn login(world: &mut World, request: &Request) -> Response {
    let fields = form(&request.body);
    let sound = request.header("content-type") == "application/x-www-form-urlencoded"
        && fields["grant_type"] == "urn:ibm:params:oauth:grant-type:apikey";
    if !sound || fields["apikey"] != KEY {
        let message = format!("Provided API key {} could not be found.", fields["apikey"]);
        return Response::json(400, json!({"errorCode": "BXNIM0415E", "errorMessage": message}));
    }
    world.ibm.tokens += 1;
    let lifetime = if world.ibm.short_lived_tokens { 0 } else { 3600 };
    Response::json(
        200,
        json!({"access_token": format!("{TOKEN}-{}", world.ibm.tokens), "expires_in": lifetime}),
    )
}

pub(super) fn answer(world: &mut World, method: &str, path: &[&str], request: &Request) -> Response {
    if request.header("authorization") != format!("Bearer {TOKEN}-{}", world.ibm.tokens) {
        return error(401, 1219, "Error authenticating user.");
    }
    if request.header("service-crn") != CRN {
        return error(404, 1279, "Instance not found.");
    }
    if request.header("ibm-api-version") != "2026-04-15" || request.header("accept") != "application/json" {
        return error(400, 1000, "Bad headers.");
    }
    let paused = world.ibm.paused;
    let body = match (method, path) {
        ("GET", ["backends"]) => devices(&world.ibm, request),
        ("GET", ["backends", name, _]) if !world.ibm.sees(name) => return error(404, 1007, "Not found."),
        ("GET", ["backends", _, "status"]) => {
            json!({"state": !paused, "status": if paused { "paused" } else { "active" }, "length_queue": 12})
        }
        // Like some real ones, this configuration leaves out the fractional gates.
        ("GET", ["backends", name, "configuration"]) => json!({
            "backend_name": name, "n_qubits": QUBITS, "basis_gates": ["cz", "id", "rz", "sx", "x"],
            "coupling_map": pairs(), "default_rep_delay": if world.ibm.slow { 4000.0 } else { 250.0 },
        }),
        ("GET", ["backends", _, "properties"]) => properties(world.ibm.broken),
        ("GET", ["instances", "usage"]) => world.ibm.usage.clone().unwrap_or(
            json!({"usage_consumed_seconds": 0, "usage_limit_seconds": 600, "usage_limit_reached": false}),
        ),
        (_, ["sessions", rest @ ..]) => return batch(&mut world.ibm, method, rest, request.json()),
        ("GET", ["jobs", _, "metrics"]) => match world.ibm.billed {
            Some(seconds) => json!({"usage": {"status": "completed", "qpu_charge_time_seconds": seconds}}),
            None => json!({"usage": {"status": "pending", "qpu_charge_time_seconds": 0}}),
        },
        ("POST", ["jobs"]) => return create(world, request.json()),
        ("GET", ["jobs"]) => list(world, request),
        (_, ["jobs", id, rest @ ..]) => {
            let encoded = world.ibm.qiskit_encoded;
            return match world.jobs.iter_mut().find(|job| job.id == *id) {
                Some(job) => about(job, method, rest, encoded),
                None => error(404, 1291, "Job not found."),
            };
        }
        _ => return error(404, 1007, "Not found."),
    };
    Response::json(200, body)
}

impl Settings {
    fn sees(&self, device: &str) -> bool {
        device == MOCK_DEVICE || device == DEVICE && !self.only_mocks
    }

    /// Whether the batch of this id accepts jobs, if there is one.
    fn batch(&mut self, id: &str) -> Option<&mut bool> {
        self.batches.get_mut(id.strip_prefix("batch-")?.parse::<usize>().ok()?)
    }
}

fn devices(settings: &Settings, request: &Request) -> Value {
    let online = json!({"name": "online", "reason": "available"});
    let mut devices = Vec::new();
    if !settings.only_mocks {
        devices.push(json!({"name": DEVICE, "status": online, "qubits": QUBITS, "queue_length": 12}));
        devices.push(json!({"name": "ibm_other", "status": {"name": "paused", "reason": "maintenance"}, "qubits": 156, "queue_length": 1}));
    }
    if request.query.contains_key("include_mocks") {
        devices.push(json!({"name": MOCK_DEVICE, "class": "mock", "status": online, "qubits": QUBITS, "queue_length": 0}));
    }
    json!({"devices": devices})
}

/// A session of the mode `dedicated` would bill the wall clock, so only a batch is taken.
fn batch(settings: &mut Settings, method: &str, path: &[&str], body: Value) -> Response {
    match (method, path.first().and_then(|id| settings.batch(id))) {
        ("POST", None) if has_only(&body, &["backend", "mode", "max_ttl"]) && body["mode"] == "batch" => {
            settings.batches.push(true);
            Response::json(200, json!({"id": format!("batch-{}", settings.batches.len() - 1)}))
        }
        ("GET", Some(open)) => Response::json(
            200,
            json!({"state": if *open { "active" } else { "closed" }, "accepting_jobs": *open}),
        ),
        ("PATCH", Some(open)) if body == json!({"accepting_jobs": false}) => {
            *open = false;
            Response::new(204, "")
        }
        _ => error(400, 1100, "The request is not valid."),
    }
}

fn pairs() -> Vec<[usize; 2]> {
    EDGES.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).collect()
}

fn properties(broken: Option<[usize; 2]>) -> Value {
    let entry = |name: &str, value: f64, unit: &str| json!({"name": name, "value": value, "unit": unit});
    let gate = |name: &str, qubits: &[usize], error: f64| json!({"gate": name, "qubits": qubits, "parameters": [entry("gate_error", error, ""), entry("gate_length", 60.0, "ns")]});
    let qubit = json!([entry("T1", 300.0, "us"), entry("T2", 200.0, "us"), entry("readout_error", 0.01, "")]);
    let singles = (0..QUBITS).flat_map(|qubit| ["sx", "x", "rx"].map(|name| gate(name, &[qubit], 2e-4)));
    let error =
        |[a, b]: [usize; 2]| if broken == Some([a, b]) || broken == Some([b, a]) { 1.0 } else { 2e-3 };
    let doubles =
        pairs().into_iter().flat_map(|pair| ["cz", "rzz"].map(|name| gate(name, &pair, error(pair))));
    json!({"last_update_date": "2026-12-20T08:00:00Z", "qubits": vec![qubit; QUBITS], "gates": singles.chain(doubles).collect::<Vec<_>>()})
}

/// The circuits of a request that passes IBM's schema, each with its shots.
pub(crate) fn contents(body: &Value) -> Option<Vec<(&str, u64)>> {
    let params = &body["params"];
    let tags = body["tags"].as_array()?;
    let common = has_only(body, &["program_id", "backend", "cost", "tags", "params", "session_id"])
        && (1..=10_800).contains(&body["cost"].as_u64()?)
        && tags.len() <= 8
        && tags.iter().all(|tag| tag.as_str().is_some_and(|tag| tag.len() <= 86));
    let mut circuits = Vec::new();
    let sound = match body["program_id"].as_str()? {
        "sampler" => {
            for entry in params["pubs"].as_array()? {
                circuits.push((entry[0].as_str()?, entry[2].as_u64()?));
            }
            let options = &params["options"];
            let sequence = options["dynamical_decoupling"]["sequence_type"].as_str().unwrap_or("XX");
            has_only(params, &["version", "support_qiskit", "pubs", "options"])
                && has_only(options, &["dynamical_decoupling", "twirling"])
                && options
                    .get("twirling")
                    .is_none_or(|what| has_only(what, &["enable_gates", "enable_measure"]))
                && ["XX", "XpXm", "XY4"].contains(&sequence)
                && params["version"] == 2
        }
        "executor" => {
            let program = &params["quantum_program"];
            for text in program["circuits"]["data"].as_array()? {
                circuits.push((text.as_str()?, program["shots"].as_u64()?));
            }
            let items = program["items"].as_array()?;
            params["schema_version"] == "v2.0"
                && params["options"] == json!({})
                && items.len() == circuits.len()
                && items.iter().all(|item| item["item_type"] == "circuit")
        }
        _ => return None,
    };
    (common && sound).then_some(circuits)
}

fn create(world: &mut World, body: Value) -> Response {
    let backend = body["backend"].as_str().unwrap_or_default().to_owned();
    let Some(circuits) = contents(&body).filter(|_| world.ibm.sees(&backend)) else {
        return error(400, 1100, "The request is not valid.");
    };
    if body["session_id"].as_str().is_some_and(|id| world.ibm.batch(id) != Some(&mut true)) {
        return error(400, 1217, "Session has been closed.");
    }
    let coupled = |qubits: &[usize]| pairs().iter().any(|pair| pair == qubits);
    // Of all options, only the twirling of gates clashes with fractional ones.
    let fractional = body["params"]["options"]["twirling"]["enable_gates"] != true;
    let allows = |name: &str, angle: f64, qubits: &[usize]| match name {
        "rz" | "sx" | "x" => qubits[0] < QUBITS,
        "rx" => fractional && qubits[0] < QUBITS,
        "cz" => coupled(qubits),
        "rzz" => fractional && coupled(qubits) && angle > 0.0 && angle <= FRAC_PI_2 + 1e-10,
        _ => false,
    };
    let rules = Rules { physical: Some(QUBITS), allows: &allows };
    let outcome = circuits.iter().map(|(text, _)| run_qasm(text, &rules)).collect();
    Response::json(200, json!({"id": world.accept(body, outcome), "backend": backend}))
}

/// The filter matches loosely and a page holds two jobs, so a client must read on and compare tags itself.
fn list(world: &mut World, request: &Request) -> Value {
    let (tag, offset) = (&request.query["tags"], request.query["offset"].parse().unwrap());
    let others = (0..3).map(|i| json!({"id": format!("other-{i}"), "tags": [format!("{tag}-{i}")]}));
    let own = world.listed().iter().filter(|job| job.request["tags"][0] == **tag);
    let own = own
        .filter(|job| job.request["backend"] != MOCK_DEVICE || request.query.contains_key("include_mocks"));
    let all: Vec<Value> =
        others.chain(own.map(|job| json!({"id": job.id, "tags": job.request["tags"]}))).collect();
    json!({"jobs": all.iter().skip(offset).take(2).collect::<Vec<_>>(), "count": all.len(), "offset": offset, "limit": 2})
}

fn about(job: &mut Job, method: &str, path: &[&str], encoded: bool) -> Response {
    match (method, path) {
        ("GET", []) => {
            let state = match (&job.outcome, job.polls) {
                _ if job.cancelled => json!({"status": "Cancelled"}),
                (Ok(_), 0) => json!({"status": "Completed"}),
                (Err(reason), 0) => json!({"status": "Failed", "reason": reason, "reason_code": 1517}),
                (_, 1) => json!({"status": "Running"}),
                _ => json!({"status": "Queued"}),
            };
            job.polls = job.polls.saturating_sub(1);
            Response::json(200, json!({"id": job.id, "status": state["status"], "state": state}))
        }
        ("GET", ["results"]) if job.polls == 0 && job.outcome.is_ok() => {
            Response::json(200, result(job, encoded))
        }
        ("GET", ["results"]) => Response::new(204, ""),
        ("POST", ["cancel"]) if job.polls == 0 || job.cancelled => {
            error(409, 1306, "The job cannot be cancelled.")
        }
        ("POST", ["cancel"]) => {
            job.cancelled = true;
            Response::new(204, "")
        }
        _ => error(404, 1007, "Not found."),
    }
}

fn pack(bytes: &[u8]) -> String {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    base64::engine::general_purpose::STANDARD.encode(packer.finish().unwrap())
}

fn wrap(name: &str, value: Value) -> Value {
    json!({"__type__": name, "__value__": value})
}

/// One entry for each circuit, in the order of the request.
fn result(job: &Job, encoded: bool) -> Value {
    let circuits = job.outcome.as_ref().unwrap().iter().zip(contents(&job.request).unwrap());
    let entries = |entry: fn(usize, &[usize]) -> Value| -> Vec<Value> {
        let of = |(outcome, (_, shots)): (&Outcome, (&str, u64))| {
            let samples: Vec<usize> =
                outcome.shots(shots as usize).into_iter().map(|readout| outcome.classical(readout)).collect();
            entry(outcome.register.len(), &samples)
        };
        circuits.clone().map(of).collect()
    };
    if job.request["program_id"] == "executor" {
        json!({"schema_version": "v2.0", "data": entries(executor_entry)})
    } else if encoded || job.request["params"]["support_qiskit"] != false {
        wrap("PrimitiveResult", json!({"pub_results": entries(qiskit_entry)}))
    } else {
        json!({"results": entries(plain_entry), "metadata": {}})
    }
}

fn executor_entry(bits: usize, samples: &[usize]) -> Value {
    let flat: Vec<u8> =
        samples.iter().flat_map(|sample| (0..bits).map(move |i| (sample >> i & 1) as u8)).collect();
    let bytes: Vec<u8> =
        flat.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect();
    json!({"results": {"c": {"dtype": "bool", "shape": [samples.len(), bits], "data": pack(&bytes)}}})
}

fn qiskit_entry(bits: usize, samples: &[usize]) -> Value {
    let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({}, 1), }}\n", samples.len());
    let rows: Vec<u8> = samples.iter().map(|&sample| sample as u8).collect();
    let file = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &rows].concat();
    let register = wrap("BitArray", json!({"num_bits": bits, "array": wrap("ndarray", pack(&file).into())}));
    let data = wrap("DataBin", json!({"field_names": ["c"], "fields": {"c": register}}));
    wrap("SamplerPubResult", json!({"data": data}))
}

fn plain_entry(bits: usize, samples: &[usize]) -> Value {
    let samples: Vec<String> = samples.iter().map(|sample| format!("{sample:#x}")).collect();
    json!({"data": {"c": {"samples": samples, "num_bits": bits}}, "metadata": {}})
}
