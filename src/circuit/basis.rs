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

/// The two-qubit count and depth in `basis`. A SWAP is free, since it only renames qubits.
pub(crate) fn size(gates: &[Gate], basis: Basis) -> (usize, usize) {
    let mut ready: Vec<usize> = Vec::new();
    let (mut count, mut depth) = (0, 0);
    for gate in gates {
        let Some([a, b]) = gate.pair().map(|(a, b)| [a.index(), b.index()]) else { continue };
        ready.resize(ready.len().max(a.max(b) + 1), 0);
        if matches!(gate, Gate::Swap(..)) {
            ready.swap(a, b);
            continue;
        }
        let end = ready[a].max(ready[b]) + basis.count(gate);
        (ready[a], ready[b]) = (end, end);
        count += basis.count(gate);
        depth = depth.max(end);
    }
    (count, depth)
}
