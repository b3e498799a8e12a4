//! Machines, and the way from an ansatz to a circuit that one of them runs.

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
