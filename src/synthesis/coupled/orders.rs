//! Orders of the moves that suit the device, each with the routed walk that suggested it.

use std::sync::Arc;

use rayon::prelude::*;

use super::job::{Job, Walk};
use super::line::{self, Couplings};
use super::template::move_of;
use crate::ansatz::Shape;
use crate::base::random::stream;
use crate::circuit::Gate;
use crate::device::route::{
    Chip, Region, RouterBudget as Budget, Routing, RoutingTask as Task, Topology as Form, price, route,
    routing_work,
};

/// A walk on a region. It may cover only the first Trotter step.
#[derive(Clone)]
pub(super) struct Proposal {
    pub(super) job: Arc<Job>,
    pub(super) region: Arc<Region>,
    pub(super) routing: Routing,
    pub(super) is_whole: bool,
}

/// Proposals for a walk of two-bit swaps, if their order is free. `base` has `shape`'s own order.
pub(super) fn proposals(shape: &Shape, base: &Job, chip: &Chip, budget: &Budget) -> Vec<Proposal> {
    let walk = base.walk(0, false);
    let moves = shape.space.moves.len();
    if !commutes_with_flips(base, &walk)
        || walk.gates.len() != moves * shape.trotter_steps
        || walk.pairs() == 0
    {
        return Vec::new();
    }
    let mut routings = slides(base, &walk, chip);
    routings.extend(searched(base, &walk, chip, budget));
    let mut proposals: Vec<Proposal> = Vec::new();
    for (region, routing, is_whole) in routings {
        let angles = routing.gates.iter().filter_map(Gate::angle);
        let order: Vec<usize> =
            angles.filter_map(|angle| move_of(shape.layers, angle)).filter(|&m| m < moves).collect();
        let known = proposals
            .iter()
            .find(|proposal| proposal.job.order == order)
            .map(|proposal| proposal.job.clone());
        let job = known.unwrap_or_else(|| Arc::new(Job::new(shape, order, base.options)));
        // In another order a move may find its bits equal and drop out, and the wires would differ.
        if job.compact.leaders == base.compact.leaders && job.compact.steps.len() == base.compact.steps.len()
        {
            proposals.push(Proposal { job, region, routing, is_whole });
        }
    }
    proposals
}

/// Whether every move is one gate, and no wire is both flipped and swapped.
fn commutes_with_flips(job: &Job, walk: &Walk) -> bool {
    let mut flipped = vec![false; walk.wires];
    walk.gates.iter().filter_map(Gate::single).for_each(|wire| flipped[wire.index()] = true);
    job.is_plain()
        && walk.gates.iter().filter_map(Gate::pair).all(|(a, b)| !flipped[a.index()] && !flipped[b.index()])
}

/// The ones sliding through the zeros, if most such pairs are moves and nothing else is.
fn slides(job: &Job, walk: &Walk, chip: &Chip) -> Vec<(Arc<Region>, Routing, bool)> {
    let (bits, steps, moves) = (job.bits.len(), job.shape.trotter_steps, job.order.len());
    let is_one = |wire: usize| job.compact.start[job.bits[wire]];
    let (mut travellers, mut others): (Vec<usize>, Vec<usize>) = (0..bits).partition(|&wire| is_one(wire));
    if travellers.len() > others.len() {
        std::mem::swap(&mut travellers, &mut others);
    }
    let crossing = |gate: &Gate| {
        let (a, b) =
            gate.pair().map(|(a, b)| (a.index(), b.index())).filter(|&(a, b)| is_one(a) != is_one(b))?;
        Some(((a.min(b), a.max(b)), gate.angle()?))
    };
    let couplings: Vec<Couplings> =
        walk.gates.chunks(moves).map(|step| step.iter().filter_map(crossing).collect()).collect();
    if couplings[0].len() < moves || 3 * moves < 2 * travellers.len() * others.len() {
        return Vec::new();
    }
    let rings = if steps > 1 || bits > 10 { chip.regions(Form::Ring, bits).to_vec() } else { Vec::new() };
    let regions = rings.into_iter().chain(chip.regions(Form::Path, bits).to_vec());
    let slide = |region: Arc<Region>| {
        let row: Vec<usize> =
            travellers.iter().chain(&others).copied().chain(bits..region.core.len()).collect();
        let covered = if region.topology == Form::Ring { steps } else { 1 };
        (region, line::slide(&couplings[..covered], &row, travellers.len(), bits), covered == steps)
    };
    regions.filter(|region| region.core.len() <= bits + job.spare).map(slide).collect()
}

/// The best few of many first steps that the router ordered as it liked.
fn searched(job: &Job, walk: &Walk, chip: &Chip, budget: &Budget) -> Vec<(Arc<Region>, Routing, bool)> {
    let task = Task::in_any_order(walk.wires, walk.gates[..job.order.len()].to_vec());
    let (regions, affinity) = (chip.regions(Form::Cluster, walk.wires), job.affinity(walk));
    let work = routing_work(job.order.len(), walk.wires);
    let tries = budget.entrants(4 * work, 1);
    let attempt = |variant: usize| {
        let region = regions[variant % regions.len().min(tries.div_ceil(3))].clone();
        let search = budget.beam(2 * work, tries, variant);
        let layout = affinity.layout(&region.core, budget.sweeps(walk.wires), &mut stream(0, variant as u64));
        let routing = route(&task, &region.core, &layout, search);
        (price(&routing.gates, walk.wires, search), region, routing)
    };
    let mut attempts: Vec<_> = (0..tries).into_par_iter().map(attempt).collect();
    attempts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let kept = attempts.into_iter().take(tries.div_ceil(if walk.wires <= 10 { 6 } else { 32 }));
    kept.map(|(_, region, routing)| (region, routing, job.shape.trotter_steps == 1)).collect()
}
