//! What a circuit is worth to someone who already has the seed.

use crate::tune::{Objective, Tuner};

/// Users keep the best of many shots, so a fair chance of a large gain is worth more than a sure small one.
const SHOTS: f64 = 8.0;

/// Figures in which a shot that does not beat the seed counts as the seed, since its owner would keep that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Success {
    pub(crate) p_better: f64,
    /// The mean amount by which a shot beats the seed.
    mean_gain: f64,
    /// The same for the best of [`SHOTS`] shots.
    pub(crate) gain: f64,
}

impl Success {
    /// From the amounts by which outcomes beat the seed, and their chances.
    pub(super) fn of(outcomes: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut better: Vec<(f64, f64)> = outcomes.filter(|&(gain, _)| gain > 0.0).collect();
        better.sort_by(|a, b| b.0.total_cmp(&a.0));
        let all_miss = |chance: f64| libm::pow((1.0 - chance).max(0.0), SHOTS);
        let add = |sum: Self, (gain, chance): (f64, f64)| Self {
            p_better: sum.p_better + chance,
            mean_gain: sum.mean_gain + gain * chance,
            gain: sum.gain + gain * (all_miss(sum.p_better) - all_miss(sum.p_better + chance)),
        };
        better.into_iter().fold(Self { p_better: 0.0, mean_gain: 0.0, gain: 0.0 }, add)
    }

    /// Without noise, from the tuner's own model.
    pub(super) fn ideal(tuner: &mut Tuner) -> Self {
        let (classes, chances) = tuner.outcomes();
        Self::of(classes.cost.iter().zip(&classes.better).map(|(cost, better)| -cost * better).zip(chances))
    }

    /// The one figure by which circuits are compared. Higher is better.
    pub(super) fn score(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Improve => self.p_better,
            Objective::Mean => self.mean_gain,
            // The best of many cannot tell a solution in half of the shots from the same in all of them.
            Objective::Cvar => self.gain + 0.15 * self.mean_gain,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_of_many_shots_matches_enumeration() {
        let outcomes = [(1.0, 0.3), (-2.0, 0.6), (5.0, 0.1)];
        let run = |mut code: usize| {
            (0..SHOTS as usize).fold((0.0f64, 1.0), |(best, chance), _| {
                let (gain, share) = outcomes[code % 3];
                code /= 3;
                (best.max(gain), chance * share)
            })
        };
        let expected: f64 = (0..3usize.pow(SHOTS as u32)).map(run).map(|(best, chance)| best * chance).sum();
        let success = Success::of(outcomes.into_iter());
        assert!((success.gain - expected).abs() < 1e-12);
        assert!((success.p_better - 0.4).abs() < 1e-12 && (success.mean_gain - 0.8).abs() < 1e-12);
    }
}
