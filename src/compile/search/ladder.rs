//! The sketches that the search chooses among.

use super::prune::with_moves;
use super::scope::{self, Scope};
use super::sketch::Sketch;
use crate::base::{Effort, Notice, Result};
use crate::compile::context::Context;
use crate::problem::{Move, Subproblem};
use crate::synthesis::why_no_circuit;

/// The lengths of the prefixes of the ranking that are tried. One move more matters only while there are few.
const PREFIXES: [usize; 21] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 25, 32, 40, 50, 64, 100, 160];

pub(super) struct Ladder {
    /// The sketches to try roughly, in this order. There are none where nothing about the size is open.
    pub(super) rungs: Vec<Sketch>,
    /// The sketch that needs no trial. It is the smallest where gates have a price, and else the whole walk.
    pub(super) fallback: Sketch,
    /// The bits of a baseline's circuit unless it has to shrink, which the user is then told.
    pub(super) expected_width: Option<usize>,
    pub(super) notices: Vec<Notice>,
}

pub(super) fn build(context: &Context) -> Result<Ladder> {
    let settings = context.settings;
    match (settings.search.can_pick_moves(), settings.weighs_size()) {
        (true, true) if !settings.search.keeps_everything() => prefixes_on_their_own_bits(context),
        (true, false) => prefixes_within(context, scope::choose(context)?),
        _ => whole_windows(context, scope::choose(context)?),
    }
}

impl Ladder {
    fn new(rungs: Vec<Sketch>, fallback: Sketch) -> Self {
        Self { rungs, fallback, expected_width: None, notices: Vec::new() }
    }
}

/// `sketch` with the fewest layers, and leave to add more unless the user settled their number.
fn with_open_layers(context: &Context, mut sketch: Sketch) -> Sketch {
    sketch.most_layers = context.settings.search.most_layers();
    sketch.with_layers(context.settings.search.fewest_layers())
}

/// A rung for longer and longer prefixes of `ranking`, until `restrict` gives none or one that is too large.
fn prefixes(
    context: &Context,
    ranking: &[Move],
    restrict: impl Fn(&[Move]) -> Option<Subproblem>,
) -> Result<Vec<Sketch>> {
    let mut rungs = Vec::new();
    let shorter = PREFIXES.into_iter().filter(|&length| length < ranking.len());
    for length in shorter.chain([ranking.len()]) {
        let Some(subproblem) = restrict(&ranking[..length]) else { break };
        let sketch = Sketch::new(context, subproblem, true)?;
        if !sketch.is_small(context) {
            break;
        }
        rungs.push(with_open_layers(context, sketch));
    }
    Ok(rungs)
}

/// Where gates have a price, each prefix gets a window of just the bits that it changes.
fn prefixes_on_their_own_bits(context: &Context) -> Result<Ladder> {
    let most_bits = scope::most_bits(context);
    let restrict = |moves: &[Move]| {
        let subproblem = context.problem.restrict(&context.seed, moves).ok()?;
        (subproblem.space.start.len() <= most_bits).then_some(subproblem)
    };
    let mut rungs = prefixes(context, &scope::surviving_ranking(context), restrict)?;
    if rungs.is_empty() {
        let subproblem = scope::pruned(context, scope::tunable(context)?);
        rungs.push(with_open_layers(context, Sketch::new(context, subproblem, true)?));
    }
    let smallest = rungs[0].with_each_phase(context).pop().expect("there is at least one phase");
    rungs.retain(|rung| rung.is_small(context));
    Ok(Ladder::new(rungs, smallest))
}

/// Where gates have no price, the same prefixes are tried beside the whole walk, and on all of its bits. None is
/// tried once the user has said anything about the walk.
fn prefixes_within(context: &Context, scope: Scope) -> Result<Ladder> {
    let (search, given) = (&context.settings.search, &context.settings.tuning.given);
    let whole = scope.sketch(context)?;
    let mut rungs = Vec::new();
    if search.prune.is_none() && !search.paper && given.t.is_none() && given.theta.is_none() {
        let (problem, window) = (context.problem, whole.window.as_ref());
        let inside = context.ranking().iter().take_while(|tau| problem.is_inside(window, tau)).count();
        let restrict = |moves: &[Move]| {
            let Subproblem { space, window } = problem.restrict_within(&context.seed, window, moves).ok()?;
            let all = vec![true; space.moves.len()];
            Some(Subproblem { space: with_moves(space, &all), window })
        };
        rungs = prefixes(context, &context.ranking()[..inside], restrict)?;
    }
    Ok(Ladder { notices: scope.notice.into_iter().collect(), ..Ladder::new(rungs, whole) })
}

/// A walk that keeps all its moves, or a baseline. For each number of layers it gets the widest window that fits.
fn whole_windows(context: &Context, scope: Scope) -> Result<Ladder> {
    let search = &context.settings.search;
    let widest = scope.sketch(context)?;
    let ladder = |rungs, fallback| Ladder {
        expected_width: Some(widest.width()),
        notices: scope.notice.iter().cloned().collect(),
        ..Ladder::new(rungs, fallback)
    };
    if !context.settings.weighs_size() || why_no_circuit(&widest.program).is_some() {
        return Ok(ladder(Vec::new(), widest.clone()));
    }
    let mut windows = vec![widest.clone()];
    if !search.keeps_everything() {
        for narrower in scope::narrower_windows(context, widest.width()) {
            windows.push(Sketch::new(context, narrower, true)?);
        }
    }

    let mut rungs: Vec<Sketch> = Vec::new();
    for layers in search.fewest_layers()..=search.most_layers() {
        let Some(fitting) = widest_fitting(context, &windows, layers)? else { break };
        match rungs.last_mut() {
            Some(last) if last.width() == fitting.width() => last.most_layers = layers,
            _ => rungs.push(fitting),
        }
    }
    let narrowest = with_open_layers(context, windows.pop().expect("the widest is there"));
    let fallback = rungs.first().cloned().unwrap_or(narrowest);
    let is_settled = search.layers.is_some() && fallback.with_finer_walk(search).is_none();
    if is_settled || !fallback.is_small(context) {
        rungs.clear();
    }
    Ok(ladder(rungs, fallback))
}

/// The first of `windows` that fits the target and the cap with so many layers. They come widest first.
fn widest_fitting(context: &Context, windows: &[Sketch], layers: usize) -> Result<Option<Sketch>> {
    let mut found = None;
    // The narrow ones are the quickest to plan. With no window to step down to, the careful plan decides later.
    for window in windows.iter().rev() {
        let mut sketch = window.clone().with_layers(layers);
        sketch.most_layers = layers;
        let is_capped = context.settings.search.max_two_qubit_gates.is_some() && windows.len() > 1;
        if sketch.width() > scope::most_bits(context)
            || is_capped
                && !context.allows(sketch.plan(context, Effort::Quick)?.estimate().metrics.two_qubit_gates)
        {
            break;
        }
        found = Some(sketch);
    }
    Ok(found)
}
