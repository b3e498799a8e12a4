//! Any circuit on any coupling graph: regions, layouts, swaps and native gates.

mod beam;
mod budget;
mod chip;
mod embed;
mod expand;
mod graph;
mod native;
mod place;
mod placed;
mod routing;
mod swaps;
mod task;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use {
    beam::{Clocks, Mark, Search, Trail, keep_best, mix},
    budget::{Budget, favouring_first},
    chip::{Chip, Form, Region},
    expand::{Input, expand},
    graph::{Graph, inverted, members},
    place::Affinity,
    placed::Placed,
    routing::{Routing, price},
    swaps::{route, route_freely, routing_work},
    task::Task,
};

use super::request::Request;
use crate::base::random::stream;
use crate::circuit::{Circuit, Gate, Qubit};

/// Routes a circuit of one- and two-qubit gates that fits the device. It takes no qubit beyond its own.
pub(crate) fn route_circuit(circuit: &Circuit, chip: &Chip, request: &Request) -> Placed {
    let budget = Budget::new(request);
    let wires = circuit.qubits.max(1);
    let mut affinity = Affinity::default();
    let mut pairs = 0;
    for (a, b) in circuit.gates.iter().filter_map(Gate::pair) {
        affinity.add(a.index(), b.index(), 1.0);
        pairs += 1;
    }
    let regions = chip.regions(Form::Cluster, wires);
    let work = 2 * routing_work(pairs, wires) + 20_000;
    let draft = |entrant: usize, search: Search| {
        let region = &regions[favouring_first(entrant) % regions.len()];
        let layout = affinity.layout(&region.core, budget.sweeps(wires), &mut stream(0, entrant as u64));
        let routing = route_freely(&circuit.gates, &region.core, &layout, search);
        let gates = expand(&routing.gates, wires, Input::Only(&vec![false; wires]));
        let measured = circuit.measured.iter().map(|wire| Qubit::new(routing.end[wire.index()])).collect();
        Placed {
            circuit: Circuit { qubits: wires, gates, measured },
            qubits: region.qubits[..wires].to_vec(),
            initial: circuit.measured.iter().map(|wire| routing.start[wire.index()]).collect(),
        }
    };
    budget.tournament(chip, &vec![work; budget.entrants(work, 2)], draft).1
}
