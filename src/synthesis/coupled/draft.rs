//! One complete circuit: W, then for each layer the cost, W†, the mixer's phase and W.
//!
//! W† is the mirror image of the routed W, and the phase keeps the layout. A cost layer that permutes the wires
//! runs backwards every other time, so there are at most two layouts, each with its own routed W.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::cost::{self, Method};
use super::job::{Job, Walk};
use super::mixer::{self, Mixer};
use super::template::in_layer;
use crate::base::random::stream;
use crate::circuit::{Circuit, Gate, Qubit, inverse};
use crate::device::route::{
    Affinity, BeamSettings as Search, Chip, InputStates as Input, PlacedCircuit as Placed, Region, Routing,
    RoutingTask as Task, expand, route, route_freely, routing_work,
};

/// How the walk gets onto the region.
#[derive(Clone)]
pub(super) enum Start {
    /// By the router, from an annealed layout.
    Annealed(Arc<Affinity>),
    /// By the router, from this layout.
    Layout(Vec<usize>),
    Routed(Routing),
}

/// The choices that make a circuit.
#[derive(Clone)]
pub(super) struct Design {
    pub(super) job: Arc<Job>,
    pub(super) walk: Arc<Walk>,
    pub(super) region: Arc<Region>,
    pub(super) start: Start,
    /// Which of the job's forms of the cost.
    pub(super) form: usize,
    pub(super) method: Method,
}

impl Design {
    /// The rough time that [`Design::draft`] takes for each unit of width, in nanoseconds.
    pub(super) fn work(&self) -> usize {
        let sites = self.region.core.len();
        let cost = cost::work(&self.job, &self.job.costs()[self.form], self.method, sites);
        2 * routing_work(self.walk.pairs(), sites) + cost + mixer::work(&self.walk) + 20_000
    }

    pub(super) fn draft(&self, chip: &Chip, search: Search, sweeps: usize) -> Placed {
        let Self { job, walk, region, .. } = self;
        let layers = job.shape.layers;
        let mut near = self.routed_walk(search, sweeps);
        let form = (&**job, &job.costs()[self.form], self.method);
        let outward = cost::layer(form, region, &near.end, walk.pairs() == 0, search);
        if outward.start != near.end {
            near = self.walk_ending_in(&near, &outward.start, search);
        }
        let far = self.walk_ending_in(&near, &outward.end, search);
        let inward = cost::backwards(&outward);

        let sites = self.sites(search);
        let whole = region.whole.among(&sites);
        let mut mixer = Mixer::new(job, walk, &region.core, &whole, search);
        // Each side is a cost layer that leads to a walk's layout, and that walk. The last layer takes the
        // first side, which has the walk that was routed with most freedom.
        let sides = [(&inward, &near), (&outward, &far)];
        let parts = sides.iter().take(layers).map(|&(cost, walk)| {
            let seed = job.seed_at(&walk.start, sites.len());
            let input = if job.is_plain() { Input::Mostly(&seed) } else { Input::Any };
            (&cost.gates, expand(&walk.gates, sites.len(), input), mixer.at(&walk.start))
        });
        let parts: Vec<_> = parts.collect();

        let first = sides[layers % 2].1;
        let seed = job.seed_at(&first.start, sites.len());
        let mut gates: Vec<Gate> =
            (0..seed.len()).filter(|&site| seed[site]).map(|site| Gate::X(Qubit::new(site))).collect();
        gates.extend(expand(&first.gates, sites.len(), Input::Only(&seed)));
        for layer in 0..layers {
            let (cost, walk, phase) = &parts[(layers - 1 - layer) % 2];
            gates.extend(cost.iter().map(|gate| in_layer(gate, layer)));
            gates.extend(inverse(walk));
            gates.extend(phase.iter().map(|gate| in_layer(gate, layer)));
            gates.extend_from_slice(walk);
        }
        let qubits = sites.iter().map(|&site| region.qubits[site]).collect();
        super::finish::measured(
            job,
            chip,
            Circuit { qubits: sites.len(), gates, measured: Vec::new() },
            qubits,
            [&first.start, &near.end],
        )
    }

    fn routed_walk(&self, search: Search, sweeps: usize) -> Routing {
        let graph = &self.region.core;
        let layout = match &self.start {
            Start::Routed(routing) => return routing.clone(),
            Start::Layout(layout) => layout.clone(),
            Start::Annealed(affinity) => {
                affinity.layout(graph, sweeps, &mut stream(1, search.variant as u64))
            }
        };
        route_freely(&self.walk.gates, graph, &layout, search)
    }

    /// `known` on other sites if the graph is symmetric enough, and else the walk routed from its end.
    fn walk_ending_in(&self, known: &Routing, end: &[usize], search: Search) -> Routing {
        let graph = &self.region.core;
        let backwards = || route(&Task::new(graph.len(), inverse(&self.walk.gates)), graph, end, search);
        known.ending_in(end, graph).unwrap_or_else(|| backwards().inverse())
    }

    /// The core, and as much of the halo as the cap on ancillas allows.
    fn sites(&self, search: Search) -> Vec<usize> {
        let core = self.region.core.len();
        let mut halo: Vec<usize> = (core..self.region.whole.len()).collect();
        let allowed = (self.job.bits.len() + self.job.spare).saturating_sub(core);
        if allowed < halo.len() {
            halo.shuffle(&mut stream(2, search.variant as u64));
            halo.truncate(allowed);
        }
        (0..core).chain(halo).collect()
    }
}
