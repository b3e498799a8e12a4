//! Writes two-qubit gates in one basis.

use crate::circuit::{Basis, Circuit};

/// Leaves `Cx` or `Zz` as the only two-qubit gate, [`Basis::count`] for each. Returns the number of gates added.
pub(crate) fn rebase(circuit: &mut Circuit, basis: Basis) -> usize {
    let mut gates = Vec::with_capacity(2 * circuit.gates.len());
    for gate in &circuit.gates {
        basis.decompose(gate, &mut gates);
    }
    let added = gates.len() - circuit.gates.len();
    circuit.gates = gates;
    added
}
