//! A device as the router sees it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::graph::CouplingGraph;
use super::regions::{Regions, Topology};
use crate::circuit::PhysicalQubit;
use crate::device::{Device, median};

/// Translated circuits have about this many pulses on each qubit of each entangler.
const PULSES_PER_GATE: f64 = 0.8;
/// Added to the loss of every edge, so that gates are not free on a perfect device.
const LEAST_LOSS: f64 = 1e-9;

/// A device's coupling graph, weighted by losses. A loss is -ln of the chance of no fault, which is about the
/// expected number of faults, and adds up along a circuit.
#[derive(Debug)]
pub(crate) struct Chip {
    pub(super) device: Arc<Device>,
    /// Its site i is physical qubit i.
    pub(super) graph: CouplingGraph,
    /// The sites of `graph` that work together.
    pub(super) usable: Vec<usize>,
    /// For each qubit, in the order of its neighbours.
    edge_losses: Vec<Vec<f64>>,
    pub(super) median_loss: f64,
    pub(super) readout_losses: Vec<f64>,
    /// For each qubit, the loss of waiting for one layer of entanglers with their pulses.
    pub(super) wait_losses: Vec<f64>,
    pub(super) median_wait_loss: f64,
    /// Those found so far, by their topology and their number of wires.
    pub(super) regions: Mutex<BTreeMap<(Topology, usize), Regions>>,
}

/// One entangler with its share of pulses.
struct EdgeCost {
    loss: f64,
    seconds: f64,
}

impl EdgeCost {
    fn new(device: &Device, ends: [usize; 2]) -> Self {
        let [a, b] = ends.map(PhysicalQubit::new);
        let both = [device.entangler_on(a, b), device.entangler_on(b, a)].into_iter().flatten();
        let gate = both.min_by(|x, y| x.error.total_cmp(&y.error)).expect("an edge works in some direction");
        let [a, b] = [a, b].map(|qubit| device.qubit(qubit).pulse);
        let loss = gate.faults(2) + PULSES_PER_GATE * (a.faults(1) + b.faults(1)) + LEAST_LOSS;
        Self { loss, seconds: gate.seconds + a.seconds.max(b.seconds) }
    }
}

impl Chip {
    pub(crate) fn new(device: Arc<Device>) -> Self {
        let graph = CouplingGraph::new(device.qubits().len(), device.edges());
        let cost = |a, b| EdgeCost::new(&device, [a, b]);
        // A device of one qubit has no edge.
        let over_edges = |figure: fn(EdgeCost) -> f64| {
            median(graph.edges().iter().map(|&(a, b)| figure(cost(a, b)))).unwrap_or(1.0)
        };
        let layer_seconds = over_edges(|cost| cost.seconds);
        let wait_losses: Vec<f64> =
            device.qubits().iter().map(|qubit| qubit.wait_faults(layer_seconds)).collect();
        let around = |a| graph.neighbours(a).iter().map(|&b| cost(a, b).loss).collect();
        Self {
            usable: device.usable(),
            readout_losses: device.qubits().iter().map(|qubit| qubit.readout.loss()).collect(),
            edge_losses: (0..graph.len()).map(around).collect(),
            median_loss: over_edges(|cost| cost.loss),
            median_wait_loss: median(wait_losses.iter().copied()).expect("a device has a qubit"),
            wait_losses,
            device,
            graph,
            regions: Mutex::default(),
        }
    }

    /// The qubits that work together, in ascending order.
    pub(crate) fn usable(&self) -> impl Iterator<Item = PhysicalQubit> {
        self.usable.iter().map(|&index| PhysicalQubit::new(index))
    }

    pub(crate) fn distance(&self, a: PhysicalQubit, b: PhysicalQubit) -> usize {
        self.graph.distance(a.index(), b.index())
    }

    /// The graph whose site i is `qubits[i]`.
    pub(crate) fn graph_among(&self, qubits: &[PhysicalQubit]) -> CouplingGraph {
        self.graph.among(&qubits.iter().map(|qubit| qubit.index()).collect::<Vec<_>>())
    }

    /// The usual loss of a qubit that waits for one layer, in units of the usual loss of an entangler.
    pub(super) fn wait_per_gate(&self) -> f64 {
        self.median_wait_loss / self.median_loss
    }

    pub(crate) fn readout_error(&self, qubit: PhysicalQubit) -> f64 {
        self.device.qubit(qubit).readout.error
    }

    /// The neighbours of a qubit, each with the loss of one entangler on that edge.
    pub(super) fn links(&self, qubit: PhysicalQubit) -> impl Iterator<Item = (PhysicalQubit, f64)> {
        let neighbours = self.graph.neighbours(qubit.index()).iter().map(|&index| PhysicalQubit::new(index));
        neighbours.zip(self.edge_losses[qubit.index()].iter().copied())
    }

    pub(super) fn edge_loss(&self, a: PhysicalQubit, b: PhysicalQubit) -> Option<f64> {
        self.links(a).find(|&(other, _)| other == b).map(|(_, loss)| loss)
    }
}
