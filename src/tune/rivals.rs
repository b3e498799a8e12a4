//! β and γ for the rival algorithms, one depth after another.
//!
//! The coordinates are [β₁, γ₁, β₂, γ₂, ...], without units. At each depth many starts are scored. The best of each
//! family runs a short heat, and the winners go on to the end.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::model::spread;
use super::objective::Loss;
use super::optimizer::{Point, minimise};
use super::{Given, Method};
use crate::ansatz::Rival;
use crate::base::progress;
use crate::simulate::rivals::Engine;

/// The first state is the mixer's highest, so a small negative β with a positive γ lowers the cost.
/// Reversing all signs changes nothing.
const BETAS: [f64; 7] = [-0.8, -1.5, -2.5, -0.35, 2.6, 1.3, 0.5];
const GAMMAS: [f64; 8] = [0.15, 0.3, 0.55, 0.9, 1.4, 2.2, 3.5, 6.0];

/// Rough operations to spend on one depth.
const WORK_PER_DEPTH: f64 = 1.5e9;

/// Tuned angles, and how they do.
#[derive(Clone, Debug)]
pub(crate) struct Tuned {
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
    /// Comparable between engines that have the same classes.
    pub(crate) loss: f64,
}

struct Search<'a> {
    engine: &'a Engine,
    given: &'a Given,
    method: &'a Method,
    loss: Loss,
    /// The β and the γ that count as one.
    units: [f64; 2],
}

/// The best angles for `layers` layers.
pub(crate) fn tune(engine: &Engine, rival: &Rival, layers: usize, given: &Given, method: &Method) -> Tuned {
    let search = Search::new(engine, rival, given, method);
    let mut leaders = vec![search.scored(Vec::new())];
    let mut depth = 0;
    while depth < layers {
        // Long schedules are smooth, so they can be stretched by several layers at once.
        depth = (depth + 1 + depth / 4).min(layers);
        if !method.quick {
            progress::report("tuning", depth, layers + 1);
        }
        leaders = search.deepen(&leaders, depth);
    }
    let mut tuned = search.tuned(&leaders[0]);
    if matches!(rival, Rival::Moves { .. }) && given.gamma.is_none() {
        // The first phase meets a single string, and does nothing.
        tuned.gamma.iter_mut().take(1).for_each(|gamma| *gamma = 0.0);
    }
    tuned
}

/// The best threshold for GM-Th-QAOA, and the angles for it. It leaves that threshold in `engine`.
pub(crate) fn tune_threshold(
    engine: &mut Engine,
    rival: &Rival,
    layers: usize,
    given: &Given,
    method: &Method,
) -> (f64, Tuned) {
    let classes = engine.shares().len();
    let mut best: Option<(usize, Point)> = None;
    for marked in (1..classes.max(2)).filter(|marked| *marked < 1000 || marked % (classes / 1000) == 0) {
        engine.mark(marked);
        let angle = matched_angle(engine.shares()[..marked].iter().sum(), layers);
        let point = Search::new(engine, rival, given, method).scored([-angle, angle].repeat(layers));
        best = best.filter(|(_, best)| best.loss <= point.loss).or(Some((marked, point)));
    }
    let (marked, point) = best.unwrap_or((1, Point { x: Vec::new(), loss: 0.0 }));
    let threshold = engine.mark(marked);
    let search = Search::new(engine, rival, given, method);
    // With all angles open the matched ones are the best there are.
    let is_open = given.beta.is_none() && given.gamma.is_none();
    (threshold, search.tuned(&if is_open { point } else { search.refined(point, 50) }))
}

/// The angle of both reflections that gives a marked share the most probability: Grover's π, or the smaller one
/// that ends on the marked strings exactly where π would overshoot (Long, arXiv quant-ph/0106071).
fn matched_angle(share: f64, layers: usize) -> f64 {
    2.0 * libm::asin((libm::sin(PI / (4 * layers + 2) as f64) / share.sqrt()).min(1.0))
}

/// The schedule `x`, read off at `depth` evenly spaced places (Zhou et al., arXiv 1812.01041).
fn stretched(x: &[f64], depth: usize) -> Vec<f64> {
    let last = x.len() / 2 - 1;
    let at = |coordinate: usize| {
        let place = (coordinate / 2 * last) as f64 / (depth - 1) as f64;
        let value = |layer: usize| x[2 * layer.min(last) + coordinate % 2];
        value(place as usize) * (1.0 - place.fract()) + value(place as usize + 1) * place.fract()
    };
    (0..2 * depth).map(at).collect()
}

/// Families of schedules that go on from `x`: stretched, with more layers at the end, and with more at the start.
fn extensions(x: &[f64], depth: usize) -> [Vec<Vec<f64>>; 3] {
    let inserted = |place: usize, near: &[f64]| {
        let scales = [1.0, 0.5, 1.7, -0.7]
            .into_iter()
            .flat_map(|g| [1.0, 0.4, -0.6].map(|b| [b * near[0], g * near[1]]));
        scales.map(|layer| [&x[..place], &layer.repeat(depth - x.len() / 2), &x[place..]].concat()).collect()
    };
    [vec![stretched(x, depth)], inserted(x.len(), &x[x.len() - 2..]), inserted(0, &x[..2])]
}

/// Schedules around one β that owe nothing to shallower ones: level, and ramped as in annealing.
fn fresh(beta: f64, depth: usize) -> Vec<Vec<f64>> {
    let schedule = |gamma: f64, slope: f64| -> Vec<f64> {
        let rise = |layer: usize| slope * ((2 * layer + 1) as f64 / depth as f64 - 1.0);
        (0..depth).flat_map(|layer| [beta * (1.0 - rise(layer)), gamma * (1.0 + rise(layer))]).collect()
    };
    let slopes = [0.0, 0.7].into_iter().take(depth);
    slopes.flat_map(|slope| GAMMAS.map(|gamma| schedule(gamma, slope))).collect()
}

/// `f` of each item, at most four at a time, since each holds a state of its own.
fn each<T: Send, R: Send>(items: Vec<T>, f: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    let least = items.len().div_ceil(4).max(1);
    items.into_par_iter().with_min_len(least).map(f).collect()
}

fn best(mut points: Vec<Point>, keep: usize) -> Vec<Point> {
    points.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    points.truncate(keep);
    points
}

impl<'a> Search<'a> {
    fn new(engine: &'a Engine, rival: &Rival, given: &'a Given, method: &'a Method) -> Self {
        let unit = spread(&engine.classes().cost, engine.shares());
        let units = match rival {
            Rival::X | Rival::Warm { .. } => [0.5, unit.recip()],
            Rival::Moves { moves, .. } => [1.2 / (moves.len().max(4) as f64).sqrt(), unit.recip()],
            Rival::Grover { threshold: Some(_), .. } => [1.0, 1.0],
            Rival::Grover { .. } => [1.0, unit.recip()],
            Rival::Cycle { .. } => [0.7, unit.recip()],
        };
        Self {
            engine,
            given,
            method,
            units,
            loss: Loss { objective: method.objective, alpha: method.alpha, unit },
        }
    }

    fn fixed(&self) -> [Option<&[f64]>; 2] {
        [self.given.beta.as_deref(), self.given.gamma.as_deref()]
    }

    /// β and γ.
    fn angles(&self, x: &[f64]) -> [Vec<f64>; 2] {
        [0, 1].map(|kind| match self.fixed()[kind] {
            Some(given) => given[..x.len() / 2].to_vec(),
            None => x.chunks(2).map(|layer| layer[kind] * self.units[kind]).collect(),
        })
    }

    fn tuned(&self, point: &Point) -> Tuned {
        let [beta, gamma] = self.angles(&point.x);
        Tuned { beta, gamma, loss: point.loss }
    }

    fn scored(&self, x: Vec<f64>) -> Point {
        let [beta, gamma] = self.angles(&x);
        Point { loss: self.loss.of(self.engine.classes(), &self.engine.probabilities(&beta, &gamma)).0, x }
    }

    fn refined(&self, start: Point, evaluations: usize) -> Point {
        let scales = [0, 1].map(|kind| self.fixed()[kind].map_or(self.units[kind], |_| 0.0));
        minimise(self.method.optimizer, start.x, evaluations, |x| {
            let [beta, gamma] = self.angles(x);
            let (loss, by) =
                self.engine.gradient(&beta, &gamma, |chances| self.loss.of(self.engine.classes(), chances));
            (loss, (0..x.len()).map(|i| by[i % 2][i / 2] * scales[i % 2]).collect())
        })
    }

    /// The best schedules of `depth` layers, from the best shallower ones.
    fn deepen(&self, leaders: &[Point], depth: usize) -> Vec<Point> {
        let budget = if self.method.quick { WORK_PER_DEPTH / 12.0 } else { WORK_PER_DEPTH };
        // A gradient takes four times as long as a run.
        let affordable = (budget / (4.0 * self.engine.work() * depth as f64)) as usize;
        let grown = leaders.iter().filter(|leader| !leader.x.is_empty());
        let mut families: Vec<_> = grown.flat_map(|leader| extensions(&leader.x, depth)).collect();
        let new = if depth <= 2 { (affordable / 8).max(2) } else { affordable / 30 };
        families.extend(BETAS.iter().take(new).map(|&beta| fresh(beta, depth)));
        if self.given.gamma.is_some() || self.given.beta.is_some() {
            // Given angles break the symmetry between the signs.
            let negated = |x: &Vec<f64>| x.iter().map(|x| -x).collect::<Vec<_>>();
            families
                .iter_mut()
                .for_each(|family| family.extend(family.iter().map(negated).collect::<Vec<_>>()));
        }
        let (heats, finals, evaluations) = match self.method.quick {
            true => ((affordable / 10).clamp(1, 4), 1, 12),
            false => (
                (affordable / 20).clamp(2, 12),
                (affordable / 80).clamp(1, 3),
                (affordable / 2).clamp(20, 60),
            ),
        };
        let starts =
            each(families, |family| best(family.into_iter().map(|x| self.scored(x)).collect(), 1)).concat();
        let winners = best(each(best(starts, heats), |start| self.refined(start, evaluations / 4)), finals);
        let mut found = each(winners, |winner| self.refined(winner, evaluations));
        // Layers that do nothing are the reason why more layers are never worse.
        let idle = leaders[0].x.iter().copied().chain(std::iter::repeat(0.0));
        found.push(self.scored(idle.take(2 * depth).collect()));
        best(found, finals.min(2))
    }
}
