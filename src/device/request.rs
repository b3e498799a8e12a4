//! What the caller asks of a circuit.

use crate::base::Effort;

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
