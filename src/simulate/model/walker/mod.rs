//! A walk as the tuner sees it: from angles to the masses of classes, and back for the gradient.

mod cube;
mod graph;
mod sampled;
mod truncated;
mod typical;

use std::sync::Arc;

use self::cube::CubeModel;
use self::graph::GraphModel;
use self::sampled::SampledModel;
use super::classes::Classes;
use crate::ansatz::{Parameters, Program, Walk};
use crate::base::Result;
use crate::problem::Space;
use crate::simulate::SimulationSettings;
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::flips::Flips;
use crate::simulate::graph::{GraphBudget, StateGraph};
use crate::simulate::walk::BoundWalk;

/// Beyond this many flips, samples are cheaper than all states.
const MOST_CUBE_FLIPS: usize = 20;

/// The most states of an exact graph, and the most plane rotations in one walk on them: some 10 ms a gradient.
const MOST_GRAPH_STATES: usize = 1 << 17;
const MOST_ROTATIONS: usize = 3_200_000;

const TASK: &str = "tuning this walk";

/// A program, and the gains that give the moves of its walk their weights.
pub(super) struct BiasedWalk {
    pub(super) program: Program,
    pub(super) gains: Vec<f64>,
}

impl BiasedWalk {
    pub(super) fn walk(&self) -> &Walk {
        self.program.walk().expect("only a program with a walk has angles for one")
    }

    /// The angle of each move of a step.
    pub(super) fn angles(&self, t: f64, theta: f64) -> Vec<f64> {
        let mut angles =
            Parameters { t, theta, ..Parameters::default() }.angles(&self.program, &self.gains).walk;
        angles.truncate(self.gains.len());
        angles
    }

    fn at(&self, angles: &[f64]) -> BoundWalk<'_> {
        BoundWalk::repeating(&self.program.start, self.walk(), angles)
    }
}

/// The cheapest faithful model of a walk. Clones share their tables.
///
/// The choice depends on the program alone. A model that does not fit the memory is refused and not replaced, since
/// another model would tune to other angles.
#[derive(Clone)]
pub(super) enum Walker {
    Cube(Flips, CubeModel),
    /// Its masses are only smooth up to their noise.
    Sampled(Flips, SampledModel),
    Graph(GraphModel),
    /// It has what it takes to choose its states anew.
    Truncated(GraphModel, Arc<CostEvaluator>, SimulationSettings),
}

fn graph_bytes(walk: &BoundWalk) -> f64 {
    // A string has two states where the move graph has an odd cycle.
    let states = (2.0 * walk.count().states).min(MOST_GRAPH_STATES as f64);
    let pairs = (states * walk.moves.len() as f64 / 2.0).min(MOST_ROTATIONS as f64);
    GraphBudget::bytes(walk.start.len(), states, pairs)
}

impl Walker {
    /// About the most memory that [`Self::new`] asks for. Samples take little, and count as none.
    pub(super) fn bytes(program: &Program) -> f64 {
        let walk = BoundWalk::still(&program.start, program.walk().expect("a walker's program has a walk"));
        match walk.flips() {
            Some(flips) if flips.bits.len() > MOST_CUBE_FLIPS => 0.0,
            Some(flips) => CubeModel::bytes(flips.bits.len()),
            None if 2.0 * walk.count().states < MOST_GRAPH_STATES as f64 => graph_bytes(&walk),
            None => graph_bytes(&walk).max(truncated::bytes(&walk)),
        }
    }

    pub(super) fn new(biased: &BiasedWalk, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        let (evaluator, typical) =
            (CostEvaluator::new(space, &biased.program.cost.polynomial), typical::pair(biased));
        let (walk, limits) = (biased.at(&typical[0]), &settings.limits);
        match walk.flips() {
            Some(flips) if flips.bits.len() > MOST_CUBE_FLIPS => {
                return Self::sampled(biased, flips, evaluator, settings);
            }
            // A cube holds a string in one word.
            Some(flips) if walk.start.len() <= 64 => {
                limits.check(TASK, CubeModel::bytes(flips.bits.len()))?;
                let cube = CubeModel::new(&evaluator, &typical.map(|angles| flips.at(&angles)), settings)?;
                return Ok(Self::Cube(flips, cube));
            }
            _ => {}
        }
        limits.check(TASK, graph_bytes(&walk))?;
        let budget = GraphBudget { states: MOST_GRAPH_STATES, pairs: MOST_ROTATIONS };
        let whole = StateGraph::new(&walk, budget, None, &settings.monitor);
        if let Some(graph) = whole.filter(|graph| graph.rotations() <= MOST_ROTATIONS) {
            return Ok(Self::Graph(GraphModel::new(graph, &evaluator, &typical, settings)?));
        }
        settings.monitor.check()?;
        limits.check(TASK, truncated::bytes(&walk))?;
        let walks = truncated::promising(biased, &evaluator, settings);
        Self::truncated(biased, &walks, evaluator, settings)
    }

    /// The sampled model of a walk of plain `flips`, however few they are.
    pub(super) fn sampled(
        biased: &BiasedWalk,
        flips: Flips,
        evaluator: CostEvaluator,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        settings.limits.check(TASK, SampledModel::bytes(&evaluator))?;
        let typical: Vec<Flips> =
            typical::of_many_flips(biased, &flips).iter().map(|angles| flips.at(angles)).collect();
        Ok(Self::Sampled(flips, SampledModel::new(evaluator, &typical, settings)))
    }

    /// The model on the states that matter to any of these `walks`.
    pub(super) fn truncated(
        biased: &BiasedWalk,
        walks: &[Vec<f64>],
        evaluator: CostEvaluator,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let model = truncated::model(biased, &evaluator, walks, settings)?;
        Ok(Self::Truncated(model, Arc::new(evaluator), settings.clone()))
    }

    /// Lets a truncated model choose its states anew, to suit `angles`. The classes change with them.
    pub(super) fn refocus(&mut self, biased: &BiasedWalk, angles: &[f64]) -> Result<()> {
        if let Self::Truncated(model, evaluator, settings) = self {
            *model = truncated::model(biased, evaluator, &truncated::around(angles), settings)?;
        }
        Ok(())
    }

    /// Whether the model is a truncated one, and the walk with these angles is beyond it and beyond any prediction.
    pub(super) fn is_unpredictable(&self, biased: &BiasedWalk, angles: &[f64]) -> bool {
        matches!(self, Self::Truncated(_, _, settings) if truncated::escapes(&biased.at(angles), &settings.monitor))
    }

    pub(super) fn classes(&self) -> &Classes {
        match self {
            Self::Cube(_, cube) => &cube.partition.classes,
            Self::Sampled(_, sampled) => sampled.classes(),
            Self::Graph(graph) | Self::Truncated(graph, ..) => &graph.partition.classes,
        }
    }

    /// The probability of each class after the walk, from one angle for each move of a step.
    pub(super) fn masses(&mut self, angles: &[f64]) -> Vec<f64> {
        match self {
            Self::Cube(flips, cube) => {
                *flips = flips.at(angles);
                cube.masses(flips)
            }
            Self::Sampled(flips, sampled) => {
                *flips = flips.at(angles);
                sampled.masses(flips)
            }
            Self::Graph(graph) | Self::Truncated(graph, ..) => graph.masses(angles),
        }
    }

    /// Turns derivatives by the masses into derivatives by the angles of the last [`Walker::masses`].
    pub(super) fn pullback(&self, d_masses: &[f64]) -> Vec<f64> {
        match self {
            Self::Cube(flips, cube) => flips.pullback(&cube.pullback(flips, d_masses)),
            Self::Sampled(flips, sampled) => flips.pullback(&sampled.pullback(flips, d_masses)),
            Self::Graph(graph) | Self::Truncated(graph, ..) => graph.pullback(d_masses),
        }
    }

    /// The operations in one [`Walker::masses`] and its pullback. One takes about a nanosecond.
    pub(super) fn work(&self) -> f64 {
        match self {
            Self::Cube(_, cube) => cube.work(),
            Self::Sampled(_, sampled) => sampled.work(),
            Self::Graph(graph) | Self::Truncated(graph, ..) => graph.work(),
        }
    }
}
