//! Solutions as users write them.

use super::error::ProblemError;
use super::{Bits, Problem};
use crate::base::Result;

impl Problem {
    /// Reads a bit string, with or without its slack bits, or a tour. It need not be feasible.
    pub(super) fn parse_solution(&self, text: &str) -> Result<Bits> {
        let text = text.trim();
        if let Some(tsp) = self.as_tsp().filter(|_| text.contains(',') || text.len() != self.bits()) {
            return tsp.parse_tour(text);
        }
        let (x, own, all) = (text.parse::<Bits>()?, self.variable_bits(), self.bits());
        match x.len() {
            length if length == all => Ok(x),
            length if length == own => Ok(self.with_slack(&x)),
            _ => Err(ProblemError::WrongBitCount { text: text.into(), bits: own, with_slack: all }.into()),
        }
    }

    /// Reads a seed for [`Options::start`](crate::Options::start), written as for [`Problem::evaluate`].
    ///
    /// # Errors
    /// If the text is no solution, or an infeasible one.
    pub fn parse_start(&self, text: &str) -> Result<Bits> {
        let x = self.parse_solution(text)?;
        match self.violation(&x) {
            Some(reason) => Err(ProblemError::InfeasibleStart { text: text.into(), reason }.into()),
            None => Ok(x),
        }
    }
}
