//! What the caller asks of a circuit, and how constructions are compared for it.

use super::error::SynthesisError;
use crate::base::{Effort, Monitor, Result};
use crate::circuit::{Basis, Gate, TwoQubitSize};
use crate::device::route::RouterBudget;
use crate::device::{Optimize, Target, TargetKind};

/// The target, limits and goals of a circuit.
#[derive(Clone, Debug, Default)]
pub(crate) struct SynthesisSettings {
    pub(crate) target: Target,
    /// A cap on all qubits beyond the circuit bits, those for routing included.
    pub(crate) ancillas: Option<usize>,
    pub(crate) optimize: Optimize,
    /// Use IBM's `rx` and `rzz`.
    pub(crate) fractional: bool,
    /// Leave β and γ open.
    pub(crate) parametric: bool,
    /// Keep the moves of a step in the program's order.
    pub(crate) fixed_order: bool,
    pub(crate) monitor: Monitor,
}

/// What a construction in one- and two-qubit gates is told.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lowering {
    pub(crate) basis: Basis,
    /// Gates or depth. Only the router weighs faults.
    pub(crate) optimize: Optimize,
    /// A cap on the qubits beyond the circuit bits.
    pub(crate) ancillas: usize,
    /// A full search takes up to a few tenths of a second, and a quick one a few milliseconds.
    pub(crate) effort: Effort,
}

/// The gates that a construction may use, where one construction serves both levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GateLevel {
    /// Gates on any number of qubits.
    Logical,
    /// Gates on one or two qubits.
    Lowered(Basis),
}

/// The two-qubit count and depth of some gates. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// The one that is optimised.
    pub(crate) goal: usize,
    pub(crate) tie_break: usize,
}

impl SynthesisSettings {
    /// The lowering of a program on `bits` bits, with no more ancillas than the target has room for.
    pub(super) fn lowering(&self, bits: usize, effort: Effort) -> Result<Lowering> {
        self.target.admit_options(self.fractional, self.parametric)?;
        let mut ancillas = self.ancillas.unwrap_or(usize::MAX);
        if let Some(qubits) = self.target.max_qubits() {
            if bits > qubits {
                return Err(
                    SynthesisError::TooWide { bits, target: self.target.name().into(), qubits }.into()
                );
            }
            ancillas = ancillas.min(qubits - bits);
        }
        let all_to_all = if self.optimize == Optimize::Depth { Optimize::Depth } else { Optimize::Gates };
        let (basis, optimize) = match self.target.kind() {
            TargetKind::Generic | TargetKind::Logical => (Basis::Cx, all_to_all),
            TargetKind::Ionq => (Basis::Zz, all_to_all),
            // Ancillas that save depth between any two qubits only lengthen the ways on a device. There the depth is
            // left to the router.
            TargetKind::Device(_) => (Basis::Cx, Optimize::Gates),
        };
        Ok(Lowering { basis, optimize, ancillas, effort })
    }

    pub(super) fn router_budget(&self, effort: Effort) -> RouterBudget {
        RouterBudget::new(self.optimize, effort, self.fractional, &self.monitor)
    }
}

impl Lowering {
    pub(crate) fn is_thorough(&self) -> bool {
        self.effort == Effort::Full
    }

    pub(crate) fn score(&self, gates: &[Gate]) -> Score {
        let TwoQubitSize { gates, depth } = self.basis.size(gates);
        match self.optimize {
            Optimize::Gates | Optimize::Faults => Score { goal: gates, tie_break: depth },
            Optimize::Depth => Score { goal: depth, tie_break: gates },
        }
    }

    /// The first of the best candidates, of which there is at least one. A lone one is not measured.
    pub(crate) fn best(&self, mut candidates: Vec<Vec<Gate>>) -> Vec<Gate> {
        if candidates.len() == 1 {
            return candidates.remove(0);
        }
        candidates
            .into_iter()
            .min_by_key(|gates| self.score(gates))
            .expect("some construction always applies")
    }
}

impl Score {
    /// The count, which the depth never exceeds.
    pub(crate) fn gates(self) -> usize {
        self.goal.max(self.tie_break)
    }
}
