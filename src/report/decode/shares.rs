//! The same few figures for the shots, the prediction and the controls.

use serde::Serialize;

use super::interval::{CONFIDENCE, NORMAL_QUANTILE, chance_interval};
use crate::report::Report;
use crate::simulate::{ControlFigures, Controls, Outcome, Prediction, Shots};

/// Probabilities that differ by less than this share of their size are equal: a simulator may work in single precision.
const EQUAL_SHARE: f64 = 1e-4;
/// With fewer feasible shots, their mean is too far from normal for an interval.
const FEWEST_FOR_MEAN: f64 = 30.0;

/// Shares of all shots, and a mean.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShotShares {
    /// The share that is feasible.
    pub p_feasible: f64,
    /// The share that is the seed itself.
    pub p_start: f64,
    /// The share that is feasible and strictly better than the seed.
    pub p_better: f64,
    /// The share that is as good as the best string that the walk reaches, if that is known. A better string that
    /// only a fault reaches does not count.
    pub p_best: Option<f64>,
    /// The share that is optimal, if the optimum is known.
    pub p_optimal: Option<f64>,
    /// Over the feasible shots. It is not predicted where the predicted mean includes a penalty.
    pub mean_objective: Option<f64>,
}

/// A confidence interval for each measured figure. It covers the chance of the draw, and no drift of the device.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShareIntervals {
    /// The chance that one such interval holds the true figure.
    pub confidence: f64,
    /// The lower ends.
    pub low: ShotShares,
    /// The upper ends.
    pub high: ShotShares,
}

/// The report's two controls, which are both free of noise.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ControlShares {
    /// The walk without layers.
    pub walk: ShotShares,
    /// A uniform draw from the strings that the walk reaches, unless the simulation was truncated.
    pub uniform: Option<ShotShares>,
}

/// How the measured `p_best` compares with that of the better control.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ControlStanding {
    /// Its whole interval lies above.
    Ahead,
    /// Its interval holds the control's figure.
    Undecided,
    /// Its whole interval lies below.
    Behind,
}

/// A predicted mean cost as an objective, unless it includes a penalty.
fn mean_objective(report: &Report, mean_cost: Option<f64>) -> Option<f64> {
    mean_cost
        .filter(|_| report.problem.penalty.is_none())
        .map(|cost| report.instance.sense().objective_of(cost))
}

impl ShotShares {
    pub(super) fn measured(report: &Report, scored: &Shots) -> Self {
        let knows_best = report.prediction.as_ref().is_some_and(|prediction| prediction.best_bits.is_some());
        let knows_optimum = report.classical.proven_optimal && report.classical.best_known_bits.is_some();
        Self {
            p_feasible: scored.chance(Outcome::is_feasible),
            p_start: scored.chance(|outcome| outcome.is_start),
            p_better: scored.chance(|outcome| outcome.is_better),
            p_best: knows_best.then(|| scored.chance(|outcome| outcome.is_best)),
            p_optimal: knows_optimum.then(|| scored.chance(|outcome| outcome.is_optimal)),
            mean_objective: scored.mean_score().map(|score| report.instance.sense().objective_of(score)),
        }
    }

    pub(super) fn predicted(report: &Report, prediction: &Prediction) -> Self {
        let Prediction { p_feasible, p_start, p_better, p_best, p_optimal, mean, .. } = *prediction;
        Self {
            p_feasible,
            p_start,
            p_better,
            p_best,
            p_optimal,
            mean_objective: mean_objective(report, mean),
        }
    }

    fn of_control(report: &Report, control: &ControlFigures) -> Self {
        let ControlFigures { p_feasible, p_start, p_better, p_best, p_optimal, mean, .. } = *control;
        Self {
            p_feasible,
            p_start,
            p_better,
            p_best,
            p_optimal,
            mean_objective: mean_objective(report, mean),
        }
    }
}

impl ControlShares {
    pub(super) fn of(report: &Report, controls: &Controls) -> Self {
        Self {
            walk: ShotShares::of_control(report, &controls.walk),
            uniform: controls.uniform.as_ref().map(|uniform| ShotShares::of_control(report, uniform)),
        }
    }
}

impl ShareIntervals {
    pub(super) fn of(measured: &ShotShares, scored: &Shots, shots: u64) -> Self {
        let feasible = scored.weight(Outcome::is_feasible);
        let variance = scored
            .mean_score()
            .and_then(|mean| scored.feasible_mean(|outcome| (outcome.score - mean) * (outcome.score - mean)));
        let margin = variance
            .filter(|_| feasible >= FEWEST_FOR_MEAN)
            .map(|variance| NORMAL_QUANTILE * (variance / (feasible - 1.0)).sqrt());
        let [low, high] = [0, 1].map(|side| {
            let end = |share: f64| chance_interval(share, shots)[side];
            ShotShares {
                p_feasible: end(measured.p_feasible),
                p_start: end(measured.p_start),
                p_better: end(measured.p_better),
                p_best: measured.p_best.map(end),
                p_optimal: measured.p_optimal.map(end),
                mean_objective: measured
                    .mean_objective
                    .zip(margin)
                    .map(|(mean, by)| [mean - by, mean + by][side]),
            }
        });
        Self { confidence: CONFIDENCE, low, high }
    }
}

impl ControlStanding {
    /// Without intervals, the measured figure is taken for exact.
    pub(super) fn of(
        measured: &ShotShares,
        intervals: Option<&ShareIntervals>,
        control: f64,
    ) -> Option<Self> {
        let [low, high] = intervals.map_or([measured; 2], |intervals| [&intervals.low, &intervals.high]);
        Some(if low.p_best? > control * (1.0 + EQUAL_SHARE) {
            Self::Ahead
        } else if high.p_best? < control * (1.0 - EQUAL_SHARE) {
            Self::Behind
        } else {
            Self::Undecided
        })
    }
}
