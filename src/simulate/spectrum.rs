//! Listed strings with their costs, for questions about every one of them.

use super::SimulationSettings;
use super::strings::{list, values};
use crate::ansatz::Program;
use crate::base::Result;
use crate::problem::{Condition, Space};

/// Strings and their values. The values are differences from the start's.
pub(crate) struct Spectrum {
    /// Ascending.
    pub(crate) strings: Vec<u64>,
    pub(crate) cost: Vec<f64>,
    /// The cost without its penalty, and infinity for an infeasible string.
    pub(crate) score: Vec<f64>,
    pub(crate) start_cost: f64,
    pub(crate) start_score: f64,
}

fn holds(condition: &Condition, x: u64) -> bool {
    let ones = condition.coefficients.iter().filter(|(bit, _)| x >> bit & 1 == 1);
    (condition.low..=condition.high).contains(&ones.map(|(_, value)| value).sum())
}

impl Spectrum {
    /// Of every string that `program` reaches.
    pub(crate) fn new(program: &Program, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        Ok(Self::on(space, list(program, settings)?))
    }

    /// Of ascending strings.
    pub(crate) fn on(space: &Space, strings: Vec<u64>) -> Self {
        let (cost, start_cost) =
            (values(&space.cost, &strings, &space.start), space.cost.value(&space.start));
        let Some(penalised) = &space.penalised else {
            return Self { strings, score: cost.clone(), cost, start_cost, start_score: start_cost };
        };
        let mut score = values(&penalised.objective, &strings, &space.start);
        for (score, &x) in score.iter_mut().zip(&strings) {
            if !penalised.conditions.iter().all(|condition| holds(condition, x)) {
                *score = f64::INFINITY;
            }
        }
        Self { strings, cost, score, start_cost, start_score: penalised.objective.value(&space.start) }
    }

    /// The mean score of the feasible strings, which is what a random guess among them gives.
    pub(crate) fn guess(&self) -> Option<f64> {
        let feasible = self.score.iter().filter(|score| score.is_finite());
        let (sum, count) = feasible.fold((0.0, 0usize), |(sum, count), score| (sum + score, count + 1));
        (count > 0).then(|| sum / count as f64)
    }
}
