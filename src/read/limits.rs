//! Limits on size, set above the public benchmarks, so that no file can ask for an absurd allocation.

use super::error::ReadError;
use crate::base::Result;

/// The most bytes of text, after unpacking.
pub(super) const TEXT: usize = 256 << 20;
/// The most vertices, variables, items or cities with coordinates.
pub(super) const VARIABLES: usize = 1_000_000;
/// The most edges, clauses, coefficients or prices.
pub(super) const TERMS: usize = 20_000_000;
/// The most literals in all clauses together.
pub(super) const LITERALS: usize = 50_000_000;
/// The most rows of a full matrix of distances.
pub(super) const MATRIX: usize = 5_000;
/// The most keywords of a header, or weights that it declares for each vertex.
pub(super) const HEADER_FIELDS: usize = 1_000;
/// The most brackets around a value in JSON or Python.
pub(super) const NESTING: usize = 64;
/// The most assets.
pub(super) const ASSETS: usize = 3_000;

/// `amount`, if it is within `limit`.
pub(super) fn within(amount: usize, limit: usize, things: &'static str) -> Result<usize> {
    if amount > limit {
        return Err(ReadError::TooMany { amount, things, limit }.into());
    }
    Ok(amount)
}
