//! What the caller asks of a circuit.

use crate::ir::Basis;
use crate::lower::{Goal, Options};

/// What a circuit should have least of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimize {
    /// Two-qubit gates.
    #[default]
    Gates,
    /// Two-qubit depth.
    Depth,
}

/// How hard to search for a small circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Enough to compare many candidates.
    Quick,
    #[default]
    Full,
}

/// The limits and goals of a circuit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request {
    /// A cap on all qubits beyond the circuit bits, those for routing included.
    pub(crate) ancillas: Option<usize>,
    pub(crate) optimize: Optimize,
    /// Use IBM's `rx` and `rzz`.
    pub(crate) fractional: bool,
    /// Leave β and γ open.
    pub(crate) parametric: bool,
    pub(crate) effort: Effort,
    /// Keep the moves of a step in the shape's order.
    pub(crate) fixed_order: bool,
}

impl Request {
    /// The same limits and goals for a machine on which any two qubits interact.
    pub(super) fn lowering(&self, basis: Basis) -> Options {
        Options {
            basis,
            goal: if self.optimize == Optimize::Depth { Goal::Depth } else { Goal::Gates },
            ancillas: self.ancillas.unwrap_or(usize::MAX),
            thorough: self.effort == Effort::Full,
        }
    }
}
