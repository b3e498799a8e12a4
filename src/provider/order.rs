//! What the user asks a service to run. The job file holds these types as they are.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::messages::RequestError;
use crate::base::Result;
use crate::circuit::Circuit;
use crate::problem::Bits;

/// The one backend of IonQ that is free.
pub(super) const IONQ_SIMULATOR: &str = "simulator";
/// The noise model under which IonQ's simulator gives exact probabilities.
pub(super) const IONQ_NO_NOISE: &str = "ideal";
/// IBM's `mock_x` validates a job as `ibm_x` would, without running it and without a charge.
pub(super) const IBM_MOCK_PREFIX: &str = "mock_";
/// The characters of an id or a backend's name. Real ones have a few dozen.
const LONGEST_ID: usize = 200;
/// A wider readout is a damaged file, and each of its keys would take megabytes.
const WIDEST_READOUT: usize = 1 << 24;

/// The services: IBM Quantum and IonQ's cloud.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Provider {
    #[strum(to_string = "IBM")]
    Ibm,
    #[strum(to_string = "IonQ")]
    Ionq,
}

impl Provider {
    /// The service that has `backend`. `chosen` decides where the name does not tell.
    ///
    /// # Errors
    /// If the name is of another service than the chosen one, or if neither tells.
    pub fn of_backend(backend: &str, chosen: Option<Self>) -> Result<Self> {
        check_backend_name(backend)?;
        match (Self::by_naming(backend), chosen) {
            (Some(owner), Some(chosen)) if owner != chosen => {
                Err(RequestError::WrongProvider { backend: backend.into(), owner, chosen }.into())
            }
            (Some(provider), _) | (None, Some(provider)) => Ok(provider),
            (None, None) => Err(RequestError::UnknownProvider { backend: backend.into() }.into()),
        }
    }

    /// Whether a job on `backend` is charged for. IonQ's simulator and IBM's mock devices are free.
    pub fn charges_for(self, backend: &str) -> bool {
        match self {
            Self::Ibm => !backend.starts_with(IBM_MOCK_PREFIX),
            Self::Ionq => backend != IONQ_SIMULATOR,
        }
    }

    /// The service that names its backends in this way.
    pub(super) fn by_naming(backend: &str) -> Option<Self> {
        if backend.starts_with("ibm_") || backend.starts_with(IBM_MOCK_PREFIX) {
            Some(Self::Ibm)
        } else if backend == IONQ_SIMULATOR || backend.starts_with("qpu.") {
            Some(Self::Ionq)
        } else {
            None
        }
    }
}

/// Whether `text` can stand as one segment of a path, and be shown as it is.
pub(super) fn is_name(text: &str) -> bool {
    text.len() <= LONGEST_ID
        && text.bytes().all(|byte| byte.is_ascii_graphic())
        && !text.trim_matches('.').is_empty()
}

pub(super) fn check_backend_name(backend: &str) -> Result<()> {
    if is_name(backend) {
        Ok(())
    } else {
        Err(RequestError::BadBackendName { backend: backend.into() }.into())
    }
}

/// Two submissions are the same job if their orders are equal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) backend: String,
    pub(super) shots: u64,
    #[serde(flatten)]
    pub(super) options: ProviderOptions,
    /// The SHA-256 digest of the circuit, as the report lists it.
    pub(super) circuit: String,
}

impl Order {
    pub(super) fn provider(&self) -> Provider {
        match self.options {
            ProviderOptions::Ibm(_) => Provider::Ibm,
            ProviderOptions::Ionq(_) => Provider::Ionq,
        }
    }

    pub(super) fn is_paid(&self) -> bool {
        self.provider().charges_for(&self.backend)
    }

    /// IBM's cap on the job's QPU time.
    pub(super) fn max_seconds(&self) -> Option<u64> {
        if let ProviderOptions::Ibm(options) = &self.options { Some(options.max_seconds) } else { None }
    }

    pub(super) fn set_max_seconds(&mut self, seconds: u64) {
        if let ProviderOptions::Ibm(options) = &mut self.options {
            options.max_seconds = seconds;
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "provider", rename_all = "lowercase")]
pub(super) enum ProviderOptions {
    Ibm(IbmOptions),
    Ionq(IonqOptions),
}

impl fmt::Display for ProviderOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let switch = |is_on: bool| if is_on { "on" } else { "off" };
        match self {
            Self::Ibm(ibm) => {
                write!(f, "dynamical decoupling {}", switch(ibm.decoupling.is_some()))?;
                if let Some(twirling) = ibm.twirling {
                    write!(f, ", twirling of {twirling}")?;
                }
            }
            Self::Ionq(ionq) => {
                let form = if ionq.recompile { "OpenQASM that IonQ compiles again" } else { "native gates" };
                write!(f, "{form}, debiasing {}", switch(ionq.debiasing))?;
                if let Some(model) = &ionq.noise {
                    write!(f, ", noise model {model}")?;
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct IbmOptions {
    pub(super) program: IbmProgram,
    /// The cap on QPU time. Without one, a single job may spend a plan's whole allowance.
    pub(super) max_seconds: u64,
    pub(super) decoupling: Option<Decoupling>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) twirling: Option<Twirling>,
}

/// What IBM wraps in random Pauli gates, which turns coherent errors and a biased readout into random noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Twirling {
    /// The measurements
    #[strum(to_string = "measurements")]
    Measure,
    /// The two-qubit gates, in a circuit without fractional gates
    #[strum(to_string = "gates")]
    Gates,
    /// Both
    #[strum(to_string = "gates and measurements")]
    All,
}

impl Twirling {
    pub(super) fn has_gates(self) -> bool {
        self != Self::Measure
    }

    pub(super) fn has_measurements(self) -> bool {
        self != Self::Gates
    }
}

/// IBM's programs that measure a circuit. That the executor runs OpenQASM is not confirmed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are IBM's names")]
pub enum IbmProgram {
    #[default]
    Sampler,
    Executor,
}

/// IBM's pulse sequences for idle qubits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are IBM's names")]
pub enum Decoupling {
    #[serde(rename = "XX")]
    #[cfg_attr(feature = "cli", value(name = "XX"))]
    Xx,
    #[cfg_attr(feature = "cli", value(name = "XpXm"))]
    XpXm,
    #[serde(rename = "XY4")]
    #[cfg_attr(feature = "cli", value(name = "XY4"))]
    Xy4,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct IonqOptions {
    pub(super) debiasing: bool,
    /// The simulator's noise model.
    pub(super) noise: Option<String>,
    pub(super) noise_seed: Option<u32>,
    /// Whether the circuit goes as OpenQASM.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) recompile: bool,
}

/// A circuit as it goes over the wire.
#[derive(Clone, Debug)]
pub(super) enum Payload {
    Qasm(String),
    /// The `input` of an IonQ job.
    Json(Value),
}

/// One circuit of a job. A job for IonQ has only one.
#[derive(Clone, Debug)]
pub(super) struct JobCircuit {
    /// On a device of IBM's, wire n is the qubit `$n`.
    pub(super) gates: Circuit,
    pub(super) payload: Payload,
    pub(super) shots: u64,
}

/// What the job file keeps of each of the circuits that one job runs for `solve` at IBM.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct BundledShape {
    pub(super) bits: usize,
    pub(super) shots: u64,
}

impl BundledShape {
    pub(super) fn readout(&self) -> Readout {
        Readout { qubits: self.bits, measured: (0..self.bits).collect() }
    }

    pub(super) fn is_valid(&self) -> bool {
        self.bits <= WIDEST_READOUT
    }
}

/// What a job is expected to cost. Each service has one of the two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Charge {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) qpu_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) price: Option<f64>,
}

impl std::ops::AddAssign for Charge {
    fn add_assign(&mut self, other: Self) {
        let sum = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(|a, b| a + b);
        self.qpu_seconds = sum(self.qpu_seconds, other.qpu_seconds);
        self.price = sum(self.price, other.price);
    }
}

/// Where the circuit's bits are in a readout of all qubits, which is what IonQ returns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Readout {
    pub(super) qubits: usize,
    /// The qubit of each circuit bit.
    pub(super) measured: Vec<usize>,
}

impl Readout {
    /// Drops the ancillas.
    pub(super) fn select(&self, qubits: &Bits) -> Bits {
        self.measured.iter().map(|&qubit| qubits[qubit]).collect()
    }

    pub(super) fn is_valid(&self) -> bool {
        self.qubits <= WIDEST_READOUT && self.measured.iter().all(|&qubit| qubit < self.qubits)
    }
}
