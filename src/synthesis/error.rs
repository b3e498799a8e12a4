//! Why a program gets no circuit.

use crate::base::{Diagnostic, Front, Setting};

/// A block of a program that has no construction in gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoCircuit {
    #[error("its phase must compare the cost with a threshold, which takes reversible arithmetic")]
    Threshold,
    #[error(
        "it must prepare the uniform state of the feasible strings, \
         and that is built only for free bits and fixed numbers of ones"
    )]
    UniformState,
    #[error(
        "its walk on the cycle must compute the index of each feasible string, \
         and that is built only where every string is feasible or penalised"
    )]
    CycleIndex,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SynthesisError {
    #[error("the algorithm has no circuit, since {0}")]
    NoCircuit(#[from] NoCircuit),
    #[error("the circuit needs {bits} qubits, and {target} has {qubits} that work together")]
    TooWide { bits: usize, target: String, qubits: usize },
}

impl Diagnostic for SynthesisError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let Self::TooWide { qubits, .. } = self else { return None };
        Some(format!("use {} or less, or a larger target", front.set(Setting::Qubits, qubits)))
    }
}
