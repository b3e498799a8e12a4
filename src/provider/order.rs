//! What the user asks a service to run.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::problem::Bits;

/// The services.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Provider {
    Ibm,
    Ionq,
}

impl Provider {
    /// The service that names its backends in this way.
    pub(crate) fn of_backend(name: &str) -> Option<Self> {
        let ibm = name.starts_with("ibm_") || name.starts_with("mock_");
        let ionq = name == IONQ_SIMULATOR || name.starts_with("qpu.");
        ibm.then_some(Self::Ibm).or(ionq.then_some(Self::Ionq))
    }
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Ibm { "IBM" } else { "IonQ" })
    }
}

/// The one backend that is free.
const IONQ_SIMULATOR: &str = "simulator";

/// Two submissions are the same job if their orders are equal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) backend: String,
    pub(crate) shots: u64,
    #[serde(flatten)]
    pub(crate) options: Options,
    /// The SHA-256 digest of the circuit, as the report lists it.
    pub(crate) circuit: String,
}

impl Order {
    pub(crate) fn provider(&self) -> Provider {
        match self.options {
            Options::Ibm(_) => Provider::Ibm,
            Options::Ionq(_) => Provider::Ionq,
        }
    }

    pub(crate) fn is_paid(&self) -> bool {
        self.provider() == Provider::Ibm || self.backend != IONQ_SIMULATOR
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "provider", rename_all = "lowercase")]
pub(crate) enum Options {
    Ibm(IbmOptions),
    Ionq(IonqOptions),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct IbmOptions {
    pub(crate) program: Program,
    /// The cap on QPU time. Without one, a single job may spend a plan's whole allowance.
    pub(crate) max_seconds: u64,
    pub(crate) decoupling: Option<Decoupling>,
}

impl IbmOptions {
    /// IBM's limit for one job.
    pub(crate) const MOST_SECONDS: u64 = 10_800;

    /// Enough for the slowest devices, which rest 4 ms between shots.
    pub(crate) fn default_seconds(shots: u64) -> u64 {
        (10 + shots.div_ceil(200)).clamp(60, Self::MOST_SECONDS)
    }
}

/// IBM's programs that measure a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Program {
    #[default]
    Sampler,
    Executor,
}

/// IBM's pulse sequences for idle qubits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Decoupling {
    #[serde(rename = "XX")]
    #[value(name = "XX")]
    Xx,
    #[value(name = "XpXm")]
    XpXm,
    #[serde(rename = "XY4")]
    #[value(name = "XY4")]
    Xy4,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct IonqOptions {
    pub(crate) debiasing: bool,
    /// The simulator's noise model.
    pub(crate) noise: Option<String>,
    pub(crate) noise_seed: Option<u32>,
}

/// A circuit as it goes over the wire.
#[derive(Clone, Debug)]
pub(crate) enum Payload {
    Qasm(String),
    /// The `input` of an IonQ job.
    Json(Value),
}

/// Where the circuit's bits are in a readout of all qubits, which is what IonQ returns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Readout {
    pub(crate) qubits: usize,
    /// The qubit of each circuit bit.
    pub(crate) measured: Vec<usize>,
}

impl Readout {
    /// Drops the ancillas.
    pub(super) fn select(&self, qubits: &Bits) -> Bits {
        self.measured.iter().map(|&qubit| qubits[qubit]).collect()
    }

    pub(crate) fn is_valid(&self) -> bool {
        const MOST_QUBITS: usize = 1 << 24;
        self.qubits <= MOST_QUBITS && self.measured.iter().all(|&qubit| qubit < self.qubits)
    }
}
