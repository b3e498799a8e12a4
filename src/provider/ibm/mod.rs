//! IBM Quantum's REST API.

mod account;
mod batch;
mod preflight;
mod program;
pub(super) mod results;
mod token;

use serde_json::Value;
use ureq::http::Method;

pub(super) use account::is_configured;
pub(crate) use batch::Batch;
pub(super) use program::{LARGEST_IBM_REQUEST, request};

use super::api::{Api, Authority, Creation, MOST_PAGES};
use super::environment::Environment;
use super::http::{Client, HttpCall};
use super::messages::{Advice, ReplyError};
use super::order::{IBM_MOCK_PREFIX, JobCircuit, Order, Provider};
use super::service::{Backend, JobStatus, Login, Preflight, Service};
use crate::base::{Monitor, Result};
use crate::device::Device;
use account::Account;
use token::{KEY_ADVICE, TokenCache};

const API_VERSION: &str = "2026-04-15";
/// The code of a job that reached its cap on QPU time.
const CAPPED: &str = "1305";
/// The most that IBM lists at once.
const JOBS_PER_PAGE: &str = "200";

struct IbmInstance {
    crn: String,
    tokens: TokenCache,
}

impl Authority for IbmInstance {
    fn authorization(&self, client: &Client, monitor: &Monitor) -> Result<String> {
        Ok(format!("Bearer {}", self.tokens.get(client, monitor)?.reveal()))
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        vec![("Service-CRN", self.crn.clone()), ("IBM-API-Version", API_VERSION.into())]
    }

    fn renew(&self) -> bool {
        self.tokens.forget();
        true
    }

    fn advice(&self, status: u16) -> Option<Advice> {
        match status {
            401 | 403 => Some(KEY_ADVICE),
            404 => Some(Advice::CheckInstance),
            413 => Some(Advice::FewerGates),
            _ => None,
        }
    }
}

pub(super) struct Ibm {
    api: Api<IbmInstance>,
    account: Option<String>,
}

impl Ibm {
    pub(super) fn new(environment: &Environment, login: &Login) -> Result<Self> {
        let account = Account::find(environment, login)?;
        let client = Client::new("IBM", account.api.clone(), environment, account.proxy.as_deref())?;
        client.hide(&account.key);
        let authority =
            IbmInstance { tokens: TokenCache::new(&account, environment)?, crn: account.instance };
        Ok(Self { api: Api { client, authority }, account: account.name })
    }

    fn configuration(&self, name: &str, monitor: &Monitor) -> Result<Value> {
        self.api.get(&["backends", name, "configuration"], &[], monitor)
    }

    /// Today's calibration, with the rest between shots that `configuration` states.
    fn device(&self, name: &str, configuration: &Value, monitor: &Monitor) -> Result<Device> {
        let mut properties = self.api.get(&["backends", name, "properties"], &[], monitor)?;
        let fields = properties.as_object_mut().ok_or_else(|| self.api.client.lacks("calibration"))?;
        fields.insert("backend_name".into(), name.into());
        fields.insert("default_rep_delay".into(), configuration["default_rep_delay"].as_f64().into());
        Device::from_json(properties.to_string().as_bytes())
            .map_err(|cause| ReplyError::BadCalibration { backend: name.into(), cause }.into())
    }

    fn failure(&self, state: &Value, code: Option<&str>) -> JobStatus {
        // The numbers are those of IBM's list of error codes.
        let ours = match code {
            Some(CAPPED) => Advice::RaiseCap,
            Some("1506" | "1603") => {
                Advice::Plain("IBM could not parse the OpenQASM, so run the file through Qiskit instead")
            }
            Some("1517") => Advice::Recalibrate,
            Some("1519") => Advice::DropGateTwirling,
            Some("1520" | "5302") => Advice::SmallerJob,
            _ => Advice::Plain("see the job's log on IBM's Workloads page"),
        };
        let reason = self.api.text(&state["reason"]).unwrap_or("IBM gives no reason".into());
        let code = code.map(|code| format!(" (code {code})")).unwrap_or_default();
        let theirs = self.api.text(&state["reason_solution"]).or(self.api.text(&state["reasonSolution"]));
        let advice = match theirs {
            Some(theirs) => Advice::WithIbms { ours: Box::new(ours), theirs },
            None => ours,
        };
        JobStatus::Failed { reason: format!("{}{code}", reason.trim_end_matches('.')), advice: advice.into() }
    }
}

impl Service for Ibm {
    fn login(&self) -> Login {
        Login { account: self.account.clone(), instance: Some(self.api.authority.crn.clone()) }
    }

    fn scope(&self, tag: &str) -> String {
        let IbmInstance { crn, tokens } = &self.api.authority;
        self.api.scope(tag, &format!("{crn} {}", tokens.key.reveal()))
    }

    fn request_head(&self) -> String {
        self.api.request_head("Bearer")
    }

    fn backends(&self, monitor: &Monitor) -> Result<Vec<Backend>> {
        let list = self.api.get(&["backends"], &[("include_mocks", "true")], monitor)?;
        let backend = |device: &Value| {
            let state = self.api.text(&device["status"]["name"]).unwrap_or("unknown".into());
            let reason = self.api.text(&device["status"]["reason"]).filter(|_| state != "online");
            let reason = if device["class"] == "mock" { Some("a free mock".into()) } else { reason };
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

    fn calibration(&self, backend: &str, monitor: &Monitor) -> Result<String> {
        Ok(self.device(backend, &self.configuration(backend, monitor)?, monitor)?.to_json())
    }

    fn preflight(
        &self,
        order: &Order,
        circuits: &[JobCircuit],
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        self.check_device(order, circuits, preflight, monitor)?;
        if order.is_paid() {
            self.check_allowance(preflight, monitor)?;
        }
        Ok(())
    }

    fn create(&self, request: &Value, refusals: u32, monitor: &Monitor) -> Creation {
        self.api.create(request, refusals, monitor)
    }

    fn find(&self, order: &Order, tag: &str, monitor: &Monitor) -> Result<Option<String>> {
        let (mut seen, mut has_untagged) = (0, false);
        for _ in 0..MOST_PAGES {
            let offset = seen.to_string();
            let mut query = vec![
                ("tags", tag),
                ("limit", JOBS_PER_PAGE),
                ("offset", &offset),
                ("exclude_params", "true"),
            ];
            if order.backend.starts_with(IBM_MOCK_PREFIX) {
                query.push(("include_mocks", "true"));
            }
            let page = self.api.get(&["jobs"], &query, monitor)?;
            let jobs = page["jobs"].as_array().ok_or_else(|| self.api.client.lacks("list of `jobs`"))?;
            let tagged =
                |job: &&Value| job["tags"].as_array().is_some_and(|tags| tags.iter().any(|own| own == tag));
            if let Some(job) = jobs.iter().find(tagged) {
                return self.api.id(job).map(Some);
            }
            has_untagged |= jobs.iter().any(|job| !job["tags"].is_array());
            seen += jobs.len() as u64;
            if jobs.is_empty() || page["count"].as_u64().is_some_and(|all| seen >= all) {
                // A job that passed the filter but shows no tags may be ours, or may not.
                return if has_untagged {
                    Err(self.api.client.lacks("`tags` on a listed job"))
                } else {
                    Ok(None)
                };
            }
        }
        Err(ReplyError::EndlessList.into())
    }

    fn status(&self, id: &str, monitor: &Monitor) -> Result<JobStatus> {
        let job = self.api.get(&["jobs", id], &[("exclude_params", "true")], monitor)?;
        let (state, summary) = (&job["state"], self.api.text(&job["status"]).map(|text| text.to_lowercase()));
        let name = self.api.text(&state["status"]).map(|text| text.to_lowercase()).or(summary.clone());
        let name = name.ok_or_else(|| self.api.client.lacks("`status`"))?;
        let code = self.api.text(&state["reason_code"]).or(self.api.text(&state["reasonCode"]));
        let capped = code.as_deref() == Some(CAPPED) || summary.is_some_and(|text| text.contains("too long"));
        Ok(match name.as_str() {
            "queued" => JobStatus::Queued,
            "running" => JobStatus::Running,
            "completed" => JobStatus::Completed,
            "failed" => self.failure(state, code.as_deref()),
            _ if name.starts_with("cancel") && capped => self.failure(state, Some(CAPPED)),
            "cancelled" | "canceled" => JobStatus::Cancelled,
            _ => JobStatus::Other(name),
        })
    }

    fn result(&self, id: &str, _: &dyn Fn(&str) -> bool, monitor: &Monitor) -> Result<String> {
        self.api.download(self.api.client.address.at(&["jobs", id, "results"], &[]), monitor)
    }

    fn billed_seconds(&self, id: &str, monitor: &Monitor) -> Option<f64> {
        let metrics = self.api.get(&["jobs", id, "metrics"], &[], monitor).ok()?;
        metrics["usage"]["qpu_charge_time_seconds"].as_f64()
    }

    fn cancel(&self, id: &str, monitor: &Monitor) -> Result<()> {
        let url = self.api.client.address.at(&["jobs", id, "cancel"], &[]);
        self.api.ask(&HttpCall::new(Method::POST, url), monitor).map(drop)
    }
}
