//! The conditional value at risk: the mean cost of the best share α of all shots.

/// A CVaR, and its derivative by each probability.
pub(crate) struct Cvar {
    pub(crate) value: f64,
    pub(crate) gradient: Vec<f64>,
}

/// The CVaR of ascending `costs`, for 0 < α ≤ 1.
///
/// With v the α-quantile, it is v - Σ p·max(v - cost, 0) / α, and v stays put under small changes of p.
pub(crate) fn cvar(costs: &[f64], probabilities: &[f64], alpha: f64) -> Cvar {
    let (mut edge, mut taken) = (0, 0.0);
    while edge + 1 < costs.len() && taken + probabilities[edge] < alpha {
        taken += probabilities[edge];
        edge += 1;
    }
    let quantile = costs[edge];
    let gradient: Vec<f64> = costs.iter().map(|&cost| (cost - quantile).min(0.0) * alpha.recip()).collect();
    let below: f64 = costs.iter().zip(&probabilities[..edge]).map(|(cost, p)| cost * p).sum();
    Cvar { value: (below + (alpha - taken) * quantile) / alpha, gradient }
}

/// The value of the same for outcomes in any order, each a cost and its probability. There must be at least one.
///
/// It halves the outcomes around the quantile again and again, which takes linear time, and leaves them reordered.
pub(crate) fn unsorted_cvar(mut outcomes: &mut [(f64, f64)], alpha: f64) -> f64 {
    let (mut taken, mut below) = (0.0, 0.0);
    while outcomes.len() > 1 {
        let middle = outcomes.len() / 2;
        outcomes.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
        let (cheap, dear) = outcomes.split_at_mut(middle);
        let share: f64 = cheap.iter().map(|(_, probability)| probability).sum();
        if taken + share < alpha {
            taken += share;
            below += cheap.iter().map(|(cost, probability)| cost * probability).sum::<f64>();
            outcomes = dear;
        } else {
            outcomes = cheap;
        }
    }
    (below + (alpha - taken) * outcomes[0].0) / alpha
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::base::random;

    #[test]
    fn the_order_of_the_outcomes_does_not_matter() {
        let mut random = random::stream(3, 0);
        for count in 1..60 {
            // Few distinct costs make ties, and some outcomes have no chance.
            let mut draw = |most: i32| f64::from(random.random_range(0..most));
            let mut outcomes: Vec<(f64, f64)> = (0..count).map(|_| (draw(9) - 4.0, draw(4))).collect();
            outcomes[0].1 += 1.0;
            let total: f64 = outcomes.iter().map(|(_, weight)| weight).sum();
            for (_, weight) in &mut outcomes {
                *weight /= total;
            }
            let mut sorted = outcomes.clone();
            sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (costs, probabilities): (Vec<f64>, Vec<f64>) = sorted.into_iter().unzip();
            for alpha in [0.01, 0.3, 0.5, 1.0] {
                let expected = cvar(&costs, &probabilities, alpha).value;
                assert!(
                    (unsorted_cvar(&mut outcomes.clone(), alpha) - expected).abs() < 1e-12,
                    "{count}, {alpha}"
                );
            }
        }
    }
}
