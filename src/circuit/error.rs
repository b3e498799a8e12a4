//! What can go wrong with a circuit, and with its simulation.

use super::Parameter;
use super::verifier::Violation;
use crate::base::{Diagnostic, ErrorKind, text};

/// The simulator's messages speak of "it", because its caller names the circuit.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CircuitError {
    #[error("the circuit is malformed: {violation}")]
    Malformed { violation: Violation },
    #[error("the circuit is malformed after the pass \"{pass}\": {violation}")]
    MalformedAfter { pass: &'static str, violation: Violation },
    #[error("no value is given for `{parameter}`")]
    Unbound { parameter: Parameter },
    #[error("it uses {qubits} qubits, and the limit is {limit}")]
    TooManyQubits { qubits: usize, limit: usize },
    #[error("it measures {bits} bits, and outcomes are listed for at most {}", u64::BITS)]
    TooManyBits { bits: usize },
    #[error("the state of its {qubits} qubits needs more than the {} of memory allowed", text::bytes(*.bytes as f64))]
    TooMuchMemory { qubits: usize, bytes: u64 },
    #[error(
        "the state of its {qubits} qubits reaches {amplitudes} amplitudes, too many to follow through all gates"
    )]
    TooMuchWork { qubits: usize, amplitudes: usize },
}

impl Diagnostic for CircuitError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::Unbound { .. }) { ErrorKind::Input } else { ErrorKind::Failure }
    }
}
