//! The one search over a circuit's size, for every algorithm, with or without a gate cap or noise.
//!
//! 1. [`ladder`] lists [`Sketch`]es of growing size. Moves are ranked once, from cheap facts at the seed, and a
//!    sketch keeps a prefix of that ranking. So the search has no way to write a known answer into the circuit.
//! 2. [`explore`] sizes and tunes each sketch roughly, with more and more layers. On a calibrated target it first
//!    seeks an [experiment](super::experiment), and judges by success alone only if there is none.
//! 3. The leading [`Design`]s are planned and tuned again with care, and the best that keeps to the cap is built.

mod design;
mod explore;
mod ladder;
mod merit;
mod prune;
mod scope;
mod size;
mod sketch;

use rayon::prelude::*;

pub(super) use self::design::Design;
use self::design::best_first;
pub(super) use self::scope::{seed_promise, theta_for_pruning};
use self::size::CircuitSize;
pub(super) use self::sketch::Sketch;
use self::sketch::WalkFreedom;
use super::context::Context;
use super::messages::{CompileError, CompileNotice, MissingCircuit, NeedsCircuit};
use super::outcome::Candidate;
use crate::base::{Effort, Error, Notice, Result, Setting};
use crate::synthesis::{Plan, Synthesised, why_no_circuit};
use crate::tune::Objective;

/// How many rough designs are planned and tuned again with care. Rough tuning often misorders the first few.
const FINALISTS: usize = 4;
/// Beyond this many leaders, only those that are sure to fit the cap are still planned with care.
const MOST_GAMBLES: usize = 12;
/// Finalists are made so many at a time, whatever the number of threads, so that their number does not depend on it.
const AT_A_TIME: usize = 2;
/// A circuit is on the front if it beats every smaller one by this share.
const LEAST_ADVANCE: f64 = 1e-3;

/// The winner of the search.
pub(super) struct Chosen {
    pub(super) design: Design,
    pub(super) circuit: std::result::Result<Synthesised, MissingCircuit>,
    /// The front of gates against success, smallest first.
    pub(super) candidates: Vec<Candidate>,
    pub(super) notices: Vec<Notice>,
}

/// A design that was tuned with care, and the plan for its circuit.
struct Finalist {
    design: Design,
    plan: Plan,
}

pub(super) fn search(context: &Context) -> Result<Chosen> {
    let ladder = ladder::build(context)?;
    let mut notices = ladder.notices;
    let mut chosen = match why_no_circuit(&ladder.fallback.program) {
        None => best_circuit(context, &ladder.rungs, ladder.fallback)?,
        Some(reason) => {
            let (algorithm, kind) = (context.settings.search.algorithm, context.problem.kind());
            without_circuit(context, ladder.fallback, MissingCircuit { algorithm, kind, reason })?
        }
    };
    let (algorithm, sketch) = (context.settings.search.algorithm, &chosen.design.sketch);
    if ladder.expected_width.is_some_and(|expected| sketch.width() < expected) {
        notices.push(CompileNotice::WindowToFit { algorithm, width: sketch.width() }.into());
    }
    notices.append(&mut chosen.notices);
    if let Some(weight) = sketch.penalty {
        notices.push(CompileNotice::Penalty { algorithm, weight }.into());
    }
    if let Some(unit) = sketch.program.rounding_of(&sketch.space.cost) {
        notices.push(CompileNotice::RoundedCost { algorithm, unit }.into());
    }
    Ok(Chosen { notices, ..chosen })
}

fn without_circuit(context: &Context, sketch: Sketch, missing: MissingCircuit) -> Result<Chosen> {
    if context.settings.search.max_two_qubit_gates.is_some() {
        return Err(NeedsCircuit::GateCap { missing }.into());
    }
    let design = Design::tune(context, sketch.with_tuned_constants(context)?, None, None)?;
    Ok(Chosen {
        design,
        notices: vec![missing.clone().into()],
        circuit: Err(missing),
        candidates: Vec::new(),
    })
}

fn best_circuit(context: &Context, rungs: &[Sketch], fallback: Sketch) -> Result<Chosen> {
    let rough = explore::explore(context, rungs)?;
    // Where gates have no price the fallback is the whole walk, and it competes.
    let (finalists, whole) = rayon::join(
        || finalists(context, &rough),
        || (!context.settings.weighs_size()).then(|| last_resort(context, fallback.clone())),
    );
    let mut finalists = finalists?;
    finalists.extend(whole.transpose()?);
    finalists.sort_by(|a, b| best_first(context, &a.design, &b.design));

    context.settings.monitor.report("building the circuit", 0, 1)?;
    for finalist in finalists {
        let chosen = finalist.build(context, &rough)?;
        if chosen.gates_over_cap(context).is_none() {
            return Ok(chosen);
        }
    }
    let chosen = last_resort(context, fallback)?.build(context, &rough)?;
    match chosen.gates_over_cap(context) {
        Some(gates) => Err(over_cap(context, gates)),
        None => Ok(chosen),
    }
}

/// The leaders among the `rough` designs that still keep to the cap once they are planned and tuned with care.
fn finalists(context: &Context, rough: &[Design]) -> Result<Vec<Finalist>> {
    let mut entrants: Vec<&Design> = rough.iter().take(MOST_GAMBLES).collect();
    entrants.extend(
        rough
            .iter()
            .skip(MOST_GAMBLES)
            .filter(|design| context.allows(design.size.two_qubit_gates))
            .take(FINALISTS),
    );
    let experiments = entrants.partition_point(|design| design.is_experiment());
    let mut finalists: Vec<Finalist> = Vec::new();
    // The order of moves that suits the chip can leave a bit idle. The ranking's order takes more gates, but keeps it.
    for keeps_order in [false, true] {
        for rough in &entrants[..experiments] {
            let sketch = &rough.sketch;
            let plan =
                if keeps_order { sketch.plan_in_order(context)? } else { careful_plan(context, sketch)? };
            finalists.extend(Finalist::new(context, rough, plan)?);
            // The first experiment that its own gates confirm will do. More finalists take longer than all the rest,
            // and on the paper's hard instances they bring nothing.
            if finalists.iter().any(|finalist| finalist.design.is_experiment()) {
                return Ok(finalists);
            }
        }
    }
    let refine = |rough: &&Design| Finalist::new(context, rough, careful_plan(context, &rough.sketch)?);
    for batch in entrants[experiments..].chunks(AT_A_TIME) {
        if finalists.len() >= FINALISTS {
            break;
        }
        for refined in batch.par_iter().map(refine).collect::<Vec<_>>() {
            finalists.extend(refined?);
        }
    }
    Ok(finalists)
}

/// A sketch that was not tried roughly first. If it is over the cap, then so is everything else.
fn last_resort(context: &Context, sketch: Sketch) -> Result<Finalist> {
    let sketch = sketch.with_tuned_constants(context)?;
    let plan = careful_plan(context, &sketch)?;
    let gates = plan.estimate().metrics.two_qubit_gates;
    if !context.allows(gates) {
        return Err(over_cap(context, gates));
    }
    let mut design = Design::tune(context, sketch.clone(), Some(&plan), None)?;
    for freedom in WalkFreedom::HELD_BACK {
        if design.merit.is_some_and(|merit| merit.evidence.is_some()) && !design.is_experiment() {
            let held_back = Design::tune(context, sketch.clone().with_freedom(freedom), Some(&plan), None)?;
            design = if held_back.is_experiment() { held_back } else { design };
        }
    }
    Ok(Finalist { design, plan })
}

/// The plan of a full search, or that of a quick one where only that is lucky enough to fit the cap.
fn careful_plan(context: &Context, sketch: &Sketch) -> Result<Plan> {
    let gates = |plan: &Plan| plan.estimate().metrics.two_qubit_gates;
    let full = sketch.plan(context, Effort::Full)?;
    if context.allows(gates(&full)) {
        return Ok(full);
    }
    let quick = sketch.plan(context, Effort::Quick)?;
    Ok(if gates(&quick) < gates(&full) { quick } else { full })
}

fn over_cap(context: &Context, least: usize) -> Error {
    let search = &context.settings.search;
    let is_several = |count: Option<usize>| count.is_some_and(|count| count > 1);
    let culprits = [
        (Setting::Paper, search.paper),
        (Setting::Layers, is_several(search.layers) && !search.paper),
        (Setting::TrotterSteps, is_several(search.trotter_steps)),
        (Setting::Prune, search.prune.is_some()),
    ];
    let fixed = culprits.into_iter().filter_map(|(setting, is_fixed)| is_fixed.then_some(setting)).collect();
    let cap = search.max_two_qubit_gates.expect("only a cap refuses a size");
    CompileError::OverGateCap { cap, least, fixed }.into()
}

impl Finalist {
    /// The `rough` design tuned with care for `plan`, unless that is over the cap.
    fn new(context: &Context, rough: &Design, plan: Plan) -> Result<Option<Self>> {
        if !context.allows(plan.estimate().metrics.two_qubit_gates) {
            return Ok(None);
        }
        let design = Design::tune(context, rough.sketch.clone(), Some(&plan), Some(&rough.parameters))?;
        Ok(Some(Self { design, plan }))
    }

    /// The circuit at the tuned angles, and the front that it forms with the `rough` designs.
    fn build(self, context: &Context, rough: &[Design]) -> Result<Chosen> {
        let Self { design, plan } = self.without_negligible_moves(context)?;
        let circuit = Ok(plan.build(&design.angles())?);
        Ok(Chosen { candidates: front(context, rough, &design), design, circuit, notices: Vec::new() })
    }

    /// Spends no gate on the moves that tuning left with next to no angle.
    fn without_negligible_moves(self, context: &Context) -> Result<Self> {
        if context.settings.search.keeps_everything() {
            return Ok(self);
        }
        let Some(sketch) = self.design.sketch.without_negligible_moves(&self.design.parameters) else {
            return Ok(self);
        };
        let plan = sketch.plan_in_order(context)?;
        let size = CircuitSize::of(&plan);
        // On a device, the order that suited all the moves can suit the rest badly.
        if size.two_qubit_gates > self.design.size.two_qubit_gates {
            return Ok(self);
        }
        Ok(Self { design: Design { sketch, size, ..self.design }, plan })
    }
}

impl Chosen {
    /// The gates of the final circuit, if they are too many. The plan counted them at stand-in angles only.
    fn gates_over_cap(&self, context: &Context) -> Option<usize> {
        let gates = self.circuit.as_ref().ok()?.metrics.two_qubit_gates;
        (!context.allows(gates)).then_some(gates)
    }
}

/// The chosen design, and those `rough` ones within the cap that nothing smaller matches.
fn front(context: &Context, rough: &[Design], chosen: &Design) -> Vec<Candidate> {
    let fitting = rough.iter().filter(|design| context.allows(design.size.two_qubit_gates));
    let mut all: Vec<Candidate> = fitting.filter_map(Design::candidate).collect();
    if let Some(chosen) = chosen.candidate() {
        let size = |c: &Candidate| [c.moves, c.cost_terms, c.trotter_steps, c.layers];
        all.retain(|other| size(other) != size(&chosen));
        all.push(Candidate { chosen: true, ..chosen });
    }
    let by_chance = context.settings.tuning.objective == Objective::Improve;
    let success = |candidate: &Candidate| if by_chance { candidate.p_better } else { candidate.gain };
    all.sort_by(|a, b| a.two_qubit_gates.cmp(&b.two_qubit_gates).then(success(b).total_cmp(&success(a))));

    let mut front = Vec::new();
    let mut best: Option<f64> = None;
    for candidate in all {
        let advances = best.is_none_or(|best| success(&candidate) > best + LEAST_ADVANCE * best);
        best = Some(success(&candidate).max(best.unwrap_or(0.0)));
        if advances || candidate.chosen {
            front.push(candidate);
        }
    }
    front
}
