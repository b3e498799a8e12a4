//! The plain state vector. Wire i is bit i of an index.

use super::basis_state::BasisState;
use super::fused::{FusedGate, WideGate};
use crate::circuit::matrix::{self, Complex, SmallMatrix};

pub(super) struct DenseState(pub(super) Vec<Complex>);

impl DenseState {
    pub(super) fn size(&self) -> usize {
        self.0.len()
    }

    pub(super) fn apply(&mut self, operation: &FusedGate) {
        match operation {
            FusedGate::One(wire, gate) => self.one(*wire, gate),
            FusedGate::Two(a, b, gate) if a < b => self.two(*a, *b, gate),
            FusedGate::Two(a, b, gate) => self.two(*b, *a, &matrix::exchanged(gate)),
            FusedGate::Wide(gate) => self.wide(gate),
            FusedGate::Settle(_) => {}
        }
    }

    pub(super) fn one(&mut self, wire: usize, gate: &SmallMatrix<2>) {
        for (zeros, ones) in halves(&mut self.0, wire) {
            for (zero, one) in zeros.iter_mut().zip(ones) {
                [*zero, *one] = matrix::apply(gate, &[*zero, *one]);
            }
        }
    }

    pub(super) fn two(&mut self, low: usize, high: usize, gate: &SmallMatrix<4>) {
        for (zeros, ones) in halves(&mut self.0, high) {
            for ((a, b), (c, d)) in halves(zeros, low).zip(halves(ones, low)) {
                for i in 0..a.len() {
                    [a[i], b[i], c[i], d[i]] = matrix::apply(gate, &[a[i], b[i], c[i], d[i]]);
                }
            }
        }
    }

    fn wide(&mut self, gate: &WideGate) {
        for index in 0..self.size() {
            match gate.column(BasisState::from_index(index)) {
                (stay, None) => self.0[index] *= stay,
                (stay, Some((partner, go))) if index < partner.index() => {
                    let before = [self.0[index], self.0[partner.index()]];
                    [self.0[index], self.0[partner.index()]] =
                        matrix::apply(&[[stay, go], [go, stay]], &before);
                }
                _ => {}
            }
        }
    }

    pub(super) fn amplitudes(&self) -> impl Iterator<Item = (BasisState, Complex)> {
        (0..).map(BasisState::from_index).zip(self.0.iter().copied())
    }
}

/// Matching runs of amplitudes in which `wire` is 0 and is 1.
fn halves(amplitudes: &mut [Complex], wire: usize) -> impl Iterator<Item = (&mut [Complex], &mut [Complex])> {
    amplitudes.chunks_exact_mut(2 << wire).map(move |run| run.split_at_mut(1 << wire))
}
