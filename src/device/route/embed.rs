//! Moves a routed circuit to the best qubits that have the edges it uses.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use super::beam::keep_best;
use super::chip::Chip;
use super::graph::CouplingGraph;
use crate::circuit::{Circuit, Clocks, PhysicalQubit};

/// What a circuit asks of each of its sites.
pub(super) struct QubitUsage {
    /// The sites that are touched. Each has a link to an earlier one where that is possible.
    sites: Vec<usize>,
    /// For each of `sites`, the gates that it shares with earlier ones, by their place in `sites`.
    links: Vec<Vec<(usize, f64)>>,
    graph: CouplingGraph,
    measured: Vec<bool>,
    idle_layers: Vec<f64>,
    pub(super) depth: u32,
}

impl QubitUsage {
    pub(super) fn of(circuit: &Circuit) -> Self {
        let mut counts: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        let mut busy = vec![0u32; circuit.qubits];
        let mut clocks = Clocks::new(circuit.qubits);
        for (a, b) in circuit.gates.iter().rev().filter_map(|gate| gate.pair()) {
            let (a, b) = (a.index(), b.index());
            *counts.entry((a.min(b), a.max(b))).or_default() += 1.0;
            clocks.advance(a, b, 1);
            busy[a] += 1;
            busy[b] += 1;
        }
        let mut measured = vec![false; circuit.qubits];
        for wire in &circuit.measured {
            measured[wire.index()] = true;
        }
        let graph = CouplingGraph::new(circuit.qubits, counts.keys().copied());
        let mut sites: Vec<usize> =
            (0..circuit.qubits).filter(|&site| busy[site] > 0 || measured[site]).collect();
        // The most constrained site comes next, so that a placement that cannot work fails early.
        let mut placed_neighbours = vec![0; circuit.qubits];
        for place in 0..sites.len() {
            let urgency = |&other: &usize| (placed_neighbours[sites[other]], busy[sites[other]]);
            let next = (place..sites.len()).max_by_key(urgency).unwrap_or(place);
            sites.swap(place, next);
            for &other in graph.neighbours(sites[place]) {
                placed_neighbours[other] += 1;
            }
        }
        let links_of = |place: usize| {
            let count = |a: usize, b: usize| counts.get(&(a.min(b), a.max(b))).copied();
            (0..place).filter_map(|earlier| Some((earlier, count(sites[earlier], sites[place])?))).collect()
        };
        let links = (0..sites.len()).map(links_of).collect();
        let idle_layers = (0..circuit.qubits).map(|site| f64::from(clocks.at(site) - busy[site])).collect();
        Self { sites, links, graph, measured, idle_layers, depth: clocks.depth() }
    }

    /// The loss that `qubit` adds in place `place`, after the qubits in `earlier`; `None` if it lacks an edge.
    fn added_loss(&self, chip: &Chip, earlier: &[PhysicalQubit], qubit: PhysicalQubit) -> Option<f64> {
        let (site, figures) = (self.sites[earlier.len()], chip.device.qubit(qubit));
        let links = self.links[earlier.len()].iter();
        let gates: Option<f64> =
            links.map(|&(other, count)| Some(count * chip.edge_loss(qubit, earlier[other])?)).sum();
        // The idle loss of `Noise` to first order, and with the same limit.
        let decay = self.idle_layers[site]
            * chip.layer_seconds
            * (1.0 / (6.0 * figures.t1) + 1.0 / (3.0 * figures.t2));
        let readout = if self.measured[site] { chip.readout_losses[qubit.index()] } else { 0.0 };
        Some(gates? + LN_2 - LN_2 / (1.0 + decay / LN_2) + readout)
    }

    /// The estimated -ln fidelity with site i on `qubits[i]`.
    fn loss(&self, chip: &Chip, qubits: &[PhysicalQubit]) -> f64 {
        let chosen: Vec<_> = self.sites.iter().map(|&site| qubits[site]).collect();
        let added = |place| self.added_loss(chip, &chosen[..place], chosen[place]).unwrap_or(f64::INFINITY);
        (0..chosen.len()).map(added).sum()
    }

    /// Replaces the qubits of the touched sites if a beam search finds better ones, and gives the loss.
    pub(super) fn improve(&self, chip: &Chip, qubits: &mut [PhysicalQubit], width: usize) -> f64 {
        let mut beam: Vec<(f32, Vec<PhysicalQubit>)> = vec![(0.0, Vec::new())];
        for (place, &site) in self.sites.iter().enumerate() {
            let mut offers = Vec::new();
            let reach = self.graph.distances(site);
            for (index, (loss, chosen)) in beam.iter().enumerate() {
                let anchor = self.links[place].first();
                let near = anchor.map(|&(other, _)| chip.graph.neighbours(chosen[other].index()));
                for qubit in near.unwrap_or(&chip.usable).iter().map(|&index| PhysicalQubit::new(index)) {
                    let distances = chip.graph.distances(qubit.index());
                    let fits = |(other, &site): (&PhysicalQubit, &usize)| {
                        (1..=reach[site]).contains(&distances[other.index()])
                    };
                    if chip.graph.neighbours(qubit.index()).len() >= self.graph.neighbours(site).len()
                        && chosen.iter().zip(&self.sites).all(fits)
                        && let Some(added) = self.added_loss(chip, chosen, qubit)
                    {
                        offers.push((loss + added as f32, (index, qubit)));
                    }
                }
            }
            keep_best(&mut offers, width);
            let extended = |(loss, (index, qubit)): (f32, (usize, PhysicalQubit))| {
                (loss, [&beam[index].1[..], &[qubit]].concat())
            };
            beam = offers.into_iter().map(extended).collect();
        }
        let present = self.loss(chip, qubits);
        match beam.first() {
            Some((loss, chosen)) if f64::from(*loss) < present => {
                for (&site, &qubit) in self.sites.iter().zip(chosen) {
                    qubits[site] = qubit;
                }
                f64::from(*loss)
            }
            _ => present,
        }
    }
}
