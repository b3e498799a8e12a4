//! What tuning minimises.

use serde::{Deserialize, Serialize};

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

/// An objective as a loss of order one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loss {
    pub(crate) objective: Objective,
    pub(crate) alpha: f64,
    /// The difference in cost that counts as one.
    pub(crate) unit: f64,
}

/// CVaR is flat once the best cost has the probability alpha. This share of the mean makes tuning go on from there.
const TIE_BREAK: f64 = 0.01;

impl Loss {
    /// The loss, and its gradient by the probability of each class.
    pub(crate) fn of(&self, classes: &Classes, probabilities: &[f64]) -> (f64, Vec<f64>) {
        let expected =
            |values: Vec<f64>| (values.iter().zip(probabilities).map(|(v, p)| v * p).sum(), values);
        let (mean, by_mean): (f64, Vec<f64>) =
            expected(classes.cost.iter().map(|cost| cost / self.unit).collect());
        match self.objective {
            Objective::Mean => (mean, by_mean),
            Objective::Improve if classes.better.iter().any(|&share| share > 0.0) => {
                expected(classes.better.iter().map(|share| -share).collect())
            }
            // Where nothing beats the seed, the chance to do so gives no direction.
            Objective::Cvar | Objective::Improve => {
                let Cvar { value: tail, gradient: by_tail } = cvar(&by_mean, probabilities, self.alpha);
                let gradient = by_tail.iter().zip(&by_mean).map(|(tail, mean)| tail + TIE_BREAK * mean);
                (tail + TIE_BREAK * mean, gradient.collect())
            }
        }
    }
}
