//! What a kind of file cannot hold.

use crate::base::{Action, Diagnostic, ErrorKind, Front, Library, Setting};

#[derive(Debug, thiserror::Error)]
pub(super) enum EmitError {
    #[error("OpenQASM 2 has no input parameters")]
    Qasm2Parameters,
    #[error("OpenQASM 2 has no {feature}, which the target {target} needs")]
    Qasm2Lacks { feature: &'static str, target: String },
    #[error("{}", not_ionq(&Library, .target))]
    NotIonq { target: String },
    #[error("Braket reads only OpenQASM 3")]
    BraketVersion,
    #[error("Braket's devices do not take the gates of the target {target}")]
    BraketTarget { target: String },
    #[error("IonQ's native gates cannot hold open parameters")]
    VerbatimParameters,
    #[error("IonQ's JSON has no parameters")]
    IonqParameters,
    #[error("{gate} is left, which this dialect cannot express")]
    Inexpressible { gate: String },
    #[error("the circuit and the dialect disagree on whether the qubits are physical, which is a bug")]
    WrongQubits,
}

fn not_ionq(front: &dyn Front, target: &str) -> String {
    format!("{} holds IonQ's native gates, but the target is {target}", front.action(Action::WriteIonqJson))
}

impl Diagnostic for EmitError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Inexpressible { .. } | Self::WrongQubits => ErrorKind::Failure,
            _ => ErrorKind::Input,
        }
    }

    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::NotIonq { target } => not_ionq(front, target),
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let (version, parametric) = (front.set(Setting::QasmVersion, &2), front.name(Setting::Parametric));
        Some(match self {
            Self::Qasm2Parameters => format!("drop {version}, or {parametric}"),
            Self::Qasm2Lacks { .. } => {
                format!("drop {version}, or use {}", front.set(Setting::Target, &"generic"))
            }
            Self::BraketVersion => format!("drop {version}"),
            Self::BraketTarget { .. } => {
                format!(
                    "use {} or {}",
                    front.set(Setting::Target, &"generic"),
                    front.set(Setting::Target, &"ionq")
                )
            }
            Self::VerbatimParameters => {
                format!("drop {parametric}, or use {}", front.set(Setting::Target, &"generic"))
            }
            Self::NotIonq { .. } => format!("use {}", front.set(Setting::Target, &"ionq")),
            Self::IonqParameters => {
                format!("drop {parametric}, or write {} instead", front.action(Action::WriteQasm))
            }
            Self::Inexpressible { .. } | Self::WrongQubits => return None,
        })
    }
}
