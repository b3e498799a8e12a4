//! Local minimisers for functions with a gradient.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::base::Monitor;

/// Smaller gains than this are rounding.
const NEGLIGIBLE: f64 = 1e-9;

/// Adam's first step, and the decay of its two moments. A run has about a hundred steps and not thousands, so the
/// step is longer and the memory shorter than its authors'.
const ADAM_RATE: f64 = 0.12;
const ADAM_DECAY: [f64; 2] = [0.85, 0.99];

/// The past steps that L-BFGS remembers.
const MEMORY: usize = 12;
/// Its first step and its longest. The loss is periodic in the angles, so a longer one would leave the valley.
const FIRST_STEP: f64 = 0.25;
const LONGEST_STEP: f64 = 1.5;
/// Wolfe's two conditions, with the usual values for a quasi-Newton method.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const SUFFICIENT_FLATTENING: f64 = 0.9;
/// A line search tries this many lengths. It grows a short one by a factor, and cuts a bracket below its middle.
const MOST_LENGTHS: usize = 8;
const GROWTH: f64 = 3.0;
const BRACKET_CUT: f64 = 0.4;
/// A step with less curvature than this is not remembered, since the recursion divides by it.
const LEAST_CURVATURE: f64 = 1e-14;
/// It ends after this many steps in a row that each gain less than this share of the loss.
const MOST_STALLS: usize = 3;
const STALL: f64 = 1e-5;

/// The length of a probe of the curvature, which is long enough to span the kinks of CVaR. A direction that is much
/// flatter than the rest says little about another function, and would ask for a huge step.
const PROBE: f64 = 0.05;
const LEAST_BORROWED_CURVATURE: f64 = 0.01;

/// The local minimisers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Optimizer {
    /// Adam, as in the paper.
    Adam,
    /// L-BFGS, which needs fewer evaluations.
    #[default]
    Lbfgs,
}

/// A place and the loss there.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    pub(super) loss: f64,
}

pub(super) struct Evaluation {
    pub(super) loss: f64,
    pub(super) gradient: Vec<f64>,
}

pub(super) type Differentiable<'a> = dyn FnMut(&[f64]) -> Evaluation + 'a;

pub(super) struct Minimiser {
    pub(super) optimizer: Optimizer,
    pub(super) monitor: Monitor,
}

impl Minimiser {
    /// The best point that about `evaluations` calls of `f` find from `start`, which is never worse than `start`.
    ///
    /// Both the coordinates and the loss should be of order one. A cancellation breaks it off.
    pub(super) fn run(
        &self,
        start: Vec<f64>,
        evaluations: usize,
        mut f: impl FnMut(&[f64]) -> Evaluation,
    ) -> Point {
        match self.optimizer {
            // Adam's steps are shorter than those of a line search, so it gets more of them.
            Optimizer::Adam => adam(start, 2 * evaluations, &mut f, &self.monitor),
            Optimizer::Lbfgs => {
                let mut descent = Descent::new(start, &mut f);
                descent.advance(evaluations.saturating_sub(1), 0.0, &mut f, &self.monitor);
                descent.here
            }
        }
    }
}

/// Kingma and Ba, arXiv 1412.6980, with a step size that falls linearly.
fn adam(mut x: Vec<f64>, steps: usize, f: &mut Differentiable, monitor: &Monitor) -> Point {
    let mut best = Point { x: x.clone(), loss: f64::INFINITY };
    let (mut moments, mut bias) = (vec![[0.0; 2]; x.len()], [1.0; 2]);
    for step in (0..steps.max(1)).take_while(|_| !monitor.is_cancelled()) {
        let Evaluation { loss, gradient } = f(&x);
        if loss < best.loss {
            best = Point { x: x.clone(), loss };
        }
        bias = [bias[0] * ADAM_DECAY[0], bias[1] * ADAM_DECAY[1]];
        let rate = ADAM_RATE * (1.0 - step as f64 / steps as f64);
        for ((x, [first, second]), slope) in x.iter_mut().zip(&mut moments).zip(gradient) {
            *first = ADAM_DECAY[0] * *first + (1.0 - ADAM_DECAY[0]) * slope;
            *second = ADAM_DECAY[1] * *second + (1.0 - ADAM_DECAY[1]) * slope * slope;
            *x -= rate * (*first / (1.0 - bias[0])) / ((*second / (1.0 - bias[1])).sqrt() + NEGLIGIBLE);
        }
    }
    best
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

/// The two-loop recursion over past (step, change of gradient) pairs.
fn downhill(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::new();
    for (s, y) in history.iter().rev() {
        let share = dot(s, &direction) / dot(s, y);
        direction = plus(&direction, -share, y);
        shares.push(share);
    }
    let scale =
        history.back().map_or(FIRST_STEP / dot(gradient, gradient).sqrt(), |(s, y)| dot(s, y) / dot(y, y));
    for entry in &mut direction {
        *entry *= scale;
    }
    for ((s, y), share) in history.iter().zip(shares.iter().rev()) {
        direction = plus(&direction, share - dot(y, &direction) / dot(s, y), s);
    }
    direction
}

/// L-BFGS with a weak Wolfe line search, which copes with the kinks of CVaR (Lewis and Overton, 2013).
pub(super) struct Descent {
    pub(super) here: Point,
    gradient: Vec<f64>,
    history: VecDeque<(Vec<f64>, Vec<f64>)>,
    /// What the last step gained.
    gain: f64,
    stalls: usize,
}

impl Descent {
    /// Takes one evaluation.
    pub(super) fn new(x: Vec<f64>, f: &mut Differentiable) -> Self {
        let Evaluation { loss, gradient } = f(&x);
        Self { here: Point { x, loss }, gradient, history: VecDeque::new(), gain: f64::INFINITY, stalls: 0 }
    }

    /// Learns the curvature that `likeness` has here, so that the first steps are already close to Newton's.
    ///
    /// It probes along directions that are conjugate to each other, from which the recursion gets the whole Hessian.
    pub(super) fn borrow_curvature(&mut self, likeness: &mut Differentiable) {
        let x = &self.here.x;
        let gradient = likeness(x).gradient;
        for axis in 0..x.len() {
            let mut step = vec![0.0; x.len()];
            step[axis] = 1.0;
            for (s, y) in &self.history {
                step = plus(&step, -dot(&step, y) / dot(s, y), s);
            }
            let scale = PROBE / dot(&step, &step).sqrt();
            let step: Vec<f64> = step.iter().map(|entry| scale * entry).collect();
            let change = plus(&likeness(&plus(x, 1.0, &step)).gradient, -1.0, &gradient);
            if dot(&step, &change) > LEAST_BORROWED_CURVATURE * PROBE * PROBE {
                self.history.push_back((step, change));
            }
        }
    }

    /// Takes about so many more `evaluations`. It ends sooner if the last step's gain and the next one's promise
    /// are together below `tolerance`.
    pub(super) fn advance(
        &mut self,
        evaluations: usize,
        tolerance: f64,
        f: &mut Differentiable,
        monitor: &Monitor,
    ) {
        let Self { here, gradient, history, gain, stalls } = self;
        let mut spent = 0;
        while spent < evaluations && *stalls < MOST_STALLS && dot(gradient, gradient).sqrt() > NEGLIGIBLE {
            let direction = downhill(gradient, history);
            let slope = dot(gradient, &direction);
            if *gain + slope.abs() / 2.0 < tolerance {
                return;
            }
            let longest = LONGEST_STEP / dot(&direction, &direction).sqrt();
            let (mut short, mut long, mut length) = (0.0, f64::INFINITY, longest.min(1.0));
            let mut accepted = None;
            for _ in (0..MOST_LENGTHS).take_while(|_| !monitor.is_cancelled()) {
                let x = plus(&here.x, length, &direction);
                let Evaluation { loss, gradient: next } = f(&x);
                spent += 1;
                if loss <= here.loss + SUFFICIENT_DECREASE * length * slope && loss < here.loss {
                    let flat_enough = dot(&next, &direction) >= SUFFICIENT_FLATTENING * slope;
                    accepted = Some((Point { x, loss }, next));
                    if flat_enough || length >= longest {
                        break;
                    }
                    short = length;
                } else {
                    long = length;
                }
                length = if long.is_finite() {
                    short + BRACKET_CUT * (long - short)
                } else {
                    longest.min(GROWTH * length)
                };
            }
            let Some((point, next)) = accepted else {
                *stalls = MOST_STALLS;
                return;
            };
            let (step, change) = (plus(&point.x, -1.0, &here.x), plus(&next, -1.0, gradient));
            if dot(&step, &change) > LEAST_CURVATURE {
                history.push_back((step, change));
            }
            if history.len() > MEMORY {
                history.pop_front();
            }
            *gain = here.loss - point.loss;
            *stalls = if *gain < STALL * point.loss.abs() + NEGLIGIBLE { *stalls + 1 } else { 0 };
            (*here, *gradient) = (point, next);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rosenbrock(x: &[f64]) -> Evaluation {
        let (a, b) = (1.0 - x[0], x[1] - x[0] * x[0]);
        Evaluation { loss: a * a + 10.0 * b * b, gradient: vec![-2.0 * a - 40.0 * x[0] * b, 20.0 * b] }
    }

    #[test]
    fn both_find_the_floor_of_a_curved_valley() {
        for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
            let found =
                Minimiser { optimizer, monitor: Monitor::default() }.run(vec![-1.2, 1.0], 300, rosenbrock);
            assert!(found.x.iter().all(|x| (x - 1.0).abs() < 0.01), "{optimizer:?}: {found:?}");
        }
    }

    #[test]
    fn a_flat_loss_leaves_the_start_alone() {
        for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
            let found = Minimiser { optimizer, monitor: Monitor::default() }
                .run(vec![0.5], 20, |_| Evaluation { loss: 2.0, gradient: vec![0.0] });
            assert_eq!(found, Point { x: vec![0.5], loss: 2.0 });
        }
    }
}
