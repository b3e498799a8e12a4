//! IBM's service, with one device: a ladder of eight qubits.

use std::f64::consts::FRAC_PI_2;
use std::io::Write;

use base64::Engine;
use serde_json::{Value, json};

use super::machine::{Rules, run_qasm};
use super::wire::{form, has_only};
use super::{Job, Request, Response, World};

pub(crate) const KEY: &str = "ibm-Secret/Key+0123456789";
pub(crate) const TOKEN: &str = "ibm-secret-token";
pub(crate) const CRN: &str = "crn:v1:bluemix:public:quantum-computing:eu-de:a/123:456::";
const DEVICE: &str = "ibm_ladder";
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
        ("GET", ["backends"]) => json!({"devices": [
            {"name": DEVICE, "status": {"name": "online", "reason": "available"}, "qubits": QUBITS, "queue_length": 12},
            {"name": "ibm_other", "status": {"name": "paused", "reason": "maintenance"}, "qubits": 156, "queue_length": 1},
        ]}),
        ("GET", ["backends", DEVICE, "status"]) => {
            json!({"state": !paused, "status": if paused { "paused" } else { "active" }, "length_queue": 12})
        }
        // Like some real ones, this configuration leaves out the fractional gates.
        ("GET", ["backends", DEVICE, "configuration"]) => json!({
            "backend_name": DEVICE, "n_qubits": QUBITS, "basis_gates": ["cz", "id", "rz", "sx", "x"],
            "coupling_map": pairs(), "default_rep_delay": 250.0,
        }),
        ("GET", ["backends", DEVICE, "properties"]) => properties(world.ibm.broken),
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

/// The circuit and the shots of a request that passes IBM's schema.
fn contents(body: &Value) -> Option<(&str, u64)> {
    let params = &body["params"];
    let tags = body["tags"].as_array()?;
    let common = has_only(body, &["program_id", "backend", "cost", "tags", "params"])
        && body["backend"] == DEVICE
        && (1..=10_800).contains(&body["cost"].as_u64()?)
        && tags.len() <= 8
        && tags.iter().all(|tag| tag.as_str().is_some_and(|tag| tag.len() <= 86));
    let (sound, circuit, shots) = match body["program_id"].as_str()? {
        "sampler" => {
            let sequence =
                params["options"]["dynamical_decoupling"]["sequence_type"].as_str().unwrap_or("XX");
            let sound = has_only(params, &["version", "support_qiskit", "pubs", "options"])
                && has_only(&params["options"], &["dynamical_decoupling"])
                && ["XX", "XpXm", "XY4"].contains(&sequence)
                && params["version"] == 2;
            (sound, &params["pubs"][0][0], &params["pubs"][0][2])
        }
        "executor" => {
            let program = &params["quantum_program"];
            let sound = params["schema_version"] == "v2.0" && params["options"] == json!({});
            (
                sound && program["items"][0]["item_type"] == "circuit",
                &program["circuits"]["data"][0],
                &program["shots"],
            )
        }
        _ => return None,
    };
    (common && sound).then_some((circuit.as_str()?, shots.as_u64()?))
}

fn create(world: &mut World, body: Value) -> Response {
    let Some((circuit, _)) = contents(&body) else { return error(400, 1100, "The request is not valid.") };
    let coupled = |qubits: &[usize]| pairs().iter().any(|pair| pair == qubits);
    let allows = |name: &str, angle: f64, qubits: &[usize]| match name {
        "rz" | "sx" | "x" | "rx" => qubits[0] < QUBITS,
        "cz" => coupled(qubits),
        "rzz" => coupled(qubits) && angle > 0.0 && angle <= FRAC_PI_2 + 1e-10,
        _ => false,
    };
    let outcome = run_qasm(circuit, &Rules { physical: Some(QUBITS), allows: &allows });
    Response::json(200, json!({"id": world.accept(body, outcome), "backend": DEVICE}))
}

/// The filter matches loosely and a page holds two jobs, so a client must read on and compare tags itself.
fn list(world: &mut World, request: &Request) -> Value {
    let (tag, offset) = (&request.query["tags"], request.query["offset"].parse().unwrap());
    let others = (0..3).map(|i| json!({"id": format!("other-{i}"), "tags": [format!("{tag}-{i}")]}));
    let own = world.listed().iter().filter(|job| job.request["tags"][0] == **tag);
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

fn result(job: &Job, encoded: bool) -> Value {
    let outcome = job.outcome.as_ref().unwrap();
    let (bits, shots) = (outcome.register.len(), contents(&job.request).unwrap().1 as usize);
    let samples: Vec<usize> =
        outcome.shots(shots).into_iter().map(|readout| outcome.classical(readout)).collect();
    if job.request["program_id"] == "executor" {
        let flat: Vec<u8> =
            samples.iter().flat_map(|sample| (0..bits).map(move |i| (sample >> i & 1) as u8)).collect();
        let bytes: Vec<u8> =
            flat.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect();
        let tensor = json!({"dtype": "bool", "shape": [shots, bits], "data": pack(&bytes)});
        json!({"schema_version": "v2.0", "data": [{"results": {"c": tensor}}]})
    } else if encoded || job.request["params"]["support_qiskit"] != false {
        let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({shots}, 1), }}\n");
        let rows: Vec<u8> = samples.iter().map(|&sample| sample as u8).collect();
        let file = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &rows].concat();
        let wrap = |name: &str, value: Value| json!({"__type__": name, "__value__": value});
        let register =
            wrap("BitArray", json!({"num_bits": bits, "array": wrap("ndarray", pack(&file).into())}));
        let data = wrap("DataBin", json!({"field_names": ["c"], "fields": {"c": register}}));
        wrap("PrimitiveResult", json!({"pub_results": [wrap("SamplerPubResult", json!({"data": data}))]}))
    } else {
        let samples: Vec<String> = samples.iter().map(|sample| format!("{sample:#x}")).collect();
        json!({"results": [{"data": {"c": {"samples": samples, "num_bits": bits}}, "metadata": {}}], "metadata": {}})
    }
}
