//! A circuit as matrices on densely numbered wires, with neighbouring gates fused.

use super::basis_state::BasisState;
use crate::base::Result;
use crate::circuit::matrix::{self, Complex, I, IDENTITY, ONE, SmallMatrix, phase};
use crate::circuit::{Circuit, CircuitError, Gate, Numbered};

pub(super) enum FusedGate {
    One(usize, SmallMatrix<2>),
    Two(usize, usize, Box<SmallMatrix<4>>),
    Wide(WideGate),
    /// Brings a wire of a sparse state back to the computational basis.
    Settle(usize),
}

/// A gate on any number of wires. Each holds exp(iθ) for the θ that its rule needs.
pub(super) enum WideGate {
    Parity(Vec<usize>, Complex),
    Phase(Vec<(usize, bool)>, Complex),
    Flip(Vec<(usize, bool)>, usize, Complex),
    Exchange(Vec<(usize, usize)>, Complex),
}

impl WideGate {
    /// The amplitude that stays on `key`, and the one that goes to its partner. The matrix is symmetric.
    pub(super) fn column(&self, key: BasisState) -> (Complex, Option<(BasisState, Complex)>) {
        let holds = |wanted: &[(usize, bool)]| wanted.iter().all(|&(wire, value)| key.get(wire) == value);
        let rotation = |partner, turn: &Complex| (ONE * turn.re, Some((partner, I * turn.im)));
        match self {
            Self::Parity(wires, odd) => {
                let is_odd = wires.iter().fold(false, |is_odd, &wire| is_odd ^ key.get(wire));
                (if is_odd { *odd } else { odd.conj() }, None)
            }
            Self::Phase(wanted, turn) => (if holds(wanted) { *turn } else { ONE }, None),
            Self::Flip(controls, target, turn) if holds(controls) => {
                rotation(key.with(*target, !key.get(*target)), turn)
            }
            Self::Flip(..) => (ONE, None),
            Self::Exchange(pairs, turn) => {
                let partner =
                    pairs.iter().fold(key, |new, &(a, b)| new.with(a, key.get(b)).with(b, key.get(a)));
                if partner == key { (*turn, None) } else { rotation(partner, turn) }
            }
        }
    }

    pub(super) fn wires(&self) -> Vec<usize> {
        match self {
            Self::Parity(wires, _) => wires.clone(),
            Self::Phase(wanted, _) => wanted.iter().map(|&(wire, _)| wire).collect(),
            Self::Flip(controls, target, _) => {
                controls.iter().map(|&(wire, _)| wire).chain([*target]).collect()
            }
            Self::Exchange(pairs, _) => pairs.iter().flat_map(|&(a, b)| [a, b]).collect(),
        }
    }
}

impl FusedGate {
    pub(super) fn new(gate: Gate<usize>) -> Result<Self> {
        let angle = gate.angle().unwrap_or_default();
        if let Some(parameter) = angle.parameter() {
            return Err(CircuitError::Unbound { parameter }.into());
        }
        let angle = angle.constant;
        if let Some((entry, &wire)) = gate.one_qubit() {
            return Ok(Self::One(wire, (entry.matrix)(angle)));
        }
        if let Some((entry, [&a, &b])) = gate.two_qubit() {
            return Ok(Self::Two(a, b, Box::new((entry.matrix)(angle))));
        }
        Ok(Self::Wide(match gate {
            Gate::Parity(wires, _) => WideGate::Parity(wires, phase(angle / 2.0)),
            Gate::Phase(wanted, _) => WideGate::Phase(wanted, phase(angle)),
            Gate::ControlledRx { controls, target, .. } => {
                WideGate::Flip(controls, target, phase(-angle / 2.0))
            }
            Gate::SegmentSwap { a, b, .. } => {
                WideGate::Exchange(a.into_iter().zip(b).collect(), phase(angle))
            }
            _ => unreachable!("all other gates are in the table"),
        }))
    }

    pub(super) fn wires(&self) -> Vec<usize> {
        match self {
            Self::One(wire, _) | Self::Settle(wire) => vec![*wire],
            Self::Two(a, b, _) => vec![*a, *b],
            Self::Wide(wide) => wide.wires(),
        }
    }
}

pub(super) struct FusedCircuit {
    /// Wire i is the i-th of the qubits that the circuit uses.
    pub(super) width: usize,
    /// The wire that each circuit bit reads.
    pub(super) measured: Vec<usize>,
    pub(super) operations: Vec<FusedGate>,
    /// The latest operation on each wire.
    latest: Vec<Option<usize>>,
    /// One-qubit gates that wait for the next wider one.
    pending: Vec<SmallMatrix<2>>,
}

impl FusedCircuit {
    pub(super) fn new<Q: Numbered>(circuit: &Circuit<Q>) -> Result<Self> {
        let used = circuit.used_qubits();
        let (width, wire) = (used.len(), |qubit: Q| used.partition_point(|&other| other < qubit));
        if width > BasisState::WIRES {
            return Err(CircuitError::TooManyQubits { qubits: width, limit: BasisState::WIRES }.into());
        }
        let mut fused = Self {
            width,
            measured: circuit.measured.iter().map(|&qubit| wire(qubit)).collect(),
            operations: Vec::new(),
            latest: vec![None; width],
            pending: vec![IDENTITY; width],
        };
        for gate in &circuit.gates {
            fused.fuse(FusedGate::new(gate.map_qubits(wire))?);
        }
        for wire in 0..width {
            fused.flush(wire);
        }
        Ok(fused)
    }

    fn fuse(&mut self, operation: FusedGate) {
        match operation {
            FusedGate::One(wire, gate) => self.pending[wire] = matrix::product(&gate, &self.pending[wire]),
            FusedGate::Two(a, b, gate) => {
                let gate = matrix::product(&gate, &matrix::pair(&self.pending[a], &self.pending[b]));
                (self.pending[a], self.pending[b]) = (IDENTITY, IDENTITY);
                let shared = self.latest[a].filter(|_| self.latest[a] == self.latest[b]);
                if let Some(FusedGate::Two(first, _, block)) = shared.map(|place| &mut self.operations[place])
                {
                    **block =
                        matrix::product(&if *first == a { gate } else { matrix::exchanged(&gate) }, block);
                } else {
                    self.push(FusedGate::Two(a, b, Box::new(gate)));
                }
            }
            wide => {
                for wire in wide.wires() {
                    self.flush(wire);
                }
                self.push(wide);
            }
        }
    }

    fn flush(&mut self, wire: usize) {
        let gate = std::mem::replace(&mut self.pending[wire], IDENTITY);
        if gate != IDENTITY {
            self.push(FusedGate::One(wire, gate));
        }
    }

    fn push(&mut self, operation: FusedGate) {
        for wire in operation.wires() {
            self.latest[wire] = Some(self.operations.len());
        }
        self.operations.push(operation);
    }
}
