//! Every string that a rival reaches, with its cost, and those strings in classes for the tuner.

use super::strings::{list, tolerance, values};
use crate::ansatz::Rival;
use crate::base::Result;
use crate::problem::{Bits, Condition, Space};
use crate::simulate::{Classes, Limits};

/// Strings and their values. All values are differences from the start's.
pub(crate) struct Spectrum {
    pub(super) start: Bits,
    /// Ascending.
    pub(crate) strings: Vec<u64>,
    pub(crate) cost: Vec<f64>,
    /// The cost without its penalty, and infinity for an infeasible string.
    pub(crate) score: Vec<f64>,
    /// The start's own cost and score.
    pub(crate) origin: (f64, f64),
    /// Closer costs and closer scores than these differ by rounding only.
    pub(crate) tolerance: (f64, f64),
    /// Scores below this beat the seed. Every feasible string beats an infeasible seed.
    pub(super) to_beat: f64,
}

/// Strings of about equal cost, taken together.
#[derive(Clone)]
pub(super) struct Bins {
    pub(super) classes: Classes,
    /// The share of all strings in each class.
    pub(super) shares: Vec<f64>,
    /// For each class but the last, a cost between it and the next.
    pub(super) edges: Vec<f64>,
    /// The class of each string.
    pub(super) members: Vec<u32>,
}

fn holds(condition: &Condition, x: u64) -> bool {
    let ones = condition.coefficients.iter().filter(|(bit, _)| x >> bit & 1 == 1);
    (condition.low..=condition.high).contains(&ones.map(|(_, value)| value).sum())
}

impl Spectrum {
    pub(crate) fn new(space: &Space, rival: &Rival, limits: &Limits) -> Result<Self> {
        Ok(Self::on(space, list(rival, &space.start, limits)?))
    }

    /// For ascending strings.
    pub(crate) fn on(space: &Space, strings: Vec<u64>) -> Self {
        let (start, cost) = (&space.start, values(&space.cost, &strings, &space.start));
        let objective = space.penalised.as_ref().map_or(&space.cost, |penalised| &penalised.objective);
        let feasible = |x: u64| space.penalised.iter().flat_map(|p| &p.conditions).all(|c| holds(c, x));
        let mut score =
            if space.penalised.is_some() { values(objective, &strings, start) } else { cost.clone() };
        score
            .iter_mut()
            .zip(&strings)
            .filter(|(_, x)| !feasible(**x))
            .for_each(|(score, _)| *score = f64::INFINITY);
        Self {
            start: start.clone(),
            origin: (space.cost.value(start), objective.value(start)),
            tolerance: (tolerance(&space.cost), tolerance(objective)),
            to_beat: if feasible(start.to_index()) { -tolerance(objective) } else { f64::INFINITY },
            strings,
            cost,
            score,
        }
    }

    /// The mean score of the feasible strings, which is what a random guess among them gives.
    pub(crate) fn guess(&self) -> Option<f64> {
        let feasible = self.score.iter().filter(|score| score.is_finite());
        let (sum, count) = feasible.fold((0.0, 0usize), |(sum, count), score| (sum + score, count + 1));
        (count > 0).then(|| sum / count as f64)
    }

    /// Each cost with the place of its string, ascending.
    pub(super) fn ranked(&self) -> Vec<(f64, u32)> {
        let mut ranked: Vec<(f64, u32)> = self.cost.iter().copied().zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    /// A class for each distinct cost if there are at most `count`, and else about `count` classes.
    ///
    /// A third go by the cost, so that none is wide, and a third by the number of strings. The rest go by the
    /// logarithm of the rank, so that the best strings stay apart.
    pub(super) fn bins(&self, count: usize) -> Bins {
        let ranked = self.ranked();
        let levels: Vec<&[(f64, u32)]> = ranked.chunk_by(|a, b| b.0 - a.0 <= self.tolerance.0).collect();
        let (total, range) = (ranked.len() as f64, ranked[ranked.len() - 1].0 - ranked[0].0);
        let by_rank = (1.0 + libm::log(levels.len() as f64)).recip();
        let room = if levels.len() <= count { 0.0 } else { 3.0 / count as f64 };
        let (mut edges, mut members, mut sums) = (Vec::new(), vec![0; ranked.len()], vec![[0.0; 3]]);
        let (mut filled, mut previous) = (0.0, ranked[0].0);
        for (rank, level) in levels.iter().enumerate() {
            let (cost, size) = (level[0].0, level.len() as f64 / total + by_rank / (rank + 1) as f64);
            let reaches_seed = previous < -self.tolerance.0 && cost >= -self.tolerance.0;
            filled += size + if rank > 0 { (cost - previous) / range } else { 0.0 };
            if rank > 0 && (filled > room || reaches_seed) {
                edges.push(f64::midpoint(previous, cost));
                sums.push([0.0; 3]);
                filled = size;
            }
            let [strings, costs, better] = &mut sums[edges.len()];
            for &(cost, place) in *level {
                members[place as usize] = edges.len() as u32;
                (*strings, *costs, previous) = (*strings + 1.0, *costs + cost, cost);
                *better += f64::from(self.score[place as usize] < self.to_beat);
            }
        }
        let means = |part: usize| sums.iter().map(|sum| sum[part] / sum[0]).collect::<Vec<_>>();
        let classes = Classes { phase: means(1), cost: means(1), better: means(2) };
        Bins { classes, shares: sums.iter().map(|sum| sum[0] / total).collect(), edges, members }
    }
}
