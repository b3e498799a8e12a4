//! A gate-level simulator that knows nothing of problems: the judge of every pass and every file.
//!
//! Only the qubits that a circuit uses are simulated. The state starts as a list of its non-zero
//! amplitudes, and becomes a plain vector once that is cheaper.

mod dense;
mod key;
mod matrix;
mod program;
mod schedule;
mod sparse;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use super::{Angle, Circuit, Parameter};
use crate::base::{Error, Result, progress, text};
use dense::Dense;
use key::Key;
use matrix::Complex;
use program::{Operation, Program};
use schedule::Schedule;
use sparse::Sparse;

/// Up to this width a plain vector is always the cheaper state.
const NARROW: usize = 11;

/// A listed amplitude costs about this many times the work of one in a plain vector.
const SPARSE_COST: u64 = 16;

/// The values of a parametric circuit's parameters, by layer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Binding<'a> {
    pub(crate) beta: &'a [f64],
    pub(crate) gamma: &'a [f64],
}

impl Binding<'_> {
    fn value(&self, angle: Angle) -> Result<f64> {
        let Some((factor, parameter)) = angle.scaled else { return Ok(angle.constant) };
        let (name, values, layer) = match parameter {
            Parameter::Beta(layer) => ("beta", self.beta, layer),
            Parameter::Gamma(layer) => ("gamma", self.gamma, layer),
        };
        let unbound = || Error::input(format!("no value is given for `{name}_{layer}`"));
        Ok(angle.constant + factor * values.get(layer as usize).ok_or_else(unbound)?)
    }
}

/// What a simulation may use. Going past a limit is an error of the kind `Failure`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// In bytes.
    pub(crate) memory: u64,
    /// In updates of one amplitude of a plain vector, which take a few nanoseconds each.
    pub(crate) work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 2 << 30, work: 40_000_000_000 }
    }
}

enum State {
    Dense(Dense),
    Sparse(Sparse),
}

impl State {
    fn new(width: usize) -> Self {
        let sparse = Sparse::new(width);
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

    fn apply(self, operation: &Operation, width: usize, limits: &Limits) -> Result<Self> {
        let vector = 1u64 << width.min(56);
        let vector_fits = vector * size_of::<Complex>() as u64 <= limits.memory;
        match self {
            Self::Dense(mut dense) => {
                dense.apply(operation);
                Ok(Self::Dense(dense))
            }
            Self::Sparse(mut sparse) => {
                let room = (limits.memory / sparse::BYTES_PER_AMPLITUDE) as usize;
                let crowded = sparse.size() as u64 * SPARSE_COST > vector || sparse.size() > room / 4;
                if vector_fits && crowded {
                    return Self::Dense(sparse.into_dense()).apply(operation, width, limits);
                }
                if sparse.apply(operation, room).is_err() {
                    return Err(Error::failure(format!(
                        "the state of its {width} qubits needs more than the {} of memory allowed",
                        text::bytes(limits.memory as f64)
                    )));
                }
                Ok(Self::Sparse(sparse))
            }
        }
    }

    fn for_each(&self, visit: impl FnMut(Key, Complex)) {
        match self {
            Self::Dense(dense) => dense.for_each(visit),
            Self::Sparse(sparse) => sparse.for_each(visit),
        }
    }
}

/// Runs `program`. Only the wires in `wanted` are sure to end in the computational basis.
fn run(program: &Program, wanted: &[usize], limits: &Limits) -> Result<State> {
    let (width, total) = (program.qubits.len(), program.operations.len());
    let mut state = State::new(width);
    let mut schedule = Schedule::new(program);
    let (mut done, mut work) = (0, 0u64);
    while let Some(operation) = schedule.next(state.size()) {
        // A plain vector never shrinks, so all of its remaining work is known.
        let ahead = if matches!(state, State::Dense(_)) { total - done } else { 1 };
        if work.saturating_add(state.work_per_operation().saturating_mul(ahead as u64)) > limits.work {
            return Err(Error::failure(format!(
                "the state of its {width} qubits reaches {} amplitudes, too many to follow through all gates",
                state.size()
            )));
        }
        work += state.work_per_operation();
        state = state.apply(operation, width, limits)?;
        done += 1;
        progress::report("simulating gates", done, total);
    }
    for &wire in wanted {
        state = state.apply(&Operation::Settle(wire), width, limits)?;
    }
    Ok(state)
}

/// The probability of each outcome, ascending. Bit i of an outcome is classical bit i.
pub(crate) fn distribution(circuit: &Circuit, binding: Binding, limits: &Limits) -> Result<Vec<(u64, f64)>> {
    if circuit.measured.len() > 64 {
        return Err(Error::failure(format!(
            "it measures {} bits, and outcomes are listed for at most 64",
            circuit.measured.len()
        )));
    }
    let program = Program::new(circuit, binding)?;
    let wires: Vec<usize> = circuit.measured.iter().map(|&qubit| program.wire(qubit)).collect();
    let state = run(&program, &wires, limits)?;
    let mut outcomes = Vec::new();
    state.for_each(|key, amplitude| {
        if amplitude.norm_sqr() > sparse::RESIDUE {
            let outcome =
                wires.iter().rev().fold(0, |outcome, &wire| outcome << 1 | u64::from(key.get(wire)));
            outcomes.push((outcome, amplitude.norm_sqr()));
        }
    });
    drop(state);
    Ok(merged(outcomes))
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
pub(crate) fn distance(a: &[(u64, f64)], b: &[(u64, f64)]) -> f64 {
    let signed = a.iter().copied().chain(b.iter().map(|&(outcome, chance)| (outcome, -chance)));
    merged(signed.collect()).iter().map(|(_, difference)| difference.abs()).sum::<f64>() / 2.0
}
