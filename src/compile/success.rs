//! What a circuit is worth to someone who already has the seed.

use crate::simulate::cvar;
use crate::tune::{Objective, Tuner};

/// Figures in which a shot that does not beat the seed counts as the seed, since its owner would keep that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Success {
    pub(crate) p_better: f64,
    /// The mean amount by which a shot beats the seed.
    pub(crate) gain: f64,
    /// The same for the best share alpha of the shots.
    pub(crate) tail_gain: f64,
}

impl Success {
    /// From the amounts by which outcomes beat the seed, and their chances.
    pub(super) fn of(outcomes: impl Iterator<Item = (f64, f64)>, alpha: f64) -> Self {
        let mut better: Vec<(f64, f64)> = outcomes.filter(|&(gain, _)| gain > 0.0).collect();
        better.sort_by(|a, b| b.0.total_cmp(&a.0));
        let p_better = better.iter().fold(0.0, |sum, (_, chance)| sum + chance);
        let gain = better.iter().fold(0.0, |sum, (gain, chance)| sum + gain * chance);
        better.push((0.0, (1.0 - p_better).max(0.0)));
        let (costs, chances): (Vec<f64>, Vec<f64>) =
            better.into_iter().map(|(gain, chance)| (-gain, chance)).unzip();
        Self { p_better, gain, tail_gain: -cvar(&costs, &chances, alpha).value }
    }

    /// Without noise, from the tuner's own model.
    pub(super) fn ideal(tuner: &mut Tuner, alpha: f64) -> Self {
        let (classes, chances) = tuner.outcomes();
        let gains = classes.cost.iter().zip(&classes.better).map(|(cost, better)| -cost * better);
        Self::of(gains.zip(chances), alpha)
    }

    /// The one figure by which circuits are compared. Higher is better.
    pub(super) fn score(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Improve => self.p_better,
            Objective::Mean => self.gain,
            // The tail alone cannot tell a best solution in half of the shots from the same in all of them.
            Objective::Cvar => 0.8 * self.tail_gain + 0.2 * self.gain,
        }
    }
}
