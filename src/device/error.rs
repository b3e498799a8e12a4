//! What a target refuses.

use super::Target;
use crate::base::text::quoted;
use crate::base::{Diagnostic, Error, ErrorKind, Front, Setting};
use crate::circuit::{CircuitBit, PhysicalQubit};

#[derive(Debug, thiserror::Error)]
pub(super) enum TargetError {
    #[error("no built-in target is named {}", quoted(.name))]
    UnknownName { name: String },
    #[error("the target {target} has no fractional gates")]
    NoFractionalGates { target: String },
    #[error("an `rzz` angle must lie in (0, π/2], which an open parameter cannot promise")]
    OpenFractionalAngle,
    #[error("{device} cannot run gate {number} (on {}): {obstacle}", list(.qubits))]
    CannotRunGate { device: String, number: usize, qubits: Vec<PhysicalQubit>, obstacle: Obstacle },
    #[error("{device} cannot run the measurement of {bit}: {obstacle}")]
    CannotMeasure { device: String, bit: CircuitBit, obstacle: Obstacle },
    #[error("routing went wrong, which is a bug: {cause}")]
    Misrouted { cause: Error },
    #[error("{gate} is left, which is not lowered for IonQ")]
    NotLowered { gate: String },
}

/// Why a device cannot run a gate or a measurement.
#[derive(Debug, thiserror::Error)]
pub(super) enum Obstacle {
    #[error("it has {qubits} qubits, so there is no {qubit}")]
    NoSuchQubit { qubit: PhysicalQubit, qubits: usize },
    #[error("{qubit} is broken")]
    BrokenQubit { qubit: PhysicalQubit },
    #[error("`{gate}` is absent or broken on this pair")]
    NoCoupling { gate: &'static str },
    #[error("`{gate}` runs only in the other direction on this pair")]
    WrongDirection { gate: &'static str },
    #[error("an `rzz` angle must be a number in (0, π/2]")]
    RzzAngle,
    #[error("its gates are rz, sx, x, {}{entangler}", if *.fractional { "rx, rzz, " } else { "" })]
    NotNative { entangler: &'static str, fractional: bool },
}

fn list(qubits: &[PhysicalQubit]) -> String {
    qubits.iter().map(PhysicalQubit::to_string).collect::<Vec<_>>().join(", ")
}

impl Diagnostic for TargetError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Misrouted { .. } | Self::NotLowered { .. } => ErrorKind::Failure,
            _ => ErrorKind::Input,
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let fractional = front.name(Setting::Fractional);
        Some(match self {
            Self::UnknownName { .. } => {
                format!("use one of {}", Target::names().collect::<Vec<_>>().join(", "))
            }
            Self::NoFractionalGates { .. } => {
                format!("drop {fractional}, or choose a device that calibrates `rzz`, such as ibm_kingston")
            }
            Self::OpenFractionalAngle => format!("drop {fractional} or {}", front.name(Setting::Parametric)),
            Self::CannotRunGate { .. } | Self::CannotMeasure { .. } => "compile for this device".into(),
            Self::Misrouted { .. } | Self::NotLowered { .. } => return None,
        })
    }
}
