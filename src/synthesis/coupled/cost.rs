//! The cost layer on a region, from a given layout.

use super::job::{Cost, Job};
use super::line::{self, Couplings};
use super::parity;
use crate::circuit::{Angle, Gate, Qubit};
use crate::device::route::{
    BeamSettings as Search, CouplingGraph as Graph, InputStates as Input, Region, Routing,
    RoutingTask as Task, Topology as Form, expand, route, route_freely,
};

/// The constructions for a cost layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// A searched parity network, which brings the wires `home` or leaves them permuted.
    Parity {
        home: bool,
    },
    /// The general router.
    Swaps,
    Twine,
    SwapNetwork,
}

/// The methods that suit a cost on a region, the likeliest to win first.
///
/// If the walk has two-qubit gates, it has to be routed again wherever the cost leaves the wires.
pub(super) fn methods(
    job: &Job,
    cost: &Cost,
    region: &Region,
    walk_entangles: bool,
    hasty: bool,
) -> Vec<Method> {
    let (pairs, bits) = (cost.entangling(), job.bits.len());
    let mut methods = Vec::new();
    let in_line = region.topology != Form::Cluster;
    if in_line && cost.is_quadratic() && 8 * pairs >= bits * bits {
        methods.push(Method::Twine);
        methods.extend(hasty.then_some(Method::SwapNetwork));
    }
    let searchable = cost.is_expanded && pairs > 0 && region.core.len() <= Graph::MOST_TABULATED;
    if searchable {
        methods.extend(walk_entangles.then_some(Method::Parity { home: true }));
        methods.push(Method::Parity { home: false });
    }
    if !searchable || cost.is_quadratic() && !in_line {
        methods.push(Method::Swaps);
    }
    methods
}

/// The rough time that [`layer`] takes for each unit of width, in nanoseconds.
pub(super) fn work(job: &Job, cost: &Cost, method: Method, sites: usize) -> usize {
    let terms = cost.entangling();
    match method {
        Method::Parity { .. } => parity::work(terms, sites),
        Method::Swaps if cost.is_quadratic() => terms * (sites + 4) * (terms.min(12 * sites) + 4 * sites),
        Method::Swaps => job.lowered(cost).len() * (sites + 10) * 100,
        Method::Twine | Method::SwapNetwork => 0,
    }
}

/// The layer in `Cx` and one-qubit gates. With `may_move`, it may start from a better layout than `layout`.
pub(super) fn layer(
    (job, cost, method): (&Job, &Cost, Method),
    region: &Region,
    layout: &[usize],
    may_move: bool,
    search: Search,
) -> Routing {
    let graph = &region.core;
    let ring = region.topology == Form::Ring;
    let routing = match method {
        Method::Parity { home } => by_parities(cost, graph, layout, home, search),
        Method::Swaps if cost.is_quadratic() => {
            by_swaps(rotations(cost, 1).chain(rotations(cost, 2)).collect(), graph, layout, may_move, search)
        }
        Method::Swaps => by_swaps(job.lowered(cost).to_vec(), graph, layout, may_move, search),
        Method::Twine => with_singles(cost, line::twine(&couplings(cost), layout, job.bits.len(), ring)),
        Method::SwapNetwork => {
            with_singles(cost, line::swap_network(&couplings(cost), layout, job.bits.len(), ring))
        }
    };
    Routing { gates: expand(&routing.gates, graph.len(), Input::Any), ..routing }
}

/// The same layer from its end layout to its start.
pub(super) fn backwards(layer: &Routing) -> Routing {
    let negated =
        |angle: Angle| Angle { scaled: angle.scaled.map(|(factor, gamma)| (-factor, gamma)), ..angle };
    let inverse = layer.inverse();
    Routing { gates: inverse.gates.into_iter().map(|gate| gate.map_angle(negated)).collect(), ..inverse }
}

fn rotations(cost: &Cost, degree: usize) -> impl Iterator<Item = Gate> {
    cost.terms.iter().filter_map(move |(wires, angle)| match **wires {
        [a] if degree == 1 => Some(Gate::Rz(Qubit::new(a), *angle)),
        [a, b] if degree == 2 => Some(Gate::Zz(Qubit::new(a), Qubit::new(b), *angle)),
        _ => None,
    })
}

fn couplings(cost: &Cost) -> Couplings {
    let pairs = cost.terms.iter().filter(|(wires, _)| wires.len() == 2);
    pairs.map(|(wires, angle)| ((wires[0], wires[1]), *angle)).collect()
}

fn with_singles(cost: &Cost, mut routing: Routing) -> Routing {
    let placed = |gate: Gate| gate.map_qubits(|wire| Qubit::new(routing.end[wire.index()]));
    let singles: Vec<Gate> = rotations(cost, 1).map(placed).collect();
    routing.gates.extend(singles);
    routing
}

fn by_parities(cost: &Cost, graph: &Graph, layout: &[usize], home: bool, search: Search) -> Routing {
    let set = |wires: &[usize]| wires.iter().map(|&wire| 1 << layout[wire]).sum::<u32>();
    let terms: Vec<(u32, Angle)> = cost.terms.iter().map(|(wires, angle)| (set(wires), *angle)).collect();
    let sets: Vec<u32> = terms.iter().map(|&(set, _)| set).collect();
    let (gates, ends) = parity::write(&parity::network(graph, &sets, home, search), &terms, graph.len());
    Routing { gates, start: layout.to_vec(), end: layout.iter().map(|&site| ends[site]).collect() }
}

fn by_swaps(gates: Vec<Gate>, graph: &Graph, layout: &[usize], may_move: bool, search: Search) -> Routing {
    if may_move {
        return route_freely(&gates, graph, layout, search);
    }
    route(&Task::new(graph.len(), gates), graph, layout, search)
}
