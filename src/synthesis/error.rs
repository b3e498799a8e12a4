//! Why a program gets no circuit.

use crate::base::text::count;
use crate::base::{Diagnostic, Front, Setting};

/// A block of a program that has no construction in gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoCircuit {
    #[error("its phase compares whole numbers with the threshold, and this cost is not rounded to any")]
    Threshold,
    #[error(
        "it must prepare the uniform state of the feasible strings, and no efficient circuit for that is known \
         beyond free bits, fixed numbers of ones and tours"
    )]
    UniformState,
    #[error(
        "its walk on the cycle must count the feasible strings below each, and no efficient circuit for that is known \
         beyond free bits, fixed numbers of ones and tours"
    )]
    CycleIndex,
    #[error(
        "the index of a feasible string has more than {most_bits} bits, which is past the precision of angles"
    )]
    WideIndex { most_bits: i32 },
    #[error(
        "its index must count the ones of many groups at once, and the gates grow exponentially with those"
    )]
    InterleavedGroups,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SynthesisError {
    #[error("the algorithm has no circuit, since {0}")]
    NoCircuit(#[from] NoCircuit),
    #[error("the circuit needs {bits} qubits, and {target} has {qubits} that work together")]
    TooWide { bits: usize, target: String, qubits: usize },
    #[error("the algorithm needs {} on this problem, and may have {allowed}", count(*needed, "ancilla"))]
    TooFewAncillas { needed: usize, allowed: usize },
}

impl Diagnostic for SynthesisError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::NoCircuit(_) => None,
            Self::TooWide { qubits, .. } => {
                Some(format!("use {} or less, or a larger target", front.set(Setting::Qubits, qubits)))
            }
            Self::TooFewAncillas { needed, .. } => Some(format!(
                "allow {} on a target with room for them, or narrow the window with {}",
                front.set(Setting::Ancillas, needed),
                front.name(Setting::Qubits)
            )),
        }
    }
}
