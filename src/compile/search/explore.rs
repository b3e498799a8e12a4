//! Rough designs of each sketch on the ladder, for as long as larger ones help.

use rayon::prelude::*;

use super::design::{Design, Worth, best_first};
use super::size::{CircuitSize, SizeModel};
use super::sketch::{Sketch, WalkFreedom};
use crate::base::{Effort, Result};
use crate::compile::context::Context;
use crate::compile::experiment::LEAST_LIVE_BITS;

/// A careful plan often saves this much on a quick one, so a quick one may be over the cap by it.
const LEEWAY: f64 = 1.12;
/// A circuit with a lower fidelity is not worth tuning.
const HOPELESS_FIDELITY: f64 = 0.15;
/// One more layer must bring this share more, and one more rung this share more than all before it. Less is within
/// the scatter of rough tuning.
const LEAST_GAIN_OF_LAYER: f64 = 0.005;
const LEAST_GAIN_OF_RUNG: f64 = 0.01;
/// The climb ends after this many rungs in a row that bring nothing. One on which nothing fits counts twice.
const PATIENCE: usize = 4;
/// Rungs that bring nothing say little about longer walks while these two do not hold yet: so many rungs were tried,
/// and some design beats the seed this often.
const SHORTEST_CLIMB: usize = 8;
const PROMISING_CHANCE: f64 = 0.02;
/// Once there is an experiment, none with more bits is sought unless the user allows them. Its best string would come
/// too rarely to count in a usual job, and each bit doubles the work of forecasting its noise.
const WIDEST_USUAL_EXPERIMENT: usize = 10;
/// So many leaders also try a second Trotter step.
const FINER_WALKS: usize = 2;

/// Best first.
pub(super) fn explore(context: &Context, rungs: &[Sketch]) -> Result<Vec<Design>> {
    let mut designs = Vec::new();
    if context.settings.seeks_experiment() {
        let too_narrow = rungs.partition_point(|rung| rung.width() < LEAST_LIVE_BITS);
        designs = climb(context, &rungs[too_narrow..], &WalkFreedom::HELD_BACK)?;
    }
    if !designs.iter().any(Design::is_experiment) {
        designs.extend(climb(context, rungs, &[WalkFreedom::Free])?);
        designs.sort_by(|a, b| best_first(context, a, b));
        let search = &context.settings.search;
        let finer =
            designs.iter().take(FINER_WALKS).filter_map(|leader| leader.sketch.with_finer_walk(search));
        let finer = finer.map(|sketch| sketch.with_layers(search.fewest_layers())).collect();
        designs.extend(deepen_each(context, finer, &SizeModel::Planned)?);
    }
    designs.sort_by(|a, b| best_first(context, a, b));
    Ok(designs)
}

/// Designs for one rung after another, with each of its phases and each of the `freedoms`.
fn climb(context: &Context, rungs: &[Sketch], freedoms: &[WalkFreedom]) -> Result<Vec<Design>> {
    let mut designs: Vec<Design> = Vec::new();
    let (mut best, mut idle) = (Worth::default(), 0);
    for (done, rung) in rungs.iter().enumerate() {
        context.settings.monitor.report("choosing the size", done, rungs.len())?;
        let has_experiment = designs.iter().any(Design::is_experiment);
        if has_experiment && rung.width() > context.settings.search.qubits.unwrap_or(WIDEST_USUAL_EXPERIMENT)
        {
            break;
        }
        let phases = rung.clone().with_tuned_constants(context)?.with_each_phase(context);
        let mut sketches = Vec::new();
        for &freedom in freedoms {
            sketches.extend(phases.iter().map(|sketch| sketch.clone().with_freedom(freedom)));
        }
        let found = deepen_each(context, sketches, &SizeModel::new(context, &phases)?)?;

        let may_tire = (has_experiment || done >= SHORTEST_CLIMB) && designs.iter().any(is_promising);
        match found.iter().min_by(|a, b| best_first(context, a, b)).map(|top| top.worth(context)) {
            None => idle += 2,
            Some(top) => {
                idle = if may_tire && !top.exceeds(best, LEAST_GAIN_OF_RUNG) { idle + 1 } else { 0 };
                best = if top.exceeds(best, 0.0) { top } else { best };
            }
        }
        designs.extend(found);
        if idle >= PATIENCE {
            break;
        }
    }
    Ok(designs)
}

fn is_promising(design: &Design) -> bool {
    design.merit.is_some_and(|merit| merit.improvement.p_better > PROMISING_CHANCE)
}

fn deepen_each(context: &Context, sketches: Vec<Sketch>, sizes: &SizeModel) -> Result<Vec<Design>> {
    let mut designs = Vec::new();
    // Collected first, so that the error does not depend on which thread fails sooner.
    for found in sketches.into_par_iter().map(|sketch| deepen(context, sketch, sizes)).collect::<Vec<_>>() {
        designs.extend(found?);
    }
    Ok(designs)
}

fn is_worth_tuning(context: &Context, size: CircuitSize) -> bool {
    context
        .settings
        .search
        .max_two_qubit_gates
        .is_none_or(|cap| size.two_qubit_gates as f64 <= cap as f64 * LEEWAY)
        && size.fidelity.is_none_or(|fidelity| fidelity > HOPELESS_FIDELITY)
}

/// A design for each number of layers, for as long as they fit and help.
fn deepen(context: &Context, sketch: Sketch, sizes: &SizeModel) -> Result<Vec<Design>> {
    let (size, sketch) = sizes.measure(context, sketch)?;
    if !is_worth_tuning(context, size) {
        return Ok(Vec::new());
    }
    let mut tuner = sketch.tuner(context, Effort::Quick)?;
    let mut designs = vec![Design::assess(context, sketch.clone(), &tuner, size)?];
    for layers in sketch.program.layers + 1..=sketch.most_layers {
        let deeper = sketch.clone().with_layers(layers);
        let (size, _) = sizes.measure(context, deeper.clone())?;
        if !is_worth_tuning(context, size) {
            break;
        }
        tuner.grow_to(layers)?;
        let design = Design::assess(context, deeper, &tuner, size)?;
        if !design.worth(context).exceeds(designs[designs.len() - 1].worth(context), LEAST_GAIN_OF_LAYER) {
            break;
        }
        designs.push(design);
    }
    Ok(designs)
}
