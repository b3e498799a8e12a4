//! Why a circuit cannot be simulated with its noise.

use crate::base::{Diagnostic, ErrorKind, Front, Setting, text};

#[derive(Debug, thiserror::Error)]
pub(in crate::device) enum NoiseError {
    #[error("the target {target} has no error rates to simulate or to scale")]
    Uncalibrated { target: String },
    #[error("its gates connect {qubits} qubits, too many to simulate with faults")]
    TooLarge { qubits: usize },
    #[error("it measures {bits} bits, too many to list every outcome")]
    TooManyBits { bits: usize },
    #[error("simulating it with faults needs {}, and {} is allowed", text::bytes(*.needed), text::bytes(*.allowed))]
    TooMuchMemory { needed: f64, allowed: f64 },
}

impl Diagnostic for NoiseError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::Uncalibrated { .. }) { ErrorKind::Input } else { ErrorKind::Failure }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::Uncalibrated { .. } => Some(format!(
                "compile for a calibrated target, such as {}",
                front.set(Setting::Target, &"ibm_kingston")
            )),
            Self::TooLarge { .. } => {
                Some(format!("for a smaller circuit, compile with a lower {}", front.name(Setting::Qubits)))
            }
            Self::TooManyBits { .. } => None,
            Self::TooMuchMemory { .. } => Some(format!("raise {}", front.name(Setting::MaxMemory))),
        }
    }
}
