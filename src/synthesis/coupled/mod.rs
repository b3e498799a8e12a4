//! CBQOA's programs straight onto a coupling graph, with the structure that a router cannot see.
//!
//! A [`WiredProgram`] is the program in one order of its moves. An [`Entrant`] adds a region and a construction of the
//! cost, and is the supplier of one complete circuit. The device's tournament picks among them.

mod entrant;
mod finish;
#[cfg(test)]
mod tests;
pub(super) mod wired;

use std::sync::Arc;

use self::entrant::{Entrant, WalkPlacement};
use self::wired::{WiredProgram, WiredWalk};
use super::cost::coupled::{CostConstruction, constructions};
use super::settings::{Lowering, SynthesisSettings};
use super::walk;
use crate::ansatz::Program;
use crate::base::Result;
use crate::device::Optimize;
use crate::device::route::{Chip, PlacedCircuit, Qualifier, Region, RouterBudget, Topology, favouring_first};
use crate::problem::count_couplings;

/// So many families get an entrant even where that overruns the budget.
const WANTED_FAMILIES: usize = 4;

/// Up to this many wires a cluster is a line or as good as one, so lines get no entrants of their own.
const MOST_WIRES_WITHOUT_LINES: usize = 4;

/// More ancillas only lengthen the ways of a walk on a device.
const MOST_WALK_ANCILLAS: usize = 2;

/// A lowering of the walk is routed only if its size is within this percentage of the least.
const ROUTED_WALK_PERCENT: usize = 120;

/// The two-qubit gates that one more tested bit adds to the phase, in that size.
const GATES_PER_TESTED_BIT: usize = 4;

/// The two-qubit gates that it takes to bring two wires together and to act on them.
const GATES_PER_MEETING: usize = 3;

/// A program's circuit on the sites of a region, with every angle open.
pub(super) struct RoutedProgram {
    /// For [`Program::reordered`].
    pub(super) order: Vec<usize>,
    pub(super) placed: PlacedCircuit,
}

/// Entrants that differ only in their region, the best region first.
type EntrantFamily = Vec<Entrant>;

/// The best circuits that a tournament finds. The program must reflect about a walk, and fit the device.
pub(super) fn synthesise(
    program: &Program,
    chip: &Chip,
    settings: &SynthesisSettings,
    lowering: Lowering,
) -> Result<Vec<RoutedProgram>> {
    let budget =
        settings.router_budget(lowering.effort).for_circuit(chip, program.start.len(), rough_gates(program));
    let families = families(program, chip, settings, lowering, &budget);
    let work = families.iter().map(|family| family[0].work()).sum::<usize>() / families.len();
    // The families take turns, and each goes through its regions.
    let entrant = |index: usize| {
        let family = &families[index % families.len()];
        &family[favouring_first(index / families.len()) % family.len()]
    };
    let entrants: Vec<&Entrant> =
        (0..budget.entrants(work, families.len().min(WANTED_FAMILIES))).map(entrant).collect();
    let works: Vec<usize> = entrants.iter().map(|entrant| entrant.work()).collect();
    let circuit = |index: usize, beam| entrants[index].circuit(chip, beam, &budget);
    let routed = |Qualifier { entrant, placed }| RoutedProgram {
        order: entrants[entrant].wired.order.clone(),
        placed,
    };
    Ok(budget.tournament(chip, &works, &circuit)?.into_iter().map(routed).collect())
}

/// The two-qubit gates of the routed circuit, within a factor of about two.
fn rough_gates(program: &Program) -> usize {
    let mut walk = 0;
    for tau in program.walk().into_iter().flat_map(|walk| walk.unrolled()) {
        let targets = tau.targets().len();
        walk += GATES_PER_MEETING * (targets * targets.saturating_sub(1) / 2 + 2 * tau.controls().len());
    }
    let cost = GATES_PER_MEETING * count_couplings(program.cost.polynomial.terms());
    let phase = 2 * GATES_PER_TESTED_BIT * program.start.len();
    walk + program.layers * (2 * walk + cost + phase)
}

/// The likeliest winners come first.
fn families(
    program: &Program,
    chip: &Chip,
    settings: &SynthesisSettings,
    lowering: Lowering,
    budget: &RouterBudget,
) -> Vec<EntrantFamily> {
    let proposals = if settings.fixed_order {
        Vec::new()
    } else {
        walk::coupled::proposals(program, lowering, chip, budget)
    };
    let mut groups = Vec::new();
    for proposal in &proposals {
        let (wired, routing) = (&proposal.wired, proposal.routed.routing.clone());
        let placement = if proposal.routed.is_whole {
            WalkPlacement::Routed(routing)
        } else {
            WalkPlacement::Layout(routing.start)
        };
        let regions = std::slice::from_ref(&proposal.routed.region);
        groups.push(families_on(
            regions,
            wired,
            &Arc::new(wired.exact_walk()),
            &placement,
            settings.optimize,
        ));
    }
    // The last order is a searched one, which other regions may suit too.
    let wired = match proposals.last() {
        Some(proposal) => proposal.wired.clone(),
        None => Arc::new(WiredProgram::new(program, walk::order(program, settings.fixed_order), lowering)),
    };
    // The router cannot choose the order of larger moves, so it is offered two.
    let mut orders = vec![wired.clone()];
    if !wired.is_plain() && !settings.fixed_order {
        orders.insert(0, Arc::new(WiredProgram::new(program, walk::chained_order(program), lowering)));
    }
    let lowered =
        orders.iter().flat_map(|wired| walks(wired).into_iter().map(move |walk| (wired, Arc::new(walk))));
    for (wired, walk) in lowered {
        let placement = WalkPlacement::Annealed(Arc::new(wired.affinity(&walk)));
        let on = |topology| {
            families_on(&chip.regions(topology, walk.wires), wired, &walk, &placement, settings.optimize)
        };
        groups.push(on(Topology::Cluster));
        let cost = &wired.costs()[0];
        if wired.is_plain() && cost.suits_a_line() && walk.wires > MOST_WIRES_WITHOUT_LINES {
            // A walk of swaps is cheaper on a path, which also looks the same after the cost has reversed it.
            let lines: &[Topology] =
                if walk.pairs() == 0 { &[Topology::Comb, Topology::Path] } else { &[Topology::Path] };
            for &topology in lines {
                let mut in_line = on(topology);
                in_line.retain(|family| {
                    matches!(family[0].construction, CostConstruction::Twine | CostConstruction::SwapNetwork)
                });
                groups.push(in_line);
            }
        }
    }
    // First the first family of each group, then the second, and so on.
    let mut ranked: Vec<_> = groups.into_iter().flat_map(|group| group.into_iter().enumerate()).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, family)| family).collect()
}

/// The lowerings of the walk that are worth routing.
fn walks(wired: &WiredProgram) -> Vec<WiredWalk> {
    if wired.is_plain() {
        return vec![wired.exact_walk()];
    }
    let mut walks = Vec::new();
    for ancillas in 0..=wired.spare.min(MOST_WALK_ANCILLAS) {
        walks.extend([false, true].map(|on_seed| wired.walk(ancillas, on_seed)));
    }
    let layers = wired.program.layers;
    let size = |walk: &WiredWalk| {
        (2 * layers + 1) * walk.pairs() + GATES_PER_TESTED_BIT * layers * walk.literals.len()
    };
    walks.sort_by_key(|walk| (size(walk), walk.wires));
    walks.dedup_by_key(|walk| (size(walk), walk.wires));
    let least = size(&walks[0]);
    walks.retain(|walk| 100 * size(walk) <= ROUTED_WALK_PERCENT * least);
    walks
}

/// A family for each form of the cost and each construction that suits it.
fn families_on(
    regions: &[Arc<Region>],
    wired: &Arc<WiredProgram>,
    walk: &Arc<WiredWalk>,
    placement: &WalkPlacement,
    optimize: Optimize,
) -> Vec<EntrantFamily> {
    let Some(first) = regions.first() else { return Vec::new() };
    let mut families = Vec::new();
    for (form, cost) in wired.costs().iter().enumerate() {
        for construction in constructions(cost, first, walk.pairs() > 0, optimize) {
            let entrant = |region: &Arc<Region>| Entrant {
                wired: wired.clone(),
                walk: walk.clone(),
                region: region.clone(),
                placement: placement.clone(),
                form,
                construction,
            };
            families.push(regions.iter().map(entrant).collect());
        }
    }
    families
}
