//! The model on a graph of states: all that the walk reaches, or those that matter most.

use std::borrow::Cow;
use std::sync::Arc;

use crate::base::Result;
use crate::simulate::SimulationSettings;
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::graph::StateGraph;
use crate::simulate::model::classes::Partition;
use crate::simulate::source::List;

#[derive(Clone)]
pub(in crate::simulate::model) struct GraphModel {
    graph: Arc<StateGraph>,
    pub(super) partition: Arc<Partition>,
    /// The sine and cosine of each move, and the state, at the last angles.
    turns: Vec<(f64, f64)>,
    amplitudes: Vec<f64>,
}

fn turns(angles: &[f64]) -> Vec<(f64, f64)> {
    angles.iter().map(|&angle| libm::sincos(angle)).collect()
}

impl GraphModel {
    pub(super) fn new(
        graph: StateGraph,
        evaluator: &CostEvaluator,
        typical: &[Vec<f64>],
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let mut masses = vec![0.0; graph.states.len()];
        for turns in typical.iter().map(|angles| turns(angles)) {
            for (mass, amplitude) in masses.iter_mut().zip(graph.run(|_, number| turns[number])) {
                *mass += amplitude * amplitude / typical.len() as f64;
            }
        }
        let source = List::of_walk(evaluator, Cow::Borrowed(&graph.states), masses);
        let partition = Arc::new(Partition::new(&source, evaluator, settings)?);
        Ok(Self { graph: Arc::new(graph), partition, turns: Vec::new(), amplitudes: Vec::new() })
    }

    pub(super) fn masses(&mut self, angles: &[f64]) -> Vec<f64> {
        self.turns = turns(angles);
        self.amplitudes = self.graph.run(|_, number| self.turns[number]);
        self.partition.by_class(self.amplitudes.iter().map(|amplitude| amplitude * amplitude))
    }

    pub(super) fn pullback(&self, d_masses: &[f64]) -> Vec<f64> {
        let slopes = self.amplitudes.iter().zip(self.partition.by_state(d_masses));
        self.graph.pullback(
            &self.turns,
            slopes.map(|(&amplitude, slope)| [amplitude, 2.0 * amplitude * slope]).collect(),
        )
    }

    /// A rotation and a state are each met three times, and a sine takes as long as thirty of those.
    pub(super) fn work(&self) -> f64 {
        (3 * self.graph.rotations() + 3 * self.partition.members.len() + 30 * self.turns.len()) as f64
    }
}
