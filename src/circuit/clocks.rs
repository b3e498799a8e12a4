//! Depth: every gate starts as soon as its qubits are free.

use super::Numbered;

/// The depth at which each qubit becomes free.
#[derive(Clone, Debug)]
pub(crate) struct Clocks {
    free: Vec<u32>,
    sum: u64,
    latest: u32,
}

impl Clocks {
    pub(crate) fn new(qubits: usize) -> Self {
        Self { free: vec![0; qubits], sum: 0, latest: 0 }
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.free.clone_from(&other.free);
        (self.sum, self.latest) = (other.sum, other.latest);
    }

    /// The sum over the qubits. For gates that ran from the last to the first, it is the time that qubits spend out
    /// of |0⟩ when each gate is as late as it can be.
    pub(crate) fn total(&self) -> u64 {
        self.sum
    }

    pub(crate) fn at(&self, qubit: usize) -> u32 {
        self.free[qubit]
    }

    pub(crate) fn depth(&self) -> u32 {
        self.latest
    }

    /// Runs a gate that takes `steps` on distinct `qubits`, and tells when it ends.
    #[inline]
    pub(crate) fn run<Q: Numbered>(&mut self, qubits: impl Iterator<Item = Q> + Clone, steps: u32) -> u32 {
        let end = qubits.clone().fold(0, |start, qubit| start.max(self.free[qubit.index()])) + steps;
        for qubit in qubits {
            self.sum += u64::from(end - self.free[qubit.index()]);
            self.free[qubit.index()] = end;
        }
        self.latest = self.latest.max(end);
        end
    }

    /// Runs `gates` two-qubit gates on `a` and `b`.
    #[inline]
    pub(crate) fn advance(&mut self, a: usize, b: usize, gates: u32) {
        self.run([a, b].iter().copied(), gates);
    }

    /// Gives two qubits each other's names.
    pub(super) fn exchange(&mut self, a: usize, b: usize) {
        self.free.swap(a, b);
    }

    /// A smooth stand-in for the depth, which also feels waiting off the critical path.
    pub(crate) fn lateness(&self) -> f32 {
        (self.latest as f32 + self.sum as f32 / self.free.len() as f32) / 2.0
    }

    /// What [`Clocks::advance`] would add to the lateness.
    #[inline]
    pub(crate) fn delay(&self, a: usize, b: usize, gates: u32) -> f32 {
        let end = self.free[a].max(self.free[b]) + gates;
        let waited = (2 * end - self.free[a] - self.free[b]) as f32 / self.free.len() as f32;
        (end.saturating_sub(self.latest) as f32 + waited) / 2.0
    }
}
