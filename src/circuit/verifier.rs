//! The invariants of a circuit, which are checked after every pass:
//!
//! - the qubits of each gate, and the measured qubits, exist and are distinct;
//! - angles are finite;
//! - a parity has three or more qubits, a phase one or more, and two segments have one non-zero length.

use super::{Circuit, Gate, Numbered};

/// A broken invariant, and its place.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Violation {
    #[error("gate {index}, {gate}: {invariant}")]
    InGate { index: usize, gate: String, invariant: Invariant },
    #[error("measurements: {invariant}")]
    InMeasurements { invariant: Invariant },
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Invariant {
    #[error("qubit {qubit} is outside a circuit of {qubits} qubits")]
    QubitExists { qubit: usize, qubits: usize },
    #[error("qubit {qubit} appears twice")]
    QubitsDiffer { qubit: usize },
    #[error("the angle is not finite")]
    FiniteAngle,
    #[error("the gate needs {needs}")]
    Width { needs: &'static str },
}

impl<Q: Numbered> Circuit<Q> {
    /// Names the first broken invariant.
    pub(crate) fn verify(&self) -> Result<(), Violation> {
        let mut last_users = vec![usize::MAX; self.qubits];
        for (index, gate) in self.gates.iter().enumerate() {
            claim(gate.qubits(), index, &mut last_users)
                .and_then(|()| verify_operands(gate))
                .map_err(|invariant| Violation::InGate { index, gate: format!("{gate:?}"), invariant })?;
        }
        claim(self.measured.iter().copied(), self.gates.len(), &mut last_users)
            .map_err(|invariant| Violation::InMeasurements { invariant })
    }
}

fn claim<Q: Numbered>(
    qubits: impl Iterator<Item = Q>,
    user: usize,
    last_users: &mut [usize],
) -> Result<(), Invariant> {
    for qubit in qubits.map(Q::index) {
        match last_users.get_mut(qubit) {
            None => return Err(Invariant::QubitExists { qubit, qubits: last_users.len() }),
            Some(last) if *last == user => return Err(Invariant::QubitsDiffer { qubit }),
            Some(last) => *last = user,
        }
    }
    Ok(())
}

fn verify_operands<Q: Numbered>(gate: &Gate<Q>) -> Result<(), Invariant> {
    if gate.angle().is_some_and(|angle| !angle.is_finite()) {
        return Err(Invariant::FiniteAngle);
    }
    let needs = match gate {
        Gate::Parity(qubits, _) if qubits.len() < 3 => "three or more qubits",
        Gate::Phase(tested, _) if tested.is_empty() => "a qubit",
        Gate::SegmentSwap { a, b, .. } if a.is_empty() || a.len() != b.len() => {
            "segments of one non-zero length"
        }
        _ => return Ok(()),
    };
    Err(Invariant::Width { needs })
}
