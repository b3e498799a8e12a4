//! A first layout: wires that meet often lie close.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::graph::CouplingGraph;
use crate::base::random::Random;

/// The annealer ends at this share of its first temperature, where it hardly takes a worse layout.
const COOLING: f32 = 0.02;
/// A move that costs this many temperatures would be taken once in 3,000 times, so it gets no random number.
const HOPELESS: f32 = 8.0;

/// How much each two wires want to be neighbours.
#[derive(Clone, Debug, Default)]
pub(crate) struct Affinity(BTreeMap<(usize, usize), f32>);

impl Affinity {
    pub(crate) fn add(&mut self, a: usize, b: usize, weight: f32) {
        *self.0.entry((a.min(b), a.max(b))).or_default() += weight;
    }

    /// Binds `wires` together about as strongly as a tree of edges of this weight would.
    pub(crate) fn add_group(&mut self, wires: &[usize], weight: f32) {
        for (place, &a) in wires.iter().enumerate() {
            for &b in &wires[..place] {
                self.add(a, b, 2.0 * weight / wires.len() as f32);
            }
        }
    }

    /// The site of each wire, by annealing the weighted sum of distances for `sweeps` moves per site.
    /// Every site gets a wire.
    pub(crate) fn layout(&self, graph: &CouplingGraph, sweeps: usize, random: &mut Random) -> Vec<usize> {
        let size = graph.len();
        let mut layout: Vec<usize> = (0..size).collect();
        layout.shuffle(random);
        if self.0.is_empty() {
            return layout;
        }
        let mut ties = vec![Vec::new(); size];
        for (&(a, b), &weight) in &self.0 {
            ties[a].push((b, weight));
            ties[b].push((a, weight));
        }
        let mean = self.0.values().sum::<f32>() / self.0.len() as f32;
        // About the change that a random exchange of two wires makes.
        let hottest =
            mean * (2.0 * self.0.len() as f32 / size as f32).sqrt() * graph.mean_distance() as f32 / 2.0;
        for sweep in 0..sweeps {
            let temperature = hottest * libm::powf(COOLING, sweep as f32 / sweeps as f32);
            for a in 0..size {
                let b = random.random_range(0..size as u32) as usize;
                let shift = |wire: usize, other: usize| -> f32 {
                    let (from, to) = (graph.distances(layout[wire]), graph.distances(layout[other]));
                    let change = |&(tied, weight): &(usize, f32)| {
                        weight * (f32::from(to[layout[tied]]) - f32::from(from[layout[tied]]))
                    };
                    ties[wire].iter().filter(|(tied, _)| *tied != other).map(change).sum()
                };
                let change = shift(a, b) + shift(b, a);
                if change <= 0.0
                    || change < HOPELESS * temperature
                        && random.random::<f32>() < libm::expf(-change / temperature)
                {
                    layout.swap(a, b);
                }
            }
        }
        layout
    }
}
