//! From the shape of an ansatz straight to a coupling graph, with the structure that a router cannot see.

mod conjunction;
mod cost;
mod draft;
mod finish;
mod job;
mod line;
mod mixer;
mod orders;
mod parity;
mod template;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(super) use template::Template;

use self::draft::{Design, Start};
use self::job::{Job, Walk};
use crate::ansatz::Shape;
use crate::circuit::Basis;
use crate::device::route::{Chip, Region, RouterBudget as Budget, Topology as Form, favouring_first};
use crate::device::{Optimize, Request};
use crate::synthesis as lower;

/// The best circuit that a tournament among designs finds. The shape must fit the device.
pub(super) fn synthesise(shape: &Shape, chip: &Chip, request: &Request) -> Template {
    let budget = Budget::new(request.optimize, request.effort, request.fractional, &Default::default());
    let families = families(shape, chip, request, &budget);
    let work = families.iter().map(|family| family[0].work()).sum::<usize>() / families.len();
    // The families take turns, and each goes through its regions.
    let entrant = |index: usize| {
        let family = &families[index % families.len()];
        &family[favouring_first(index / families.len()) % family.len()]
    };
    let entrants: Vec<&Design> = (0..budget.entrants(work, families.len().min(4))).map(entrant).collect();
    let works: Vec<usize> = entrants.iter().map(|design| design.work()).collect();
    let draft =
        |index: usize, search| entrants[index].draft(chip, search, budget.sweeps(entrants[index].walk.wires));
    let (winner, placed) = budget.tournament(chip, &works, draft).expect("nobody holds the monitor");
    Template { order: entrants[winner].job.order.clone(), placed }
}

/// Designs that differ only in their region form a family. The likeliest winners come first.
fn families(shape: &Shape, chip: &Chip, request: &Request, budget: &Budget) -> Vec<Vec<Design>> {
    let options = lower::Options { goal: lower::Goal::Gates, ..request.lowering(Basis::Cx) };
    let mut base = Job::new(shape, (0..shape.space.moves.len()).collect(), options);
    let proposals =
        if request.fixed_order { Vec::new() } else { orders::proposals(shape, &base, chip, budget) };
    if !request.fixed_order && proposals.is_empty() {
        base = Job::new(shape, lower::move_order(&shape.space), options);
    }
    let hasty = request.optimize == Optimize::Depth;
    let mut groups = Vec::new();
    for proposal in &proposals {
        let walk = Arc::new(proposal.job.walk(0, false));
        let routing = proposal.routing.clone();
        let start = if proposal.is_whole { Start::Routed(routing) } else { Start::Layout(routing.start) };
        groups.push(designs(&proposal.job, &walk, std::slice::from_ref(&proposal.region), &start, hasty));
    }
    // The last order is a searched one, which other regions may suit too.
    let job = proposals.last().map_or_else(|| Arc::new(base), |proposal| proposal.job.clone());
    for walk in walks(&job).into_iter().map(Arc::new) {
        let start = Start::Annealed(Arc::new(job.affinity(&walk)));
        groups.push(designs(&job, &walk, &chip.regions(Form::Cluster, walk.wires), &start, hasty));
        if job.is_plain() && job.costs()[0].is_quadratic() && walk.wires > 4 {
            let mut in_line = designs(&job, &walk, &chip.regions(Form::Path, walk.wires), &start, hasty);
            in_line
                .retain(|family| matches!(family[0].method, cost::Method::Twine | cost::Method::SwapNetwork));
            groups.push(in_line);
        }
    }
    let mut ranked: Vec<_> = groups.into_iter().flat_map(|group| group.into_iter().enumerate()).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, family)| family).collect()
}

/// The lowerings of the walk that are worth routing.
fn walks(job: &Job) -> Vec<Walk> {
    if job.is_plain() {
        return vec![job.walk(0, false)];
    }
    let lowerings =
        (0..=job.spare.min(2)).flat_map(|ancillas| [false, true].map(|seeded| job.walk(ancillas, seeded)));
    let layers = job.shape.layers;
    let size = |walk: &Walk| (2 * layers + 1) * walk.pairs() + 4 * layers * walk.clues.len();
    let mut walks: Vec<Walk> = lowerings.collect();
    walks.sort_by_key(|walk| (size(walk), walk.wires));
    walks.dedup_by_key(|walk| (size(walk), walk.wires));
    let least = size(&walks[0]);
    walks.retain(|walk| 5 * size(walk) <= 6 * least);
    walks
}

/// A family for each form of the cost and each method that suits it.
fn designs(
    job: &Arc<Job>,
    walk: &Arc<Walk>,
    regions: &[Arc<Region>],
    start: &Start,
    hasty: bool,
) -> Vec<Vec<Design>> {
    let Some(first) = regions.first() else { return Vec::new() };
    let choices = job.costs().iter().enumerate().flat_map(|(form, cost)| {
        cost::methods(job, cost, first, walk.pairs() > 0, hasty).into_iter().map(move |method| (form, method))
    });
    let family = |(form, method)| {
        let design = |region: &Arc<Region>| Design {
            job: job.clone(),
            walk: walk.clone(),
            region: region.clone(),
            start: start.clone(),
            form,
            method,
        };
        regions.iter().map(design).collect()
    };
    choices.map(family).collect()
}
