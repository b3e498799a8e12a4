//! Simplifies gates on qubits whose state is still known.

use std::f64::consts::PI;

use crate::circuit::{Angle, Circuit, Control, Gate, Rotation, Wire};

/// Follows each qubit from |0⟩ until it is entangled. Returns the number of gates removed or made cheaper.
pub(crate) fn known_inputs(circuit: &mut Circuit) -> usize {
    let mut tracker =
        Tracker { states: vec![Some(Rotation::IDENTITY); circuit.qubits], gates: Vec::new(), saved: 0 };
    for gate in circuit.gates.drain(..) {
        tracker.push(gate);
    }
    circuit.gates = tracker.gates;
    tracker.saved
}

struct Tracker {
    /// The rotation that takes |0⟩ to each qubit's state, while that is known.
    states: Vec<Option<Rotation>>,
    gates: Vec<Gate>,
    saved: usize,
}

impl Tracker {
    fn push(&mut self, gate: Gate) {
        if let Some(simpler) = self.simplified(&gate) {
            self.saved += 1;
            for gate in simpler {
                self.push(gate);
            }
            return;
        }
        match (gate.single(), &gate) {
            (Some(qubit), _) => {
                let state = &mut self.states[qubit.index()];
                *state = state.and_then(|state| Some(gate.rotation()? * state));
            }
            (_, Gate::Swap(a, b)) => self.states.swap(a.index(), b.index()),
            _ => {
                for qubit in gate.qubits() {
                    self.states[qubit.index()] = None;
                }
            }
        }
        self.gates.push(gate);
    }

    /// The qubit's value after `turn`, if it is then in a basis state.
    fn value_after(&self, turn: Rotation, qubit: Wire) -> Option<bool> {
        let Rotation { w, x, y, z } = turn * self.states[qubit.index()]?;
        let vanishes = |a: f64, b: f64| a.abs() + b.abs() < Angle::TOLERANCE / 10.0;
        if vanishes(x, y) { Some(false) } else { vanishes(w, z).then_some(true) }
    }

    fn value(&self, qubit: Wire) -> Option<bool> {
        self.value_after(Rotation::IDENTITY, qubit)
    }

    /// The value of one of two qubits, and the other qubit.
    fn either(&self, a: Wire, b: Wire) -> Option<(bool, Wire)> {
        self.value(a).map(|value| (value, b)).or_else(|| Some((self.value(b)?, a)))
    }

    /// Cheaper gates that do the same to the known states, if there are any.
    fn simplified(&self, gate: &Gate) -> Option<Vec<Gate>> {
        let when = |condition: bool, gate: Gate| if condition { vec![gate] } else { Vec::new() };
        let z = |qubit| Gate::Rz(qubit, PI.into());
        match *gate {
            Gate::Rz(qubit, _) => self.value(qubit).map(|_| Vec::new()),
            Gate::Cx(control, target) => (self.value(control).map(|one| when(one, Gate::X(target))))
                .or_else(|| self.value_after(Rotation::H, target).map(|minus| when(minus, z(control)))),
            Gate::Cz(a, b) => self.either(a, b).map(|(one, other)| when(one, z(other))),
            Gate::Zz(a, b, angle) => {
                self.either(a, b).map(|(one, other)| vec![Gate::Rz(other, if one { -angle } else { angle })])
            }
            Gate::Xy(a, b, angle) => Some(match (self.value(a)?, self.value(b)?) {
                (true, false) => vec![Gate::Rx(b, angle * -2.0), Gate::Cx(b, a)],
                (false, true) => vec![Gate::Rx(a, angle * -2.0), Gate::Cx(a, b)],
                _ => Vec::new(),
            }),
            Gate::Swap(a, b) => {
                let a_to_b = self.states[b.index()]? * self.states[a.index()]?.inverse();
                Some([a_to_b.gates(a), a_to_b.inverse().gates(b)].concat())
            }
            Gate::Phase(ref tested, angle) if self.knows_any(tested) => Some(match self.undecided(tested) {
                Some(open) if !open.is_empty() => vec![Gate::Phase(open, angle)],
                _ => Vec::new(),
            }),
            Gate::ControlledRx { ref controls, target, angle } if self.knows_any(controls) => {
                Some(match self.undecided(controls) {
                    None => Vec::new(),
                    Some(open) if open.is_empty() => vec![Gate::Rx(target, angle)],
                    Some(controls) => vec![Gate::ControlledRx { controls, target, angle }],
                })
            }
            _ => None,
        }
    }

    fn knows_any(&self, controls: &[Control]) -> bool {
        controls.iter().any(|&(qubit, _)| self.value(qubit).is_some())
    }

    /// The controls whose value is not known, or `None` if a known one fails.
    fn undecided(&self, controls: &[Control]) -> Option<Vec<Control>> {
        if controls.iter().any(|&(qubit, wanted)| self.value(qubit) == Some(!wanted)) {
            return None;
        }
        Some(controls.iter().copied().filter(|&(qubit, _)| self.value(qubit).is_none()).collect())
    }
}
