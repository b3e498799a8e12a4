//! What a circuit must beat to be worth its shots: its first state alone, and a uniform draw from the strings that it
//! reaches. A laptop can do either.

use pulp::Simd;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::cvar::unsorted_cvar;
use super::evaluator::{CostEvaluator, StateBlock};
use super::final_state::FinalState;
use super::ideal::{BestString, IdealRun};
use super::kernel::simd::{LANES, Lane, Pack, Vector, dispatch};
use super::prediction::Prediction;
use crate::base::Result;

/// A bit is live if its chance to change lies strictly within this range.
const LIVE: [f64; 2] = [0.05, 0.95];

/// The CVaR of a control takes a list of its states, which for more would cost more than the whole prediction.
const MOST_LISTED_STATES: usize = 1 << 18;

/// Two ways to draw strings without the circuit's layers. Both are free of noise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Controls {
    /// The walk without layers. For another algorithm than CBQOA, it is the first state.
    pub walk: ControlFigures,
    /// A uniform draw from the strings that the walk reaches, unless the simulation is truncated.
    pub uniform: Option<ControlFigures>,
}

/// The figures of a prediction, for a control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ControlFigures {
    /// The mean cost.
    pub mean: Option<f64>,
    /// The mean cost of the best share alpha of the draws, unless there are too many strings to sort.
    pub cvar: Option<f64>,
    /// The chance of the seed itself.
    pub p_start: f64,
    /// The chance of a feasible solution that is strictly better than the seed.
    pub p_better: f64,
    /// The chance of a feasible string as good as the best one that the walk reaches, if that is known.
    pub p_best: Option<f64>,
    /// The chance of an optimal solution, if the optimum is known.
    pub p_optimal: Option<f64>,
    /// The chance of a feasible solution.
    pub p_feasible: f64,
}

impl Controls {
    /// The larger of the two controls' `p_best`, which is the one to beat.
    pub fn p_best(&self) -> Option<f64> {
        Some(self.walk.p_best?.max(self.uniform.as_ref()?.p_best?))
    }

    pub(crate) fn both_mut(&mut self) -> impl Iterator<Item = &mut ControlFigures> {
        std::iter::once(&mut self.walk).chain(&mut self.uniform)
    }
}

/// What a pass adds up for one control.
#[derive(Clone, Copy, Default)]
struct ControlSums {
    weight: f64,
    moment: f64,
    /// The weight of the scores below each of three limits.
    below: [f64; 3],
}

impl ControlSums {
    fn add(&mut self, other: &Self) {
        self.weight += other.weight;
        self.moment += other.moment;
        self.below = std::array::from_fn(|limit| self.below[limit] + other.below[limit]);
    }
}

impl FinalState<'_> {
    /// [`FinalState::figures`], and how they compare with the controls.
    pub(super) fn judged_figures(&self, evaluator: &CostEvaluator, alpha: f64) -> Result<IdealRun> {
        let run = self.figures(evaluator, alpha)?;
        let best = self.best_reached(evaluator, run.best.as_ref())?;
        let as_good = best.as_ref().map_or(f64::NEG_INFINITY, |best| best.limit);
        let sums = self.control_sums([evaluator.to_beat, f64::INFINITY, as_good])?;
        let (first, cvars) = (self.scan.source.first_state(), self.control_cvars(&sums, alpha)?);
        let start_weights = [first.p_start, 1.0 / sums[1].weight];
        let [walk, uniform] = std::array::from_fn(|control| {
            let ControlSums { weight, moment, below } = sums[control];
            let [p_better, p_feasible, p_best] = below.map(|part| (part / weight).min(1.0));
            ControlFigures {
                mean: Some(evaluator.start_cost + moment / weight),
                cvar: cvars.map(|cvars| evaluator.start_cost + cvars[control]),
                p_start: start_weights[control].min(1.0),
                p_better,
                p_best: best.as_ref().map(|_| p_best),
                p_optimal: None,
                p_feasible,
            }
        });
        let controls = Controls { walk, uniform: Some(uniform) };
        let mut prediction = Prediction {
            p_best: best.as_ref().map(|best| best.probability),
            best_bits: best.map(|best| best.bits),
            reached: Some(sums[1].weight as u64),
            live_bits: Some(
                first.changes.iter().filter(|&&chance| LIVE[0] < chance && chance < LIVE[1]).count(),
            ),
            ..run.prediction
        };
        prediction.compare_with(&controls);
        Ok(IdealRun { prediction: Prediction { controls: Some(controls), ..prediction }, ..run })
    }

    /// A source may also hold states that only a longer walk would reach. `overall` is the best of all its states,
    /// which saves two passes if the walk reaches one as good.
    fn best_reached(
        &self,
        evaluator: &CostEvaluator,
        overall: Option<&BestString>,
    ) -> Result<Option<BestString>> {
        let Some(overall) = overall else { return Ok(None) };
        let mut block = StateBlock::default();
        self.scan.source.fill(self.best_block(), &mut block);
        let (score, place) = least_reached(&block);
        if score < overall.limit {
            let bits = self.scan.source.string(self.best_block(), place);
            return Ok(Some(BestString { bits, ..*overall }));
        }

        let leaders = self
            .scan
            .fold(Vec::new, |leaders, number, block| leaders.push((number, least_reached(block))))?;
        let leader = leaders.concat().into_iter().min_by(|(_, (a, _)), (_, (b, _))| a.total_cmp(b));
        let Some((number, (score, place))) = leader.filter(|(_, (score, _))| score.is_finite()) else {
            return Ok(None);
        };
        let limit = evaluator.as_good_as(score);
        Ok(Some(BestString {
            bits: self.scan.source.string(number, place),
            score: evaluator.start_score + score,
            limit,
            probability: self.chance_below(limit)?,
        }))
    }

    /// For the walk, and for the uniform draw.
    fn control_sums(&self, limits: [f64; 3]) -> Result<[ControlSums; 2]> {
        let add = |sums: &mut [ControlSums; 2], part: [ControlSums; 2]| {
            sums[0].add(&part[0]);
            sums[1].add(&part[1]);
        };
        let mut sums = <[ControlSums; 2]>::default();
        for part in self
            .scan
            .fold(Default::default, |sums, _, block| add(sums, dispatch!(sum_block(block, limits))))?
        {
            add(&mut sums, part);
        }
        Ok(sums)
    }

    fn control_cvars(&self, sums: &[ControlSums; 2], alpha: f64) -> Result<Option<[f64; 2]>> {
        if self.scan.source.states() > MOST_LISTED_STATES {
            return Ok(None);
        }
        let parts = self.scan.fold(Vec::new, |states, _, block| {
            for place in reached_places(block) {
                states.push((at(&block.cost, place), at(block.prepared(), place) / sums[0].weight));
            }
        })?;
        let mut walk = parts.concat();
        let mut uniform: Vec<(f64, f64)> =
            walk.iter().map(|&(cost, _)| (cost, 1.0 / sums[1].weight)).collect();
        Ok(Some([unsorted_cvar(&mut walk, alpha), unsorted_cvar(&mut uniform, alpha)]))
    }
}

fn at(lanes: &[Lane], place: usize) -> f64 {
    lanes[place / LANES].0[place % LANES]
}

/// The places of the states that have some probability, before the layers or after them.
fn reached_places(block: &StateBlock) -> impl Iterator<Item = usize> {
    (0..block.mass.len() * LANES).filter(|&place| at(&block.mass, place) + at(block.prepared(), place) > 0.0)
}

/// The least score among them, which is infinite if there is none, and its first place.
fn least_reached(block: &StateBlock) -> (f64, usize) {
    let mut least = (f64::INFINITY, 0);
    for place in reached_places(block) {
        if at(block.score(), place) < least.0 {
            least = (at(block.score(), place), place);
        }
    }
    least
}

#[inline(always)]
fn sum_block<S: Simd>(simd: S, block: &StateBlock, limits: [f64; 3]) -> [ControlSums; 2] {
    let (prepared, scores) = (block.prepared(), block.score());
    let mut packs = [[simd.all(0.0); 5]; 2];
    for (row, &mass) in block.mass.iter().enumerate() {
        let (walk, cost, score) =
            (simd.load(prepared[row]), simd.load(block.cost[row]), simd.load(scores[row]));
        let uniform = simd.all(1.0).where_below(simd.all(0.0) - simd.load(mass) - walk, 0.0);
        add_row(&mut packs[0], walk, [cost, score], limits);
        add_row(&mut packs[1], uniform, [cost, score], limits);
    }
    packs.map(|packs| {
        let [weight, moment, below @ ..] = packs.map(|pack| pack.lane.sum());
        ControlSums { weight, moment, below }
    })
}

/// `sums` are in the order of the fields of [`ControlSums`].
#[inline(always)]
fn add_row<S: Simd>(sums: &mut [Pack<S>; 5], weight: Pack<S>, [cost, score]: [Pack<S>; 2], limits: [f64; 3]) {
    sums[0] = sums[0] + weight;
    sums[1] = sums[1] + weight * cost;
    for (sum, limit) in sums[2..].iter_mut().zip(limits) {
        *sum = *sum + weight.where_below(score, limit);
    }
}
