//! What a circuit will give, from unbinned costs.

use serde::{Deserialize, Serialize};

use super::cvar::check_alpha;
use super::figures::{Best, Figures, Final, Histogram};
use super::graph::{Budget, Graph};
use super::judge::{Block, Judge};
use super::source::{List, Source};
use super::walk::Walk;
use super::{Limits, Settings};
use crate::ansatz::{Ansatz, Shape};
use crate::base::{Error, Result};
use crate::problem::{Bits, Space};

/// How a distribution was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// From every state that the walk reaches.
    Exact,
    /// From random samples of the walk.
    Sampled,
    /// From the states with the largest amplitudes.
    Truncated,
}

/// How far the figures of a [`Forecast`] may be off: the standard error if they are sampled, and a cautious
/// estimate if they are truncated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub(crate) struct Uncertainty {
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_better: f64,
    /// The number of samples, if sampled.
    pub(crate) samples: Option<usize>,
    /// The squared norm that the walk left out, if truncated.
    pub(crate) dropped_norm: Option<f64>,
}

/// The figures of a noiseless circuit. Costs are values of f.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Forecast {
    pub(crate) method: Method,
    pub(crate) mean: f64,
    pub(crate) cvar: f64,
    pub(crate) p_start: f64,
    /// The chance of a feasible state that is strictly better than the seed.
    pub(crate) p_better: f64,
    pub(crate) p_feasible: f64,
    /// Present unless the method is exact.
    pub(crate) error: Option<Uncertainty>,
    /// A sentence on why the method is not exact, with the size that an exact run would need.
    pub(crate) why_inexact: Option<String>,
    pub(crate) best: Option<Best>,
    /// Whether every state that the moves connect to the start was looked at, so that `best` is their optimum.
    pub(crate) exhaustive: bool,
    pub(crate) histogram: Histogram,
}

impl Forecast {
    fn exact(figures: Figures, exhaustive: bool) -> Self {
        let Figures { mean, cvar, p_start, p_better, p_feasible, best, histogram, .. } = figures;
        let (method, error, why_inexact) = (Method::Exact, None, None);
        Self {
            method,
            mean,
            cvar,
            p_start,
            p_better,
            p_feasible,
            error,
            why_inexact,
            best,
            exhaustive,
            histogram,
        }
    }
}

fn with_final<T>(
    ansatz: &Ansatz,
    judge: &Judge,
    f: impl FnOnce(&dyn Source, &Final, bool) -> T,
) -> Option<T> {
    let (walk, budget) = (Walk::of_ansatz(ansatz), Budget { states: 1 << 21, pairs: 1 << 25 });
    let mut graph = Graph::explore(&walk, budget, None)?;
    let exhaustive = graph.close(budget);
    let masses: Vec<f64> =
        graph.run(|place, _| libm::sincos(walk.steps[place].1)).iter().map(|a| a * a).collect();
    let source = List { judge, states: &graph.states, masses: &masses };
    Some(f(&source, &Final::new(&source, 0..source.blocks(), ansatz), exhaustive))
}

/// The figures of `ansatz` on the true cost of `space`, or `None` if no method is good enough.
pub(crate) fn predict(
    ansatz: &Ansatz,
    space: &Space,
    alpha: f64,
    _settings: &Settings,
) -> Result<Option<Forecast>> {
    check_alpha(alpha)?;
    let judge = Judge::new(space, &ansatz.cost);
    Ok(with_final(ansatz, &judge, |_, state, exhaustive| {
        Forecast::exact(state.figures(&judge, alpha), exhaustive)
    }))
}

/// The exact final distribution: ascending strings as [`Bits::to_index`] gives them, and their probabilities.
pub(crate) fn distribution(ansatz: &Ansatz, _limits: &Limits) -> Result<Vec<(u64, f64)>> {
    let judge = Judge::of_phase(&ansatz.start, &ansatz.cost);
    let all = with_final(ansatz, &judge, |source, state, _| {
        let (mut all, mut block) = (std::collections::BTreeMap::new(), Block::default());
        for number in 0..source.blocks() {
            source.fill(number, &mut block);
            for (place, p) in state.probabilities(&block).into_iter().enumerate().filter(|(_, p)| *p > 0.0) {
                *all.entry(source.string(number, place).to_index()).or_default() += p;
            }
        }
        all.into_iter().collect()
    });
    all.ok_or_else(|| Error::failure("the walk reaches too many states to simulate"))
}

/// `shots` measurements of the noiseless circuit: ascending strings and their counts.
pub(crate) fn sample(
    ansatz: &Ansatz,
    shots: u64,
    rng_seed: u64,
    limits: &Limits,
) -> Result<Vec<(Bits, u64)>> {
    use rand::RngExt;
    let all = distribution(ansatz, limits)?;
    let sums: Vec<f64> = all
        .iter()
        .scan(0.0, |sum, entry| {
            *sum += entry.1;
            Some(*sum)
        })
        .collect();
    let (mut random, mut counts) =
        (crate::base::random::stream(rng_seed, 0), std::collections::BTreeMap::new());
    for _ in 0..shots {
        let draw: f64 = random.random();
        let index = sums.partition_point(|&sum| sum < draw).min(all.len() - 1);
        *counts.entry(Bits::from_index(all[index].0, ansatz.start.len())).or_default() += 1;
    }
    Ok(counts.into_iter().collect())
}

/// What an exact prediction takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    /// The strings that the moves connect to the start, or an upper bound on them.
    pub(crate) states: f64,
    pub(crate) bytes: f64,
    /// Operations of about a nanosecond.
    pub(crate) work: f64,
}

/// The size of an exact prediction for `shape`, found without allocating any of it.
pub(crate) fn estimate(shape: &Shape) -> Size {
    let walk = Walk::of_shape(shape, &shape.space.gains);
    let states = walk.count().states;
    Size {
        states,
        bytes: states * (72.0 + 4.0 * walk.moves.len() as f64),
        work: states * 10.0 * walk.moves.len() as f64,
    }
}
