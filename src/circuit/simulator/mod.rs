//! A gate-level simulator that knows nothing of problems: the judge of every pass and every file.
//! Of a gate it reads only the matrix, never a decomposition, an axis or a rotation.
//!
//! Only the qubits that a circuit uses are simulated. The state starts as a list of its non-zero
//! amplitudes, and becomes a plain vector once that is cheaper.

mod basis_state;
mod dense;
mod faulty;
mod fused;
mod schedule;
mod sparse;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use super::matrix::Complex;
use super::{Circuit, CircuitError, Numbered};
use crate::base::{Monitor, Result};
use basis_state::BasisState;
use dense::DenseState;
pub(crate) use faulty::{FaultyCircuit, NoisyStep, PauliChannel, RUNS_IN_BATCH};
use fused::{FusedCircuit, FusedGate};
use schedule::RunOrder;
use sparse::SparseState;

/// Up to this width a plain vector is always the cheaper state.
const NARROW: usize = 11;

/// A listed amplitude costs about this many times the work of one in a plain vector.
const SPARSE_COST: u64 = 16;

/// No memory holds a plain vector of this width, and its bytes can still be counted in a `u64`.
const WIDEST_COUNTED: usize = 56;

/// What a simulation may use. Going past a limit is an error of the kind `Failure`.
#[derive(Clone, Debug)]
pub(crate) struct GateSimulator {
    /// In bytes.
    pub(crate) memory: u64,
    /// In updates of one amplitude of a plain vector, which take a few nanoseconds each.
    pub(crate) work: u64,
    pub(crate) monitor: Monitor,
}

/// Two gibibytes, and a few minutes.
impl Default for GateSimulator {
    fn default() -> Self {
        Self { memory: 2 << 30, work: 40_000_000_000, monitor: Monitor::default() }
    }
}

enum StateVector {
    Dense(DenseState),
    Sparse(SparseState),
}

impl StateVector {
    fn new(width: usize) -> Self {
        let sparse = SparseState::new(width);
        if width <= NARROW { Self::Dense(sparse.into_dense()) } else { Self::Sparse(sparse) }
    }

    fn size(&self) -> usize {
        match self {
            Self::Dense(dense) => dense.size(),
            Self::Sparse(sparse) => sparse.size(),
        }
    }

    fn work_per_operation(&self) -> u64 {
        self.size() as u64 * if matches!(self, Self::Sparse(_)) { SPARSE_COST } else { 1 }
    }

    fn apply(self, operation: &FusedGate, width: usize, memory: u64) -> Result<Self> {
        let vector = 1u64 << width.min(WIDEST_COUNTED);
        let vector_fits = vector * size_of::<Complex>() as u64 <= memory;
        match self {
            Self::Dense(mut dense) => {
                dense.apply(operation);
                Ok(Self::Dense(dense))
            }
            Self::Sparse(mut sparse) => {
                let room = (memory / sparse::BYTES_PER_AMPLITUDE) as usize;
                // A gate on two wires can make the list four times as long.
                let crowded = sparse.size() as u64 * SPARSE_COST > vector || sparse.size() > room / 4;
                if vector_fits && crowded {
                    return Self::Dense(sparse.into_dense()).apply(operation, width, memory);
                }
                if sparse.apply(operation, room).is_err() {
                    return Err(CircuitError::TooMuchMemory { qubits: width, bytes: memory }.into());
                }
                Ok(Self::Sparse(sparse))
            }
        }
    }

    fn amplitudes(&self) -> Box<dyn Iterator<Item = (BasisState, Complex)> + '_> {
        match self {
            Self::Dense(dense) => Box::new(dense.amplitudes()),
            Self::Sparse(sparse) => Box::new(sparse.amplitudes()),
        }
    }
}

impl GateSimulator {
    /// The probability of each outcome, ascending. Bit i of an outcome is circuit bit i. No angle may be open.
    pub(crate) fn distribution<Q: Numbered>(&self, circuit: &Circuit<Q>) -> Result<Vec<(u64, f64)>> {
        if circuit.measured.len() > u64::BITS as usize {
            return Err(CircuitError::TooManyBits { bits: circuit.measured.len() }.into());
        }
        let fused = FusedCircuit::new(circuit)?;
        let mut outcomes = Vec::new();
        for (key, amplitude) in self.run(&fused)?.amplitudes() {
            if amplitude.norm_sqr() > sparse::NEGLIGIBLE {
                let read = |outcome: u64, &wire: &usize| outcome << 1 | u64::from(key.get(wire));
                outcomes.push((fused.measured.iter().rev().fold(0, read), amplitude.norm_sqr()));
            }
        }
        Ok(merged(outcomes))
    }

    /// Only the measured wires are sure to end in the computational basis.
    fn run(&self, fused: &FusedCircuit) -> Result<StateVector> {
        let (width, total) = (fused.width, fused.operations.len());
        let mut state = StateVector::new(width);
        let mut order = RunOrder::new(fused);
        let (mut done, mut work) = (0, 0u64);
        while let Some(operation) = order.next(state.size()) {
            // A plain vector never shrinks, so all of its remaining work is known.
            let ahead = if matches!(state, StateVector::Dense(_)) { total - done } else { 1 };
            if work.saturating_add(state.work_per_operation().saturating_mul(ahead as u64)) > self.work {
                return Err(CircuitError::TooMuchWork { qubits: width, amplitudes: state.size() }.into());
            }
            work += state.work_per_operation();
            state = state.apply(operation, width, self.memory)?;
            done += 1;
            self.monitor.report("simulating gates", done, total)?;
        }
        for &wire in &fused.measured {
            state = state.apply(&FusedGate::Settle(wire), width, self.memory)?;
        }
        Ok(state)
    }
}

/// Ascending, with the weights of equal outcomes summed.
fn merged(mut outcomes: Vec<(u64, f64)>) -> Vec<(u64, f64)> {
    outcomes.sort_unstable_by_key(|&(outcome, weight)| (outcome, weight.to_bits()));
    outcomes.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
    outcomes
}

/// The total variation distance of two distributions, whose outcomes may come in any order.
#[cfg(any(test, feature = "verify"))]
pub(crate) fn distance(a: &[(u64, f64)], b: &[(u64, f64)]) -> f64 {
    let signed = a.iter().copied().chain(b.iter().map(|&(outcome, chance)| (outcome, -chance)));
    merged(signed.collect()).iter().map(|(_, difference)| difference.abs()).sum::<f64>() / 2.0
}
