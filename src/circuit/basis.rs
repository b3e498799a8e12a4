//! The two-qubit gates that a circuit can be written in.

use super::{Clocks, Gate};

/// The one two-qubit gate of a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// CX, or any gate that equals it up to one-qubit gates.
    Cx,
    /// ZZ at any angle.
    Zz,
}

/// The two-qubit gates of a circuit, and its depth in them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TwoQubitSize {
    pub(crate) gates: usize,
    pub(crate) depth: usize,
}

impl Basis {
    /// How many of this basis's gates a gate on one or two qubits takes.
    pub(crate) fn count(self, gate: &Gate) -> usize {
        gate.two_qubit()
            .map_or(0, |(entry, _)| if self == Self::Cx { entry.cx_count } else { entry.zz_count })
    }

    /// Appends `gate`, with this basis's gate in place of any other two-qubit gate.
    pub(crate) fn decompose(self, gate: &Gate, gates: &mut Vec<Gate>) {
        let Some((entry, [&a, &b])) = gate.two_qubit() else {
            gates.push(gate.clone());
            return;
        };
        let angle = gate.angle().unwrap_or_default();
        match (self, entry.to_zz) {
            (Self::Cx, _) => (entry.to_cx)(a, b, angle, gates),
            (Self::Zz, Some(to_zz)) => to_zz(a, b, angle, gates),
            (Self::Zz, None) => {
                let mut in_cx = Vec::new();
                (entry.to_cx)(a, b, angle, &mut in_cx);
                for part in &in_cx {
                    self.decompose(part, gates);
                }
            }
        }
    }

    /// The size of `gates` once they are written in this basis. A SWAP is free, since it only renames wires.
    pub(crate) fn size(self, gates: &[Gate]) -> TwoQubitSize {
        let width = gates.iter().filter_map(Gate::pair).map(|(a, b)| a.max(b).index() + 1).max();
        let (mut count, mut clocks) = (0, Clocks::new(width.unwrap_or(0)));
        for gate in gates {
            let Some((a, b)) = gate.pair() else { continue };
            if matches!(gate, Gate::Swap(..)) {
                clocks.exchange(a.index(), b.index());
            } else {
                count += self.count(gate);
                clocks.advance(a.index(), b.index(), self.count(gate) as u32);
            }
        }
        TwoQubitSize { gates: count, depth: clocks.depth() as usize }
    }
}
