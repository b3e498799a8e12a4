//! Why a job is not sent: the circuit, the options and the backend do not fit together.

use super::Advice;
use crate::base::text::{bytes, quoted};
use crate::base::{Action, Diagnostic, Error, ErrorKind, Front, Library, Notice, Setting};
use crate::provider::order::Provider;

#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum RequestError {
    #[error("is not the report's circuit, or was edited, so its shots would be decoded wrongly")]
    ForeignCircuit,
    #[error("is not valid JSON: {cause}")]
    NotJson { cause: String },
    #[error("the circuit was compiled for the target {target}, which {provider} cannot run")]
    WrongTarget { target: String, provider: Provider },
    #[error("IBM takes OpenQASM, not IonQ's JSON")]
    IonqJsonForIbm,
    #[error("the circuits are for a target that {provider} cannot run")]
    ForeignTarget { provider: Provider },
    #[error("the price at IonQ is not known, so nothing is sent")]
    NoPrice { cause: Option<Notice> },
    #[error("IonQ runs its native JSON as it is, and compiles only OpenQASM again")]
    RecompiledJson,

    #[error("the report's target, {target}, is no service's device")]
    NoBackend { target: String },
    #[error("{} is no name of a backend; expected a name such as ibm_kingston or qpu.forte-1", quoted(.backend))]
    BadBackendName { backend: String },
    #[error("{} is not named like a backend of IBM (ibm_...) or IonQ (simulator, qpu....)", quoted(.backend))]
    UnknownProvider { backend: String },
    #[error("{backend} is a backend of {owner}, not of {chosen}")]
    WrongProvider { backend: String, owner: Provider, chosen: Provider },
    #[error("there is no device {} among yours: {}", quoted(.backend), .known.join(", "))]
    UnknownBackend { backend: String, known: Vec<String> },

    #[error("{}", self.statement(&Library))]
    ForeignOption { setting: Setting, owner: Provider, provider: Provider },
    #[error("{}", self.statement(&Library))]
    OutOfRange { setting: Setting, range: String },
    #[error("an {provider} job has at most {most} shots")]
    TooManyShots { provider: Provider, most: u64 },
    #[error("IBM's executor has no dynamical decoupling")]
    ExecutorDecoupling,
    #[error("IBM's executor has no option for twirling")]
    ExecutorTwirling,
    #[error("IBM does not twirl the gates of a circuit that has fractional gates")]
    TwirledFractionalGates,
    #[error("IonQ's simulator has no debiasing")]
    SimulatorDebiasing,
    #[error("debiasing needs at least {fewest} shots")]
    TooFewToDebias { fewest: u64 },
    #[error("a noise model is for the simulator only")]
    NoiseOnDevice,
    #[error("a seed for the noise needs a noise model")]
    SeedWithoutNoise,
    #[error("the request has {}, and {provider} takes {} MB", bytes(*.size as f64), .limit / 1_000_000)]
    TooLarge { provider: Provider, size: usize, limit: usize },

    #[error("{backend} does not couple ${a} and ${b}; compile for this device")]
    Uncoupled { backend: String, a: u32, b: u32 },
    /// The cause ends with the advice to compile for the device.
    #[error("{}", self.statement(&Library))]
    DeviceChanged { backend: String, cause: Error },
    /// The same, for the circuits of a run of `solve`.
    #[error("{}", self.statement(&Library))]
    StaleJournal { cause: Error },
    #[error("{backend} is retired")]
    Retired { backend: String },
    #[error("{backend} has {qubits} qubits, and the circuit needs {needed}")]
    TooFewQubits { backend: String, qubits: u64, needed: usize },
    #[error("{backend} has no gate {}", quoted(.gate))]
    UnknownGate { backend: String, gate: String },
    #[error("IonQ's simulator has no noise model {}; it has {}", quoted(.model), .known.join(", "))]
    UnknownNoiseModel { model: String, known: Vec<String> },
}

impl Diagnostic for RequestError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::NoPrice { .. }) { ErrorKind::Failure } else { ErrorKind::Input }
    }

    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::ForeignOption { setting, owner, provider } => {
                format!("{} is for {owner}, and this job goes to {provider}; drop it", front.name(*setting))
            }
            Self::OutOfRange { setting, range } => format!("{} must be {range}", front.name(*setting)),
            Self::DeviceChanged { backend, cause } => format!(
                "{} as it is today: {}, then {}",
                cause.worded(front),
                front.action_on(Action::SaveCalibration, backend),
                front.set(Setting::Target, &format!("{backend}.json"))
            ),
            Self::StaleJournal { cause } => format!(
                "{} as it is today: give {} a new folder and no {}. To keep what the rounds have found, give {} the \
                 `best` of the last outcome.json in the old folder",
                cause.worded(front),
                front.name(Setting::Journal),
                front.name(Setting::Target),
                front.name(Setting::Start)
            ),
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        use Setting::{Ancillas, Backend, Debias, Decoupling, Noise, Program, Qubits, Shots, Target};
        let (name, action) = (|setting| front.name(setting), |action| front.action(action));
        let ionq = front.set(Target, &"ionq");
        Some(match self {
            Self::ForeignCircuit => format!(
                "compile again with {} and {} (or {}) in one go",
                action(Action::WriteReport),
                action(Action::WriteQasm),
                action(Action::WriteIonqJson)
            ),
            Self::WrongTarget { provider: Provider::Ibm, .. } => {
                format!("compile with {} set to the device", name(Target))
            }
            Self::ForeignTarget { .. } => format!("drop {}", name(Target)),
            Self::NoPrice { cause } => cause.as_ref()?.worded(front),
            Self::WrongTarget { .. } => format!("compile with {ionq}"),
            Self::IonqJsonForIbm | Self::RecompiledJson => {
                format!("give the file that {} wrote", action(Action::WriteQasm))
            }
            Self::NoBackend { .. } => format!(
                "compile with {} or {ionq}, or name a device with {}",
                front.set(Target, &"ibm_kingston"),
                name(Backend)
            ),
            Self::UnknownProvider { .. } => {
                format!("check it with {}, or add {}", action(Action::ListBackends), name(Setting::Provider))
            }
            Self::WrongProvider { .. } => format!("drop {}", name(Setting::Provider)),
            Self::TooManyShots { .. } => Advice::FewerShots.statement(front),
            Self::ExecutorDecoupling => format!("drop {} or {}", name(Decoupling), name(Program)),
            Self::ExecutorTwirling => format!("drop {} or {}", name(Setting::Twirling), name(Program)),
            Self::TwirledFractionalGates => format!(
                "give {}, or compile without {}",
                front.set(Setting::Twirling, &"measure"),
                name(Setting::Fractional)
            ),
            Self::UnknownGate { .. } => format!(
                "send the OpenQASM file with {}, so that IonQ compiles it for the device",
                name(Setting::Recompile)
            ),
            Self::SimulatorDebiasing => {
                format!("drop {}, or name a device with {}", name(Debias), name(Backend))
            }
            Self::TooFewToDebias { .. } => format!("raise {}, or drop {}", name(Shots), name(Debias)),
            Self::NoiseOnDevice => {
                format!("drop {}, or give {}", name(Noise), front.set(Backend, &"simulator"))
            }
            Self::SeedWithoutNoise => format!("give {}", name(Noise)),
            Self::TooLarge { .. } => Advice::FewerGates.statement(front),
            Self::Retired { .. } => format!("{} lists the other devices", action(Action::ListBackends)),
            Self::TooFewQubits { .. } => format!("compile with {} and {}", name(Qubits), name(Ancillas)),
            _ => return None,
        })
    }
}
