//! The statistics of a circuit's shots, as a report holds them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::controls::Controls;
use crate::problem::Bits;

/// What 99% confidence leaves to bad luck.
const DOUBT: f64 = 0.01;
/// A chance that is closer than this to 0 or to 1 is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// A chance counts as above another only by this share, which no number of shots could show.
const LEAST_LEAD: f64 = 1e-5;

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
    /// The chance of a feasible string as good as the best one that the walk reaches, if that is known. A better one
    /// that only a fault reaches does not count.
    #[serde(default)]
    pub p_best: Option<f64>,
    /// The chance of an optimal solution, if the optimum is known.
    pub p_optimal: Option<f64>,
    /// The chance of a feasible solution.
    pub p_feasible: f64,
    /// The shots that hold a better solution with 99% confidence.
    pub shots_to_improve: Option<u64>,
    /// `p_best` over the larger of the two controls' `p_best`. On a calibrated target it is that under noise.
    #[serde(default)]
    pub lift: Option<f64>,
    /// So many shots tell the circuit from both controls with 99% confidence. Null unless the lift is above 1.
    #[serde(default)]
    pub shots_to_tell: Option<u64>,
    /// The same figures without the layers, and for a uniform draw.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub controls: Option<Controls>,
    /// The bits that the walk alone changes with a chance between 5% and 95%.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub live_bits: Option<usize>,
    /// The number of strings that the walk reaches, if they were all looked at.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reached: Option<u64>,
    /// A best feasible one among them, over the circuit's bits.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_bits: Option<Bits>,
    /// How far the figures may be off, unless they are exact.
    pub(crate) error: Option<Uncertainty>,
    /// The distribution of the cost, for pictures.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) histogram: Vec<Bar>,
    /// The same figures under the errors of a calibrated target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noisy: Option<Box<Prediction>>,
    /// The same at twice those errors, since devices often do worse than their calibration.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noisy_doubled: Option<Box<Prediction>>,
}

impl Prediction {
    /// Whether the figures come from every amplitude, and not from samples or a truncated state.
    pub fn is_exact(&self) -> bool {
        self.method == Method::Exact
    }

    /// With no figure filled in.
    pub(super) fn blank(method: Method) -> Self {
        Self {
            method,
            mean: None,
            cvar: None,
            p_start: 0.0,
            p_better: 0.0,
            p_best: None,
            p_optimal: None,
            p_feasible: 0.0,
            shots_to_improve: None,
            lift: None,
            shots_to_tell: None,
            controls: None,
            live_bits: None,
            reached: None,
            best_bits: None,
            error: None,
            histogram: Vec::new(),
            noisy: None,
            noisy_doubled: None,
        }
    }

    /// Sets `lift` and `shots_to_tell` from this prediction's own `p_best`.
    pub(crate) fn compare_with(&mut self, controls: &Controls) {
        let chances = self.p_best.zip(controls.p_best());
        self.lift = chances.map(|(own, control)| own / control);
        self.shots_to_tell = chances.and_then(|(own, control)| shots_to_tell(own, control));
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
    let shots = libm::log(DOUBT) / libm::log1p(-chance.min(1.0));
    (chance > NEGLIGIBLE).then(|| (shots.ceil() as u64).max(1))
}

/// Enough shots to tell a chance `high` of a hit from the chance `low`, if it is higher.
///
/// Cut the share of hits where it is equally far from both in relative entropy. By Chernoff's bound, either chance
/// then gives a share on the wrong side of the cut with a probability of at most exp(-shots·entropy).
pub(crate) fn shots_to_tell(high: f64, low: f64) -> Option<u64> {
    let [high, low] = [high, low].map(|chance| chance.clamp(NEGLIGIBLE, 1.0 - NEGLIGIBLE));
    if high <= low * (1.0 + LEAST_LEAD) {
        return None;
    }
    let per_miss = libm::log1p(-low) - libm::log1p(-high);
    let cut = per_miss / (per_miss + libm::log(high / low));
    let entropy = cut * libm::log(cut / low) + (1.0 - cut) * (libm::log1p(-cut) - libm::log1p(-low));
    (entropy > 0.0).then(|| (-libm::log(DOUBT) / entropy).ceil() as u64)
}

#[cfg(test)]
mod tests {
    use super::{shots_for, shots_to_tell};

    /// The least chance of a wrong verdict, for the worse of the two, that any cut of the number of hits gives.
    fn least_doubt(shots: u64, high: f64, low: f64) -> f64 {
        let binomial = |chance: f64, hits: u64| {
            let (hits, misses) = (hits as f64, (shots - hits) as f64);
            let ways =
                libm::lgamma(hits + misses + 1.0) - libm::lgamma(hits + 1.0) - libm::lgamma(misses + 1.0);
            libm::exp(ways + hits * libm::log(chance) + misses * libm::log1p(-chance))
        };
        let (mut missed, mut false_alarm, mut least) = (0.0, 1.0, 1.0_f64);
        for hits in 0..=shots {
            missed += binomial(high, hits);
            false_alarm -= binomial(low, hits);
            least = least.min(f64::max(missed, false_alarm));
        }
        least
    }

    #[test]
    fn the_shots_to_tell_are_enough_and_not_three_times_too_many() {
        for (high, low) in [(0.5, 0.125), (0.03, 0.001), (0.3, 0.27), (0.999, 0.6)] {
            let shots = shots_to_tell(high, low).unwrap();
            assert!(least_doubt(shots, high, low) <= 0.01, "{high} against {low}");
            assert!(least_doubt(shots / 3, high, low) > 0.01, "{high} against {low}");
        }
        assert_eq!([shots_to_tell(0.2, 0.2), shots_to_tell(0.1, 0.2), shots_to_tell(1.0, 1.0)], [None; 3]);
        assert_eq!(shots_to_tell(1.0, 0.0), Some(1));
    }

    #[test]
    fn shots_reach_99_percent() {
        assert_eq!(
            [0.0, 0.001, 0.5, 0.995, 1.0].map(shots_for),
            [None, Some(4603), Some(7), Some(1), Some(1)]
        );
    }
}
