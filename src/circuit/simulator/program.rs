//! A circuit as matrices on densely numbered wires, with neighbouring gates fused.

use std::f64::consts::FRAC_PI_2;

use super::Binding;
use super::key::Key;
use super::matrix::{self, Complex, I, IDENTITY, Matrix, ONE, ZERO, phase};
use crate::base::{Error, Result};
use crate::circuit::{Circuit, Gate, Qubit};

pub(super) enum Operation {
    One(usize, Matrix<2>),
    Two(usize, usize, Box<Matrix<4>>),
    Wide(Wide),
    /// Brings a wire of a sparse state back to the computational basis.
    Settle(usize),
}

/// A gate on any number of wires. Each holds exp(iθ) for the θ that its rule needs.
pub(super) enum Wide {
    Parity(Vec<usize>, Complex),
    Phase(Vec<(usize, bool)>, Complex),
    Flip(Vec<(usize, bool)>, usize, Complex),
    Exchange(Vec<(usize, usize)>, Complex),
}

impl Wide {
    /// The amplitude that stays on `key`, and the one that goes to its partner. The matrix is symmetric.
    pub(super) fn column(&self, key: Key) -> (Complex, Option<(Key, Complex)>) {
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

impl Operation {
    pub(super) fn wires(&self) -> Vec<usize> {
        match self {
            Self::One(wire, _) | Self::Settle(wire) => vec![*wire],
            Self::Two(a, b, _) => vec![*a, *b],
            Self::Wide(wide) => wide.wires(),
        }
    }
}

pub(super) struct Program {
    /// The qubit on each wire, ascending.
    pub(super) qubits: Vec<Qubit>,
    pub(super) operations: Vec<Operation>,
    /// The latest operation on each wire.
    latest: Vec<Option<usize>>,
    /// One-qubit gates that wait for the next wider one.
    pending: Vec<Matrix<2>>,
}

impl Program {
    pub(super) fn new(circuit: &Circuit, binding: Binding) -> Result<Self> {
        let mut qubits: Vec<Qubit> =
            circuit.gates.iter().flat_map(Gate::qubits).chain(circuit.measured.iter().copied()).collect();
        qubits.sort_unstable();
        qubits.dedup();
        let width = qubits.len();
        if width > Key::WIRES {
            return Err(Error::failure(format!("it uses {width} qubits, and the limit is {}", Key::WIRES)));
        }
        let mut program = Self {
            qubits,
            operations: Vec::new(),
            latest: vec![None; width],
            pending: vec![IDENTITY; width],
        };
        for gate in &circuit.gates {
            let operation = program.operation(gate, binding)?;
            program.fuse(operation);
        }
        (0..width).for_each(|wire| program.flush(wire));
        Ok(program)
    }

    /// The wire of a qubit that the circuit uses.
    pub(super) fn wire(&self, qubit: Qubit) -> usize {
        self.qubits.partition_point(|&other| other < qubit)
    }

    fn operation(&self, gate: &Gate, binding: Binding) -> Result<Operation> {
        let one = |qubit: &Qubit, matrix| Operation::One(self.wire(*qubit), matrix);
        let two =
            |a: &Qubit, b: &Qubit, matrix| Operation::Two(self.wire(*a), self.wire(*b), Box::new(matrix));
        let pattern =
            |wanted: &[(Qubit, bool)]| wanted.iter().map(|&(q, value)| (self.wire(q), value)).collect();
        let cx = || matrix::permutation([0, 3, 2, 1]);
        Ok(match gate {
            Gate::X(q) => one(q, matrix::X),
            Gate::H(q) => one(q, matrix::H),
            Gate::Sx(q) => one(q, matrix::rx(FRAC_PI_2)),
            Gate::Rx(q, angle) => one(q, matrix::rx(binding.value(*angle)?)),
            Gate::Ry(q, angle) => one(q, matrix::ry(binding.value(*angle)?)),
            Gate::Rz(q, angle) => one(q, matrix::rz(binding.value(*angle)?)),
            Gate::Cx(a, b) => two(a, b, cx()),
            Gate::Cz(a, b) => two(a, b, matrix::diagonal([ONE, ONE, ONE, -ONE])),
            Gate::Ecr(a, b) => {
                let before = matrix::pair(&matrix::rz(FRAC_PI_2), &matrix::rx(FRAC_PI_2));
                let after = matrix::pair(&matrix::X, &IDENTITY);
                two(a, b, matrix::product(&after, &matrix::product(&cx(), &before)))
            }
            Gate::Swap(a, b) => two(a, b, matrix::permutation([0, 2, 1, 3])),
            Gate::Zz(a, b, angle) => {
                let odd = phase(binding.value(*angle)? / 2.0);
                two(a, b, matrix::diagonal([odd.conj(), odd, odd, odd.conj()]))
            }
            Gate::Xy(a, b, angle) => {
                let turn = phase(binding.value(*angle)?);
                let (stay, go, o) = (ONE * turn.re, I * turn.im, ZERO);
                two(a, b, [[ONE, o, o, o], [o, stay, go, o], [o, go, stay, o], [o, o, o, ONE]])
            }
            Gate::Parity(qubits, angle) => {
                let wires = qubits.iter().map(|&qubit| self.wire(qubit)).collect();
                Operation::Wide(Wide::Parity(wires, phase(binding.value(*angle)? / 2.0)))
            }
            Gate::Phase(wanted, angle) => {
                Operation::Wide(Wide::Phase(pattern(wanted), phase(binding.value(*angle)?)))
            }
            Gate::ControlledRx { controls, target, angle } => {
                let turn = phase(-binding.value(*angle)? / 2.0);
                Operation::Wide(Wide::Flip(pattern(controls), self.wire(*target), turn))
            }
            Gate::SegmentSwap { a, b, angle } => {
                let pairs = a.iter().zip(b).map(|(&a, &b)| (self.wire(a), self.wire(b))).collect();
                Operation::Wide(Wide::Exchange(pairs, phase(binding.value(*angle)?)))
            }
        })
    }

    fn fuse(&mut self, operation: Operation) {
        match operation {
            Operation::One(wire, gate) => self.pending[wire] = matrix::product(&gate, &self.pending[wire]),
            Operation::Two(a, b, gate) => {
                let gate = matrix::product(&gate, &matrix::pair(&self.pending[a], &self.pending[b]));
                (self.pending[a], self.pending[b]) = (IDENTITY, IDENTITY);
                let shared = self.latest[a].filter(|_| self.latest[a] == self.latest[b]);
                if let Some(Operation::Two(first, _, block)) = shared.map(|place| &mut self.operations[place])
                {
                    **block =
                        matrix::product(&if *first == a { gate } else { matrix::exchanged(&gate) }, block);
                } else {
                    self.push(Operation::Two(a, b, Box::new(gate)));
                }
            }
            wide => {
                wide.wires().into_iter().for_each(|wire| self.flush(wire));
                self.push(wide);
            }
        }
    }

    fn flush(&mut self, wire: usize) {
        let gate = std::mem::replace(&mut self.pending[wire], IDENTITY);
        if gate != IDENTITY {
            self.push(Operation::One(wire, gate));
        }
    }

    fn push(&mut self, operation: Operation) {
        for wire in operation.wires() {
            self.latest[wire] = Some(self.operations.len());
        }
        self.operations.push(operation);
    }
}
