//! Confidence intervals for a chance, from a share of shots.

/// The same as that of a prediction's numbers of shots.
pub(super) const CONFIDENCE: f64 = 0.99;
/// A normal number lies within so many standard deviations with that chance.
pub(super) const NORMAL_QUANTILE: f64 = 2.575_829_303_548_901;

/// From so many hits and misses on, Wilson's interval is the exact one to a few hundredths of its width.
const MANY: f64 = 1000.0;
/// Enough to find a chance of 10⁻¹⁸ to six digits.
const BISECTIONS: usize = 80;
/// A share times the shots misses a whole number of hits by less than this, through rounding alone.
const HIT_SLACK: f64 = 1e-6;

/// The lower and the upper end.
///
/// With few hits it is the exact interval of Clopper and Pearson. An approximate one would let a single lucky shot
/// beat a control that rarely hits.
pub(super) fn chance_interval(share: f64, shots: u64) -> [f64; 2] {
    if share > 0.5 {
        let [low, high] = chance_interval((1.0 - share).max(0.0), shots);
        return [1.0 - high, 1.0 - low];
    }
    let (shots, tail) = (shots as f64, (1.0 - CONFIDENCE) / 2.0);
    // Hits from probabilities need not be whole, and are rounded outwards. Others are whole.
    let (fewest, most) = ((share * shots + HIT_SLACK).floor(), (share * shots - HIT_SLACK).ceil());
    if fewest >= MANY {
        return wilson(share, shots);
    }
    let low = if fewest == 0.0 { 0.0 } else { chance_where(fewest - 1.0, shots, 1.0 - tail) };
    [low, if most >= shots { 1.0 } else { chance_where(most, shots, tail) }]
}

fn wilson(share: f64, shots: f64) -> [f64; 2] {
    let pull = NORMAL_QUANTILE * NORMAL_QUANTILE / shots;
    let margin = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt();
    [-margin, margin].map(|offset| (share + pull / 2.0 + offset) / (1.0 + pull))
}

/// The chance of a hit at which there are at most `hits` in `shots` with this `probability`.
fn chance_where(hits: f64, shots: f64, probability: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        if at_most(hits, shots, middle) > probability { low = middle } else { high = middle }
    }
    low
}

/// The binomial distribution function. Its terms go by their logarithms, since the first ones underflow.
fn at_most(hits: f64, shots: f64, chance: f64) -> f64 {
    let (odds, mut term) = (chance / (1.0 - chance), shots * libm::log1p(-chance));
    let mut sum = libm::exp(term);
    for earlier in 0..hits as u32 {
        term += libm::log(odds * (shots - f64::from(earlier)) / f64::from(earlier + 1));
        sum += libm::exp(term);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_those_of_scipy() {
        // The quantiles of `scipy.stats.beta` that make the exact interval.
        for (hits, shots, expected) in [
            (0_u64, 10, [0.0, 0.411295981]),
            (1, 1_000, [5.01252926e-06, 0.00740628694]),
            (1, 1, [0.005, 1.0]),
            (7, 20, [0.113879763, 0.656568584]),
            (98, 100, [0.910569327, 0.998960381]),
            (999, 4_096, [0.22679786, 0.261595399]),
            (2000, 4_096, [0.468064267, 0.508525664]),
            (3, 1_000_000_000, [3.37863389e-10, 1.09774775e-08]),
        ] {
            let found = chance_interval(hits as f64 / shots as f64, shots);
            let allowed = (expected[1] - expected[0]) * if hits < 1000 { 1e-6 } else { 0.01 };
            assert!(
                (0..2).all(|end| (found[end] - expected[end]).abs() < allowed),
                "{hits} of {shots}: {found:?}"
            );
        }
    }
}
