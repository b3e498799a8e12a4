//! Any circuit on any coupling graph: regions, layouts, swaps and native gates.
//!
//! A circuit is routed on a [`Region`], whose vertices are called sites. A layout gives each wire a site, and the
//! routed circuit has one wire for each site. Only [`PlacedCircuit::into_native`] puts it on physical qubits.
//!
//! | Step | File |
//! |---|---|
//! | Weigh the device's qubits and edges, and find good regions | `chip`, `regions` |
//! | Remember what was found on a region | `memo` |
//! | Anneal a first layout | `place` |
//! | Insert swaps | `task`, `swaps` |
//! | Write the gates and their swaps in CX | `expand` |
//! | Repeat all that, keep the best, and move it to the best qubits | `tournament`, `embed` |
//! | Run the last passes, and translate to the device's gates | `placed`, `native` |

mod beam;
mod chip;
mod embed;
mod expand;
mod graph;
mod memo;
mod native;
mod place;
mod placed;
mod regions;
mod routing;
mod swaps;
mod task;
#[cfg(test)]
pub(crate) mod tests;
mod tournament;

pub use tournament::Optimize;
pub(crate) use {
    beam::{BeamSettings, HistoryMark, Trail, keep_best, mix},
    chip::Chip,
    expand::{InputStates, expand},
    graph::{CouplingGraph, inverted},
    place::Affinity,
    placed::{NativeCircuit, PlacedCircuit},
    regions::{Region, Topology},
    routing::{Routing, price},
    swaps::{route, route_freely, routing_work},
    task::RoutingTask,
    tournament::{ENTRANT_WORK, Qualifier, RouterBudget, favouring_first},
};

use crate::base::Result;
use crate::base::random::stream;
use crate::circuit::{Circuit, Gate, Wire};

/// The best few routings of a circuit of one- and two-qubit gates that fits the device. They take no qubit beyond its own.
pub(crate) fn place_and_route(
    circuit: &Circuit,
    chip: &Chip,
    budget: &RouterBudget,
) -> Result<Vec<PlacedCircuit>> {
    let wires = circuit.qubits.max(1);
    let mut affinity = Affinity::default();
    let mut pairs = 0;
    for (a, b) in circuit.gates.iter().filter_map(Gate::pair) {
        affinity.add(a.index(), b.index(), 1.0);
        pairs += 1;
    }
    // A gate takes about two CX, and a swap on average.
    let budget = budget.for_circuit(chip, wires, 4 * pairs);
    let regions = chip.regions(Topology::Cluster, wires);
    let work = 2 * routing_work(pairs, wires) + ENTRANT_WORK;
    let draft = |entrant: usize, beam: BeamSettings| {
        let region = &regions[favouring_first(entrant) % regions.len()];
        let layout = affinity.layout(&region.core, budget.sweeps(wires), &mut stream(0, entrant as u64));
        let routing = route_freely(&circuit.gates, &region.core, &layout, beam);
        let gates = expand(&routing.gates, wires, InputStates::Only(&vec![false; wires]));
        let read_in =
            |layout: &[usize]| circuit.measured.iter().map(|wire| Wire::new(layout[wire.index()])).collect();
        PlacedCircuit {
            circuit: Circuit { qubits: wires, gates, measured: read_in(&routing.end) },
            qubits: region.qubits[..wires].to_vec(),
            initial: read_in(&routing.start),
        }
    };
    let qualifiers = budget.tournament(chip, &vec![work; budget.entrants(work, 2)], &draft)?;
    Ok(qualifiers.into_iter().map(|qualifier| qualifier.placed).collect())
}
