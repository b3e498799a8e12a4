//! What the caller asks of a circuit.

use super::{Goal, Options};
use crate::circuit::Basis;
use crate::device::{Effort, Optimize, Request};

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
