//! The search for parameters: first the walk, then one depth after another.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::budget::{LayerBudget, Shortcut, WalkBudget};
use super::coordinates::WALK;
use super::landscape::Landscape;
use super::loss::LossFunction;
use super::miniature::Miniature;
use super::optimizer::{Descent, Minimiser, Optimizer, Point};
use super::starts::{self, JOINT_WALKS, ScheduleFamily, ScheduleStyle};
use super::{TuningSettings, threshold};
use crate::ansatz::{Mixer, Parameters, Preparation, Program};
use crate::base::{Effort, Result};
use crate::problem::Space;
use crate::simulate::Improvement;

/// Losses that differ by less than this share are taken for the same optimum.
const SAME_OPTIMUM: f64 = 1e-4;
/// A raced schedule is done when its steps gain less than this, in spreads of the cost.
const LEAST_GAIN: f64 = 1e-4;
/// With a miniature's curvature, polishing its schedule takes five to eight evaluations.
const POLISHING_EVALUATIONS: usize = 10;
/// The walks that are kept of those that are best alone: one for the paper's protocol, and two more for joint tuning.
const BEST_WALKS: usize = 3;
/// Each evaluation holds a state of its own, so no more than these run at a time.
const MOST_PARALLEL: usize = 4;
/// A walk that cannot be predicted is cut to this share, again and again. All cuts leave 10⁻⁴ of its reach.
const CUT: f64 = 0.8;
const MOST_CUTS: usize = 40;

/// Tunes a program with no layer at first, and with more after each [`Tuner::grow_to`].
///
/// After a cancellation its figures mean nothing, and every method that can fail does.
pub(crate) struct Tuner {
    function: LossFunction,
    minimiser: Minimiser,
    effort: Effort,
    style: &'static ScheduleStyle,
    walk_budget: WalkBudget,
    pub(super) shortcut: Shortcut,
    /// The paper's protocol: the best schedules of layers on the walk that is best alone. It is never empty.
    staged: Vec<Point>,
    /// The best points with everything tuned together, if that is asked for and the walk is open.
    joint: Vec<Point>,
    threshold: Option<f64>,
    /// Whether the mixer reflects about a fixed state, which under a threshold makes the layers Grover's search.
    has_fixed_reflection: bool,
    /// Searches the schedules, if the program is slow and has a miniature.
    miniature: Option<Box<Self>>,
}

/// The `keep` best of `points` that are not the same optimum.
fn best_distinct(points: Vec<Point>, keep: usize) -> Vec<Point> {
    best_distinct_by(points, keep, |point| point.loss)
}

fn best_distinct_by<T>(mut items: Vec<T>, keep: usize, loss: impl Fn(&T) -> f64) -> Vec<T> {
    items.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
    items.dedup_by(|next, kept| loss(next) - loss(kept) < SAME_OPTIMUM * loss(kept).abs());
    items.truncate(keep);
    items
}

/// `point` with as many more layers that do nothing as make `depth`. They are why more layers are never worse.
fn with_idle_layers(point: &Point, depth: usize) -> Vec<f64> {
    let mut x = point.x.clone();
    x.resize(WALK + 2 * depth, 0.0);
    x
}

fn in_parallel<T: Send, R: Send>(items: Vec<T>, find: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    let least = items.len().div_ceil(MOST_PARALLEL).max(1);
    items.into_par_iter().with_min_len(least).map(find).collect()
}

impl Tuner {
    /// Tunes the walk of the preparation, if there is one. `space` has its moves and gains in the program's order.
    pub(crate) fn new(
        program: &Program,
        space: &Space,
        settings: &TuningSettings,
        effort: Effort,
    ) -> Result<Self> {
        let function = LossFunction::new(program, space, settings)?;
        let is_walk = matches!(program.preparation, Preparation::Walk(_));
        let mut tuner = Self {
            minimiser: Minimiser {
                optimizer: settings.optimizer,
                monitor: settings.simulation.monitor.clone(),
            },
            effort,
            style: ScheduleStyle::of(program),
            walk_budget: WalkBudget::new(effort, function.model.walk_work()),
            shortcut: Shortcut::of(program, function.model.layer_work()),
            staged: Vec::new(),
            joint: Vec::new(),
            threshold: program.cost.threshold,
            has_fixed_reflection: program.mixer == Mixer::Reflection && !is_walk,
            miniature: None,
            function,
        };
        if settings.given.leaves_layers_open()
            && let Some(miniature) = Miniature::if_slow(program, space, settings)
        {
            tuner.search_on(&miniature)?;
        }
        let mut walks = tuner.best_walks()?;
        tuner.staged = vec![walks.remove(0)];
        if settings.joint && !tuner.function.coordinates.given.fixes_walk() {
            let unscored = JOINT_WALKS.map(|x| Point { x: x.to_vec(), loss: f64::INFINITY });
            tuner.joint = unscored.into_iter().take(tuner.walk_budget.walks).chain(walks).collect();
        }
        tuner.minimiser.monitor.check()?;
        Ok(tuner)
    }

    /// Leaves the search for schedules to `miniature`.
    pub(super) fn search_on(&mut self, miniature: &Miniature) -> Result<()> {
        let mut tuner = Self::new(&miniature.program, &miniature.space, &miniature.settings, self.effort)?;
        // With the same units, a point means the same angles to both.
        tuner.function.coordinates.clone_from(&self.function.coordinates);
        tuner.shortcut = Shortcut::Race;
        self.miniature = Some(Box::new(tuner));
        Ok(())
    }

    /// The best walks for the objective without any layer.
    fn best_walks(&mut self) -> Result<Vec<Point>> {
        let mut scored = Vec::new();
        for x in starts::walks(&self.function.coordinates, self.walk_budget.walks > 1) {
            self.minimiser.monitor.check()?;
            self.function.prepare(&x);
            scored.push(self.function.scored(x));
        }
        if self.function.coordinates.given.fixes_walk() {
            return Ok(scored);
        }
        let starts = best_distinct(scored, self.walk_budget.walks);
        Ok(best_distinct(in_parallel(starts, |start| self.refine(start.x)), BEST_WALKS))
    }

    /// The nearest optimum with every open parameter free.
    fn refine(&self, x: Vec<f64>) -> Point {
        let mut function = self.function.clone();
        self.minimiser.run(x, self.walk_budget.evaluations, |x| function.with_whole_gradient(x))
    }

    /// The best schedules of `depth` layers, from shallower `leaders` that share a walk. The walk stays as it is.
    fn extend(&self, leaders: &[Point], depth: usize) -> Vec<Point> {
        let function = self.function.prepared(&leaders[0].x);
        let budget = if self.style.is_smooth {
            LayerBudget::annealing(self.effort, self.layer_work(), depth)
        } else {
            LayerBudget::amplifying(self.effort, self.walk_budget, depth)
        };
        // If β or γ alone is given, it breaks the symmetry between the signs of the other.
        let given = &function.coordinates.given;
        let families =
            self.style.schedules(leaders, depth, budget.fresh, given.beta.is_some() != given.gamma.is_some());
        let best_of = |family: ScheduleFamily| {
            best_distinct(family.into_iter().map(|x| function.scored(x)).collect(), 1).remove(0)
        };
        let optimised = |starts: Vec<Point>, evaluations: usize| {
            in_parallel(starts, |start| {
                self.minimiser.run(start.x, evaluations, |x| function.with_layer_gradient(x))
            })
        };

        let mut starts = best_distinct(in_parallel(families, best_of), budget.heats);
        let mut found = if self.shortcut == Shortcut::Race && self.minimiser.optimizer == Optimizer::Lbfgs {
            self.race(starts, &budget, &function)
        } else {
            if budget.heat_evaluations > 0 {
                starts = optimised(starts, budget.heat_evaluations);
            }
            optimised(best_distinct(starts, budget.finals), budget.final_evaluations)
        };
        found.push(function.scored(with_idle_layers(&leaders[0], depth)));
        best_distinct(found, budget.kept)
    }

    /// The optima of those `starts` that lead after their heats, by [`Shortcut::Race`].
    fn race(&self, starts: Vec<Point>, budget: &LayerBudget, function: &LossFunction) -> Vec<Point> {
        let advanced = |mut descent: Descent, evaluations: usize| {
            descent.advance(
                evaluations,
                LEAST_GAIN,
                &mut |x| function.with_layer_gradient(x),
                &self.minimiser.monitor,
            );
            descent
        };
        let heat = |start: Point| {
            let descent = Descent::new(start.x, &mut |x| function.with_layer_gradient(x));
            advanced(descent, budget.heat_evaluations.saturating_sub(1))
        };
        let finalists =
            best_distinct_by(in_parallel(starts, heat), budget.finals, |descent| descent.here.loss);
        in_parallel(finalists, |descent| advanced(descent, budget.final_evaluations).here)
    }

    /// The best schedule of `depth` layers near those that the `miniature` has found.
    fn polished(&self, miniature: &Self, depth: usize) -> Point {
        let [whole, small] = [self, miniature].map(|tuner| tuner.function.prepared(&self.staged[0].x));
        let scored = miniature.staged.iter().map(|optimum| whole.scored(optimum.x.clone()));
        let start = best_distinct(scored.collect(), 1).remove(0);
        let mut descent = Descent::new(start.x, &mut |x| whole.with_layer_gradient(x));
        descent.borrow_curvature(&mut |x| small.with_layer_gradient(x));
        descent.advance(
            POLISHING_EVALUATIONS,
            LEAST_GAIN,
            &mut |x| whole.with_layer_gradient(x),
            &self.minimiser.monitor,
        );
        best_distinct(vec![descent.here, whole.scored(with_idle_layers(&self.staged[0], depth))], 1).remove(0)
    }

    fn depth(&self) -> usize {
        (self.staged[0].x.len() - WALK) / 2
    }

    /// Adds layers until there are `layers`, and tunes the threshold for that many if the cost has one.
    pub(crate) fn grow_to(&mut self, layers: usize) -> Result<()> {
        self.report(self.depth(), layers)?;
        if self.threshold.is_some() {
            self.choose_threshold(layers)?;
        }
        if self.depth() < layers
            && let Some(mut miniature) = self.miniature.take()
        {
            miniature.grow_to(layers)?;
            self.staged = vec![self.polished(&miniature, layers)];
            self.miniature = Some(miniature);
        }
        while self.depth() < layers {
            let depth = self.style.next_depth(self.depth()).min(layers);
            self.report(depth, layers)?;
            self.deepen(depth);
        }
        self.minimiser.monitor.check()
    }

    /// A quick tuning is one of many, and its caller reports on those.
    fn report(&self, depth: usize, layers: usize) -> Result<()> {
        match self.effort {
            Effort::Quick => self.minimiser.monitor.check(),
            Effort::Full => self.minimiser.monitor.report("tuning", depth, layers + 1),
        }
    }

    fn deepen(&mut self, depth: usize) {
        let deepen_staged = || {
            let staged = self.extend(&self.staged, depth);
            let refined = (!self.joint.is_empty()).then(|| self.refine(staged[0].x.clone()));
            (staged, refined)
        };
        let deepen_one =
            |point: &Point| self.refine(self.extend(std::slice::from_ref(point), depth).remove(0).x);
        let ((staged, refined), mut joint): (_, Vec<Point>) =
            rayon::join(deepen_staged, || self.joint.par_iter().map(deepen_one).collect());
        joint.extend(refined);
        self.staged = staged;
        self.joint = best_distinct(joint, self.walk_budget.walks);
    }

    /// Another threshold makes another phase, so the layers that were tuned so far are dropped.
    fn choose_threshold(&mut self, layers: usize) -> Result<()> {
        for point in self.staged.iter_mut().chain(&mut self.joint) {
            point.x.truncate(WALK);
        }
        let walk = &self.staged[0].x;
        let threshold = threshold::best(&mut self.function, walk, layers, &self.minimiser.monitor)?;
        self.function.model.listed().set_threshold(threshold);
        self.threshold = Some(threshold);
        // With all angles open the matched ones are the best there are.
        if self.has_fixed_reflection && self.function.coordinates.given.leaves_layers_open() {
            self.staged = vec![threshold::matched(&self.function, walk, layers)];
        }
        Ok(())
    }

    /// Lets joint tuning also follow `parameters`, which have as many layers as the tuner.
    pub(crate) fn consider(&mut self, parameters: &Parameters) {
        if !self.joint.is_empty() {
            self.joint.push(self.refine(self.function.coordinates.locate(parameters)));
            self.joint = best_distinct(std::mem::take(&mut self.joint), self.walk_budget.walks);
        }
    }

    /// Tunes once more where the model keeps only the states that matter, since it is known by now which do.
    pub(crate) fn polish(&mut self) -> Result<()> {
        let x = self.best();
        if !self.joint.is_empty() && self.function.model.is_truncated() {
            self.function.refocus(&x)?;
            self.staged = vec![self.refine(x)];
            self.joint = self.staged.clone();
        }
        self.shorten_until_predictable()?;
        self.minimiser.monitor.check()
    }

    /// Shortens a walk that spreads too far for any prediction, and tunes its layers afresh.
    ///
    /// The loss already steers away from a long reach, which is cheap and smooth. But among many moves of like
    /// weight even a short walk spreads too far, and only a sparse run, which is too slow for a loss, can tell.
    fn shorten_until_predictable(&mut self) -> Result<()> {
        let (mut x, mut cuts) = (self.best(), 0);
        let is_open = self.function.coordinates.given.t.is_none();
        while is_open && cuts < MOST_CUTS && self.function.is_unpredictable(&x) {
            self.minimiser.monitor.check()?;
            x[0] *= CUT;
            cuts += 1;
        }
        if cuts == 0 {
            return Ok(());
        }
        let layers = self.depth();
        x.truncate(WALK);
        self.function.refocus(&x)?;
        self.staged = vec![Point { x, loss: 0.0 }];
        self.joint.clear();
        self.grow_to(layers)
    }

    /// Rough operations for one layer.
    pub(super) fn layer_work(&self) -> f64 {
        self.function.model.layer_work()
    }

    /// The best point for the present number of layers.
    pub(super) fn best_point(&self) -> &Point {
        let staged = &self.staged[0];
        self.joint.first().filter(|joint| joint.loss < staged.loss).unwrap_or(staged)
    }

    /// Its coordinates. A reflection about a walk gets a β in [-π, π]; a smooth schedule keeps its shape.
    fn best(&self) -> Vec<f64> {
        let mut x = self.best_point().x.clone();
        if !self.style.is_smooth {
            for beta in x[WALK..].iter_mut().step_by(2) {
                *beta -= TAU * (*beta / TAU).round();
            }
        }
        x
    }

    pub(crate) fn parameters(&self) -> Parameters {
        self.function.coordinates.parameters(&self.best())
    }

    /// The threshold that goes with [`Tuner::parameters`], if the program's cost has one.
    pub(crate) fn threshold(&self) -> Option<f64> {
        self.threshold
    }

    /// The probability of each class with the best parameters.
    fn probabilities(&self) -> Vec<f64> {
        let x = self.best();
        self.function.prepared(&x).probabilities(&x)
    }

    /// How far the best parameters beat the seed, on the tuner's own model.
    pub(crate) fn improvement(&self) -> Improvement {
        self.improvement_at(1.0)
    }

    /// The same if only the share `survival` of the shots count.
    pub(crate) fn improvement_at(&self, survival: f64) -> Improvement {
        let classes = self.function.model.classes();
        let gains = classes.cost.iter().zip(&classes.better).map(|(cost, better)| -cost * better);
        Improvement::of(gains.zip(self.probabilities().into_iter().map(|chance| survival * chance)))
    }

    /// The objective with the best parameters, in terms that compare between programs with one seed. Lower is better.
    pub(crate) fn figure(&self) -> f64 {
        self.function.loss.figure(self.function.model.classes(), &self.probabilities())
    }

    /// Only for reflections about a walk, with open angles. Most other layers take too long to map.
    pub(crate) fn landscape(&self) -> Option<Landscape> {
        let has_map = !self.style.is_smooth && self.function.coordinates.given.leaves_layers_open();
        (has_map && self.depth() > 0).then(|| Landscape::around(&self.function, self.best()))
    }
}
