//! One complete circuit on one region.
//!
//! W† is the mirror image of the routed W, and the phase keeps the layout. A cost layer that permutes the wires
//! runs backwards every other time, so there are at most two layouts, each with its own routed W.

use std::borrow::Cow;
use std::sync::Arc;

use rand::seq::SliceRandom;

use super::finish::{RoutedBlocks, measured};
use super::wired::{WiredProgram, WiredWalk};
use crate::ansatz::{Block, BlockKind};
use crate::base::random::stream;
use crate::circuit::{Clocks, Gate, Wire, inverse};
use crate::device::route::{
    Affinity, BeamSettings, Chip, ENTRANT_WORK, InputStates, PlacedCircuit, Region, RouterBudget, Routing,
    RoutingTask, expand, route, route_freely, routing_work,
};
use crate::synthesis::assemble::{Supplier, assemble};
use crate::synthesis::cost::coupled::{CostConstruction, backwards};
use crate::synthesis::phase::coupled::CoupledPhase;

/// The seeds of the random streams for a first layout, and for a choice among the halo's qubits.
const LAYOUT_SEED: u64 = 1;
const HALO_SEED: u64 = 2;

/// How the walk gets onto the region.
#[derive(Clone)]
pub(super) enum WalkPlacement {
    /// By the router, from an annealed layout.
    Annealed(Arc<Affinity>),
    /// By the router, from this layout.
    Layout(Vec<usize>),
    Routed(Routing),
}

/// The choices that make a circuit.
pub(super) struct Entrant {
    pub(super) wired: Arc<WiredProgram>,
    pub(super) walk: Arc<WiredWalk>,
    pub(super) region: Arc<Region>,
    pub(super) placement: WalkPlacement,
    /// Which of [`WiredProgram::costs`].
    pub(super) form: usize,
    pub(super) construction: CostConstruction,
}

/// The blocks of an entrant, on the sites of its region.
struct CoupledSupplier {
    seed: Vec<Gate>,
    first_walk: Vec<Gate>,
    /// The last layer, and the one before it. Earlier ones repeat these two.
    last_layers: Vec<RoutedLayer>,
    layers: usize,
}

/// A cost layer that leads to a walk's layout, that walk, and the phase in the layout that it starts from.
struct RoutedLayer {
    cost: Vec<Gate>,
    walk: Vec<Gate>,
    phase: Vec<Gate>,
}

impl Supplier for CoupledSupplier {
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]> {
        let layer = block.layer.map(|layer| &self.last_layers[(self.layers - 1 - layer) % 2]);
        Cow::Borrowed(match (block.kind, layer) {
            (BlockKind::Seed, _) => &self.seed,
            (BlockKind::Walk(_), None) => &self.first_walk,
            (BlockKind::Walk(_), Some(layer)) => &layer.walk,
            (BlockKind::Cost(_), Some(layer)) => &layer.cost,
            (BlockKind::Phase, Some(layer)) => &layer.phase,
            _ => unreachable!("a program with any other block goes to the general router"),
        })
    }
}

impl Entrant {
    /// The rough time that [`Entrant::circuit`] takes for each unit of the beam's width, in nanoseconds.
    pub(super) fn work(&self) -> usize {
        let sites = self.region.core.len();
        let cost = self.wired.costs()[self.form].work(self.construction, sites);
        2 * routing_work(self.walk.pairs(), sites) + cost + CoupledPhase::work(&self.walk) + ENTRANT_WORK
    }

    pub(super) fn circuit(&self, chip: &Chip, beam: BeamSettings, budget: &RouterBudget) -> PlacedCircuit {
        let Self { wired, walk, region, .. } = self;
        let layers = wired.program.layers;
        // `near` is routed with most freedom. The cost leads from where it ends to where `far` ends.
        let mut near = self.routed_walk(beam, budget.sweeps(walk.wires));
        let mut outward =
            wired.costs()[self.form].layer(self.construction, region, &near.end, walk.pairs() == 0, beam);
        if outward.start != near.end {
            near = self.walk_ending_in(&near, &outward.start, beam);
        }
        let mut far = self.walk_ending_in(&near, &outward.end, beam);
        // Plain flips leave a qubit in |0⟩ until the first layer reaches it, and suit either direction of that layer.
        let mut inward = backwards(&outward);
        if walk.pairs() == 0 {
            let (first, second) =
                if layers.is_multiple_of(2) { (&outward, &inward) } else { (&inward, &outward) };
            if exposure(second) < exposure(first) {
                std::mem::swap(&mut outward, &mut inward);
                std::mem::swap(&mut near, &mut far);
            }
        }

        let sites = self.sites(beam);
        let phase = CoupledPhase::new(wired, walk, region, &sites, beam);
        let mut last_layers = Vec::new();
        for (cost, walk) in [(inward, &near), (outward, &far)].into_iter().take(layers) {
            let seed = wired.seed_at(&walk.start, sites.len());
            let input = if self.walk.tests_every_wire {
                InputStates::Only(&seed)
            } else if wired.is_plain() {
                InputStates::Mostly(&seed)
            } else {
                InputStates::Any
            };
            let phase = phase.at(&walk.start);
            last_layers.push(RoutedLayer {
                cost: cost.gates,
                walk: expand(&walk.gates, sites.len(), input),
                phase,
            });
        }

        let first = if layers.is_multiple_of(2) { &near } else { &far };
        let seed = wired.seed_at(&first.start, sites.len());
        let supplier = CoupledSupplier {
            seed: (0..seed.len()).filter(|&site| seed[site]).map(|site| Gate::X(Wire::new(site))).collect(),
            first_walk: expand(&first.gates, sites.len(), InputStates::Only(&seed)),
            last_layers,
            layers,
        };
        let blocks = RoutedBlocks {
            gates: assemble(&wired.program, &supplier),
            qubits: sites.iter().map(|&site| region.qubits[site]).collect(),
            start: &first.start,
            end: &near.end,
        };
        measured(blocks, wired, chip)
    }

    fn routed_walk(&self, beam: BeamSettings, sweeps: usize) -> Routing {
        let graph = &self.region.core;
        let layout = match &self.placement {
            WalkPlacement::Routed(routing) => return routing.clone(),
            WalkPlacement::Layout(layout) => layout.clone(),
            WalkPlacement::Annealed(affinity) => {
                affinity.layout(graph, sweeps, &mut stream(LAYOUT_SEED, beam.variant as u64))
            }
        };
        route_freely(&self.walk.gates, graph, &layout, beam)
    }

    /// `known` on other sites if the graph is symmetric enough, and else the walk routed from its end.
    fn walk_ending_in(&self, known: &Routing, end: &[usize], beam: BeamSettings) -> Routing {
        let graph = &self.region.core;
        let backwards = || route(&RoutingTask::new(graph.len(), inverse(&self.walk.gates)), graph, end, beam);
        known.ending_in(end, graph).unwrap_or_else(|| backwards().inverse())
    }

    /// The core, and as much of the halo as the cap on ancillas allows.
    fn sites(&self, beam: BeamSettings) -> Vec<usize> {
        let core = self.region.core.len();
        let mut halo: Vec<usize> = (core..self.region.whole.len()).collect();
        let allowed = (self.wired.bits.len() + self.wired.spare).saturating_sub(core);
        if allowed < halo.len() {
            halo.shuffle(&mut stream(HALO_SEED, beam.variant as u64));
            halo.truncate(allowed);
        }
        (0..core).chain(halo).collect()
    }
}

/// The steps that qubits spend out of |0⟩ in a first layer, with each gate as late as it can be.
fn exposure(layer: &Routing) -> u64 {
    let mut clocks = Clocks::new(layer.start.len());
    for (a, b) in layer.gates.iter().rev().filter_map(Gate::pair) {
        clocks.advance(a.index(), b.index(), 1);
    }
    clocks.total()
}
