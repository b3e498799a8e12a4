//! Circuits, their size and their invariants.

use super::gate::{Gate, Qubit};

/// Gates on qubits that start in |0⟩, then one measurement per classical bit. Global phase is ignored.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Circuit {
    pub(crate) qubits: usize,
    pub(crate) gates: Vec<Gate>,
    /// The qubit that each classical bit reads.
    pub(crate) measured: Vec<Qubit>,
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
    /// A circuit that measures its first `bits` qubits, and is as wide as its gates need.
    pub(crate) fn new(bits: usize, gates: Vec<Gate>) -> Self {
        let qubits = gates.iter().flat_map(Gate::qubits).map(|q| q.index() + 1).fold(bits, usize::max);
        Self { qubits, gates, measured: (0..bits).map(Qubit::new).collect() }
    }

    pub(crate) fn metrics(&self) -> Metrics {
        let mut metrics = Metrics { gates: self.gates.len(), ..Metrics::default() };
        let mut depths = vec![(0, 0); self.qubits];
        for gate in &self.gates {
            let entangles = usize::from(gate.width() > 1);
            let (all, two) =
                gate.qubits().map(|q| depths[q.index()]).fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
            gate.qubits().for_each(|q| depths[q.index()] = (all + 1, two + entangles));
            metrics.depth = metrics.depth.max(all + 1);
            metrics.two_qubit_depth = metrics.two_qubit_depth.max(two + entangles);
            metrics.two_qubit_gates += entangles;
        }
        let only_measured = self.measured.iter().filter(|q| depths[q.index()].0 == 0).count();
        metrics.qubits = depths.iter().filter(|(all, _)| *all > 0).count() + only_measured;
        metrics
    }

    /// The circuit with numbers in place of its parameters.
    pub(crate) fn bound(mut self, beta: &[f64], gamma: &[f64]) -> Self {
        let bind = |gate: Gate| gate.map_angle(|angle| angle.bind(beta, gamma).into());
        self.gates = self.gates.into_iter().map(bind).collect();
        self
    }

    /// Names the first broken invariant:
    ///
    /// - the qubits of each gate, and the measured qubits, exist and are distinct;
    /// - angles are finite;
    /// - a parity has three or more qubits, a phase one or more, and two segments have one non-zero length.
    pub(crate) fn verify(&self) -> Result<(), String> {
        let mut last_user = vec![usize::MAX; self.qubits];
        let mut claim = |user: usize, qubit: Qubit| match last_user.get_mut(qubit.index()) {
            None => Err(format!("qubit {} is outside a circuit of {} qubits", qubit.0, self.qubits)),
            Some(last) if *last == user => Err(format!("qubit {} appears twice", qubit.0)),
            Some(last) => {
                *last = user;
                Ok(())
            }
        };
        for (place, gate) in self.gates.iter().enumerate() {
            (gate.qubits().try_for_each(|qubit| claim(place, qubit)))
                .and_then(|()| verify_operands(gate).map_err(String::from))
                .map_err(|fault| format!("gate {place}, {gate:?}: {fault}"))?;
        }
        (self.measured.iter().try_for_each(|&qubit| claim(self.gates.len(), qubit)))
            .map_err(|fault| format!("measurements: {fault}"))
    }
}

fn verify_operands(gate: &Gate) -> Result<(), &'static str> {
    if let Some(angle) = gate.angle()
        && !(angle.constant.is_finite() && angle.scaled.is_none_or(|(factor, _)| factor.is_finite()))
    {
        return Err("the angle is not finite");
    }
    match gate {
        Gate::Parity(qubits, _) if qubits.len() < 3 => Err("a parity needs three or more qubits"),
        Gate::Phase(tested, _) if tested.is_empty() => Err("a phase needs a qubit"),
        Gate::SegmentSwap { a, b, .. } if a.is_empty() || a.len() != b.len() => {
            Err("the segments need one non-zero length")
        }
        _ => Ok(()),
    }
}
