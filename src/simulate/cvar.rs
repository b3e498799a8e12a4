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
