//! The paper's measures of quality (its section "Performance metrics").

/// Ratios closer than this to a threshold count as reaching it, so that every optimum has the ratio 1.
const ROUNDING: f64 = 1e-9;

/// The approximation ratio: 0 at the mean of the feasible solutions, and 1 at the best.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) guess: f64,
    pub(super) best: f64,
}

impl Scale {
    /// Where all solutions are equally good, each is the best.
    pub(super) fn ratio(&self, value: f64) -> f64 {
        if self.guess == self.best { 1.0 } else { (self.guess - value) / (self.guess - self.best) }
    }
}

pub(super) fn is_good(ratio: f64, threshold: f64) -> bool {
    ratio >= threshold - ROUNDING
}

/// The mean of outcomes that are given as a ratio and its chance.
pub(super) fn mean(outcomes: &[(f64, f64)]) -> f64 {
    outcomes.iter().fold(0.0, |sum, (ratio, chance)| sum + ratio * chance)
}

/// The probability of a good solution.
pub(super) fn pogs(outcomes: &[(f64, f64)], threshold: f64) -> f64 {
    let good = outcomes.iter().filter(|(ratio, _)| is_good(*ratio, threshold));
    good.fold(0.0, |sum, (_, chance)| sum + chance).min(1.0)
}

/// POGSᵏ: the probability of a good solution among `runs` independent ones.
pub(super) fn repeated(pogs: f64, runs: usize) -> f64 {
    1.0 - libm::pow(1.0 - pogs, runs as f64)
}
