//! Circuits and their size.

use super::{CircuitBit, Clocks, Gate, Numbered, PhysicalQubit, Wire, wires_needed};
use crate::ansatz::Angles;

/// Gates on qubits that start in |0⟩, then one measurement per circuit bit. Global phase is ignored.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Circuit<Q = Wire> {
    pub(crate) qubits: usize,
    pub(crate) gates: Vec<Gate<Q>>,
    /// The qubit that each circuit bit reads.
    pub(crate) measured: Vec<Q>,
}

/// The size of a circuit. A logical gate on more than two qubits counts as one two-qubit gate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Metrics {
    /// The qubits that a gate or a measurement touches.
    pub(crate) qubits: usize,
    pub(crate) gates: usize,
    pub(crate) depth: usize,
    pub(crate) two_qubit_gates: usize,
    pub(crate) two_qubit_depth: usize,
}

impl Circuit {
    /// A circuit that measures its first `bits` wires, and is as wide as its gates need.
    pub(crate) fn new(bits: usize, gates: Vec<Gate>) -> Self {
        let qubits = wires_needed(&gates).max(bits);
        Self { qubits, gates, measured: (0..bits).map(|bit| CircuitBit::new(bit).wire()).collect() }
    }

    /// The same circuit with wire n on the physical qubit n.
    #[cfg(any(test, feature = "verify"))]
    pub(crate) fn to_physical(&self) -> Circuit<PhysicalQubit> {
        self.map_qubits(|wire| PhysicalQubit(wire.0))
    }
}

impl<Q: Numbered> Circuit<Q> {
    /// Each circuit bit, with the qubit that it reads.
    pub(crate) fn measurements(&self) -> impl Iterator<Item = (CircuitBit, Q)> {
        (0..).map(CircuitBit).zip(self.measured.iter().copied())
    }

    /// The qubits that a gate or a measurement touches, in ascending order.
    pub(crate) fn used_qubits(&self) -> Vec<Q> {
        let mut used: Vec<Q> =
            self.gates.iter().flat_map(Gate::qubits).chain(self.measured.clone()).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    pub(crate) fn metrics(&self) -> Metrics {
        let (mut all, mut entangling) = (Clocks::new(self.qubits), Clocks::new(self.qubits));
        let mut two_qubit_gates = 0;
        for gate in &self.gates {
            all.run(gate.qubits(), 1);
            if gate.width() > 1 {
                entangling.run(gate.qubits(), 1);
                two_qubit_gates += 1;
            }
        }
        let only_measured = self.measured.iter().filter(|qubit| all.at(qubit.index()) == 0).count();
        Metrics {
            qubits: (0..self.qubits).filter(|&qubit| all.at(qubit) > 0).count() + only_measured,
            gates: self.gates.len(),
            depth: all.depth() as usize,
            two_qubit_gates,
            two_qubit_depth: entangling.depth() as usize,
        }
    }

    /// See [`Angle::with_angles`](super::Angle::with_angles).
    pub(crate) fn with_angles(mut self, angles: &Angles, parametric: bool) -> Self {
        self.gates = self.gates.into_iter().map(|gate| gate.with_angles(angles, parametric)).collect();
        self
    }

    /// The same circuit on other qubits. It is widened if they need that.
    pub(crate) fn map_qubits<R: Numbered>(&self, mut map: impl FnMut(Q) -> R) -> Circuit<R> {
        let mut qubits = self.qubits;
        let mut map = |old: Q| {
            let new = map(old);
            qubits = qubits.max(new.index() + 1);
            new
        };
        let gates = self.gates.iter().map(|gate| gate.map_qubits(&mut map)).collect();
        let measured = self.measured.iter().map(|&qubit| map(qubit)).collect();
        Circuit { qubits, gates, measured }
    }
}

/// A finished circuit, or one read from a file. Its target decides what its qubits are.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum AnyCircuit {
    /// For a machine on which any two qubits interact.
    Wires(Circuit),
    /// For a device with a coupling graph.
    Physical(Circuit<PhysicalQubit>),
}

impl From<Circuit> for AnyCircuit {
    fn from(circuit: Circuit) -> Self {
        Self::Wires(circuit)
    }
}

impl From<Circuit<PhysicalQubit>> for AnyCircuit {
    fn from(circuit: Circuit<PhysicalQubit>) -> Self {
        Self::Physical(circuit)
    }
}

impl AnyCircuit {
    pub(crate) fn on_wires(&self) -> Option<&Circuit> {
        if let Self::Wires(circuit) = self { Some(circuit) } else { None }
    }

    pub(crate) fn on_device(&self) -> Option<&Circuit<PhysicalQubit>> {
        if let Self::Physical(circuit) = self { Some(circuit) } else { None }
    }

    /// The circuit with its open β and γ put in.
    pub(crate) fn bound(&self, angles: &Angles) -> Self {
        match self {
            Self::Wires(circuit) => circuit.clone().with_angles(angles, false).into(),
            Self::Physical(circuit) => circuit.clone().with_angles(angles, false).into(),
        }
    }

    /// Forgets the device, and gives each of its qubits the wire of the same number.
    pub(crate) fn into_wires(self) -> Circuit {
        match self {
            Self::Wires(circuit) => circuit,
            Self::Physical(circuit) => circuit.map_qubits(|qubit| Wire(qubit.0)),
        }
    }

    pub(crate) fn metrics(&self) -> Metrics {
        match self {
            Self::Wires(circuit) => circuit.metrics(),
            Self::Physical(circuit) => circuit.metrics(),
        }
    }
}
