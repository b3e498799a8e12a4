//! Picks the engines for an exact run of a walk, and finds out what they need before anything is allocated.

use std::borrow::Cow;

use super::SimulationSettings;
use super::evaluator::CostEvaluator;
use super::graph::{GraphBudget, StateGraph};
use super::kernel::schedule::Swap;
use super::kernel::sector::Sector;
use super::source::{Factor, List, Product, StateSource};
use super::walk::BoundWalk;
use crate::base::Monitor;
use crate::problem::StateCount;

/// No exact run has more states or operations than this: a few minutes of one core.
const MOST_STREAMED_STATES: f64 = 4_294_967_296.0;
const MOST_STREAMED_WORK: f64 = 2e11;

/// Below this many states a sector is not worth its tables.
const LEAST_SECTOR: f64 = 2000.0;

/// Above this many, it pays to see first whether the walk reaches only a few of them.
const HEAVY_SECTOR: f64 = 3e7;

/// The largest graph that is built when its size is known.
const LARGEST_GRAPH: GraphBudget = GraphBudget { states: 1 << 22, pairs: 1 << 26 };

/// Twice what either half of the largest graph takes.
const GRAPH_BYTES: f64 = 2.2e9;

/// How far a search goes in the hope that a short walk reaches few of very many states.
const HOPEFUL_GRAPH: GraphBudget = GraphBudget { states: 1 << 19, pairs: 1 << 23 };

// Rough nanoseconds on one core. They only tell a moment from a minute, so they are no better than a factor of two.
/// Finding one pair of a graph.
const PAIR_WORK: f64 = 40.0;
/// One swap of a sector, for each state.
const SWAP_WORK: f64 = 0.15;
/// One term of the cost for each state, in large tiles and in a list.
const TILED_TERM_WORK: f64 = 0.002;
const LISTED_TERM_WORK: f64 = 0.4;
/// Setting up a tile that holds hardly any states.
const TINY_TILE_WORK: f64 = 200.0;

/// What an exact simulation takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SimulationSize {
    /// The strings that the program reaches, or an upper bound on them.
    pub(crate) states: f64,
    pub(crate) bytes: f64,
    /// Operations of about a nanosecond.
    pub(crate) work: f64,
}

/// The whole distribution of a program.
pub(super) struct Exact<'a> {
    pub(super) source: Box<dyn StateSource + 'a>,
    /// Whether it holds every state that the moves connect to the start.
    pub(super) exhaustive: bool,
}

/// A factor of the walk that runs on a [`StateGraph`].
struct GraphPlan<'a> {
    walk: BoundWalk<'a>,
    count: StateCount,
}

/// A large factor of swaps, which runs on a [`Sector`].
struct SectorPlan {
    bits: Vec<usize>,
    swaps: Vec<Swap>,
    states: f64,
}

pub(super) struct ExactPlan<'a> {
    /// The largest factor, if it suits a sector.
    sector: Option<SectorPlan>,
    /// The other factors. A circuit that is too wide for a [`Product`] has its whole walk here.
    graphs: Vec<GraphPlan<'a>>,
    terms: usize,
    layers: usize,
}

impl<'a> ExactPlan<'a> {
    pub(super) fn new(walk: &BoundWalk<'a>, terms: usize, layers: usize) -> Self {
        if walk.start.len() > 64 {
            let whole = GraphPlan { walk: walk.clone(), count: walk.count() };
            return Self { sector: None, graphs: vec![whole], terms, layers };
        }
        let mut plan = Self::without_sector(walk, terms, layers);
        let states = |factor: usize| plan.graphs[factor].count.states;
        if let Some(largest) = (0..plan.graphs.len()).max_by(|&a, &b| states(a).total_cmp(&states(b)))
            && let Some(sector) = plan.graphs[largest].as_sector()
        {
            plan.graphs.remove(largest);
            plan.sector = Some(sector);
        }
        plan
    }

    /// It may fit where a sector does not, if the walk is short.
    fn without_sector(walk: &BoundWalk<'a>, terms: usize, layers: usize) -> Self {
        let graphs = walk.factors().into_iter().map(|walk| GraphPlan { count: walk.count(), walk });
        Self { sector: None, graphs: graphs.collect(), terms, layers }
    }

    pub(super) fn size(&self) -> SimulationSize {
        let counts: Vec<f64> = self.graphs.iter().map(|graph| graph.count.states).collect();
        let SimulationSize { states, mut bytes, mut work } = self.stream_size(&counts);
        for GraphPlan { walk, count } in &self.graphs {
            // A move typically acts on half of the states, which come in pairs.
            let pairs = count.states * walk.moves.len() as f64 / 4.0;
            bytes += GraphBudget::bytes(walk.start.len(), count.states, pairs);
            work += PAIR_WORK * pairs + count.states * walk.steps.len() as f64 / 4.0;
        }
        SimulationSize { states: states.min(f64::MAX), bytes: bytes.min(f64::MAX), work: work.min(f64::MAX) }
    }

    /// The size of the sector and of the passes over all states, if the graphs have these numbers of states.
    fn stream_size(&self, counts: &[f64]) -> SimulationSize {
        let mut size = SimulationSize { states: counts.iter().product(), bytes: 0.0, work: 0.0 };
        let (terms, layers) = (self.terms as f64, self.layers as f64);
        let makes_rows =
            |(graph, &states): (&GraphPlan, &f64)| Factor::makes_rows(graph.walk.moved_bits().len(), states);
        let cost_work = match &self.sector {
            Some(SectorPlan { bits, swaps, states }) => {
                size.states *= states;
                size.bytes = Sector::bytes(bits.len(), *states);
                size.work = SWAP_WORK * states * swaps.len() as f64;
                TILED_TERM_WORK * terms
            }
            None if self.graphs.len() == 1 => LISTED_TERM_WORK * terms,
            None if self.graphs.iter().zip(counts).any(makes_rows) => TILED_TERM_WORK * terms,
            None => TINY_TILE_WORK + terms,
        };
        // Each part of a pass has a histogram and the layers' overlaps, of which there is one for each two layers.
        size.bytes += (1.0 + size.states / 16384.0).min(64.0) * (32768.0 + 8.0 * layers * layers);
        size.work += size.states * (4.0 + cost_work + 2.0 * layers + 0.1 * layers * layers);
        size
    }

    /// Runs `walk`, for which this is the plan, unless that takes too much memory or work, or is cancelled.
    pub(super) fn run<'e>(
        &self,
        walk: &BoundWalk<'a>,
        evaluator: &'e CostEvaluator,
        settings: &SimulationSettings,
    ) -> Option<Exact<'e>> {
        let as_planned = || self.attempt(evaluator, settings);
        let on_graphs = || Self::without_sector(walk, self.terms, self.layers).attempt(evaluator, settings);
        match &self.sector {
            None => as_planned(),
            Some(sector) if sector.states > HEAVY_SECTOR => on_graphs().or_else(as_planned),
            Some(_) => as_planned().or_else(on_graphs),
        }
    }

    fn attempt<'e>(&self, evaluator: &'e CostEvaluator, settings: &SimulationSettings) -> Option<Exact<'e>> {
        let SimulationSettings { limits, monitor, .. } = settings;
        let (mut counts, granted) = (vec![1.0; self.graphs.len()], limits.grant(GRAPH_BYTES));
        let (mut walked, mut exhaustive, mut taken) = (Vec::new(), true, 0.0);
        for (place, plan) in self.graphs.iter().enumerate() {
            let so_far = self.stream_size(&counts);
            if so_far.states > MOST_STREAMED_STATES {
                return None;
            }
            let graph = plan.explore((limits.memory as f64 - taken - so_far.bytes).min(granted), monitor)?;
            counts[place] = graph.states.len() as f64;
            exhaustive &= graph.is_closed;
            taken += graph.bytes(evaluator.start.len());
            let amplitudes = graph.run(|step, _| libm::sincos(plan.walk.steps[step].1));
            let masses = graph.states.by_string(amplitudes.into_iter().map(|part| part * part).collect());
            walked.push((graph.states, masses));
        }
        let SimulationSize { states, bytes, work } = self.stream_size(&counts);
        if states > MOST_STREAMED_STATES || work > MOST_STREAMED_WORK || !limits.fit(bytes + taken) {
            return None;
        }
        if self.sector.is_none() && walked.len() == 1 {
            let (states, masses) = walked.remove(0);
            return Some(Exact {
                source: Box::new(List::of_walk(evaluator, Cow::Owned(states), masses)),
                exhaustive,
            });
        }
        let mut factors = Vec::new();
        for (plan, (states, masses)) in self.graphs.iter().zip(walked) {
            let states = (0..masses.len()).map(|index| states.changes(index)).zip(masses).collect();
            factors.push(Factor { bits: plan.walk.moved_bits(), states });
        }
        let Some(SectorPlan { bits, swaps, .. }) = &self.sector else {
            return Some(Exact { source: Box::new(Product::new(evaluator, factors)), exhaustive });
        };
        let goes_on = |done, total| monitor.report("walking", done, total).is_ok();
        let sector = Sector::walk(bits, evaluator.start.to_index(), swaps, &goes_on)?;
        Some(Exact { source: Box::new(Product::with_sector(evaluator, sector, bits, factors)), exhaustive })
    }
}

impl GraphPlan<'_> {
    fn as_sector(&self) -> Option<SectorPlan> {
        let (bits, states) = (self.walk.moved_bits(), self.count.states);
        if states < LEAST_SECTOR || !Sector::suits(bits.len(), states) {
            return None;
        }
        Some(SectorPlan { bits, swaps: self.walk.oriented_swaps()?, states })
    }

    /// The walk's graph within `memory`.
    fn explore(&self, memory: f64, monitor: &Monitor) -> Option<StateGraph> {
        let (bits, states) = (self.walk.start.len(), self.count.states);
        let hopeful = HOPEFUL_GRAPH.within(bits, memory);
        let is_small = states <= LARGEST_GRAPH.states as f64
            && states * self.walk.moves.len() as f64 <= 2.0 * LARGEST_GRAPH.pairs as f64;
        let budget = if is_small { LARGEST_GRAPH.within(bits, memory) } else { hopeful };
        let mut graph = StateGraph::new(&self.walk, budget, None, monitor)?;
        // Finding the states that the walk does not reach only serves to prove an optimum, so it gets little work.
        if 4.0 * graph.states.len() as f64 >= states {
            graph.close(budget, monitor);
        } else if !self.count.exact || states <= HOPEFUL_GRAPH.states as f64 {
            graph.close(hopeful, monitor);
        }
        Some(graph)
    }
}
