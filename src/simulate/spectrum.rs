//! Every string that a program reaches with its cost, by which the weight of a penalty is judged.

use super::evaluator::{CostEvaluator, StateBlock};
use super::kernel::simd::from_lanes;
use super::source::{StateSource, StringList};
use super::{SimulationSettings, strings};
use crate::ansatz::Program;
use crate::base::Result;
use crate::problem::Space;

/// The values are differences from the start's.
pub(crate) struct Spectrum {
    /// Ascending.
    pub(crate) strings: Vec<u64>,
    pub(crate) cost: Vec<f64>,
    /// The cost without its penalty, and infinity for an infeasible string.
    pub(crate) score: Vec<f64>,
}

impl Spectrum {
    pub(crate) fn new(program: &Program, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        let (strings, evaluator) =
            (strings::list(program, settings)?, &CostEvaluator::new(space, &space.cost));
        let source = StringList {
            evaluator,
            strings: (&strings).into(),
            masses: vec![0.0; strings.len()],
            prepared: None,
        };
        let (mut block, mut cost, mut score) = (StateBlock::default(), Vec::new(), Vec::new());
        for number in 0..source.blocks() {
            source.fill(number, &mut block);
            cost.extend(from_lanes(&block.cost, strings.len() - cost.len()));
            score.extend(from_lanes(block.score(), strings.len() - score.len()));
        }
        Ok(Self { strings, cost, score })
    }

    /// The mean score of the feasible strings, which is what a random guess among them gives.
    pub(crate) fn guess(&self) -> Option<f64> {
        let feasible = self.score.iter().filter(|score| score.is_finite());
        let (sum, count) = feasible.fold((0.0, 0usize), |(sum, count), score| (sum + score, count + 1));
        (count > 0).then(|| sum / count as f64)
    }
}
