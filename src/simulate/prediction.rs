//! The statistics of a circuit's shots, as a report holds them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What the shots of a circuit will be. Costs are minimised: they are the objective, negated if that is maximised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Prediction {
    /// How the figures were found.
    pub(crate) method: Method,
    /// The mean cost. Under noise it is that of the feasible shots.
    pub mean: Option<f64>,
    /// The mean cost of the best share alpha of those shots.
    pub cvar: Option<f64>,
    /// The chance of the seed itself.
    pub p_start: f64,
    /// The chance of a feasible solution that is strictly better than the seed.
    pub p_better: f64,
    /// The chance of an optimal solution, if the optimum is known.
    pub p_optimal: Option<f64>,
    /// The chance of a feasible solution.
    pub p_feasible: f64,
    /// The shots that hold a better solution with 99% confidence.
    pub shots_to_improve: Option<u64>,
    /// How far the figures may be off, unless they are exact.
    pub(crate) error: Option<Uncertainty>,
    /// The distribution of the cost, for pictures.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) histogram: Vec<Bar>,
    /// The same figures under the errors of a calibrated target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noisy: Option<Box<Prediction>>,
}

impl Prediction {
    /// Whether the figures come from every amplitude, and not from samples or a truncated state.
    pub fn is_exact(&self) -> bool {
        self.method == Method::Exact
    }
}

/// The chance of the costs from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Bar {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// After the walk alone.
    pub(crate) walk: f64,
    /// After the whole circuit.
    pub(crate) circuit: f64,
}

/// How a distribution was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// From every state that the walk reaches.
    Exact,
    /// From random samples of the walk.
    Sampled,
    /// From the states with the largest amplitudes.
    Truncated,
}

/// How far the predicted figures may be off: the standard error if they are sampled, and a cautious estimate if
/// they are truncated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Uncertainty {
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_better: f64,
    /// The number of samples, if sampled.
    pub(crate) samples: Option<usize>,
    /// The squared norm that the walk left out, if truncated.
    pub(crate) dropped_norm: Option<f64>,
}

/// The shots that hold at least one success with 99% confidence.
pub(crate) fn shots_for(chance: f64) -> Option<u64> {
    const ALL_MISS: f64 = 0.01;
    const NEGLIGIBLE: f64 = 1e-12;
    let shots = libm::log(ALL_MISS) / libm::log1p(-chance.min(1.0));
    (chance > NEGLIGIBLE).then(|| (shots.ceil() as u64).max(1))
}

#[cfg(test)]
mod tests {
    use super::shots_for;

    #[test]
    fn shots_reach_99_percent() {
        assert_eq!(
            [0.0, 0.001, 0.5, 0.995, 1.0].map(shots_for),
            [None, Some(4603), Some(7), Some(1), Some(1)]
        );
    }
}
