// LEFTOVER: the whole file.
#![allow(dead_code)]
use super::*;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Binding<'a> {
    pub(crate) beta: &'a [f64],
    pub(crate) gamma: &'a [f64],
}
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) memory: u64,
    pub(crate) work: u64,
}
impl Default for Limits {
    fn default() -> Self {
        Self { memory: 2 << 30, work: 40_000_000_000 }
    }
}
pub(crate) fn distribution(circuit: &Circuit, binding: Binding, limits: &Limits) -> Result<Vec<(u64, f64)>> {
    GateSimulator { memory: limits.memory, work: limits.work, monitor: Monitor::default() }
        .distribution(&circuit.clone().bound(binding.beta, binding.gamma))
}
