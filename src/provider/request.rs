//! The request for a job, as far as it can be made and checked without the network.

use serde_json::Value;

use super::circuit::CheckedCircuit;
use super::job_record::JobRecord;
use super::messages::{RequestError, ServiceNotice};
use super::order::{
    Decoupling, IONQ_SIMULATOR, IbmOptions, IbmProgram, IonqOptions, JobCircuit, Order, Provider,
    ProviderOptions, Twirling, is_name,
};
use super::service::Preflight;
use super::{ibm, ionq};
use crate::base::text::{count, percent};
use crate::base::{Result, Setting};
use crate::report::{self, Report};

/// The default cap on QPU time is enough for the slowest devices, which rest 4 ms between shots.
const SLOWEST_SHOTS_PER_SECOND: u64 = 200;
const SPARE_SECONDS: u64 = 10;
const LOWEST_DEFAULT_CAP: u64 = 60;

/// Where and how a circuit runs. An option of the other service is refused, not ignored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubmitOptions {
    /// The number of measurements.
    pub shots: u64,
    /// The device, such as `ibm_kingston` or `qpu.forte-1`. By default it is the report's IBM target, or IonQ's
    /// free simulator.
    pub backend: Option<String>,
    /// The service, where the backend's name does not tell.
    pub provider: Option<Provider>,
    /// IBM: the cap on the job's QPU time. By default it is 10 s plus 5 ms a shot, and at least 60 s.
    pub max_seconds: Option<u64>,
    /// IBM: dynamical decoupling of idle qubits.
    pub decoupling: Option<Decoupling>,
    /// IBM: Pauli twirling. That of gates needs a circuit without fractional gates.
    pub twirling: Option<Twirling>,
    /// IBM: the program, by default the sampler.
    pub program: Option<IbmProgram>,
    /// IonQ: debiasing, which needs 500 shots and raises the minimum price.
    pub debias: bool,
    /// IonQ: the simulator's noise model, such as `forte-1`.
    pub noise: Option<String>,
    /// IonQ: the seed of the noise model, from 1 to 2³¹.
    pub noise_seed: Option<u32>,
    /// IonQ: nothing is sent unless the price, its minimum included, is at most this amount in the account's currency.
    pub max_cost: Option<f64>,
    /// IonQ: send OpenQASM, which IonQ compiles again, in place of native gates.
    pub recompile: bool,
}

impl Default for SubmitOptions {
    fn default() -> Self {
        Self {
            shots: Self::DEFAULT_SHOTS,
            backend: None,
            provider: None,
            max_seconds: None,
            decoupling: None,
            twirling: None,
            program: None,
            debias: false,
            noise: None,
            noise_seed: None,
            max_cost: None,
            recompile: false,
        }
    }
}

impl SubmitOptions {
    /// The default of `shots`.
    pub const DEFAULT_SHOTS: u64 = 1000;
    /// IBM's limit on `max_seconds`.
    pub const HIGHEST_CAP: u64 = 10_800;
    /// IonQ's limit on `noise_seed`.
    pub const HIGHEST_NOISE_SEED: u32 = 1 << 31;

    fn backend<'a>(&'a self, report: &'a Report) -> Result<&'a str> {
        let target = report.circuit.target.as_str();
        match &self.backend {
            Some(backend) => Ok(backend),
            None if target == "ionq" => Ok(IONQ_SIMULATOR),
            None if Provider::by_naming(target).is_some() && is_name(target) => Ok(target),
            None => Err(RequestError::NoBackend { target: target.into() }.into()),
        }
    }

    pub(super) fn check_ranges(&self) -> Result<()> {
        let refuse = |setting, range: String| Err(RequestError::OutOfRange { setting, range }.into());
        if self.shots == 0 {
            return refuse(Setting::Shots, "at least 1".into());
        }
        if self.max_seconds.is_some_and(|cap| !(1..=Self::HIGHEST_CAP).contains(&cap)) {
            return refuse(Setting::MaxSeconds, format!("from 1 to {}", Self::HIGHEST_CAP));
        }
        if self.noise_seed.is_some_and(|seed| !(1..=Self::HIGHEST_NOISE_SEED).contains(&seed)) {
            return refuse(Setting::NoiseSeed, format!("from 1 to {}", Self::HIGHEST_NOISE_SEED));
        }
        if self.max_cost.is_some_and(|amount| !(0.0..f64::INFINITY).contains(&amount)) {
            return refuse(Setting::MaxCost, "a number from 0 up".into());
        }
        if self.noise_seed.is_some() && self.noise.is_none() {
            return Err(RequestError::SeedWithoutNoise.into());
        }
        Ok(())
    }

    /// The options of a job with so many `shots` in all.
    pub(super) fn of_provider(&self, provider: Provider, shots: u64) -> Result<ProviderOptions> {
        for (setting, owner, is_given) in [
            (Setting::MaxSeconds, Provider::Ibm, self.max_seconds.is_some()),
            (Setting::Decoupling, Provider::Ibm, self.decoupling.is_some()),
            (Setting::Twirling, Provider::Ibm, self.twirling.is_some()),
            (Setting::Program, Provider::Ibm, self.program.is_some()),
            (Setting::Debias, Provider::Ionq, self.debias),
            (Setting::Noise, Provider::Ionq, self.noise.is_some()),
            (Setting::MaxCost, Provider::Ionq, self.max_cost.is_some()),
            (Setting::Recompile, Provider::Ionq, self.recompile),
        ] {
            if is_given && owner != provider {
                return Err(RequestError::ForeignOption { setting, owner, provider }.into());
            }
        }
        let enough = SPARE_SECONDS + shots.div_ceil(SLOWEST_SHOTS_PER_SECOND);
        Ok(match provider {
            Provider::Ibm => ProviderOptions::Ibm(IbmOptions {
                program: self.program.unwrap_or_default(),
                max_seconds: self.max_seconds.unwrap_or(enough.clamp(LOWEST_DEFAULT_CAP, Self::HIGHEST_CAP)),
                decoupling: self.decoupling,
                twirling: self.twirling,
            }),
            Provider::Ionq => ProviderOptions::Ionq(IonqOptions {
                debiasing: self.debias,
                noise: self.noise.clone(),
                noise_seed: self.noise_seed,
                recompile: self.recompile,
            }),
        })
    }
}

/// The request for a job, which is not sent until a [`Submission`](super::Submission) does so.
#[derive(Debug)]
pub struct JobRequest {
    /// What the job file will hold, unless it holds this job already.
    pub(super) record: JobRecord,
    pub(super) circuits: Vec<JobCircuit>,
    pub(super) max_cost: Option<f64>,
    /// The id of the IBM batch that the job joins.
    pub(super) batch: Option<String>,
    body: Value,
    summary: Preflight,
}

impl JobRequest {
    /// The request to run one circuit. It uses neither the network nor any file.
    ///
    /// # Errors
    /// If the service is known to refuse this circuit with these options.
    pub fn new(circuit: &CheckedCircuit, options: &SubmitOptions) -> Result<Self> {
        options.check_ranges()?;
        let backend = options.backend(&circuit.report)?;
        let provider = Provider::of_backend(backend, options.provider)?;
        let sent = circuit.for_job(provider, options.recompile, options.shots)?;
        let order = Order {
            backend: backend.into(),
            shots: options.shots,
            options: options.of_provider(provider, options.shots)?,
            circuit: report::digest(&circuit.text),
        };
        let summary = summary(&circuit.report, &order);
        let readout = sent.readout(circuit.report.ansatz.start.len());
        let record = JobRecord::new(order, readout, circuit.report_json.clone())?;
        Ok(Self { max_cost: options.max_cost, summary, ..Self::of_record(record, vec![sent])? })
    }

    /// The request for the job that `record` describes, with no cap on its price and nothing to say about it.
    pub(super) fn of_record(record: JobRecord, circuits: Vec<JobCircuit>) -> Result<Self> {
        let body = body(&record, &circuits)?;
        Ok(Self { record, circuits, max_cost: None, batch: None, body, summary: Preflight::default() })
    }

    /// The service that it goes to.
    pub fn provider(&self) -> Provider {
        self.record.provider()
    }

    /// The device that it is for.
    pub fn backend(&self) -> &str {
        self.record.backend()
    }

    /// Whether the job is charged for. IonQ's simulator and IBM's mock devices are free.
    pub fn is_paid(&self) -> bool {
        self.record.order.is_paid()
    }

    /// The JSON that the service is sent. [`Connection::request_head`](super::Connection::request_head) has the rest.
    pub fn body(&self) -> &Value {
        &self.body
    }

    /// What will run, as far as that is known without asking the service.
    pub fn summary(&self) -> &Preflight {
        &self.summary
    }
}

/// The body of the request that creates the job, unless the service is known to refuse it.
pub(super) fn body(record: &JobRecord, circuits: &[JobCircuit]) -> Result<Value> {
    let order = &record.order;
    match &order.options {
        ProviderOptions::Ibm(options) => ibm::request(order, options, circuits, record.tag()),
        ProviderOptions::Ionq(options) => ionq::request(order, options, &circuits[0].payload, record.tag()),
    }
}

fn summary(report: &Report, order: &Order) -> Preflight {
    let mut summary = Preflight::default();
    let (circuit, backend) = (&report.circuit, &order.backend);
    let shots = count(order.shots as usize, "shot");
    summary.facts.push(("Job", format!("{shots} on {backend} ({}), {}", order.provider(), order.options)));

    let gates = count(circuit.two_qubit_gates.unwrap_or(0), "two-qubit gate");
    let mut size = format!("{}, {gates}", count(circuit.qubits.unwrap_or(0), "qubit"));
    if let Some(fidelity) = circuit.estimated_fidelity {
        size += &format!(", estimated fidelity {}", percent(fidelity));
    }
    summary.facts.push(("Circuit", size));

    if let Some(ideal) = &report.prediction {
        let mut shots = format!("{} of shots beat the seed without noise", percent(ideal.p_better));
        if let Some(noisy) = &ideal.noisy {
            shots += &format!(", and {} with it", percent(noisy.p_better));
        }
        summary.facts.push(("Predicted", shots));
    }

    if order.provider() == Provider::Ibm {
        summary.warn_of_other_device(&circuit.target, backend);
    }
    if matches!(&order.options, ProviderOptions::Ionq(ionq) if ionq.recompile && ionq.noise.is_some()) {
        summary.warn(ServiceNotice::RecompiledUnderNoise);
    }
    for text in report.warnings() {
        summary.warn(ServiceNotice::FromReport { text: text.clone() });
    }
    summary
}
