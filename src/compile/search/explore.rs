//! Rough designs of each sketch on the ladder, for as long as larger ones help.

use rayon::prelude::*;

use super::design::Design;
use super::sketch::Sketch;
use crate::base::{Effort, Result};
use crate::compile::context::Context;
use crate::synthesis::Estimate;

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
/// So many leaders also try a second Trotter step.
const FINER_WALKS: usize = 2;

/// Best first.
pub(super) fn explore(context: &Context, rungs: &[Sketch]) -> Result<Vec<Design>> {
    let mut designs: Vec<Design> = Vec::new();
    let (mut best, mut idle) = (0.0, 0);
    for (done, rung) in rungs.iter().enumerate() {
        context.settings.monitor.report("choosing the size", done, rungs.len())?;
        let found =
            deepen_each(context, rung.clone().with_tuned_constants(context)?.with_each_phase(context))?;
        let top = found.iter().map(|design| design.worth(context)).fold(0.0, f64::max);
        let is_promising =
            |design: &Design| design.merit.is_some_and(|merit| merit.improvement.p_better > PROMISING_CHANCE);
        if found.is_empty() {
            idle += 2;
        } else if top < best * (1.0 + LEAST_GAIN_OF_RUNG)
            && done >= SHORTEST_CLIMB
            && designs.iter().any(is_promising)
        {
            idle += 1;
        } else {
            idle = 0;
        }
        best = top.max(best);
        designs.extend(found);
        if idle >= PATIENCE {
            break;
        }
    }

    let best_first = |a: &Design, b: &Design| b.worth(context).total_cmp(&a.worth(context));
    designs.sort_by(best_first);
    let leaders = designs.iter().take(FINER_WALKS);
    let finer = leaders.filter_map(|leader| leader.sketch.with_finer_walk(&context.settings.search));
    let finer = finer.map(|sketch| sketch.with_layers(context.settings.search.fewest_layers()));
    designs.extend(deepen_each(context, finer.collect())?);
    designs.sort_by(best_first);
    Ok(designs)
}

fn deepen_each(context: &Context, sketches: Vec<Sketch>) -> Result<Vec<Design>> {
    let mut designs = Vec::new();
    // Collected first, so that the error does not depend on which thread fails sooner.
    for found in sketches.into_par_iter().map(|sketch| deepen(context, sketch)).collect::<Vec<_>>() {
        designs.extend(found?);
    }
    Ok(designs)
}

fn is_worth_tuning(context: &Context, estimate: &Estimate) -> bool {
    let gates = estimate.metrics.two_qubit_gates as f64;
    context.settings.search.max_two_qubit_gates.is_none_or(|cap| gates <= cap as f64 * LEEWAY)
        && estimate.noise.as_ref().is_none_or(|noise| noise.fidelity() > HOPELESS_FIDELITY)
}

/// A design for each number of layers, for as long as they fit and help.
fn deepen(context: &Context, sketch: Sketch) -> Result<Vec<Design>> {
    let plan = sketch.plan(context, Effort::Quick)?;
    if !is_worth_tuning(context, plan.estimate()) {
        return Ok(Vec::new());
    }
    let sketch = sketch.reordered(plan.order());
    let mut tuner = sketch.tuner(context, Effort::Quick)?;
    let mut designs = vec![Design::assess(context, sketch.clone(), &tuner, Some(plan.estimate()))?];
    for layers in sketch.program.layers + 1..=sketch.most_layers {
        let deeper = sketch.clone().with_layers(layers);
        let plan = deeper.plan(context, Effort::Quick)?;
        if !is_worth_tuning(context, plan.estimate()) {
            break;
        }
        tuner.grow_to(layers)?;
        let design = Design::assess(context, deeper, &tuner, Some(plan.estimate()))?;
        let before = designs[designs.len() - 1].worth(context);
        if design.worth(context) <= before + LEAST_GAIN_OF_LAYER * before.abs() {
            break;
        }
        designs.push(design);
    }
    Ok(designs)
}
