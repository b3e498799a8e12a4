//! IBM Quantum's REST API.

mod account;
mod program;
pub(super) mod results;
mod token;

use serde_json::Value;
use ureq::http::Method;

pub(super) use account::is_configured;
pub(super) use program::request;

use super::api::{Api, Authority, Creation, MOST_PAGES, Recheck, endless_list};
use super::environment::Environment;
use super::http::{Call, Client};
use super::order::{Options, Order, Payload, Provider};
use super::service::{Backend, Login, Preflight, Service, Status, duration};
use crate::base::text::count;
use crate::base::{Error, Result};
use crate::circuit::Circuit;
use crate::device::{self, Device};
use account::Account;
use token::{KEY_ADVICE, Tokens};

const API_VERSION: &str = "2026-04-15";
/// The QPU time that any job takes, whatever its shots.
const OVERHEAD_SECONDS: f64 = 2.0;

struct Instance {
    crn: String,
    tokens: Tokens,
}

impl Authority for Instance {
    fn authorization(&self, client: &Client) -> Result<String> {
        Ok(format!("Bearer {}", self.tokens.get(client)?.reveal()))
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        vec![("Service-CRN", self.crn.clone()), ("IBM-API-Version", API_VERSION.into())]
    }

    fn renew(&self) -> bool {
        self.tokens.forget();
        true
    }

    fn advice(&self, status: u16) -> Option<&'static str> {
        match status {
            401 | 403 => Some(KEY_ADVICE),
            404 => {
                Some("check the instance's CRN and its region; `cbqoa-compile backends` lists its devices")
            }
            413 => Some("compile a smaller circuit with --max-two-qubit-gates"),
            _ => None,
        }
    }
}

pub(super) struct Ibm {
    api: Api<Instance>,
    account: Option<String>,
}

impl Ibm {
    pub(super) fn new(environment: &Environment, login: &Login) -> Result<Self> {
        let account = Account::find(environment, login)?;
        let client = Client::new("IBM", account.api.clone(), environment, account.proxy.as_deref())?;
        client.hide(&account.key);
        let authority = Instance { tokens: Tokens::new(&account, environment)?, crn: account.instance };
        Ok(Self { api: Api { client, authority }, account: account.name })
    }

    fn device(&self, name: &str) -> Result<Device> {
        let mut properties = self.api.get(&["backends", name, "properties"], &[])?;
        let fields = properties.as_object_mut().ok_or_else(|| self.api.client.lacks("calibration"))?;
        fields.insert("backend_name".into(), name.into());
        Device::from_json(properties.to_string().as_bytes())
            .map_err(|cause| Error::failure(format!("IBM's calibration of {name} cannot be used: {cause}")))
    }

    fn failure(&self, state: &Value, code: Option<&str>) -> Status {
        let ours = match code {
            Some("1305") => "the job reached its cap on QPU time, so raise --max-seconds or lower --shots",
            Some("1506" | "1603") => {
                "IBM could not parse the OpenQASM, so run the file through Qiskit instead"
            }
            Some("1517") => {
                "the device lacks a gate or a pair, so compile for a calibration from `backends --save`"
            }
            Some("1519") => {
                "fractional gates clash with an option, so drop --decoupling or compile without --fractional"
            }
            Some("1520" | "5302") => "the job is over a limit, so lower --shots or compile a smaller circuit",
            _ => "see the job's log on IBM's Workloads page",
        };
        let reason = self.api.text(&state["reason"]).unwrap_or("IBM gives no reason".into());
        let code = code.map(|code| format!(" (code {code})")).unwrap_or_default();
        let theirs = self.api.text(&state["reason_solution"]).or(self.api.text(&state["reasonSolution"]));
        Status::Failed {
            reason: format!("{}{code}", reason.trim_end_matches('.')),
            advice: theirs.map_or(ours.into(), |theirs| format!("{ours} (IBM advises: {theirs})")),
        }
    }
}

/// The calibration can outlive a pair's removal from the coupling map.
fn check_pairs(circuit: &Circuit, configuration: &Value, name: &str) -> Result<()> {
    let Ok(pairs) = <Vec<(u32, u32)> as serde::Deserialize>::deserialize(&configuration["coupling_map"])
    else {
        return Ok(());
    };
    let pairs: std::collections::BTreeSet<_> =
        pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    match circuit.gates.iter().filter_map(|gate| gate.pair()).find(|(a, b)| !pairs.contains(&(a.0, b.0))) {
        Some((a, b)) => Err(Error::input(format!(
            "{name} does not couple ${} and ${}; compile for this device",
            a.0, b.0
        ))),
        None => Ok(()),
    }
}

impl Service for Ibm {
    fn login(&self) -> Login {
        Login { account: self.account.clone(), instance: Some(self.api.authority.crn.clone()) }
    }

    fn scope(&self, tag: &str) -> String {
        let Instance { crn, tokens } = &self.api.authority;
        self.api.scope(tag, &format!("{crn} {}", tokens.key.reveal()))
    }

    fn preview(&self) -> String {
        self.api.preview("Bearer")
    }

    fn backends(&self) -> Result<Vec<Backend>> {
        let list = self.api.get(&["backends"], &[])?;
        let backend = |device: &Value| {
            let state = self.api.text(&device["status"]["name"]).unwrap_or("unknown".into());
            let reason = self.api.text(&device["status"]["reason"]).filter(|_| state != "online");
            Some(Backend {
                provider: Provider::Ibm,
                name: self.api.text(&device["name"])?,
                qubits: device["qubits"].as_u64(),
                state: reason.map_or(state.clone(), |reason| format!("{state} ({reason})")),
                queued_jobs: device["queue_length"].as_u64(),
                queue_seconds: None,
            })
        };
        let backends = list["devices"].as_array().and_then(|devices| devices.iter().map(backend).collect());
        backends.ok_or_else(|| self.api.client.lacks("list of named `devices`"))
    }

    fn calibration(&self, backend: &str) -> Result<String> {
        Ok(self.device(backend)?.to_json())
    }

    fn preflight(&self, order: &Order, circuit: &Circuit, _: &Payload) -> Result<Preflight> {
        let mut preflight = Preflight::default();
        let mocked = order.backend.strip_prefix("mock_").map(|device| format!("ibm_{device}"));
        let name = mocked.as_deref().unwrap_or(&order.backend);
        let status = self.api.get(&["backends", name, "status"], &[])?;
        let configuration = self.api.get(&["backends", name, "configuration"], &[])?;
        let device = self.device(name)?;
        // The calibration decides on fractional gates, since some configurations leave them out.
        device::check(circuit, &device, true).and_then(|()| check_pairs(circuit, &configuration, name)).map_err(|cause| {
            Error::input(format!(
                "{cause} as it is today: `cbqoa-compile backends --backend {name} --save {name}.json`, then \
                 `--target {name}.json`"
            ))
        })?;

        let state = self.api.text(&status["status"]).unwrap_or("state unknown".into());
        if status["state"] == false || matches!(state.as_str(), "paused" | "offline" | "maintenance") {
            preflight
                .warnings
                .push(format!("{name} is not running jobs now ({state}), so the job will have to wait"));
        }
        if mocked.is_some() {
            preflight
                .warnings
                .push(format!("{} only validates the job, and returns random bits", order.backend));
        }
        let queue =
            status["length_queue"].as_u64().map(|jobs| format!(", {} waiting", count(jobs as usize, "job")));
        let date = device.calibration_date().map(|date| format!(", calibrated {date}"));
        preflight.facts.push(("Device", state + &queue.unwrap_or_default() + &date.unwrap_or_default()));
        preflight.facts.push(("Instance", self.api.authority.crn.clone()));

        if let Options::Ibm(options) = &order.options {
            let rest = configuration["default_rep_delay"].as_f64().map(|microseconds| 1e-6 * microseconds);
            let least = rest.map(|rest| OVERHEAD_SECONDS + rest * order.shots as f64);
            if least.is_some_and(|least| least > options.max_seconds as f64) {
                preflight
                    .warnings
                    .push("the job will probably reach its cap and fail; raise --max-seconds".into());
            }
            let least = least.map(|least| format!("about {} or more, ", duration(least))).unwrap_or_default();
            preflight.facts.push(("QPU time", format!("{least}capped at {} s", options.max_seconds)));
        }
        Ok(preflight)
    }

    fn create(&self, request: &Value, recheck: Recheck<'_>) -> Creation {
        self.api.create(request, recheck)
    }

    fn find(&self, order: &Order, tag: &str) -> Result<Option<String>> {
        let (mut seen, mut untagged) = (0, false);
        for _ in 0..MOST_PAGES {
            let offset = seen.to_string();
            let mut query =
                vec![("tags", tag), ("limit", "200"), ("offset", &offset), ("exclude_params", "true")];
            query.extend(order.backend.starts_with("mock_").then_some(("include_mocks", "true")));
            let page = self.api.get(&["jobs"], &query)?;
            let jobs = page["jobs"].as_array().ok_or_else(|| self.api.client.lacks("list of `jobs`"))?;
            let tagged =
                |job: &&Value| job["tags"].as_array().is_some_and(|tags| tags.iter().any(|own| own == tag));
            if let Some(job) = jobs.iter().find(tagged) {
                return self.api.id(job).map(Some);
            }
            untagged |= jobs.iter().any(|job| !job["tags"].is_array());
            seen += jobs.len() as u64;
            if jobs.is_empty() || page["count"].as_u64().is_some_and(|all| seen >= all) {
                // A job that passed the filter but shows no tags may be ours, or may not.
                return if untagged {
                    Err(self.api.client.lacks("`tags` on a listed job"))
                } else {
                    Ok(None)
                };
            }
        }
        Err(endless_list())
    }

    fn status(&self, id: &str) -> Result<Status> {
        let job = self.api.get(&["jobs", id], &[("exclude_params", "true")])?;
        let (state, summary) = (&job["state"], self.api.text(&job["status"]).map(|text| text.to_lowercase()));
        let name = self.api.text(&state["status"]).map(|text| text.to_lowercase()).or(summary.clone());
        let name = name.ok_or_else(|| self.api.client.lacks("`status`"))?;
        let code = self.api.text(&state["reason_code"]).or(self.api.text(&state["reasonCode"]));
        let capped = code.as_deref() == Some("1305") || summary.is_some_and(|text| text.contains("too long"));
        Ok(match name.as_str() {
            "queued" => Status::Queued,
            "running" => Status::Running,
            "completed" => Status::Completed,
            "failed" => self.failure(state, code.as_deref()),
            _ if name.starts_with("cancel") && capped => self.failure(state, Some("1305")),
            "cancelled" | "canceled" => Status::Cancelled,
            _ => Status::Other(name),
        })
    }

    fn result(&self, id: &str, _: &dyn Fn(&str) -> bool) -> Result<String> {
        self.api.download(self.api.client.address.at(&["jobs", id, "results"], &[]))
    }

    fn cancel(&self, id: &str) -> Result<()> {
        let url = self.api.client.address.at(&["jobs", id, "cancel"], &[]);
        self.api.require_success(self.api.ask(&Call::new(Method::POST, url))?).map(drop)
    }
}
