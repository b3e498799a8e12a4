//! What tuning minimises.

use serde::{Deserialize, Serialize};

use super::optimizer::{Evaluation, dot};
use crate::simulate::{Classes, Cvar, cvar};

/// What the parameters are tuned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// The mean cost of the best share alpha of the shots.
    Cvar,
    /// The mean cost of all shots.
    Mean,
    /// The chance of beating the seed.
    Improve,
}

/// An objective as a loss of order one, on the probabilities of classes.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassLoss {
    pub(super) objective: Objective,
    pub(super) alpha: f64,
    /// The difference in cost that counts as one.
    pub(super) unit: f64,
}

/// CVaR is flat once the lowest cost has the probability alpha. From there on, more of it is worth this much.
const SURPLUS: f64 = 0.1;
/// Classes that are closer than this many units have the same cost.
const SAME_COST: f64 = 1e-9;

impl ClassLoss {
    /// The loss, and its gradient by the probability of each class.
    pub(super) fn of(&self, classes: &Classes, probabilities: &[f64]) -> Evaluation {
        let expected = |values: Vec<f64>| Evaluation { loss: dot(&values, probabilities), gradient: values };
        let costs: Vec<f64> = classes.cost.iter().map(|cost| cost / self.unit).collect();
        match self.objective {
            Objective::Mean => expected(costs),
            Objective::Improve if classes.better.iter().any(|&share| share > 0.0) => {
                expected(classes.better.iter().map(|share| -share).collect())
            }
            // Where nothing beats the seed, the chance to do so gives no direction.
            Objective::Cvar | Objective::Improve => {
                let Cvar { value, mut gradient } = cvar(&costs, probabilities, self.alpha);
                let lowest = costs.partition_point(|cost| cost - costs[0] < SAME_COST);
                let surplus = (probabilities[..lowest].iter().sum::<f64>() - self.alpha).max(0.0);
                if surplus > 0.0 {
                    for slope in &mut gradient[..lowest] {
                        *slope -= SURPLUS;
                    }
                }
                Evaluation { loss: value - SURPLUS * surplus, gradient }
            }
        }
    }

    /// The objective itself, unscaled and with nothing added. Lower is better.
    pub(super) fn figure(&self, classes: &Classes, probabilities: &[f64]) -> f64 {
        match self.objective {
            Objective::Cvar => cvar(&classes.cost, probabilities, self.alpha).value,
            Objective::Mean => dot(&classes.cost, probabilities),
            Objective::Improve => -dot(&classes.better, probabilities),
        }
    }
}
