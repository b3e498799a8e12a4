//! Moves a routed circuit to the best qubits that have the edges it uses.

use std::collections::BTreeMap;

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
    /// For each site, the layers in which it waits, with every gate as late as it can be.
    idle_layers: Vec<f64>,
}

impl QubitUsage {
    pub(super) fn of(circuit: &Circuit) -> Self {
        let mut counts: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        let mut busy = vec![0u32; circuit.qubits];
        let mut measured = vec![false; circuit.qubits];
        for wire in &circuit.measured {
            measured[wire.index()] = true;
        }
        // Time runs backwards. An ancilla stops mattering after its last gate, and any qubit is safe before its first.
        let (mut clocks, mut idle_layers) = (Clocks::new(circuit.qubits), vec![0.0; circuit.qubits]);
        for (a, b) in circuit.gates.iter().rev().filter_map(|gate| gate.pair()) {
            let (a, b) = (a.index(), b.index());
            *counts.entry((a.min(b), a.max(b))).or_default() += 1.0;
            let end = clocks.at(a).max(clocks.at(b));
            for site in [a, b] {
                if measured[site] || busy[site] > 0 {
                    idle_layers[site] += f64::from(end - clocks.at(site));
                }
                busy[site] += 1;
            }
            clocks.advance(a, b, 1);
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
        Self { sites, links, graph, measured, idle_layers }
    }

    /// The loss that `qubit` adds in place `place`, after the qubits in `earlier`; `None` if it lacks an edge.
    fn added_loss(&self, chip: &Chip, earlier: &[PhysicalQubit], qubit: PhysicalQubit) -> Option<f64> {
        let site = self.sites[earlier.len()];
        let links = self.links[earlier.len()].iter();
        let gates: Option<f64> =
            links.map(|&(other, count)| Some(count * chip.edge_loss(qubit, earlier[other])?)).sum();
        let waits = self.idle_layers[site] * chip.wait_losses[qubit.index()];
        let readout = if self.measured[site] { chip.readout_losses[qubit.index()] } else { 0.0 };
        Some(gates? + waits + readout)
    }

    /// The expected faults of gates, waits and readout, with site i on `qubits[i]`.
    fn loss(&self, chip: &Chip, qubits: &[PhysicalQubit]) -> f64 {
        let chosen: Vec<_> = self.sites.iter().map(|&site| qubits[site]).collect();
        let added = |place| self.added_loss(chip, &chosen[..place], chosen[place]).unwrap_or(f64::INFINITY);
        (0..chosen.len()).map(added).sum()
    }

    /// Replaces the qubits of the touched sites if a beam search finds better ones, and gives the loss.
    pub(super) fn improve(&self, chip: &Chip, qubits: &mut [PhysicalQubit], width: usize) -> f64 {
        // The beam's qubits are in one list, `place` of them for each of its losses.
        let (mut losses, mut beam): (Vec<f32>, Vec<PhysicalQubit>) = (vec![0.0], Vec::new());
        let mut offers = Vec::new();
        for (place, &site) in self.sites.iter().enumerate() {
            let reach = self.graph.distances(site);
            for (index, loss) in losses.iter().enumerate() {
                let chosen = &beam[index * place..][..place];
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
            let mut longer = Vec::with_capacity(offers.len() * (place + 1));
            losses.clear();
            for (loss, (index, qubit)) in offers.drain(..) {
                losses.push(loss);
                longer.extend_from_slice(&beam[index * place..][..place]);
                longer.push(qubit);
            }
            beam = longer;
        }
        let present = self.loss(chip, qubits);
        match losses.first() {
            Some(&loss) if f64::from(loss) < present => {
                for (&site, &qubit) in self.sites.iter().zip(&beam) {
                    qubits[site] = qubit;
                }
                f64::from(loss)
            }
            _ => present,
        }
    }
}
