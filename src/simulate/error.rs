//! Why a simulation is refused, or is not exact.

use std::fmt;

use super::exact::SimulationSize;
use super::limits::Limits;
use crate::base::text::{bytes, number};
use crate::base::{Diagnostic, ErrorKind, Front, Setting};

#[derive(Debug, thiserror::Error)]
pub(super) enum SimulationError {
    #[error("alpha is {alpha}, but it is a share of the shots: give a number above 0 and at most 1")]
    NoShare { alpha: f64 },
    #[error("{task} needs {} of memory, and the limit is {}", bytes(*needed), bytes(*limit as f64))]
    OverLimit { task: &'static str, needed: f64, limit: u64 },
    #[error("{task} needs {} of memory, which the system refuses", bytes(*needed))]
    MemoryRefused { task: &'static str, needed: f64 },
    /// `can_prune` tells whether the program has a walk that fewer moves would shrink.
    #[error("the circuit cannot be simulated: {oversize}")]
    TooLarge { oversize: Oversize, can_prune: bool },
    #[error("a distribution over {bits} bits cannot be listed: the most is 64")]
    TooWide { bits: usize },
}

impl Diagnostic for SimulationError {
    fn kind(&self) -> ErrorKind {
        if matches!(self, Self::NoShare { .. }) { ErrorKind::Input } else { ErrorKind::Failure }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let [memory, qubits, prune] =
            [Setting::MaxMemory, Setting::Qubits, Setting::Prune].map(|setting| front.name(setting));
        Some(match self {
            Self::OverLimit { .. } => format!("raise {memory}, or make the circuit smaller with {qubits}"),
            Self::MemoryRefused { .. } => {
                format!("raise its limit, or make the circuit smaller with {qubits}")
            }
            Self::TooLarge { can_prune: true, .. } => {
                format!("compile a smaller one with {qubits} or {prune}")
            }
            Self::TooLarge { .. } => format!("compile a smaller one with {qubits}"),
            Self::NoShare { .. } | Self::TooWide { .. } => return None,
        })
    }
}

/// The size of an exact run that is not made. By itself, it is the notice that a prediction is approximate.
#[derive(Debug, thiserror::Error)]
pub(super) struct Oversize {
    size: SimulationSize,
    limit: u64,
    /// Whether the system would give the memory.
    is_granted: bool,
}

impl Oversize {
    pub(super) fn new(size: SimulationSize, limits: &Limits) -> Self {
        Self { size, limit: limits.memory, is_granted: limits.grants(size.bytes) }
    }
}

impl fmt::Display for Oversize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SimulationSize { states, bytes: needed, .. } = self.size;
        let bound = if states == f64::MAX { "more than" } else { "up to" };
        let states = if states < 1e9 { number(states.round()) } else { format!("{states:.1e}") };
        write!(f, "an exact simulation has {bound} {states} states, which ")?;
        if self.is_granted {
            write!(f, "would take too long")
        } else if needed <= self.limit as f64 {
            write!(f, "need {} of memory, more than the system gives", bytes(needed))
        } else {
            write!(f, "need {} of memory where the limit is {}", bytes(needed), bytes(self.limit as f64))
        }
    }
}

impl Diagnostic for Oversize {}
