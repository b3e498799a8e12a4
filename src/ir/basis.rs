//! The two-qubit gates that a circuit can be written in.

use super::gate::Gate;

/// The one two-qubit gate of a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// CX, or any gate that equals it up to one-qubit gates.
    Cx,
    /// ZZ at any angle.
    Zz,
}

impl Basis {
    /// How many of this basis's gates a gate on one or two qubits takes.
    pub(crate) fn count(self, gate: &Gate) -> usize {
        match gate {
            Gate::Cx(..) | Gate::Cz(..) | Gate::Ecr(..) => 1,
            Gate::Zz(..) if self == Self::Zz => 1,
            Gate::Zz(..) | Gate::Xy(..) => 2,
            Gate::Swap(..) => 3,
            _ => 0,
        }
    }
}
