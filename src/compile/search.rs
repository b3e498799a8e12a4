//! Choosing the size of a circuit under a gate budget or noise.
//!
//! Moves are ranked once, from cheap facts at the seed. Simulation only decides how long a prefix of that ranking
//! to keep, how many cost terms, N and p: it has no way to write a known answer into the circuit.

use rayon::prelude::*;

use super::design::{Design, Trial, assess, candidate};
use super::job::{Job, commute};
use super::outcome::Candidate;
use super::prune::fewer_terms;
use super::scope;
use super::success::Success;
use crate::ansatz::Shape;
use crate::base::{Error, Result, progress};
use crate::device::Effort;
use crate::problem::{Move, Region, Space, Window};
use crate::simulate::estimate;
use crate::synthesis::Estimate;
use crate::tune::Objective;

/// The lengths of the prefixes of the ranking that are tried.
const PREFIXES: [usize; 21] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 25, 32, 40, 50, 64, 100, 160];
/// The shares of the cost's products that the phase may keep.
const TERM_SHARES: [f64; 5] = [1.0, 0.6, 0.35, 0.15, 0.0];
const MOST_LAYERS: usize = 5;
/// The largest state that is tuned over and over.
const MOST_STATES: f64 = 70_000.0;
/// The search stops after this many prefixes that bring nothing.
const PATIENCE: usize = 4;
/// A circuit with a lower fidelity is not worth tuning.
const HOPELESS: f64 = 0.15;
/// A careful plan often saves this much on a quick one, so a quick one may be over the budget by it.
const LEEWAY: f64 = 1.12;
/// How many trials are planned and tuned with care, and the most that are planned to find them.
const FINALISTS: usize = 4;
const MOST_PLANNED: usize = 12;

/// The best design, and the front of gates against success.
pub(super) fn best(job: &Job) -> Result<(Design, Vec<Candidate>)> {
    let job = &if job.options.keeps_everything() { job.clone() } else { job.picking_moves() };
    let regions = regions(job)?;
    let smallest = smallest(job, &regions[0]);
    let settled =
        job.options.keeps_everything() && layer_range(job).count() == 1 && !steps_are_open(job, &smallest);
    let trials =
        if settled || !is_small(job, &regions[0].space) { Vec::new() } else { explore(job, &regions)? };
    let design = match finals(job, &trials)? {
        Some(design) => design,
        None => last_resort(job, regions[0].window.clone(), smallest)?,
    };
    let fitting = trials.iter().filter(|trial| within_budget(job, &trial.size, 1.0));
    let others = fitting.map(|trial| candidate(&trial.shape, &trial.size, &trial.success)).collect();
    let front = front(job, others, &design);
    Ok((design, front))
}

fn score(job: &Job, success: &Success, size: &Estimate) -> f64 {
    // Among circuits that do equally well the smaller wins, also where none beats the seed.
    let gates = size.metrics.two_qubit_gates as f64;
    (success.score(job.method.objective) + f64::MIN_POSITIVE.sqrt()) / (1.0 + 0.008 * libm::log1p(gates))
}

fn within_budget(job: &Job, size: &Estimate, leeway: f64) -> bool {
    job.options
        .max_two_qubit_gates
        .is_none_or(|cap| size.metrics.two_qubit_gates as f64 <= cap as f64 * leeway)
}

fn layer_range(job: &Job) -> std::ops::RangeInclusive<usize> {
    job.options.fixed_layers().map_or(1..=MOST_LAYERS, |layers| layers..=layers)
}

fn steps_are_open(job: &Job, shape: &Shape) -> bool {
    job.options.trotter_steps.is_none() && !job.options.paper && !commute(&shape.space)
}

pub(super) fn is_small(job: &Job, space: &Space) -> bool {
    let size = estimate(&job.shape(space.clone()));
    size.states <= MOST_STATES && size.bytes <= job.settings.limits.memory as f64
}

/// The parts of the problem to choose from, smallest first. There is at least one.
fn regions(job: &Job) -> Result<Vec<Region>> {
    if job.options.keeps_everything() {
        return Ok(vec![scope::choose(job, &mut Vec::new())?]);
    }
    let ranked = surviving_ranking(job);
    let widest = [job.options.qubits, job.options.target.max_qubits()].into_iter().flatten().min();
    let mut regions = Vec::new();
    let shorter = PREFIXES.into_iter().filter(|&length| length < ranked.len());
    for length in shorter.chain((!ranked.is_empty()).then_some(ranked.len())) {
        let region = job.problem.restrict(&job.seed, &ranked[..length]);
        match region.ok().filter(|region| widest.is_none_or(|bits| region.space.start.len() <= bits)) {
            Some(region) if is_small(job, &region.space) => regions.push(region),
            _ => break,
        }
    }
    if regions.is_empty() {
        regions.push(scope::pruned(job, scope::tunable(job)?));
    }
    Ok(regions)
}

/// The ranking, less what `--prune` drops.
fn surviving_ranking(job: &Job) -> Vec<Move> {
    let ranked = job.ranked();
    if job.options.prune.is_none() {
        return ranked;
    }
    let survivors = scope::survivors(job, &job.gains(&ranked));
    ranked.into_iter().zip(survivors).filter_map(|(tau, survives)| survives.then_some(tau)).collect()
}

/// The shapes on a region that differ in their phase, the one with the fewest terms last.
fn phases(job: &Job, region: &Region) -> Vec<Shape> {
    let shape = Shape { layers: *layer_range(job).start(), ..job.shape(region.space.clone()) };
    let shares =
        if job.options.keeps_everything() || shape.layers == 0 { &TERM_SHARES[..1] } else { &TERM_SHARES };
    let mut costs: Vec<_> = shares.iter().map(|&share| fewer_terms(&region.space, share)).collect();
    costs.dedup();
    costs.into_iter().map(|pruned_cost| Shape { pruned_cost, ..shape.clone() }).collect()
}

fn smallest(job: &Job, region: &Region) -> Shape {
    phases(job, region).pop().unwrap_or_else(|| job.shape(region.space.clone()))
}

/// Rough trials of longer and longer prefixes, then of a second Trotter step for the best. Best first.
fn explore(job: &Job, regions: &[Region]) -> Result<Vec<Trial>> {
    let worth = |trial: &Trial| score(job, &trial.success, &trial.size);
    let try_all = |shapes: Vec<(Option<Window>, Shape)>| -> Result<Vec<Trial>> {
        let found: Vec<_> =
            shapes.into_par_iter().map(|(window, shape)| deepen(job, window, shape)).collect();
        Ok(found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    };
    let (mut trials, mut best, mut idle) = (Vec::<Trial>::new(), 0.0, 0);
    for (done, region) in regions.iter().enumerate() {
        progress::report("choosing the size", done, regions.len());
        let found =
            try_all(phases(job, region).into_iter().map(|shape| (region.window.clone(), shape)).collect())?;
        let top = found.iter().map(worth).fold(0.0, f64::max);
        // A prefix that holds no improvement says nothing about longer ones.
        let futile = found.is_empty()
            || (top < best * 1.01 && done >= 8 && trials.iter().any(|trial| trial.success.p_better > 0.02));
        idle = if futile { idle + 1 + usize::from(found.is_empty()) } else { 0 };
        best = top.max(best);
        trials.extend(found);
        if idle >= PATIENCE {
            break;
        }
    }
    trials.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    let leaders = trials.iter().take(2).filter(|trial| steps_are_open(job, &trial.shape));
    let finer =
        leaders.map(|trial| (trial.window.clone(), Shape { trotter_steps: 2, ..trial.shape.clone() }));
    trials.extend(try_all(finer.collect())?);
    trials.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    Ok(trials)
}

/// A trial for each number of layers, for as long as they fit and help.
fn deepen(job: &Job, window: Option<Window>, shape: Shape) -> Result<Vec<Trial>> {
    let promising = |size: &Estimate| {
        within_budget(job, size, LEEWAY)
            && size.noise.as_ref().is_none_or(|noise| noise.fidelity() > HOPELESS)
    };
    let range = layer_range(job);
    let shape = Shape { layers: *range.start(), ..shape };
    let plan = job.plan(&shape, Effort::Quick)?;
    let mut size = plan.estimate().clone();
    if !promising(&size) {
        return Ok(Vec::new());
    }
    let shape = shape.reordered(plan.order());
    let mut tuner = job.pilot(&shape)?;
    let mut trials: Vec<Trial> = Vec::new();
    for layers in range {
        let deeper = Shape { layers, ..shape.clone() };
        if layers > shape.layers {
            size = job.plan(&deeper, Effort::Quick)?.estimate().clone();
            if !promising(&size) {
                break;
            }
            tuner.grow();
        }
        let success = assess(job, window.as_ref(), &deeper, &size, &mut tuner)?;
        if trials
            .last()
            .is_some_and(|last| score(job, &success, &size) <= 1.005 * score(job, &last.success, &last.size))
        {
            break;
        }
        trials.push(Trial {
            window: window.clone(),
            shape: deeper,
            parameters: tuner.parameters(),
            size: size.clone(),
            success,
        });
    }
    Ok(trials)
}

/// The best of the leading trials, once they are planned and tuned with care.
fn finals(job: &Job, trials: &[Trial]) -> Result<Option<Design>> {
    let surely_fits = |trial: &&Trial| within_budget(job, &trial.size, 1.0);
    let mut entrants: Vec<&Trial> = trials.iter().take(MOST_PLANNED).collect();
    entrants.extend(trials.iter().skip(MOST_PLANNED).filter(surely_fits).take(FINALISTS));
    let mut designs = Vec::new();
    for pair in entrants.chunks(2) {
        let finish = |trial: &&Trial| {
            let plan = job.plan(&trial.shape, Effort::Full)?;
            let tune = || {
                Design::tune(
                    job,
                    trial.window.clone(),
                    trial.shape.clone(),
                    plan.clone(),
                    Some(&trial.parameters),
                )
            };
            within_budget(job, plan.estimate(), 1.0).then(tune).transpose()
        };
        for design in pair.par_iter().map(finish).collect::<Vec<_>>() {
            designs.extend(design?);
        }
        if designs.len() >= FINALISTS {
            break;
        }
    }
    let worth =
        |design: &Design| design.success.map_or(0.0, |success| score(job, &success, design.plan.estimate()));
    Ok(designs.into_iter().reduce(|best, next| if worth(&next) > worth(&best) { next } else { best }))
}

/// The smallest circuit that the options allow.
fn last_resort(job: &Job, window: Option<Window>, shape: Shape) -> Result<Design> {
    let plan = job.plan(&shape, Effort::Full)?;
    if let Some(cap) = job.options.max_two_qubit_gates.filter(|_| !within_budget(job, plan.estimate(), 1.0)) {
        let options = job.options;
        let fixing = [
            ("--paper", options.paper),
            ("--layers", options.layers.is_some_and(|layers| layers > 1)),
            ("--trotter-steps", options.trotter_steps.is_some_and(|steps| steps > 1)),
            ("--prune", options.prune.is_some()),
        ];
        let ways: String =
            fixing.iter().filter(|flag| flag.1).map(|(flag, _)| format!(", or leave out {flag}")).collect();
        return Err(Error::input(format!(
            "--max-two-qubit-gates is {cap}, but the smallest circuit that the other options allow has {}; \
             raise the cap{ways}",
            plan.estimate().metrics.two_qubit_gates
        )));
    }
    Design::tune(job, window, shape, plan, None)
}

/// The chosen circuit, and those of `all` that nothing smaller matches.
pub(super) fn front(job: &Job, mut all: Vec<Candidate>, design: &Design) -> Vec<Candidate> {
    let outline = |c: &Candidate| (c.moves, c.cost_terms, c.trotter_steps, c.layers);
    if let Some(chosen) = design.candidate() {
        all.retain(|other| outline(other) != outline(&chosen));
        all.push(chosen);
    }
    let success = |c: &Candidate| {
        if job.method.objective == Objective::Improve { c.p_better } else { c.gain }
    };
    all.sort_by(|a, b| a.two_qubit_gates.cmp(&b.two_qubit_gates).then(success(b).total_cmp(&success(a))));
    let mut best = -1.0f64;
    all.retain(|candidate| {
        let advances = success(candidate) > best + 1e-3 * best.abs();
        best = best.max(success(candidate));
        advances || candidate.chosen
    });
    all
}
