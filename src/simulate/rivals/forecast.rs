//! What a finished rival gives, from the unbinned costs.

use rand::RngExt;

use super::mixer::{Evolution, first_probabilities};
use super::spectrum::Spectrum;
use super::strings::{list, values};
use crate::ansatz::{Ansatz, Rival};
use crate::base::Result;
use crate::problem::{Bits, Space};
use crate::simulate::histogram::{BINS, Grid, coarsen};
use crate::simulate::layers::amplify;
use crate::simulate::source::Purpose;
use crate::simulate::{Best, Forecast, Histogram, Limits, Method, cvar};

/// The final probability of each of `strings`, whose costs less the start's are `cost`.
fn probabilities(ansatz: &Ansatz, rival: &Rival, strings: &[u64], cost: &[f64]) -> Vec<f64> {
    let Ansatz { start, beta, gamma, .. } = ansatz;
    if let Some(evolution) = Evolution::new(rival, start, strings, cost) {
        return evolution.probabilities(&evolution.run(beta, gamma));
    }
    let masses = first_probabilities(rival, start, strings);
    let Rival::Grover { threshold: Some(threshold), .. } = rival else {
        return amplify(cost, &masses, beta, gamma).probabilities;
    };
    let threshold = threshold - ansatz.cost.value(start);
    let above: Vec<f64> = cost.iter().map(|&cost| f64::from(cost > threshold)).collect();
    amplify(&above, &masses, beta, gamma).probabilities
}

impl Spectrum {
    /// The final probability of each string, for an ansatz of this spectrum's space and rival.
    pub(crate) fn probabilities(&self, ansatz: &Ansatz, rival: &Rival) -> Vec<f64> {
        probabilities(ansatz, rival, &self.strings, &self.cost)
    }

    fn histogram(&self, range: (f64, f64), first: &[f64], last: &[f64]) -> Histogram {
        let (grid, mut bins) = (Grid::new(range.0, range.1), vec![[0.0; 4]; BINS]);
        for ((&cost, first), last) in self.cost.iter().zip(first).zip(last) {
            let bin = &mut bins[grid.bin(cost)];
            (bin[0], bin[1]) = (bin[0] + first, bin[1] + last);
        }
        coarsen(grid, &bins, 1.0, self.origin.0)
    }
}

/// `None` if the strings are too many.
pub(in crate::simulate) fn predict(
    ansatz: &Ansatz,
    rival: &Rival,
    space: &Space,
    alpha: f64,
    limits: &Limits,
) -> Option<Forecast> {
    let spectrum = Spectrum::new(space, rival, limits).ok()?;
    let Spectrum { strings, score, origin, .. } = &spectrum;
    let chances = spectrum.probabilities(ansatz, rival);
    let below = |limit: f64| {
        score
            .iter()
            .zip(&chances)
            .filter(|(score, _)| **score < limit)
            .fold(0.0, |sum, (_, p)| sum + p)
            .min(1.0)
    };
    let (costs, ranked): (Vec<f64>, Vec<f64>) =
        spectrum.ranked().into_iter().map(|(cost, place)| (cost, chances[place as usize])).unzip();
    let best = (0..strings.len()).min_by(|&a, &b| score[a].total_cmp(&score[b]));
    let best = best.filter(|&place| score[place].is_finite()).map(|place| Best {
        bits: Bits::from_index(strings[place], space.start.len()),
        cost: origin.1 + score[place],
        probability: below((score[place] + spectrum.tolerance.1).next_up()),
    });
    let first = first_probabilities(rival, &space.start, strings);
    Some(Forecast {
        method: Method::Exact,
        mean: origin.0 + costs.iter().zip(&ranked).map(|(cost, p)| cost * p).sum::<f64>(),
        cvar: origin.0 + cvar(&costs, &ranked, alpha).value,
        p_start: chances[strings.binary_search(&space.start.to_index()).ok()?].min(1.0),
        p_better: below(spectrum.to_beat),
        p_feasible: if space.penalised.is_some() { below(f64::INFINITY) } else { 1.0 },
        error: None,
        why_inexact: None,
        best,
        exhaustive: true,
        histogram: spectrum.histogram((costs[0], costs[costs.len() - 1]), &first, &chances),
    })
}

pub(in crate::simulate) fn distribution(
    ansatz: &Ansatz,
    rival: &Rival,
    limits: &Limits,
) -> Result<Vec<(u64, f64)>> {
    let strings = list(rival, &ansatz.start, limits)?;
    let chances = probabilities(ansatz, rival, &strings, &values(&ansatz.cost, &strings, &ansatz.start));
    Ok(strings.into_iter().zip(chances).filter(|&(_, chance)| chance > 0.0).collect())
}

pub(in crate::simulate) fn sample(
    ansatz: &Ansatz,
    rival: &Rival,
    shots: u64,
    rng_seed: u64,
    limits: &Limits,
) -> Result<Vec<(Bits, u64)>> {
    let outcomes = distribution(ansatz, rival, limits)?;
    let add = |sum: &mut f64, (_, chance): &(u64, f64)| {
        *sum += chance;
        Some(*sum)
    };
    let sums: Vec<f64> = outcomes.iter().scan(0.0, add).collect();
    let (mut random, mut counts) = (Purpose::Shots.stream(rng_seed), vec![0; sums.len()]);
    for _ in 0..shots {
        let draw: f64 = random.random();
        counts[sums.partition_point(|&sum| sum <= draw).min(sums.len() - 1)] += 1;
    }
    let drawn = outcomes.iter().zip(counts).filter(|&(_, count)| count > 0);
    let mut drawn: Vec<_> =
        drawn.map(|(&(x, _), count)| (Bits::from_index(x, ansatz.start.len()), count)).collect();
    drawn.sort_unstable();
    Ok(drawn)
}
