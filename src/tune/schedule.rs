//! Where the optimisers start: first the walk, then one layer after another.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use super::coordinates::WALK;
use super::landscape::Landscape;
use super::model::Model;
use super::objective::{Loss, Objective};
use super::optimizer::{Optimizer, Point, dot, minimise};
use super::{Given, Method};
use crate::ansatz::{Parameters, Shape};
use crate::base::Result;
use crate::simulate::{Classes, Settings, cvar};

/// How many starts are followed, and how far.
#[derive(Clone, Copy, Debug)]
struct Breadth {
    /// Walks that are carried from one layer to the next.
    walks: usize,
    /// Ways to add a layer that are optimised.
    extensions: usize,
    /// Evaluations for one optimisation with the walk held still, and for one that moves it.
    layer_evaluations: usize,
    walk_evaluations: usize,
}

impl Breadth {
    /// Depends on the work of an evaluation and not on the final depth, so that deeper runs pass through shallower ones.
    fn new(method: &Method, work: f64) -> Self {
        const WORK_PER_LAYER: f64 = 4e8;
        let affordable = (WORK_PER_LAYER / work.max(1.0)) as usize;
        if method.quick {
            Self { walks: 1, extensions: 1, layer_evaluations: 8, walk_evaluations: affordable.clamp(10, 24) }
        } else {
            let walks = (affordable / 60).clamp(1, 4);
            Self { walks, extensions: 3, layer_evaluations: 30, walk_evaluations: affordable.clamp(16, 60) }
        }
    }
}

/// Tunes a shape with no layer at first, and with one more after each [`Tuner::grow`].
pub(crate) struct Tuner<'a> {
    model: Model,
    shape: std::marker::PhantomData<&'a ()>,
    optimizer: Optimizer,
    breadth: Breadth,
    /// The paper's protocol: the best schedules of layers on the walk that is best alone.
    staged: Vec<Point>,
    /// The best points with everything tuned together, if that is asked for.
    joint: Vec<Point>,
}

/// The `keep` best of `points` that are not the same optimum.
fn best_distinct(mut points: Vec<Point>, keep: usize) -> Vec<Point> {
    points.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    points.dedup_by(|next, kept| next.loss - kept.loss < 1e-4 * kept.loss.abs());
    points.truncate(keep);
    points
}

/// Schedules with one more layer than `x`. Reversing all signs changes nothing, so the first γ is positive.
fn extensions(x: &[f64]) -> Vec<Vec<f64>> {
    let with = |place: usize, layer: &[f64]| [&x[..place], layer, &x[place..]].concat();
    if x.len() == WALK {
        let grid = [0.15, 0.3, 0.55, 0.9, 1.4, 2.2, 3.5, 6.0]
            .map(|gamma| [-0.5, -0.8, 0.9, 0.6].map(|b| [b * PI, gamma]));
        return grid.iter().flatten().map(|layer| with(WALK, layer)).collect();
    }
    let (first, last) = (&x[WALK..WALK + 2], &x[x.len() - 2..]);
    let mut found = vec![with(x.len(), last), with(WALK, first)];
    for (place, near) in [(x.len(), last), (WALK, first)] {
        for stretch in [0.4, 1.0, 1.8, -0.7] {
            found.extend([-0.25, -0.7, 0.7, 0.25].map(|beta| with(place, &[beta * PI, stretch * near[1]])));
        }
    }
    found
}

impl<'a> Tuner<'a> {
    pub(crate) fn new(shape: &Shape, given: &Given, method: &Method, settings: &Settings) -> Result<Self> {
        let model = Model::new(shape, given, method, settings)?;
        let breadth = Breadth::new(method, model.work());
        let mut tuner = Self {
            model,
            shape: std::marker::PhantomData,
            optimizer: method.optimizer,
            breadth,
            staged: Vec::new(),
            joint: Vec::new(),
        };
        let walks = tuner.best_walks();
        tuner.staged = walks[..1].to_vec();
        if method.joint && !tuner.model.coordinates.walk_is_given() {
            // Layers amplify what is rare, so a walk that is poor alone can be the best one under them.
            let short = [[1.0, 1.2], [0.7, 2.4], [1.5, 2.0], [1.0, 0.3]]
                .map(|x| Point { x: x.to_vec(), loss: f64::INFINITY });
            tuner.joint = short.into_iter().take(breadth.walks).chain(walks.into_iter().skip(1)).collect();
        }
        Ok(tuner)
    }

    /// The best walks for the objective without any layer.
    fn best_walks(&mut self) -> Vec<Point> {
        let coordinates = &self.model.coordinates;
        // Under a penalty any bias at all can silence the moves that matter, so one start has none.
        let biases = [0.5, 1.8, 3.0, 0.0];
        let mut grid: Vec<Vec<f64>> =
            [0.5, 1.0, 1.8].iter().flat_map(|&reach| biases.map(|bias| vec![reach, bias])).collect();
        let given = coordinates.walk_is_given();
        if given {
            grid.truncate(1);
        } else if self.breadth.walks > 1 {
            // Past π/2 the strongest moves undo themselves, and leave the field to the next ones.
            let shares = [0.45, 0.6, 0.72, 0.84, 0.95];
            grid.extend(shares.iter().flat_map(|&share| {
                [0.2, 0.45, 0.8, 1.4, 2.2].map(|bias| coordinates.long_walk(share, bias))
            }));
        }
        let starts = grid.into_iter().map(|x| {
            let masses = self.model.masses(&x);
            Point { loss: self.model.value(&masses, &x), x }
        });
        let starts = best_distinct(starts.collect(), self.breadth.walks);
        if given {
            return starts;
        }
        best_distinct(starts.into_par_iter().map(|start| self.refine(start.x)).collect(), 3)
    }

    /// The nearest optimum with every open parameter free.
    fn refine(&self, x: Vec<f64>) -> Point {
        let mut model = self.model.clone();
        minimise(self.optimizer, x, self.breadth.walk_evaluations, |x| model.joint(x))
    }

    /// The best ways to add a layer to any of `points`, which share a walk that stays as it is.
    fn extend(&self, points: &[Point], keep: usize) -> Vec<Point> {
        let masses = self.model.clone().masses(&points[0].x);
        let scored = |x: Vec<f64>| Point { loss: self.model.value(&masses, &x), x };
        let starts = points.iter().flat_map(|point| extensions(&point.x)).map(scored);
        let starts = best_distinct(starts.collect(), self.breadth.extensions);
        let optimise = |start: Point| {
            minimise(self.optimizer, start.x, self.breadth.layer_evaluations, |x| {
                let (loss, gradient, _) = self.model.layers(&masses, x);
                (loss, gradient)
            })
        };
        let mut found: Vec<Point> = starts.into_par_iter().map(optimise).collect();
        // A layer that does nothing is the reason why one more layer is never worse.
        found.push(scored([points[0].x.as_slice(), &[0.0, 0.0]].concat()));
        best_distinct(found, keep)
    }

    /// Adds a layer and tunes again.
    pub(crate) fn grow(&mut self) {
        let deepen = |point: &Point| self.refine(self.extend(std::slice::from_ref(point), 1).remove(0).x);
        let ((staged, from_staged), mut joint): (_, Vec<Point>) = rayon::join(
            || {
                let staged = self.extend(&self.staged, self.breadth.walks.min(2));
                let refined = (!self.joint.is_empty()).then(|| self.refine(staged[0].x.clone()));
                (staged, refined)
            },
            || self.joint.par_iter().map(deepen).collect(),
        );
        joint.extend(from_staged);
        (self.staged, self.joint) = (staged, best_distinct(joint, self.breadth.walks));
    }

    /// Also follows `parameters`, which have as many layers as the tuner has now.
    pub(crate) fn consider(&mut self, parameters: &Parameters) {
        if !self.joint.is_empty() {
            self.joint.push(self.refine(self.model.coordinates.locate(parameters)));
            self.joint = best_distinct(std::mem::take(&mut self.joint), self.breadth.walks);
        }
    }

    /// Tunes once more where the model keeps only the states that matter, now that it is known which do.
    pub(crate) fn polish(&mut self, settings: &Settings) -> Result<()> {
        let x = self.best();
        if !self.joint.is_empty() && self.model.refocus(&x, settings)? {
            self.staged = vec![self.refine(x)];
            self.joint = self.staged.clone();
        }
        self.rein_in(settings)
    }

    /// Shortens a walk that has run off the model's states until it can be predicted, and tunes its layers afresh.
    fn rein_in(&mut self, settings: &Settings) -> Result<()> {
        const MOST_CUTS: usize = 40;
        let mut x = self.best();
        let (layers, mut cuts) = ((x.len() - WALK) / 2, 0);
        while cuts < MOST_CUTS && self.model.coordinates.time_is_open() && self.model.loses(&x) {
            (x[0], cuts) = (0.8 * x[0], cuts + 1);
        }
        if cuts > 0 {
            x.truncate(WALK);
            self.model.refocus(&x, settings)?;
            (self.staged, self.joint) = (vec![Point { x, loss: 0.0 }], Vec::new());
            (0..layers).for_each(|_| self.grow());
        }
        Ok(())
    }

    /// The best coordinates for the present number of layers, with each β in [-π, π].
    fn best(&self) -> Vec<f64> {
        let staged = &self.staged[0];
        let mut x = self.joint.first().filter(|joint| joint.loss < staged.loss).unwrap_or(staged).x.clone();
        x[WALK..].iter_mut().step_by(2).for_each(|beta| *beta -= TAU * (*beta / TAU).round());
        x
    }

    pub(crate) fn parameters(&self) -> Parameters {
        self.model.coordinates.parameters(&self.best())
    }

    /// The classes of states, and the chance of each with the best parameters.
    pub(crate) fn outcomes(&self) -> (&Classes, Vec<f64>) {
        let x = self.best();
        let masses = self.model.clone().masses(&x);
        (self.model.classes(), self.model.amplified(&masses, &x).probabilities)
    }

    /// The objective with the best parameters, in terms that compare between shapes with one seed. Lower is better.
    pub(crate) fn figure(&mut self) -> f64 {
        let Loss { objective, alpha, .. } = self.model.loss;
        let (classes, chances) = self.outcomes();
        match objective {
            Objective::Cvar => cvar(&classes.cost, &chances, alpha).value,
            Objective::Mean => dot(&classes.cost, &chances),
            Objective::Improve => -dot(&classes.better, &chances),
        }
    }

    pub(crate) fn landscape(&self) -> Option<Landscape> {
        let x = self.best();
        Landscape::around(&mut self.model.clone(), x)
    }
}
