//! The model that lists its states: all that the walk reaches, or those that matter most.

use std::sync::Arc;

use crate::simulate::classes::{Classes, Table, classify};
use crate::simulate::graph::Graph;
use crate::simulate::judge::Judge;
use crate::simulate::source::List;

#[derive(Clone)]
pub(super) struct Listed {
    graph: Arc<Graph>,
    /// The class of each state.
    members: Arc<[u32]>,
    /// The sine and cosine of each move, and the state, at the last angles.
    turns: Vec<(f64, f64)>,
    amplitudes: Vec<f64>,
}

fn turns(angles: &[f64]) -> Vec<(f64, f64)> {
    angles.iter().map(|&angle| libm::sincos(angle)).collect()
}

impl Listed {
    pub(super) fn new(graph: Graph, judge: &Judge, typical: &[Vec<f64>], bins: usize) -> (Classes, Self) {
        let mut masses = vec![0.0; graph.states.len()];
        for turns in typical.iter().map(|angles| turns(angles)) {
            for (mass, amplitude) in masses.iter_mut().zip(graph.run(|_, number| turns[number])) {
                *mass += amplitude * amplitude / typical.len() as f64;
            }
        }
        let table = Table::of(&List::borrowed(judge, &graph.states, masses), judge);
        let (classes, members) = classify(&table, judge, bins);
        (
            classes,
            Self {
                graph: Arc::new(graph),
                members: members.into(),
                turns: Vec::new(),
                amplitudes: Vec::new(),
            },
        )
    }

    pub(super) fn add_masses(&mut self, angles: &[f64], masses: &mut [f64]) {
        self.turns = turns(angles);
        self.amplitudes = self.graph.run(|_, number| self.turns[number]);
        for (&class, amplitude) in self.members.iter().zip(&self.amplitudes) {
            masses[class as usize] += amplitude * amplitude;
        }
    }

    pub(super) fn pullback(&self, d_masses: &[f64]) -> Vec<f64> {
        let with_adjoint =
            |(&class, &amplitude): (&u32, &f64)| [amplitude, 2.0 * amplitude * d_masses[class as usize]];
        self.graph
            .pull_back(&self.turns, self.members.iter().zip(&self.amplitudes).map(with_adjoint).collect())
    }

    pub(super) fn work(&self) -> f64 {
        (3 * self.graph.rotations() + 3 * self.members.len() + 30 * self.turns.len()) as f64
    }
}
