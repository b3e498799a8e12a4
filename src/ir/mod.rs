//! The circuit IR: a flat list of gates.

mod gate;

#[allow(unused_imports)]
pub(crate) use gate::*;

/// Gates on qubits that start in |0⟩, then one measurement per classical bit. Global phase is ignored.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Circuit {
    pub(crate) qubits: usize,
    pub(crate) gates: Vec<Gate>,
    /// The qubit that each classical bit reads.
    pub(crate) measured: Vec<Qubit>,
}
