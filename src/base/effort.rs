//! How hard a stage searches.

/// How hard to search, for a small circuit or for good angles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Enough to compare many candidates.
    Quick,
    /// For the circuit that is written.
    #[default]
    Full,
}
