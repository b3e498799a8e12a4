//! What the user asks a service to run. The job file holds these types as they are.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::messages::RequestError;
use crate::base::Result;
use crate::problem::Bits;

/// The one backend that is free.
pub(super) const IONQ_SIMULATOR: &str = "simulator";
/// IBM's `mock_x` validates a job as `ibm_x` would, without running it.
pub(super) const IBM_MOCK_PREFIX: &str = "mock_";
/// The characters of an id or a backend's name. Real ones have a few dozen.
const LONGEST_NAME: usize = 200;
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
    text.len() <= LONGEST_NAME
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
        self.provider() == Provider::Ibm || self.backend != IONQ_SIMULATOR
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "provider", rename_all = "lowercase")]
pub(super) enum ProviderOptions {
    Ibm(IbmOptions),
    Ionq(IonqOptions),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct IbmOptions {
    pub(super) program: IbmProgram,
    /// The cap on QPU time. Without one, a single job may spend a plan's whole allowance.
    pub(super) max_seconds: u64,
    pub(super) decoupling: Option<Decoupling>,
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
}

/// A circuit as it goes over the wire.
#[derive(Clone, Debug)]
pub(super) enum Payload {
    Qasm(String),
    /// The `input` of an IonQ job.
    Json(Value),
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
