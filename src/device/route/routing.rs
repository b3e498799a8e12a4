//! Gates on the sites of a graph, and what they do to the layout.

use rustc_hash::FxHashMap;

use super::beam::BeamSettings;
use super::graph::{CouplingGraph, inverted};
use crate::circuit::{Basis, Clocks, Gate, Pauli, Wire};

/// Gates on sites. A `Swap` straight after a gate on the same pair is meant to be fused with it.
#[derive(Clone, Debug)]
pub(crate) struct Routing {
    pub(crate) gates: Vec<Gate>,
    /// The site of each wire at the start, and at the end.
    pub(crate) start: Vec<usize>,
    pub(crate) end: Vec<usize>,
}

/// Each gate, and whether a swap is fused with it.
pub(crate) fn fused(gates: &[Gate]) -> impl Iterator<Item = (&Gate, bool)> {
    let mut rest = gates.iter().peekable();
    std::iter::from_fn(move || {
        let gate = rest.next()?;
        let pair = gate.pair().filter(|_| !matches!(gate, Gate::Swap(..)));
        let swaps =
            |next: &&Gate| pair.is_some_and(|(a, b)| [Gate::Swap(a, b), Gate::Swap(b, a)].contains(next));
        Some((gate, rest.next_if(swaps).is_some()))
    })
}

/// The CX count of routed gates, plus their depth at the price that `beam` puts on it.
pub(crate) fn price(gates: &[Gate], sites: usize, beam: BeamSettings) -> f32 {
    let (mut count, mut clocks) = (0, Clocks::new(sites));
    for (gate, swapped) in fused(gates) {
        let Some((a, b)) = gate.pair() else { continue };
        let size = Basis::Cx.count(gate) as u32 + u32::from(swapped);
        clocks.advance(a.index(), b.index(), size);
        count += size;
    }
    count as f32 + beam.depth_weight * clocks.depth() as f32
}

impl Routing {
    /// No gates.
    pub(crate) fn at(layout: &[usize]) -> Self {
        Self { gates: Vec::new(), start: layout.to_vec(), end: layout.to_vec() }
    }

    /// The inverse, with its swaps still after the gates that they are fused with.
    pub(crate) fn inverse(&self) -> Self {
        let mut gates = Vec::with_capacity(self.gates.len());
        for (gate, swapped) in fused(&self.gates) {
            match gate.pair().filter(|_| swapped) {
                Some((a, b)) => {
                    let exchanged = gate.inverse().map_qubits(|qubit| if qubit == a { b } else { a });
                    gates.extend([Gate::Swap(a, b), exchanged]);
                }
                None => gates.push(gate.inverse()),
            }
        }
        gates.reverse();
        Self { gates, start: self.end.clone(), end: self.start.clone() }
    }

    /// Makes two swaps of the same wires cheaper, if all gates between them are diagonal on those wires.
    ///
    /// Each gets a CZ, with which a swap takes two CX and not three. The two CZ gates cancel.
    pub(super) fn with_paired_swaps(self) -> Self {
        let units: Vec<(&Gate, bool)> = fused(&self.gates).collect();
        let mut is_paired = vec![false; units.len()];
        // What each site holds has a label, and takes a new one at every gate that is not diagonal on it.
        let mut labels: Vec<usize> = (0..self.start.len()).collect();
        let mut next_label = labels.len();
        let mut unpaired = FxHashMap::default();
        for (place, &(gate, swapped)) in units.iter().enumerate() {
            if let Gate::Swap(a, b) = gate {
                let (x, y) = (labels[a.index()], labels[b.index()]);
                let key = (x.min(y), x.max(y));
                if let Some(earlier) = unpaired.remove(&key) {
                    is_paired[earlier] = true;
                    is_paired[place] = true;
                } else {
                    unpaired.insert(key, place);
                }
                labels.swap(a.index(), b.index());
                continue;
            }
            for site in gate.qubits().filter(|&site| gate.axis(site) != Some(Pauli::Z)) {
                labels[site.index()] = next_label;
                next_label += 1;
            }
            if let Some((a, b)) = gate.pair().filter(|_| swapped) {
                labels.swap(a.index(), b.index());
            }
        }
        let mut gates = Vec::with_capacity(self.gates.len());
        for ((gate, swapped), is_paired) in units.into_iter().zip(is_paired) {
            let pair = gate.pair();
            gates.extend(pair.filter(|_| is_paired).map(|(a, b)| Gate::Cz(a, b)));
            gates.push(gate.clone());
            gates.extend(pair.filter(|_| swapped).map(|(a, b)| Gate::Swap(a, b)));
        }
        Self { gates, ..self }
    }

    /// Without the swaps after which neither site has a gate.
    pub(crate) fn without_last_swaps(mut self) -> Self {
        let (mut wire_at, mut is_busy) = (inverted(&self.end), vec![false; self.end.len()]);
        let mut kept = Vec::with_capacity(self.gates.len());
        while let Some(gate) = self.gates.pop() {
            match gate {
                Gate::Swap(a, b) if !is_busy[a.index()] && !is_busy[b.index()] => {
                    wire_at.swap(a.index(), b.index())
                }
                _ => {
                    for site in gate.qubits() {
                        is_busy[site.index()] = true;
                    }
                    kept.push(gate);
                }
            }
        }
        kept.reverse();
        Self { gates: kept, start: self.start, end: inverted(&wire_at) }
    }

    /// The same gates on other sites, so that they end in the layout `end`, if the graph has their edges.
    pub(crate) fn ending_in(&self, end: &[usize], graph: &CouplingGraph) -> Option<Self> {
        let moved: Vec<usize> = inverted(&self.end).into_iter().map(|wire| end[wire]).collect();
        let place = |gate: &Gate| {
            let gate = gate.map_qubits(|site| Wire::new(moved[site.index()]));
            gate.pair().is_none_or(|(a, b)| graph.adjacent(a.index(), b.index())).then_some(gate)
        };
        let gates = self.gates.iter().map(place).collect::<Option<_>>()?;
        Some(Self { gates, start: self.start.iter().map(|&site| moved[site]).collect(), end: end.to_vec() })
    }

    /// Adds swaps that bring every wire back to where it started.
    pub(crate) fn returned(mut self, graph: &CouplingGraph) -> Self {
        let (home, mut wire_at) = (inverted(&self.start), inverted(&self.end));
        let mut open = vec![true; graph.len()];
        for site in graph.peeling_order() {
            let (_, parents) = graph.tree(site, &open);
            let mut at = self.end[home[site]];
            while at != site {
                let next = parents[at];
                self.gates.push(Gate::Swap(Wire::new(at), Wire::new(next)));
                wire_at.swap(at, next);
                (self.end[wire_at[at]], self.end[wire_at[next]]) = (at, next);
                at = next;
            }
            open[site] = false;
        }
        self
    }
}
