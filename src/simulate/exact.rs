//! Picks the engines for an exact run, and finds out what they need before anything is allocated.

use super::graph::{Budget, Graph};
use super::judge::Judge;
use super::kernel::schedule::Swap;
use super::kernel::sector::Sector;
use super::limits::Limits;
use super::source::{Factor, List, Product, Source};
use super::walk::{Count, Walk};
use crate::ansatz::Shape;
use crate::base::progress;
use crate::base::text::{bytes, number};

/// No exact run has more states or operations than this: a few minutes of one core.
const MOST_STATES: f64 = 4_294_967_296.0;
const MOST_WORK: f64 = 2e11;

/// Below this many states a sector is not worth its tables.
const LEAST_SECTOR: f64 = 2000.0;

/// Above this many, it pays to see first whether the walk reaches only a few of them.
const HEAVY_SECTOR: f64 = 3e7;

/// The largest graph that is built when its size is known.
const LARGEST_GRAPH: Budget = Budget { states: 1 << 22, pairs: 1 << 26 };

/// Twice what either half of the largest graph takes.
const GRAPH_BYTES: f64 = 2.2e9;

/// How far a search goes in the hope that a short walk reaches few of very many states.
const HOPEFUL_GRAPH: Budget = Budget { states: 1 << 19, pairs: 1 << 23 };

/// What an exact prediction takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    /// The strings that the moves connect to the start, or an upper bound on them.
    pub(crate) states: f64,
    pub(crate) bytes: f64,
    /// Operations of about a nanosecond.
    pub(crate) work: f64,
}

impl Size {
    /// A sentence on why a run of this size is not made.
    pub(crate) fn excuse(&self, limits: &Limits) -> String {
        let states =
            if self.states < 1e9 { number(self.states.round()) } else { format!("{:.1e}", self.states) };
        let reason = match limits.fit(self.bytes) {
            true if limits.grant(self.bytes) < self.bytes => {
                format!("which need {} of memory, more than the system gives", bytes(self.bytes))
            }
            true => "which would take too long".into(),
            false => format!(
                "which need {} of memory where the limit is {}",
                bytes(self.bytes),
                bytes(limits.memory as f64)
            ),
        };
        let bound = if self.states == f64::MAX { "more than" } else { "up to" };
        format!("an exact simulation has {bound} {states} states, {reason}")
    }

    fn fits(&self, limits: &Limits) -> bool {
        self.states <= MOST_STATES && self.work <= MOST_WORK && limits.fit(self.bytes)
    }
}

/// The size of an exact prediction for `shape`, found without allocating any of it.
pub(crate) fn estimate(shape: &Shape) -> Size {
    let terms = shape.space.cost.terms().len();
    Plan::new(&Walk::of_shape(shape, &shape.space.gains), terms, shape.layers).size()
}

/// The whole distribution of a walk.
pub(super) struct Exact<'a> {
    pub(super) source: Box<dyn Source + 'a>,
    /// Whether it holds every state that the moves connect to the start.
    pub(super) exhaustive: bool,
}

/// One walk for the general engine.
struct Part<'a> {
    walk: Walk<'a>,
    count: Count,
}

pub(super) struct Plan<'a> {
    /// The largest factor, if it is a large walk of swaps: its bits, its swaps and its states.
    sector: Option<(Vec<usize>, Vec<Swap>, f64)>,
    /// The other factors. A circuit that is too wide for a [`Product`] has its whole walk here.
    parts: Vec<Part<'a>>,
    terms: usize,
    layers: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(walk: &Walk<'a>, terms: usize, layers: usize) -> Self {
        if walk.start.len() > 64 {
            return Self {
                sector: None,
                parts: vec![Part { walk: walk.clone(), count: walk.count() }],
                terms,
                layers,
            };
        }
        let part = |walk: Walk<'a>| Part { count: walk.count_connected(), walk };
        let mut parts: Vec<Part> = walk.factors().into_iter().map(part).collect();
        let largest =
            (0..parts.len()).max_by(|&a, &b| parts[a].count.states.total_cmp(&parts[b].count.states));
        let sector = largest.and_then(|largest| {
            let (bits, states) = (parts[largest].walk.moved_bits(), parts[largest].count.states);
            let swaps = parts[largest]
                .walk
                .oriented_swaps()
                .filter(|_| states >= LEAST_SECTOR && Sector::suits(bits.len(), states))?;
            parts.remove(largest);
            Some((bits, swaps, states))
        });
        Self { sector, parts, terms, layers }
    }

    /// The same walk without a sector. It may fit where the sector does not, if the walk is short.
    fn listed(&self, walk: &Walk<'a>) -> Self {
        let parts =
            walk.factors().into_iter().map(|walk| Part { count: walk.count_connected(), walk }).collect();
        Self { sector: None, parts, ..*self }
    }

    pub(super) fn size(&self) -> Size {
        let mut size = self.stream(self.parts.iter().map(|part| part.count.states));
        for Part { walk, count } in &self.parts {
            let pairs = count.states * walk.moves.len() as f64 / 4.0;
            size.bytes += Budget::bytes(walk.start.len(), count.states, pairs);
            size.work += 40.0 * pairs + count.states * walk.steps.len() as f64 / 4.0;
        }
        Size {
            states: size.states.min(f64::MAX),
            bytes: size.bytes.min(f64::MAX),
            work: size.work.min(f64::MAX),
        }
    }

    /// The size of the sector and of the passes over all states, if the parts have these numbers of states.
    fn stream(&self, counts: impl Iterator<Item = f64> + Clone) -> Size {
        let (mut size, layers) =
            (Size { states: counts.clone().product(), bytes: 0.0, work: 0.0 }, self.layers as f64);
        let makes_rows =
            |(part, states): (&Part, f64)| Factor::makes_rows(part.walk.moved_bits().len(), states);
        let costs = match &self.sector {
            Some((bits, swaps, states)) => {
                size = Size {
                    states: size.states * states,
                    bytes: Sector::bytes(bits.len(), *states),
                    work: 0.15 * states * swaps.len() as f64,
                };
                0.002 * self.terms as f64
            }
            None if self.parts.len() == 1 => 0.4 * self.terms as f64,
            None if self.parts.iter().zip(counts).any(makes_rows) => 0.002 * self.terms as f64,
            None => 200.0 + self.terms as f64,
        };
        // Each part of a pass has a histogram and the layers' overlaps.
        size.bytes += (1.0 + size.states / 16384.0).min(64.0) * (32768.0 + 8.0 * layers * layers);
        size.work += size.states * (4.0 + costs + 2.0 * layers + 0.1 * layers * layers);
        size
    }

    /// Runs `walk`, for which this is the plan, unless that takes too much memory or work.
    pub(super) fn run<'j>(&self, walk: &Walk<'a>, judge: &'j Judge, limits: &Limits) -> Option<Exact<'j>> {
        let Some((_, _, states)) = self.sector else { return self.attempt(judge, limits) };
        let (whole, listed) = (|| self.attempt(judge, limits), || self.listed(walk).attempt(judge, limits));
        if states > HEAVY_SECTOR { listed().or_else(whole) } else { whole().or_else(listed) }
    }

    fn attempt<'j>(&self, judge: &'j Judge, limits: &Limits) -> Option<Exact<'j>> {
        let (mut counts, granted) = (vec![1.0; self.parts.len()], limits.grant(GRAPH_BYTES));
        let (mut graphs, mut exhaustive, mut taken) = (Vec::new(), true, 0.0);
        for (place, part) in self.parts.iter().enumerate() {
            let so_far =
                Some(self.stream(counts.iter().copied())).filter(|size| size.states <= MOST_STATES)?;
            let (graph, closed) = part.explore((limits.memory as f64 - taken - so_far.bytes).min(granted))?;
            (counts[place], exhaustive, taken) =
                (graph.states.len() as f64, exhaustive && closed, taken + graph.bytes(judge.start.len()));
            let masses = graph.masses(|step, _| libm::sincos(part.walk.steps[step].1));
            graphs.push((graph.states, masses));
        }
        let size = self.stream(counts.iter().copied());
        if !(Size { bytes: size.bytes + taken, ..size }).fits(limits) {
            return None;
        }
        if self.sector.is_none() && graphs.len() == 1 {
            let (states, masses) = graphs.pop()?;
            return Some(Exact { source: Box::new(List::owned(judge, states, masses)), exhaustive });
        }
        let factors = self.parts.iter().zip(graphs).map(|(part, (states, masses))| Factor {
            bits: part.walk.moved_bits(),
            states: masses
                .into_iter()
                .enumerate()
                .map(|(index, mass)| (states.changes(index), mass))
                .collect(),
        });
        let product = match &self.sector {
            None => Product::new(judge, factors.collect()),
            Some((bits, swaps, _)) => {
                let report = |done, total| progress::report("walking", done, total);
                Product::with_sector(
                    judge,
                    Sector::walk(bits, judge.start.to_index(), swaps, &report)?,
                    bits,
                    factors.collect(),
                )
            }
        };
        Some(Exact { source: Box::new(product), exhaustive })
    }
}

impl Part<'_> {
    /// The walk's graph within `memory`, and whether it holds all states that the moves connect.
    fn explore(&self, memory: f64) -> Option<(Graph, bool)> {
        let (bits, states) = (self.walk.start.len(), self.count.states);
        let small = states <= LARGEST_GRAPH.states as f64
            && states * self.walk.moves.len() as f64 <= 2.0 * LARGEST_GRAPH.pairs as f64;
        let budget = if small { LARGEST_GRAPH } else { HOPEFUL_GRAPH }.within(bits, memory);
        let mut graph = Graph::explore(&self.walk, budget, None)?;
        // Finding the states that the walk does not reach only serves to prove an optimum, so it gets little work.
        let nearly_all = 4.0 * graph.states.len() as f64 >= states;
        let worth_closing = nearly_all || !self.count.exact || states <= HOPEFUL_GRAPH.states as f64;
        let closed = worth_closing
            && graph.close(if nearly_all { budget } else { HOPEFUL_GRAPH.within(bits, memory) });
        Some((graph, closed))
    }
}
