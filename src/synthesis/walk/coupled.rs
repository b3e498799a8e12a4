//! Orders of the moves that suit a device, each with the routed walk that suggested it.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::order;
use crate::ansatz::Program;
use crate::base::random::stream;
use crate::circuit::{Angle, Gate, Parameter, Wire};
use crate::device::route::{
    Chip, Region, RouterBudget, Routing, RoutingTask, Topology, inverted, price, route, routing_work,
};
use crate::synthesis::cost::coupled::line::PairAngles;
use crate::synthesis::coupled::wired::{WiredProgram, WiredWalk};
use crate::synthesis::settings::Lowering;

/// Up to this many wires a walk is small: a ring does not pay for a single step of it, and its entrants are cheap.
const MOST_WIRES_IF_SMALL: usize = 10;

/// One in this many searched orders is proposed, for a small walk and for a larger one.
const TRIES_PER_SMALL_PROPOSAL: usize = 6;
const TRIES_PER_LARGE_PROPOSAL: usize = 32;

/// Each region gets at least this many tries.
const TRIES_PER_REGION: usize = 3;

/// A walk on a region.
pub(crate) struct RoutedWalk {
    pub(crate) region: Arc<Region>,
    pub(crate) routing: Routing,
    /// Otherwise it is the first Trotter step only.
    pub(crate) is_whole: bool,
}

/// A routed walk, and the program in the order in which it runs the moves.
pub(crate) struct OrderProposal {
    pub(crate) wired: Arc<WiredProgram>,
    pub(crate) routed: RoutedWalk,
}

/// Proposals for a walk of two-bit swaps. Any other walk gets none.
pub(crate) fn proposals(
    program: &Program,
    lowering: Lowering,
    chip: &Chip,
    budget: &RouterBudget,
) -> Vec<OrderProposal> {
    let given = WiredProgram::new(program, order(program, true), lowering);
    let (walk, moves) = (given.exact_walk(), given.order.len());
    let steps = program.walk().map_or(0, |walk| walk.trotter_steps);
    if !commutes_with_flips(&given, &walk) || walk.gates.len() != moves * steps || walk.pairs() == 0 {
        return Vec::new();
    }
    let mut proposals: Vec<OrderProposal> = Vec::new();
    for mut routed in slides(&given, &walk, chip).into_iter().chain(searched(&given, &walk, chip, budget)) {
        let order = take_order(&mut routed.routing.gates, moves);
        let wired = match proposals.iter().find(|proposal| proposal.wired.order == order) {
            Some(known) => known.wired.clone(),
            None => Arc::new(WiredProgram::new(program, order, lowering)),
        };
        // In another order a move may find its bits equal and drop out, and the wires would differ.
        if wired.register.leaders == given.register.leaders
            && wired.register.first_walk().len() == moves * steps
        {
            proposals.push(OrderProposal { wired, routed });
        }
    }
    proposals
}

/// The order in which `gates` run the `moves` of a step. Their angles are renumbered for the program in that order.
fn take_order(gates: &mut [Gate], moves: usize) -> Vec<usize> {
    let place_of = |gate: &Gate| match gate.angle()?.parameter()? {
        Parameter::Move(place) => Some(place as usize),
        _ => None,
    };
    let order: Vec<usize> = gates.iter().filter_map(place_of).filter(|&place| place < moves).collect();
    let new_places = inverted(&order);
    for gate in gates {
        let Some(place) = place_of(gate) else { continue };
        let renumbered = Parameter::Move((place - place % moves + new_places[place % moves]) as u32);
        let renumber =
            |angle: Angle| Angle { scaled: angle.scaled.map(|(factor, _)| (factor, renumbered)), ..angle };
        *gate = gate.clone().map_angle(renumber);
    }
    order
}

/// Whether every move is one gate, and no wire is both flipped and swapped.
fn commutes_with_flips(wired: &WiredProgram, walk: &WiredWalk) -> bool {
    let mut flipped = vec![false; walk.wires];
    for wire in walk.gates.iter().filter_map(Gate::single) {
        flipped[wire.index()] = true;
    }
    wired.is_plain()
        && walk.gates.iter().filter_map(Gate::pair).all(|(a, b)| !flipped[a.index()] && !flipped[b.index()])
}

/// Wires that swaps connect. The fewer of its ones and its zeros travel through the others.
#[derive(Default)]
struct SlidingGroup {
    travellers: Vec<usize>,
    others: Vec<usize>,
}

/// A flipped wire is a group of its own, without travellers.
fn sliding_groups(wired: &WiredProgram, walk: &WiredWalk) -> Vec<SlidingGroup> {
    let mut sets = UnionFind::new(walk.wires);
    for (a, b) in walk.gates.iter().filter_map(Gate::pair) {
        sets.union(a.index(), b.index());
    }
    let mut by_root: BTreeMap<usize, SlidingGroup> = BTreeMap::new();
    for (wire, &bit) in wired.bits.iter().enumerate() {
        let group = by_root.entry(sets.find(wire)).or_default();
        if wired.program.start[bit] {
            group.travellers.push(wire);
        } else {
            group.others.push(wire);
        }
    }
    let mut groups: Vec<SlidingGroup> = by_root.into_values().collect();
    for group in groups.iter_mut().filter(|group| group.travellers.len() > group.others.len()) {
        std::mem::swap(&mut group.travellers, &mut group.others);
    }
    groups.sort_by_key(|group| group.travellers.is_empty());
    groups
}

/// The ones sliding through the zeros of their group, if at least two thirds of such pairs are moves and no other pair is.
fn slides(wired: &WiredProgram, walk: &WiredWalk, chip: &Chip) -> Vec<RoutedWalk> {
    let (bits, moves) = (wired.bits.len(), wired.order.len());
    let is_one = |wire: usize| wired.program.start[wired.bits[wire]];
    let crossing = |gate: &Gate| {
        let (a, b) =
            gate.pair().map(|(a, b)| (a.index(), b.index())).filter(|&(a, b)| is_one(a) != is_one(b))?;
        Some(((a.min(b), a.max(b)), gate.angle()?))
    };
    let steps: Vec<PairAngles> =
        walk.gates.chunks(moves).map(|step| step.iter().filter_map(crossing).collect()).collect();
    let flips: Vec<&Gate> = walk.gates[..moves].iter().filter(|gate| gate.single().is_some()).collect();
    let groups = sliding_groups(wired, walk);
    let crossings: usize = groups.iter().map(|group| group.travellers.len() * group.others.len()).sum();
    if steps[0].len() + flips.len() < moves || 3 * steps[0].len() < 2 * crossings {
        return Vec::new();
    }
    let mut slides = Vec::new();
    if let [group] = groups.as_slice()
        && (steps.len() > 1 || bits > MOST_WIRES_IF_SMALL)
    {
        for region in chip.regions(Topology::Ring, bits).iter() {
            let mut row = [&group.travellers[..], &group.others].concat();
            row.extend(bits..region.core.len());
            let start = inverted(&row);
            let gates = slide(&steps, &mut row, group.travellers.len(), bits);
            let routing = Routing { gates, start, end: inverted(&row) }.without_last_swaps();
            slides.push(RoutedWalk { region: region.clone(), routing, is_whole: true });
        }
    }
    for region in chip.regions(Topology::Path, bits).iter() {
        let routing = side_by_side(&groups, &steps[0], &flips);
        slides.push(RoutedWalk { region: region.clone(), routing, is_whole: steps.len() == 1 });
    }
    slides.retain(|slide| slide.region.core.len() <= bits + wired.spare);
    slides
}

/// One step on a line, where each group slides on its own stretch.
///
/// The phase tests the travellers, so every other group faces the other way, which puts them next to each other.
fn side_by_side(groups: &[SlidingGroup], step: &PairAngles, flips: &[&Gate]) -> Routing {
    let (mut before, mut after, mut swaps) = (Vec::new(), Vec::new(), Vec::new());
    for (number, group) in groups.iter().enumerate() {
        let mut row = [&group.travellers[..], &group.others].concat();
        let (first, size) = (before.len(), row.len());
        before.extend_from_slice(&row);
        let gates = slide(std::slice::from_ref(step), &mut row, group.travellers.len(), size);
        after.extend(row);
        let is_turned = number % 2 == 0;
        if is_turned {
            before[first..].reverse();
            after[first..].reverse();
        }
        let site =
            |place: Wire| Wire::new(first + if is_turned { size - 1 - place.index() } else { place.index() });
        swaps.extend(gates.iter().map(|gate| gate.map_qubits(site)));
    }
    let start = inverted(&before);
    let flips = flips.iter().map(|gate| gate.map_qubits(|wire| Wire::new(start[wire.index()])));
    Routing { gates: flips.chain(swaps).collect(), start, end: inverted(&after) }.without_last_swaps()
}

/// For each of `steps`, slides the first `travellers` wires through all others, with an `Xy` where they cross.
///
/// `wire_at` gives the wire on each site, and only the first `filled` hold a bit. Every step has the same order, since
/// on a ring it ends as it began but for a rotation. A line allows one step.
fn slide(steps: &[PairAngles], wire_at: &mut [usize], travellers: usize, filled: usize) -> Vec<Gate> {
    let size = wire_at.len();
    let mut gates = Vec::new();
    for (step, moves) in steps.iter().enumerate() {
        let crossings = if step + 1 == steps.len() { filled } else { size } - travellers;
        for traveller in (0..travellers).rev() {
            let first = step * (size - travellers) + traveller;
            for (x, y) in (first..first + crossings).map(|site| (site % size, (site + 1) % size)) {
                let (a, b) = (wire_at[x], wire_at[y]);
                if let Some(&angle) = moves.get(&(a.min(b), a.max(b))) {
                    gates.push(Gate::Xy(Wire::new(x), Wire::new(y), angle));
                }
                gates.push(Gate::Swap(Wire::new(x), Wire::new(y)));
                wire_at.swap(x, y);
            }
        }
    }
    gates
}

/// The best few of many first steps that the router ordered as it liked.
fn searched(wired: &WiredProgram, walk: &WiredWalk, chip: &Chip, budget: &RouterBudget) -> Vec<RoutedWalk> {
    let moves = wired.order.len();
    let task = RoutingTask::in_any_order(walk.wires, walk.gates[..moves].to_vec());
    let (regions, affinity) = (chip.regions(Topology::Cluster, walk.wires), wired.affinity(walk));
    // The work is overstated, which keeps these tries to a fraction of one round of the tournament.
    let work = routing_work(moves, walk.wires);
    let tries = budget.entrants(4 * work, 1);
    let attempt = |variant: usize| {
        let region = regions[variant % regions.len().min(tries.div_ceil(TRIES_PER_REGION))].clone();
        let beam = budget.beam(2 * work, tries, variant);
        let layout = affinity.layout(&region.core, budget.sweeps(walk.wires), &mut stream(0, variant as u64));
        let routing = route(&task, &region.core, &layout, beam);
        (
            price(&routing.gates, walk.wires, beam),
            RoutedWalk { region, routing, is_whole: walk.gates.len() == moves },
        )
    };
    let mut attempts: Vec<_> = (0..tries).into_par_iter().map(attempt).collect();
    attempts.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let share =
        if walk.wires <= MOST_WIRES_IF_SMALL { TRIES_PER_SMALL_PROPOSAL } else { TRIES_PER_LARGE_PROPOSAL };
    attempts.into_iter().take(tries.div_ceil(share)).map(|(_, routed)| routed).collect()
}
